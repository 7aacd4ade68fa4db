/* The value of every node of a circuit under some weights and assumptions. New assumptions cost only the nodes whose
 * values they change. */
#ifndef SOLVER_RECORDING_EVALUATION_H
#define SOLVER_RECORDING_EVALUATION_H

#include "solver/recording/circuit.h"

/* Where a node's value was before the assumptions changed it. */
typedef struct {
  uint32_t node;
  size_t place;
} Replaced;

typedef struct {
  Pool *pool;
  const Circuit *circuit;
  const Value *zero, *one;
  const Value **literals, **frees; /* the values of the items that are not nodes, by literal and by variable */
  Bytes packed;                    /* the nodes' values, and after them those that the assumptions have changed */
  size_t *places;                  /* by node: where its value is */
  Value *work;                     /* three */

  /* What the assumptions have replaced. */
  const Value **given_literals, **given_frees;
  size_t given_bytes;
  Words assumed;
  VECTOR(Replaced) changes;
  uint64_t *is_due; /* a set of nodes that are yet to be computed again */
} Evaluation;

/* `weights` has the form of a network's, and must outlive the evaluation. It lives in `pool`. */
Evaluation *evaluation_create(Pool *pool, const Circuit *circuit, const Value *const *weights, bool real);

/* Replaces the assumptions, for which the circuit must have its readers. It heeds the limits of `limits`, and if it is
 * stopped, the values are of no use until the next call. */
void evaluation_assume(Evaluation *evaluation, const Pool *limits, Words literals);

/* An item's value, which may be in `room`. Several threads may ask at once. */
static inline const Value *evaluation_item(const Evaluation *evaluation, uint32_t item, Value *room) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_LITERAL) return evaluation->literals[number];
  if (item_kind(item) == ITEM_FREE) return evaluation->frees[number];
  value_unpack((const uint8_t *)evaluation->packed.at + evaluation->places[number], room);
  return room;
}

/* Sets `product` to that of the items' values. It overwrites `room`. */
void evaluation_product(const Evaluation *evaluation, Set items, Value *product, Value *room);

#endif
