/* Elimination orders: orders in which to sum over the indices. An order lists every index once. */
#ifndef SOLVER_PLAN_ORDER_H
#define SOLVER_PLAN_ORDER_H

#include "solver/plan/index_sets.h"

typedef enum {
  ORDER_QUICK_FILL,    /* by fill, and by degree once the order is too wide for a contraction */
  ORDER_FILL,          /* next, the index whose neighbours lack the fewest edges */
  ORDER_DEGREE,        /* next, the index with the fewest neighbours */
  ORDER_BREADTH_FIRST, /* breadth first from a far corner, which suits grids and bands */
  ORDER_DISSECTION,    /* separators last, and otherwise by quick fill */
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

/* dissection.c: for each index, the stage at which to eliminate it: 0 for those in no separator, and the highest for
 * the first separator. The seed chooses how deep and how evenly to cut. Null if METIS cannot be used or memory is
 * short. The result may differ from machine to machine. */
uint8_t *dissection_stages(Pool *pool, const Sets *sets, uint64_t seed);

/* Null unless a dissection was wanted and METIS could not be used. */
const char *dissection_warning(void);

#endif
