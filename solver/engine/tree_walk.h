/* The common part of the engines that count by a depth-first walk through a tree, without learning or a cache. Each
 * node of the tree is what is left of the network under a cube, and a Brancher says how to make and split such nodes.
 */
#ifndef SOLVER_ENGINE_TREE_WALK_H
#define SOLVER_ENGINE_TREE_WALK_H

#include "solver/engine/engine.h"

/* Up to two sets of literals, such that each model of a node has just one of them. Two start with the same literals, if
 * any, and go on with a decision and its negation. */
typedef struct {
  uint32_t count;
  Words literals[2];
  double share; /* of the work, that is expected in the first of two */
} Branches;

/* `path` is one thread's stack of nodes. That at level 0 is the whole network. */
typedef struct {
  /* Returns a path, and points `ticks` at the counter of its work. */
  void *(*create)(Pool *pool, const void *source, bool is_recorded, uint64_t **ticks);
  /* Makes the node at this level: the one above, under the literals of one of its branches. Returns false if that
   * clearly has no model. With `is_last`, no other branch of the node above will be entered. */
  bool (*enter)(void *path, uint32_t level, Cube literals, bool is_last);
  /* Gives the node its branches, which are none at first. If every clause is satisfied, sets `count` instead and
   * returns true. */
  bool (*branch)(void *path, uint32_t level, Branches *branches, Value *count);
  /* Turns the count of a node into its part of the count of the node above, by multiplying it with the weight of the
   * variables that entering took away. */
  void (*weigh)(void *path, uint32_t level, Cube literals, Value *count);
  /* For a record: adds those variables to `items`, as literals, as free or in new nodes. A satisfied node adds its
   * own too. The node is left after this, but for `weigh`. */
  void (*list)(void *path, uint32_t level, Cube literals, bool is_satisfied, Dnnf *dnnf, Words *items);
} Brancher;

/* The state of such an engine, and its functions. `source` goes to the brancher's `create`. */
void *tree_walk_create(Pool *pool, Instance *instance, const Brancher *brancher, const void *source);
void tree_walk_scout(void *state, const Work *work, Ticks ticks);
Ticks tree_walk_estimate(void *state, const Work *work);
void tree_walk_run(void *state, Worker *worker, OpenCube *open);
Choice tree_walk_split(void *state, Cube cube);

/* What the engines that walk a tree have in common, for their initializers. */
#define TREE_WALK_FIELDS                                                                                               \
  .family = FAMILY_SEARCH, .estimate = tree_walk_estimate, .run = tree_walk_run, .split = tree_walk_split,             \
  .scout = tree_walk_scout, .cubes_per_part = 16

#endif
