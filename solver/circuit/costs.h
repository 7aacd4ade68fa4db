/* The pass up a circuit in any of the semirings for costs, and the way down from there to a best model. */
#ifndef SOLVER_CIRCUIT_COSTS_H
#define SOLVER_CIRCUIT_COSTS_H

#include "solver/algebra/semiring.h"
#include "solver/circuit/evaluation.h"

/* What each literal of a circuit's network brings to a model. */
typedef struct {
  Semiring semiring;
  const Value *const *weights; /* by literal, or null for 1; none is 0 */
  mpz_srcptr costs;            /* by literal */
  bool wants_ties;             /* otherwise the total weight of the best models means nothing */
  Team *team;
} Pricing;

/* The element of one literal. */
static inline void pricing_literal(const Pricing *pricing, Literal literal, Element *element) {
  element_set(pricing->semiring, element, pricing->costs + literal, pricing->weights[literal]);
}

/* Sets `total` to the element of all models. In the first two semirings it also fills the row with a best one, as
 * circuit_draw would. The circuit has no truth tables. */
void circuit_price(Pool *pool, const Circuit *circuit, const Pricing *pricing, Element *total, uint8_t *row);

/* The element of a leaf. In the first two semirings these also give each of the leaf's variables, in
 * order, its value in a best model. `room` has a place for each literal of the network. */
void leaf_price(Pool *pool, Leaf leaf, const Value **room, const Pricing *pricing, Element *element, uint8_t *values);
/* It cannot find the heaviest model, and all costs together must fit in so many bits. */
enum { SIMULATED_COST_BITS = 63 };
void simulated_leaf_price(Pool *pool, Leaf leaf, const Pricing *pricing, Element *element, uint8_t *values);
/* About what that takes for each block with models, if the cost has so many terms and spans this range. */
uint64_t simulated_pricing_ticks(Semiring semiring, size_t terms, mpz_srcptr range);

#endif
