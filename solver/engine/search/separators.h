/* What an elimination order tells the search: variables near the middle of its tree split the network best. */
#ifndef SOLVER_ENGINE_SEARCH_SEPARATORS_H
#define SOLVER_ENGINE_SEARCH_SEPARATORS_H

#include "solver/plan/order.h"

typedef struct {
  uint32_t *order;  /* no wider than the given one; it ends in the middle, and each subtree is a run */
  uint32_t *depths; /* by variable: how many separators come before its own */
  uint32_t width, deepest;
} Separators;

Separators separators_create(Pool *pool, const Network *network, const uint32_t *order);

#endif
