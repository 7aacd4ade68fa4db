/* The choice of an index whose two values leave the least to contract. */
#ifndef SOLVER_ENGINE_SLICING_SPLIT_H
#define SOLVER_ENGINE_SLICING_SPLIT_H

#include "solver/contract/condition.h"

/* Side 0 has the positive literal. Each lives in a pool of its own. */
typedef struct {
  uint32_t index; /* in the whole network, or NONE if none is left; then nothing else is set */
  Pool *pools[2];
  Conditioned sides[2];
} Split;

/* What it takes to try one index, and how many are worth trying in so many ticks. */
Ticks split_ticks(const Conditioned *conditioned);
uint32_t split_tries(const Conditioned *conditioned, Ticks ticks);

/* Tries so many of the indices that take part in most of the work. Those that join the tensors of a long clause are
 * left alone, so that a cube means the same under every plan. */
Split split_choose(Pool *pool, const Conditioned *conditioned, uint32_t tries);
void split_close(const Split *split);

#endif
