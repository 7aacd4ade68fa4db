/* Orders against elimination on a plain matrix, and what plans promise. */
#include "solver/plan/decomposition.h"
#include "solver/plan/order.h"
#include "solver/plan/plan.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

#include <math.h>

enum { SIZE = 40 };

static uint32_t missing_edges(const uint64_t *rows, uint32_t v) {
  uint32_t missing = 0;
  for (uint32_t u = 0; u < SIZE; u++)
    if (rows[v] >> u & 1) missing += (uint32_t)__builtin_popcountll(rows[v] & ~rows[u]) - 1;
  return missing;
}

static void check_order(Pool *pool, const Sets *sets, OrderRule rule) {
  uint64_t rows[SIZE] = {0}, gone = 0;
  for (uint32_t s = 0; s < sets_count(sets); s++) {
    const Set set = sets_get(sets, s);
    for (uint32_t i = 0; i < set.count * set.count; i++)
      if (i / set.count != i % set.count) rows[set.at[i / set.count]] |= UINT64_C(1) << set.at[i % set.count];
  }
  const uint32_t *order = order_find(pool, sets, rule, 7, UINT32_MAX);
  const Elimination measured = order_measure(pool, sets, order, UINT32_MAX);
  for (uint32_t place = 0; place < SIZE; place++) {
    const uint32_t v = order[place];
    assert_false(gone >> v & 1);
    assert_int_equal(measured.sizes[v], __builtin_popcountll(rows[v]));
    for (uint32_t later = place + 1; later < SIZE; later++) {
      if (rule == ORDER_FILL) assert_true(missing_edges(rows, v) <= missing_edges(rows, order[later]));
      if (rule == ORDER_DEGREE) assert_true(__builtin_popcountll(rows[v]) <= __builtin_popcountll(rows[order[later]]));
    }
    gone |= UINT64_C(1) << v;
    for (uint32_t u = 0; u < SIZE; u++)
      if (rows[v] >> u & 1) rows[u] = (rows[u] | rows[v]) & ~gone & ~(UINT64_C(1) << u);
  }
}

static void orders_follow_their_rules(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 120; round++) {
    const Network network = networks_uniform(*state, &random, SIZE, 5 + round / 2);
    const Sets sets = sets_of_clauses(*state, &network);
    check_order(*state, &sets, round % (ORDER_GIVEN + 1));
  }
}

/* Two cliques of 40 that share 3 vertices have one small separator. */
static void dissection_finds_the_separator(void **state) {
  enum { SHARED = 3, COUNT = 2 * SIZE - SHARED };
  Network network = network_create(*state, COUNT);
  Literal literals[COUNT];
  for (uint32_t i = 0; i < COUNT; i++) literals[i] = literal_of(i, false);
  network_add(*state, &network, literals, SIZE);
  network_add(*state, &network, literals + SIZE - SHARED, SIZE);
  const Sets sets = sets_of_clauses(*state, &network);
  for (uint64_t seed = 0; seed < 10; seed++) {
    const uint8_t *stages = dissection_stages(*state, &sets, seed);
    assert_non_null(stages);
    for (uint32_t i = 0; i < COUNT; i++)
      assert_int_equal(stages[i] == stages[SIZE - 1], i >= SIZE - SHARED && i < SIZE);
    const uint32_t *order = order_find(*state, &sets, ORDER_DISSECTION, seed, UINT32_MAX);
    for (uint32_t place = COUNT - SHARED; place < COUNT; place++)
      assert_in_range(order[place], SIZE - SHARED, SIZE - 1);
  }
}

static void annealing_and_slicing_keep_their_promises(void **state) {
  Random random = {2};
  Pool *pool = *state;
  for (uint32_t size = 60; size < 3000; size *= 6) {
    const Network network = formulas_banded(pool, &random, size, 24);
    const Factors factors = factors_of(pool, &network);
    const Sets leaves = sets_of_factors(pool, &factors);
    Plan plan = plan_of_tree(
        pool, &leaves, tree_of_order(pool, &leaves, order_find(pool, &leaves, ORDER_BREADTH_FIRST, 0, 0)), (Words){0});
    Plan twin = plan_of_tree(pool, &leaves, tree_copy(pool, &plan.tree), (Words){0});
    const double before = plan.cost;
    plan_improve(pool, &leaves, &plan, (AnnealOptions){200000, 5, 3, NULL}, true);
    plan_improve(pool, &leaves, &twin, (AnnealOptions){200000, 5, 3, team_create(pool, 2)}, true);
    assert_true(plan.cost < before / 2);
    assert_true(tree_is_sound(pool, &plan.tree));
    assert_memory_equal(plan.tree.merges, twin.tree.merges, (plan.tree.leaf_count - 1) * sizeof(Merge));
    const Plan sliced = plan_slice(pool, &leaves, &plan, (Fit){.entries = ldexp(2, (int)plan.width), .slices = 5},
                                   (AnnealOptions){.chains = 1});
    assert_true((sliced.width < plan.width || sliced.room > 0) && sliced.sliced.count >= 3);
  }
}

/* A band is wide in many places. Slices of the whole would cost it thousands of times its work. */
static void a_long_tree_is_fitted_for_little_work(void **state) {
  Random random = {3};
  Pool *pool = *state;
  const Network network = formulas_banded(pool, &random, 1500, 44);
  const Factors factors = factors_of(pool, &network);
  const Sets leaves = sets_of_factors(pool, &factors);
  Plan plan = plan_of_tree(pool, &leaves,
                           tree_of_order(pool, &leaves, order_find(pool, &leaves, ORDER_FILL, 0, 1 << 26)), (Words){0});
  plan_improve(pool, &leaves, &plan, (AnnealOptions){2000000, 5, 1, NULL}, true);
  const AnnealOptions options = {.chains = 1};
  Fit fit = {.entries = ldexp(1, (int)plan.width - 2)};
  const Plan staged = plan_slice(pool, &leaves, &plan, fit, options);
  assert_true(staged.room > 0 && staged.room <= fit.entries && staged.cost < 3 * plan.cost);
  fit.keeps_slices = true;
  fit.slice_cost = 1;
  assert_int_equal(plan_slice(pool, &leaves, &staged, fit, options).sliced.count, staged.sliced.count);
  fit = (Fit){.entries = INFINITY, .slice_cost = plan.cost / 8};
  assert_true(plan_slice(pool, &leaves, &plan, fit, options).cost < 1.5 * plan.cost);
}

static void many_long_clauses_on_few_variables_are_kept_whole(void **state) {
  enum { VARIABLES = 14, LENGTH = 12 };
  Random random = {4};
  Pool *pool = *state;
  Network network = {.variable_count = VARIABLES, .roles = NEW(pool, uint8_t, VARIABLES)};
  for (uint32_t c = 0; c < 200; c++) {
    Literal clause[LENGTH];
    for (uint32_t i = 0; i < LENGTH; i++) clause[i] = literal_of((c + i) % VARIABLES, random_below(&random, 2));
    network_add(pool, &network, clause, LENGTH);
  }
  Decomposition decomposition = decomposition_create(pool, &network, true, (AnnealOptions){.chains = 1}, 1e6);
  const Contraction chained = contraction_create(pool, &network, decomposition.order);
  assert_true(contraction_ticks(&chained, false) > 1e12);
  assert_true(decomposition_ticks(&decomposition, false) < 1e8);
  assert_true(decomposition.contraction.plan.width <= VARIABLES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      SERIAL_TEST(orders_follow_their_rules), SERIAL_TEST(dissection_finds_the_separator),
      POOL_TEST(annealing_and_slicing_keep_their_promises), SERIAL_TEST(a_long_tree_is_fitted_for_little_work),
      SERIAL_TEST(many_long_clauses_on_few_variables_are_kept_whole)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
