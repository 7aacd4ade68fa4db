/* The trace of a network by dense contraction. A pass in floating point encloses the trace with a proven error, and
 * passes modulo primes then single it out. */
#ifndef SOLVER_CONTRACT_CONTRACT_H
#define SOLVER_CONTRACT_CONTRACT_H

#include "solver/algebra/prime.h"
#include "solver/algebra/value.h"
#include "solver/checkpoint/section.h"
#include "solver/plan/contraction.h"

/* The slices in which the first `bits` sliced indices spell a number that is `part` modulo `parts`. */
typedef struct {
  uint32_t part, parts, bits;
} Portion;

#define WHOLE ((Portion){0, 1, 0})

/* Sets `trace` to the sum of a portion of the slices, and returns the number of primes that it took. */
uint32_t contraction_trace(Pool *pool, const Contraction *contraction, Portion portion, const Settings *settings,
                           Section *section, Value *trace);

/* Whether the trace is positive, for the cost of one pass in doubles. Every weight is positive. */
bool contraction_has_model(Pool *pool, const Contraction *contraction, const Settings *settings, Section *section);

#endif
