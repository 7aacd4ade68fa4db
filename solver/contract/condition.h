/* A contraction with some indices fixed. Unlike a slice, it follows up what that implies: other indices are forced,
 * tensors lose legs or become constant, and the tree goes on without them. */
#ifndef SOLVER_CONTRACT_CONDITION_H
#define SOLVER_CONTRACT_CONDITION_H

#include "solver/contract/contract.h"
#include "solver/network/cube.h"

/* Stands for `scale` times the contraction's trace. If the scale is zero, nothing else is set. */
typedef struct {
  Value *scale;
  Contraction contraction; /* its plan is not sliced, and its network is still the whole one */
  uint32_t *origin;        /* each index's number in the whole */
  Words fixed;             /* the literals that hold, in the whole's numbering */
} Conditioned;

static inline bool conditioned_is_zero(const Conditioned *conditioned) { return value_is_zero(conditioned->scale); }

/* Under the empty cube, every index keeps its number. */
Conditioned condition_whole(Pool *pool, const Contraction *whole, Cube cube);

/* The cube is in the numbering of `wider`, and `holders` is the transpose of its leaves. */
Conditioned condition(Pool *pool, const Conditioned *wider, const Sets *holders, Cube cube);

#endif
