/* Slicing within a part of a tree. A long tree is wide in many places, and no index lies in all of them, so the slices
 * of the whole tree would multiply. A stage is a connected part of the tree whose inputs and result are kept whole in
 * memory. It has slices of its own, so the costs of stages only add up. */
#ifndef SOLVER_PLAN_STAGES_H
#define SOLVER_PLAN_STAGES_H

#include "solver/plan/contraction_tree.h"

typedef struct {
  Words nodes; /* its merges, ascending; the last makes its result */
  Words sliced;
} Stage;

typedef struct {
  VECTOR(Stage) list; /* merges that are in none run as they are */
  double cost;        /* of the whole tree; infinite if it does not fit */
} Stages;

/* Divides a tree, after tree_arrange, into stages so that it needs at most `entries` entries at a time. Each stage
 * slices at most `most_sliced` indices. */
Stages stages_find(Pool *pool, const Tree *tree, const Shape *shape, double entries, uint32_t most_sliced);

#endif
