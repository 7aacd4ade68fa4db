/* An order of a formula's variables round the cylinder, in which the variables of each constraint lie in a short arc.
 */
#ifndef COMPILER_VARIABLE_ORDER_H
#define COMPILER_VARIABLE_ORDER_H

#include "frontend/logic.h"

typedef struct {
  uint32_t count;  /* of variables */
  uint32_t *ranks; /* by node: its place in the order, from 0 */
  uint32_t *nodes; /* by rank */
} VariableOrder;

/* Every node of the logic must be an input. The same logic gives the same order on every machine. */
VariableOrder variable_order_find(Pool *pool, const Logic *logic);

/* The steps from one rank on to another, where the first rank follows the last. */
static inline uint32_t variable_order_distance(const VariableOrder *order, uint32_t from, uint32_t to) {
  return to >= from ? to - from : to + order->count - from;
}

/* Writes the bits into `sorted` by rank, each as twice its rank plus 1 if it is negated. Returns the index there of the
 * one at which the shortest arc through all of them starts. There must be at least one. */
size_t variable_order_arc(const VariableOrder *order, const Bit *bits, size_t count, uint32_t *sorted);

#endif
