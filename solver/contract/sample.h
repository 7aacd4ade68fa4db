/* Draws models of a contraction with exactly the right probabilities, for the cost of two floating-point passes. */
#ifndef SOLVER_CONTRACT_SAMPLE_H
#define SOLVER_CONTRACT_SAMPLE_H

#include "common/random.h"
#include "solver/contract/contract.h"

/* Each random choice uses an integer of about this many bits, few enough that a double's rounding error is below 1. */
enum { DRAW_BITS = 50 };

/* Fills `count` rows of `values` with a 0 or 1 for each variable. The trace must be positive, no weight negative, and
 * memory must hold all the plan's tensors. Returns false if the weights lie too far apart for doubles. Fewer `bits`
 * than DRAW_BITS only make it slower. */
bool contraction_draw(Pool *pool, const Contraction *contraction, Team *team, Random *random, uint32_t bits,
                      size_t count, uint8_t *values);

/* Likewise without replacement, for a plan without slices. It gives one row at a time to `take`, until that returns
 * false or no model is left. It may find the weights too far apart after some rows. */
bool contraction_draw_distinct(Pool *pool, const Contraction *contraction, Team *team, Random *random, uint32_t bits,
                               bool (*take)(void *context, const uint8_t *values), void *context);

/* A uniform number in [0, bound). */
void draw_below(Random *random, mpz_srcptr bound, mpz_ptr result);

#endif
