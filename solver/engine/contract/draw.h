/* Exact random models of a contraction, at the price of two passes in floating point. */
#ifndef SOLVER_ENGINE_CONTRACT_DRAW_H
#define SOLVER_ENGINE_CONTRACT_DRAW_H

#include "common/random.h"
#include "solver/engine/contract/contract.h"

/* A choice is made among 2^DRAW_BITS tickets. */
enum { DRAW_BITS = 50 };

/* Fills `count` rows of `values` with a 0 or 1 for each of the network's indices. The trace is positive, no weight is
 * negative, and the plan fits with all its tensors kept. Returns false if the weights lie too far apart for doubles.
 * Fewer `bits` than DRAW_BITS only make it slower. */
bool contraction_draw(Pool *pool, const Contraction *contraction, Team *team, Random *random, uint32_t bits,
                      size_t count, uint8_t *values);

/* A uniform number in [0, bound). */
void draw_below(Random *random, mpz_srcptr bound, mpz_ptr result);

#endif
