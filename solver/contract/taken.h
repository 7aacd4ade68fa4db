/* The models that have been drawn from a contraction, as a tree of the choices that led to them. Each node knows the
 * share of its weight that is left. That is a sum over its choices and never a difference, so it stays accurate however
 * small it is. It is 0 only if all models below the node are taken. */
#ifndef SOLVER_CONTRACT_TAKEN_H
#define SOLVER_CONTRACT_TAKEN_H

#include "common/vector.h"

/* Node 0 stands for all that no draw has reached. Siblings ascend by their choices. */
typedef struct {
  double left;
  uint64_t choice;
  uint32_t child, sibling;
} TakenNode;

/* One choice of the present draw, with its share of the weight, and the share that is left in the other choices. */
typedef struct {
  uint64_t choice;
  double share, others;
} TakenStep;

typedef struct {
  Pool *pool;
  VECTOR(TakenNode) nodes;
  VECTOR(TakenStep) path;
  uint32_t at; /* the node that the path leads to */
} Taken;

Taken *taken_create(Pool *pool);

/* The share that is left of the whole. */
double taken_left(const Taken *taken);
/* Whether that is too small for doubles, so that nearly every further draw would be rejected. */
bool taken_is_too_fine(const Taken *taken);

/* The share that is left of a choice that has `share` of the weight. It is rounded up rather than lost to underflow. */
double taken_part(double share, double left);

void taken_start(Taken *taken);
/* `child` is the choice's node, or 0. */
void taken_step(Taken *taken, TakenStep step, uint32_t child);
/* Takes the model at the end of the path. */
void taken_add(Taken *taken);

#endif
