/* A cube is a set of literals, and stands for the assignments in which all of them hold. */
#ifndef SOLVER_NETWORK_CUBE_H
#define SOLVER_NETWORK_CUBE_H

#include "solver/network/network.h"

#include <assert.h>

typedef struct {
  const Literal *at;
  uint32_t count;
} Cube;

/* A stack of cubes: each cube's literals, followed by their number. To read it without emptying it, pop from a copy of
 * the struct. */
typedef Words CubeStack;

static inline void cube_push(Pool *pool, CubeStack *stack, Cube cube) {
  words_append(pool, stack, cube.at, cube.count);
  PUSH(pool, *stack, cube.count);
}

/* The literals stay where they are until the next push. */
static inline Cube cube_pop(CubeStack *stack) {
  assert(stack->count > LAST(*stack));
  const uint32_t count = POP(*stack);
  stack->count -= count;
  return (Cube){stack->at + stack->count, count};
}

/* A stack with only the empty cube, which stands for all assignments. */
static inline CubeStack cube_whole(Pool *pool) { return (CubeStack){NEW(pool, uint32_t, 1), 1, 1}; }

/* Where to split a cube: the literal, or NONE, and the share of the work that is expected where it holds. */
typedef struct {
  Literal literal;
  double share;
} Choice;

#endif
