/* Finds the cardinality constraints that another tool wrote as clauses with existential variables, in whatever
 * encoding, and writes each as the smallest automaton that counts. */
#ifndef SOLVER_SIMPLIFY_COUNTERS_H
#define SOLVER_SIMPLIFY_COUNTERS_H

#include "solver/network/network.h"
#include "solver/settings.h"

/* If counters hold most of the existential variables, replaces the network with one in `pool`, and returns their
 * number. Otherwise it returns 0. The given variables keep their numbers, and the counted ones their models. */
size_t counters_rewrite(Pool *pool, Network *network, const Parameters *parameters);

#endif
