/* The trace of a network by dense contraction. A pass in floating point encloses the trace with a proven error, and
 * passes modulo primes then single it out. */
#ifndef SOLVER_ENGINE_CONTRACT_CONTRACT_H
#define SOLVER_ENGINE_CONTRACT_CONTRACT_H

#include "solver/algebra/prime.h"
#include "solver/algebra/value.h"
#include "solver/checkpoint/section.h"
#include "solver/plan/plan.h"
#include "solver/settings.h"

/* A network without hidden indices, as the leaves of a tree. */
typedef struct {
  const Network *network;
  Factors factors;
  Sets leaves;
  Plan plan;
} Contraction;

/* Starts with the plan that sums over the indices in this order. */
Contraction contraction_create(Pool *pool, const Network *network, const uint32_t *order);

/* An estimate of one core's time for the whole trace. */
double contraction_seconds(const Contraction *contraction, bool real);

/* The slices in which the first `bits` sliced indices spell a number that is `part` modulo `parts`. */
typedef struct {
  uint32_t part, parts, bits;
} Portion;

#define WHOLE ((Portion){0, 1, 0})

/* Sets `trace` to the sum of a portion of the slices, and returns the number of primes that it took. */
uint32_t contraction_trace(Pool *pool, const Contraction *contraction, Portion portion, const Settings *settings,
                           const Section *section, Value *trace);

/* The trace modulo one prime. */
double contraction_residue(Pool *pool, const Contraction *contraction, const Settings *settings, Prime prime);

#endif
