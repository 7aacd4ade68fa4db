/* The questions about a cost. Each records the layout as a circuit in which the wires of the cost stay known, and
 * passes up that circuit in a semiring. A model of weight 0 counts as none. */
#ifndef SOLVER_QUERY_COSTS_H
#define SOLVER_QUERY_COSTS_H

#include "common/cost.h"
#include "solver/algebra/semiring.h"
#include "solver/solver.h"

typedef struct {
  Semiring semiring;
  const Cost *cost; /* on shown wires, and on outputs that those determine */
  bool wants_ties;
} CostQuestion;

typedef struct {
  bool satisfiable;
  Element total; /* of all models */
  mpq_ptr scale; /* of the weights in it, with two parts as in common/gaussian.h */
  char *model;   /* in the first two semirings: the input boundary of a best one */
} CostAnswer;

CostAnswer solver_price(Pool *pool, const Layout *given, const Settings *settings, CostQuestion question);

#endif
