/* Replaces existential variables with defined ones, so that the engines that cannot project apply.
 *
 * A cluster is a connected set of existential variables. All that matters of it is which values of its neighbours it
 * allows. That function is built as a BDD, which is a deterministic automaton that reads those neighbours in turn. The
 * bits of its state after each one become new variables, and clauses for its transitions replace those of the cluster.
 * The result depends on the network and the budget alone. */
#ifndef SOLVER_SIMPLIFY_DETERMINIZE_H
#define SOLVER_SIMPLIFY_DETERMINIZE_H

#include "solver/network/network.h"
#include "solver/settings.h"

/* Sets `result` to a network with the same trace, in which the existential variables are in no clause, or returns false
 * if some cluster is too large for about `budget` ticks. */
bool determinize(Pool *pool, const Network *network, Ticks budget, Network *result);

#endif
