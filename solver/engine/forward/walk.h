/* One thread's depth-first walk through the tree of forward checking, and the sum of what it finds. */
#ifndef SOLVER_ENGINE_FORWARD_WALK_H
#define SOLVER_ENGINE_FORWARD_WALK_H

#include "common/random.h"
#include "solver/engine/forward/checker.h"
#include "solver/network/cube.h"

/* A level starts as a copy of the one above it, with one decision more. When its walk is over, the level above takes
 * the opposite decision itself, so the depth is only the number of first branches. */
typedef struct {
  Assignment assignment;
  size_t decisions; /* its own first decision has this place in the walk's list */
  Value *sum;       /* of its finished branches, without the weights of what the level above has assigned */
} WalkLevel;

typedef struct {
  Pool *pool;
  Checker checker;
  Assignment start; /* what the clauses imply by themselves */
  bool has_models;  /* false if that is a conflict */
  bool is_real;
  VECTOR(WalkLevel) levels;
  uint32_t depth;  /* the levels in use; 0 between cubes */
  Words decisions; /* the cube, and then those of all levels */
  Value *term;
} Walk;

Walk *walk_create(Pool *pool, const Conflicts *conflicts, bool is_real);

/* Starts on the models of a cube. The walk must be between cubes, as for the last two functions. */
void walk_start(Walk *walk, Cube cube);
/* Goes on until the cube is finished or the checker's ticks reach the deadline. A finished cube is added to `sum`. */
void walk_run(Walk *walk, uint64_t deadline, Value *sum);
/* Adds what is finished to `sum`, and returns the rest on a stack that lives in `pool`, the largest cubes first. */
CubeStack walk_give_back(Walk *walk, Pool *pool, Value *sum);

/* An unbiased estimate of the ticks for a cube, from one random path. It stops once it has passed `limit`. */
double walk_estimate(Walk *walk, Cube cube, Random *random, double limit);
/* The first branch within a cube. */
Choice walk_choose(Walk *walk, Cube cube);

#endif
