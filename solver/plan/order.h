/* Elimination orders: orders in which to sum over the indices. An order lists every index once. */
#ifndef SOLVER_PLAN_ORDER_H
#define SOLVER_PLAN_ORDER_H

#include "solver/plan/index_sets.h"

typedef enum {
  ORDER_FILL,          /* next, the index whose neighbours lack the fewest edges */
  ORDER_DEGREE,        /* next, the index with the fewest neighbours */
  ORDER_BREADTH_FIRST, /* breadth first from a far corner, which suits grids and bands */
  ORDER_DISSECTION,    /* separators last, and otherwise by fill */
  ORDER_GIVEN
} OrderRule;

/* The seed breaks ties. After about `steps` steps the greedy rules finish in a cheaper way. */
uint32_t *order_find(Pool *pool, const Sets *sets, OrderRule rule, uint64_t seed, uint64_t steps);

/* The tree decomposition of an order. An index's bag holds the later indices that it is joined to when it is
 * eliminated. */
typedef struct {
  uint32_t *parents; /* the first index of the bag, or NONE */
  uint32_t *sizes;   /* of the bags */
  uint32_t width;    /* the largest size */
  double cost;       /* the sum of 2^size */
} Elimination;

/* Bags are measured for about `steps` steps; an order that needs more has an infinite cost. */
Elimination order_measure(Pool *pool, const Sets *sets, const uint32_t *order, uint64_t steps);

/* Each index's place in the order. */
uint32_t *order_places(Pool *pool, const uint32_t *order, uint32_t count);

#endif
