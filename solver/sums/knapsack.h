/* Counts the values of variables that have no weights, and that nothing constrains but some sums. */
#ifndef SOLVER_SUMS_KNAPSACK_H
#define SOLVER_SUMS_KNAPSACK_H

#include "solver/settings.h"
#include "solver/sums/constraint.h"

/* Both return false if the count would take too much time or memory. The constraints have least <= most. */

/* By meeting in the middle: one constraint, or two on few variables. */
bool knapsack_count(Pool *pool, Constraints constraints, const Parameters *parameters, mpz_ptr count);
/* sweep.c: several that are connected, by a table of their partial sums. */
bool sweep_count(Pool *pool, Constraints constraints, const Parameters *parameters, mpz_ptr count);

#endif
