/* The graph whose cuts say how large a boundary tensor may get. Its first vertices are the variables. Each further one
 * is a constraint on three or more of them: a clause, or a clique of binary clauses. A clique says that at most one of
 * its literals is false, so it carries one bit across a cut however many clauses it has. */
#ifndef SOLVER_ENGINE_TRANSFER_CONSTRAINT_GRAPH_H
#define SOLVER_ENGINE_TRANSFER_CONSTRAINT_GRAPH_H

#include "solver/plan/index_sets.h"
#include "solver/settings.h"

/* The neighbours of each vertex. The work is added to `ticks`. */
Sets constraint_graph(Pool *pool, const Network *network, Ticks *ticks);

/* For each literal, the literals with which it forms a binary clause. */
Sets binary_partners(Pool *pool, const Network *network);

#endif
