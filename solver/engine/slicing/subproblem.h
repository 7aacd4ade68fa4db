/* A subproblem is what is left of a contraction within one cube. One step either splits it in two or leaves it to be
 * contracted. What a step does depends on its arguments alone. */
#ifndef SOLVER_ENGINE_SLICING_SUBPROBLEM_H
#define SOLVER_ENGINE_SLICING_SUBPROBLEM_H

#include "solver/engine/slicing/split.h"
#include "solver/engine/work.h"

/* The state of an open cube. */
typedef struct {
  Conditioned conditioned;
  double share; /* its expected part of the whole count's work */
} Subproblem;

/* Splitting brings the time for a plan of t ticks down to about t^exponent, in units of a plan too cheap to split. */
typedef struct {
  double exponent;
  Ticks most_planning; /* for one subproblem */
  Ticks longest;       /* a dearer plan is always split */
  uint64_t seed;
  bool real;
} CostModel;

/* What it takes to contract it as it is, and what it is expected to take with further splits. */
Ticks subproblem_dense_ticks(const Conditioned *conditioned, const CostModel *model);
Ticks subproblem_expected_ticks(const Conditioned *conditioned, const CostModel *model);
/* The exponent that brings `dense` down to `expected`. */
double cost_model_exponent(Ticks dense, Ticks expected);

typedef struct {
  bool is_split;
  OpenCube *children[2]; /* the sides that may have models */
  uint32_t child_count;
  Ticks ticks;
} Expansion;

/* Improves the plan of the open cube's subproblem, and splits it if that pays. The children's pools are in `pool`. */
Expansion subproblem_expand(Pool *pool, const OpenCube *open, const CostModel *model);

#endif
