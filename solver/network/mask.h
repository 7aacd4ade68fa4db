/* A clause over at most 64 variables, as two bit masks. */
#ifndef SOLVER_NETWORK_MASK_H
#define SOLVER_NETWORK_MASK_H

#include "common/bits.h"

enum { MASK_BITS = 64 };

typedef struct {
  uint64_t positive, negative;
} Mask;

static inline uint64_t mask_span(Mask mask) { return mask.positive | mask.negative; }

#endif
