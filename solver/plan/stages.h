/* Slicing within a part of a tree. A long tree is wide in many places, and no index lies in all of them, so slices of
 * the whole would multiply. A stage is a run of merges between tensors that are stored whole; it has slices of its own,
 * and the costs of stages only add up. */
#ifndef SOLVER_PLAN_STAGES_H
#define SOLVER_PLAN_STAGES_H

#include "solver/plan/tree.h"

typedef struct {
  Words nodes; /* its merges, ascending. The last is stored, as are the other merges that hang below them */
  Words sliced;
} Stage;

typedef struct {
  VECTOR(Stage) list; /* merges that are in none run as they are */
  double cost;        /* of the whole tree; infinite if it does not fit */
} Stages;

/* Stages of an arranged tree with which it needs no more than so many entries at a time, and at most `most_sliced`
 * indices in each. */
Stages stages_find(Pool *pool, const Tree *tree, const Shape *shape, double entries, uint32_t most_sliced);

#endif
