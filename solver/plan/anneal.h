/* Simulated annealing of a contraction tree by rotations. The result depends on the arguments alone. */
#ifndef SOLVER_PLAN_ANNEAL_H
#define SOLVER_PLAN_ANNEAL_H

#include "solver/plan/contraction_tree.h"

typedef struct {
  uint64_t moves, seed;
  bool from_hot; /* starts at a high temperature, which can change the tree's coarse structure */
} Annealing;

/* Improves the tree in place, and never makes it costlier. `shape` is the tree's shape beforehand, with a finite
 * cost. */
void anneal_tree(Pool *pool, Tree *tree, const Shape *shape, Annealing annealing);

#endif
