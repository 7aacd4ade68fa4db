/* The min-fill and min-degree elimination orders, on the graph that joins the members of each set. */
#ifndef SOLVER_PLAN_GREEDY_ORDER_H
#define SOLVER_PLAN_GREEDY_ORDER_H

#include "solver/plan/index_sets.h"

/* Fills `order`. After `steps` steps min-fill gives way to min-degree, and after twice as many the graph stops
 * changing. If `stages` is not null, an index waits until those of lower stages are eliminated. */
void greedy_order(Pool *pool, const Sets *sets, const uint8_t *stages, bool by_fill, uint64_t seed, uint64_t steps,
                  uint32_t *order);

#endif
