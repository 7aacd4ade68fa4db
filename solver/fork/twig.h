/* One open piece of work of a forking count, and the step that either splits it or leaves it to be contracted. What a
 * step does depends on its arguments alone. */
#ifndef SOLVER_FORK_TWIG_H
#define SOLVER_FORK_TWIG_H

#include "solver/fork/fork.h"

typedef struct Twig {
  Pool *pool; /* holds the twig */
  Narrowed narrowed;
  Cube cube;
  double share; /* of the whole count's work */
  bool is_taken;
  struct Twig *next;
} Twig;

/* Forks bring the time for a plan of t ticks down to about t^exponent, in units of a plan too cheap to fork. */
typedef struct {
  double exponent;
  double most_effort; /* ticks of planning for one twig */
  uint64_t seed;
  bool real;
} Pace;

/* A twig in `pool` for a cube and, unless that is NONE, one more literal. */
Twig *twig_create(Pool *pool, Narrowed narrowed, Cube cube, Literal literal);

/* The ticks to contract it as it is, and those expected with forks. */
double twig_dense_ticks(const Narrowed *narrowed, const Pace *pace);
double twig_expected_ticks(const Narrowed *narrowed, const Pace *pace);
/* The exponent that brings the first number of ticks down to the second. */
double twig_exponent(double dense_ticks, double ticks);

typedef struct {
  bool is_split;
  Twig *heirs; /* a list of up to two, in pools of their own */
  double ticks;
} Growth;

/* Improves the twig's plan, and splits it if that pays. */
Growth twig_grow(Pool *pool, Twig *twig, const Pace *pace);

#endif
