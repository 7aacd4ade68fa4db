/* Checks an exact count by a second one that shares as little with it as can be afforded. */
#ifndef SOLVER_QUERY_VERIFY_H
#define SOLVER_QUERY_VERIFY_H

#include "solver/solver.h"

/* `seconds` is what the first count took. Fails with STATUS_INTERNAL if the two differ. */
void verify_count(Pool *pool, const Layout *layout, const Settings *settings, const Count *count, double seconds);

#endif
