#include "tests/support/contractions.h"

#include "solver/plan/order.h"
#include "tests/support/check.h"

Network contractions_network(Pool *pool, Random *random, uint32_t size, WeightKind kind) {
  Network network =
      random_below(random, 2) ? networks_random(pool, random, size) : formulas_banded(pool, random, size, size);
  formulas_weigh(pool, random, &network, kind);
  return network;
}

Contraction contractions_random(Pool *pool, Random *random, const Network *network, uint32_t slices) {
  const Sets sets = sets_of_clauses(pool, network);
  const uint32_t *order = order_find(pool, &sets, random_below(random, ORDER_GIVEN + 1), random_next(random), 100000);
  Contraction contraction = contraction_create(pool, network, order);
  contraction_try_whole_clauses(pool, &contraction, order);
  const AnnealOptions options = {.moves = random_below(random, 3000), .seed = random_next(random), .chains = 1};
  plan_improve(pool, &contraction.leaves, &contraction.plan, options, true);
  contraction.plan =
      plan_slice(pool, &contraction.leaves, &contraction.plan, (Fit){.entries = 1e9, .slices = slices}, options);
  return contraction;
}

void contractions_check_portions(Pool *pool, const Contraction *contraction, const Settings *settings,
                                 mpz_srcptr trace) {
  Value *values = values_create(pool, 2);
  const uint32_t sliced = (uint32_t)contraction->plan.sliced.count;
  for (uint32_t part = 0; part < 3; part++) {
    contraction_trace(pool, contraction, (Portion){part, 3, MIN(sliced, 2)}, settings, NULL, values + 1);
    value_add(values, values + 1);
  }
  assert_int_equal(mpz_cmp(values->digits, trace), 0);
}
