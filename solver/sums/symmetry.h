/* Choices that make no difference to a count. If exactly one of k literals holds, and symmetries of the network take
 * the first to each of the others, then the trace is k times that in which the first holds. */
#ifndef SOLVER_SUMS_SYMMETRY_H
#define SOLVER_SUMS_SYMMETRY_H

#include "solver/plan/index_sets.h"
#include "solver/settings.h"

/* `choices` are sets of literals, of each of which the clauses make exactly one true. This adds a unit clause for each
 * choice that it makes, and multiplies `factor` by its k. The network has no tables. */
void symmetry_make_choices(Pool *pool, Network *network, const Sets *choices, Ticks allowance, mpz_ptr factor);

#endif
