/* The choice of an index whose two values leave the least to contract. */
#ifndef SOLVER_FORK_FORK_H
#define SOLVER_FORK_FORK_H

#include "solver/fork/narrow.h"

/* Side 0 has the positive literal. Each lives in a pool of its own. */
typedef struct {
  uint32_t index; /* in the whole network, or NONE if none is left; then nothing else is set */
  Pool *pools[2];
  Narrowed sides[2];
} Fork;

/* What it takes to try one index, in ticks of about a nanosecond. */
double fork_ticks(const Narrowed *narrowed);

/* Tries so many of the indices that take part in most of the work. Those of chains are left alone, so that a cube means
 * the same under every plan. */
Fork fork_choose(Pool *pool, const Narrowed *narrowed, uint32_t tries);
void fork_close(const Fork *fork);

#endif
