/* A network as tensors, with a plan for contracting them and an estimate of what that takes. */
#ifndef SOLVER_PLAN_CONTRACTION_H
#define SOLVER_PLAN_CONTRACTION_H

#include "solver/plan/plan.h"
#include "solver/settings.h"

/* The network has no existential variable. */
typedef struct {
  const Network *network;
  Factors factors;
  Sets leaves; /* the indices of each factor */
  Plan plan;
  /* For estimates: */
  double likely_bits;   /* network_bound_bits, less what rare weights add to it */
  double table_entries; /* that each pass fills in */
} Contraction;

/* Sets the figures for estimates, from the network and the factors. */
void contraction_measure(Pool *pool, Contraction *contraction);

/* Starts with the plan that sums over the indices in this order. */
Contraction contraction_create(Pool *pool, const Network *network, const uint32_t *order);
/* Takes the plan that first joins each chain into the tensor of its whole clause, if that is cheaper. It is, where many
 * long clauses lie on few variables, since each open chain adds an index to the width. */
void contraction_try_whole_clauses(Pool *pool, Contraction *contraction, const uint32_t *order);

Ticks contraction_ticks(const Contraction *contraction, bool real);
/* How many passes modulo a prime are likely to follow the pass in floating point. */
double contraction_expected_primes(const Contraction *contraction);
/* Whether one pass over GMP's integers is cheaper than all those. */
bool contraction_prefers_integers(const Contraction *contraction);
/* The plan for that pass. Along a long path the numbers grow with every step, so a balanced tree is cheaper. */
Plan contraction_plan_for_integers(Pool *pool, const Contraction *contraction);

#endif
