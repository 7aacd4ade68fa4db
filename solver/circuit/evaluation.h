/* The pass up a circuit: the value of every node under some weights and assumptions. New assumptions cost only the
 * nodes whose values they change. Marginals and samples are then read off on the way down. */
#ifndef SOLVER_CIRCUIT_EVALUATION_H
#define SOLVER_CIRCUIT_EVALUATION_H

#include "solver/circuit/circuit.h"
#include "solver/circuit/simulated_leaf.h"
#include "solver/circuit/urn.h"

/* Where a node's value was before the assumptions changed it. */
typedef struct {
  uint32_t node;
  size_t place;
} Replaced;

typedef struct {
  Pool *pool;
  const Circuit *circuit;
  const Value *zero, *one; /* real if the evaluation is */
  /* The values of the items that are not nodes, by literal and by variable. Null stands for 1. */
  const Value **literals, **frees;
  Bytes packed;   /* the nodes' values, and after them those that the assumptions have changed */
  size_t *places; /* by node: where its value is */
  Value *work;    /* three */

  /* What the assumptions have replaced. */
  const Value **given_literals, **given_frees;
  size_t given_bytes;
  Words assumed;
  VECTOR(Replaced) changes;
  uint64_t *is_due; /* a set of nodes that are yet to be computed again */
} Evaluation;

/* `weights` has the form of a network's, and must outlive the evaluation, which lives in `pool`. Of the settings it
 * takes the field and the team. */
Evaluation *evaluation_create(Pool *pool, const Circuit *circuit, const Value *const *weights,
                              const Settings *settings);

/* Replaces the assumptions, for which the circuit must have its readers. It works in `scratch`, and if it is stopped,
 * the values are of no use until the next call. */
void evaluation_assume(Evaluation *evaluation, Pool *scratch, Team *team, Words literals);

/* An item's value, which may be in `room`, or null for a literal of weight 1. Several threads may ask at once. */
static inline const Value *evaluation_item(const Evaluation *evaluation, uint32_t item, Value *room) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_LITERAL) return evaluation->literals[number];
  if (item_kind(item) == ITEM_FREE) return evaluation->frees[number];
  value_unpack((const uint8_t *)evaluation->packed.at + evaluation->places[number], room);
  return room;
}

/* Sets `product` to that of the items' values. It overwrites `room`. */
void evaluation_product(const Evaluation *evaluation, Set items, Value *product, Value *room);

static inline Leaf evaluation_leaf(const Evaluation *evaluation, uint32_t node) {
  return (Leaf){evaluation->circuit->dnnf, node, evaluation->circuit->network, evaluation->literals};
}

/* shares.c: the pass down, for which the evaluation is in the settings' field. For each projected variable of the
 * circuit's network, the share of the count in which it is true, as in common/gaussian.h. The count is not zero. */
mpq_ptr circuit_shares(Pool *pool, const Evaluation *evaluation, const Settings *settings);
/* For each literal of such a variable, its outside times its given weight: the part of the root's value in which it
 * holds, or would hold if it were not assumed false. No given weight is 0. */
Value *circuit_outsides(Pool *pool, const Evaluation *evaluation, const Settings *settings);

/* What a row holds for a variable that the circuit does not set. */
enum { UNDRAWN = 2 };

/* Records a network by search alone, for a contraction whose weights lie too far apart to draw from it in doubles. */
typedef const Circuit *(*Searching)(Pool *pool, const Network *network);

/* draw.c: fills `count` rows of `values`, each with a byte for each of the network's variables. The evaluation is
 * exact, its root is positive, and no weight is negative. The draws do not depend on the team. */
void circuit_draw(Pool *pool, const Evaluation *evaluation, Searching searching, Team *team, uint64_t seed,
                  size_t count, uint8_t *values);
/* The same without replacement, for a circuit without contractions. The urn was made for the root's value. Returns the
 * number of rows, which is below `count` only if the urn is then empty. */
size_t circuit_draw_distinct(Pool *pool, const Evaluation *evaluation, Urn *urn, Random *random, size_t count,
                             uint8_t *values);

#endif
