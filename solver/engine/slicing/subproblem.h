/* One open piece of work of a forking count, and the step that either splits it or leaves it to be contracted. What a
 * step does depends on its arguments alone. */
#ifndef SOLVER_ENGINE_SLICING_SUBPROBLEM_H
#define SOLVER_ENGINE_SLICING_SUBPROBLEM_H

#include "solver/engine/slicing/split.h"

typedef struct Subproblem {
  Pool *pool; /* holds the subproblem */
  Conditioned conditioned;
  Cube cube;
  double share; /* of the whole count's work */
  bool is_taken;
  struct Subproblem *next;
} Subproblem;

/* Forks bring the time for a plan of t ticks down to about t^exponent, in units of a plan too cheap to fork. */
typedef struct {
  double exponent;
  double most_effort; /* ticks of planning for one subproblem */
  uint64_t seed;
  bool real;
} Pace;

/* A subproblem in `pool` for a cube and, unless that is NONE, one more literal. */
Subproblem *subproblem_create(Pool *pool, Conditioned conditioned, Cube cube, Literal literal);

/* The ticks to contract it as it is, and those expected with forks. */
double subproblem_dense_ticks(const Conditioned *conditioned, const Pace *pace);
double subproblem_expected_ticks(const Conditioned *conditioned, const Pace *pace);
/* The exponent that brings the first number of ticks down to the second. */
double subproblem_exponent(double dense_ticks, double ticks);

typedef struct {
  bool is_split;
  Subproblem *children; /* a list of up to two, in pools of their own */
  double ticks;
} Growth;

/* Improves the subproblem's plan, and splits it if that pays. */
Growth subproblem_grow(Pool *pool, Subproblem *subproblem, const Pace *pace);

#endif
