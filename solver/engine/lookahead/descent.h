/* The nodes of the look-ahead search. Each has a renumbered copy of the clauses that are left, and components of a few
 * variables are counted at once by truth table, unless there are weights. */
#ifndef SOLVER_ENGINE_LOOKAHEAD_DESCENT_H
#define SOLVER_ENGINE_LOOKAHEAD_DESCENT_H

#include "solver/engine/tree_walk.h"

/* The most variables of a network, whose literals have to fit in 16 bits. */
enum { DESCENT_VARIABLES = (1 << 14) - 1 };

/* Its source is an instance without clauses of fewer than two literals. Its cubes are closed under propagation. */
extern const Brancher DESCENT_BRANCHER;

#endif
