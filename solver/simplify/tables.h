/* What simplification does with tables. The simplifier itself sees only clauses, and keeps the tables' variables. */
#ifndef SOLVER_SIMPLIFY_TABLES_H
#define SOLVER_SIMPLIFY_TABLES_H

#include "solver/simplify/simplify.h"

/* Gives a simplified network the tables of the network that it came from, which has no existential variable, and makes
 * them smaller. With `may_sum`, it also sums out variables, so the count stays but the models do not. */
void tables_carry_over(Pool *pool, Simplified *simple, WeightTables given, bool may_sum);

/* The same network with clauses for its tables, which make use of what its own clauses rule out. */
Network tables_lower(Pool *pool, const Network *network);

/* Whether contracting the tables whole is likely to be faster than any count of their clauses. */
bool tables_suit_contraction(Pool *pool, const Network *network, const Settings *settings);

#endif
