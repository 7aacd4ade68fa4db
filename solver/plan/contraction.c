#include "solver/plan/contraction.h"

#include "solver/algebra/prime.h"
#include "solver/plan/order.h"

#include <math.h>

/* Measured: one multiply-add in doubles, the fixed cost of one step, one multiply-add of GMP's, and one limb of it. */
static const Ticks DOUBLE_TICKS = 0.045, STEP_TICKS = 130, INTEGER_TICKS = 12, LIMB_TICKS = 0.1;

/* Turning an entry of a table into a double. */
static const Ticks TABLE_ENTRY_TICKS = 5;

/* Without weights, one operand is mostly 0 or 1. With them, each limb is multiplied by one limb or more: about this
 * much for each index of the width, since the wider a tree is, the more often both operands are long. */
static const Ticks WEIGHTED_LIMB_TICKS = 0.25;

/* In a balanced tree most numbers are short. The long ones add this to each multiplication, for each bit of a leaf. */
static const Ticks BALANCED_TICKS = 10;

/* A balanced tree has more multiplications than a deep one: twice as many for each index beyond this width. */
enum { FREE_BALANCED_WIDTH = 3 };

/* Wider tensors of GMP's integers would take too much memory. */
enum { WIDEST_OVER_INTEGERS = 16 };

/* A chain's new index is summed over right after the last of the network's indices in the link that defines it. */
static uint32_t *order_with_chains(Pool *pool, const Factors *factors, const uint32_t *order, uint32_t own) {
  uint32_t *places = order_places(pool, order, own);
  uint64_t *keys = NEW(pool, uint64_t, factors->index_count);
  for (uint32_t i = 0; i < own; i++) keys[i] = key_of(places[i], i);
  EACH (factor, factors->list) {
    const uint32_t newest = factor->rank && !factor->whole ? factor->indices[factor->rank - 1] : 0;
    if (newest < own || keys[newest]) continue;
    for (uint32_t i = 0; factor->indices[i] < own; i++)
      keys[newest] = MAX(keys[newest], key_of(places[factor->indices[i]], newest));
  }
  keys_sort(keys, factors->index_count);
  uint32_t *full = NEW_RAW(pool, uint32_t, factors->index_count);
  for (uint32_t i = 0; i < factors->index_count; i++) full[i] = (uint32_t)keys[i];
  pool_free(keys);
  pool_free(places);
  return full;
}

void contraction_measure(Pool *pool, Contraction *contraction) {
  const Network *network = contraction->network;
  contraction->likely_bits = (double)network_bound_bits(network) - rare_weights_excess_bits(pool, network);
  contraction->table_entries = 0;
  EACH (table, network->tables) contraction->table_entries += (double)table_size(table);
}

Contraction contraction_create(Pool *pool, const Network *network, const uint32_t *order) {
  Contraction contraction = {.network = network, .factors = factors_in_order(pool, network, order)};
  while (contraction.factors.list.count < 2) PUSH(pool, contraction.factors.list, (Factor){.table = 1});
  contraction_measure(pool, &contraction);
  contraction.leaves = sets_of_factors(pool, &contraction.factors);
  if (contraction.factors.index_count > network->variable_count)
    order = order_with_chains(pool, &contraction.factors, order, network->variable_count);
  contraction.plan =
      plan_of_tree(pool, &contraction.leaves, tree_of_order(pool, &contraction.leaves, order), (Words){0});
  return contraction;
}

void contraction_try_whole_clauses(Pool *pool, Contraction *contraction, const uint32_t *order) {
  const uint32_t own = contraction->network->variable_count, links = contraction->factors.index_count - own;
  uint32_t *full = NEW_RAW(pool, uint32_t, contraction->factors.index_count);
  for (uint32_t i = 0; i < links; i++) full[i] = own + i;
  memcpy(full + links, order, own * sizeof *full);
  const Plan plan =
      plan_of_tree(pool, &contraction->leaves, tree_of_order(pool, &contraction->leaves, full), (Words){0});
  pool_free(full);
  if (plan.cost < contraction->plan.cost) contraction->plan = plan;
}

/* The bound allows one bit for each projected variable, of which a typical trace has about 0.6. */
double contraction_expected_primes(const Contraction *contraction) {
  double bits = contraction->likely_bits;
  for (uint32_t variable = 0; variable < contraction->network->variable_count; variable++)
    bits -= contraction->network->roles[variable] == ROLE_PROJECTED ? 0.4 : 0;
  if (network_is_complex(contraction->network)) return 2 * ceil(fmax(bits, 1) / PRIME_BITS);
  return bits < 53 ? 0 : ceil((bits - 40) / PRIME_BITS);
}

/* A product of complex numbers takes four of real ones. */
static double products_per_term(const Contraction *contraction) {
  return network_is_complex(contraction->network) ? 4 : 1;
}

static Ticks ticks_in_doubles(const Contraction *contraction, bool real) {
  const Plan *plan = &contraction->plan;
  const Ticks pass = plan->cost * DOUBLE_TICKS + contraction->table_entries * TABLE_ENTRY_TICKS +
                     ldexp(plan->tree.leaf_count * STEP_TICKS, (int)plan->sliced.count);
  return pass * (real ? products_per_term(contraction) : 1 + contraction_expected_primes(contraction));
}

static double multiplications(const Plan *plan) { return plan->cost - (ENTRY_COST - 1) * plan->entries; }

/* What the length of the numbers adds to each multiplication, in a deep tree and in a balanced one. */
static Ticks deep_ticks(const Contraction *contraction) {
  return contraction->likely_bits / 64 *
         (contraction->network->weights || contraction->network->tables.count
              ? WEIGHTED_LIMB_TICKS * MAX(contraction->plan.width, 3)
              : LIMB_TICKS);
}

static Ticks balanced_ticks(const Contraction *contraction) {
  return BALANCED_TICKS * (1 + contraction->likely_bits / contraction->plan.tree.leaf_count);
}

static Ticks ticks_over_integers(const Contraction *contraction) {
  const Plan *plan = &contraction->plan;
  if (plan->width > WIDEST_OVER_INTEGERS || plan->sliced.count || plan->room > 0) return INFINITY;
  const Ticks each =
      fmin(deep_ticks(contraction), ldexp(balanced_ticks(contraction), (int)plan->width - FREE_BALANCED_WIDTH));
  return multiplications(plan) * (INTEGER_TICKS + each) * products_per_term(contraction);
}

Plan contraction_plan_for_integers(Pool *pool, const Contraction *contraction) {
  const Plan *deep = &contraction->plan;
  if (deep_ticks(contraction) < 2 * balanced_ticks(contraction)) return *deep;
  const Plan balanced = plan_of_tree(pool, &contraction->leaves, tree_balanced(pool, &deep->tree), (Words){0});
  const bool is_cheaper =
      multiplications(&balanced) * balanced_ticks(contraction) < multiplications(deep) * deep_ticks(contraction);
  return is_cheaper && balanced.width <= WIDEST_OVER_INTEGERS ? balanced : *deep;
}

bool contraction_prefers_integers(const Contraction *contraction) {
  return ticks_over_integers(contraction) < ticks_in_doubles(contraction, false);
}

Ticks contraction_ticks(const Contraction *contraction, bool real) {
  return fmin(ticks_in_doubles(contraction, real), ticks_over_integers(contraction));
}
