/* The small search: against brute force, and against the main search where brute force cannot reach. */
#include "solver/engine/search/small.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

/* The whole network as one loaded component. It may have no unit clause. */
static Small *load(Pool *pool, const Network *network, uint32_t table_variables, bool is_real) {
  const Parameters *parameters = settings_parameters(&(Settings){0});
  uint32_t *order = NEW(pool, uint32_t, network->variable_count);
  for (uint32_t i = 0; i < network->variable_count; i++) order[i] = i;
  Occurrences *lists = NEW(pool, Occurrences, 1);
  *lists = occurrences_create(pool, network, order, parameters);
  Splitter *splitter = NEW(pool, Splitter, 1);
  *splitter = splitter_create(pool, lists, parameters);
  splitter->has_popcount &= table_variables % 2 == 0;
  Small *small = NEW(pool, Small, 1);
  *small = (Small){splitter, value_create(pool, 1, is_real), table_variables, .ticks = 0};
  Cells cells = {0};
  const Component whole = component_whole(pool, lists, &cells);
  small_load(small, cells.at, &whole);
  return small;
}

static const Value *count(Pool *pool, const Network *network, uint32_t table_variables, bool is_real) {
  Value *value = values_create(pool, 1);
  assert_true(small_count(load(pool, network, table_variables, is_real), UINT64_MAX / 2, value));
  return value;
}

/* Clauses of two to four literals. */
static Network mixed(Pool *pool, Random *random, uint32_t variables, uint32_t clauses) {
  Network network = network_create(pool, variables);
  while (clauses--) {
    Literal literals[4];
    const uint32_t length = 2 + random_below(random, 3), stride = 1 + random_below(random, variables / 4);
    for (uint32_t i = 0, first = random_below(random, variables); i < length; i++)
      literals[i] = literal_of((first + i * stride) % variables, random_below(random, 2));
    network_add(pool, &network, literals, length);
  }
  return network;
}

static void matches_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 2000; round++) {
    Pool *pool = pool_open(*state);
    const uint32_t variables = 4 + round % 10;
    Network network = mixed(pool, &random, variables, 1 + random_below(&random, 4 * variables));
    for (uint32_t times = round % 4; times; times--) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const Value *value = count(pool, &network, random_below(&random, TABLE_VARIABLES + 1), false);
    assert_int_equal(mpz_cmp(value->digits, formulas_trace(pool, &network)), 0);
    pool_close(pool);
  }
}

static void matches_the_main_search(void **state) {
  Random random = {2};
  for (uint32_t round = 0; round < 40; round++) {
    Pool *pool = pool_open(*state);
    Network network = mixed(pool, &random, round % 2 ? MASK_BITS : 40, 80 + random_below(&random, 60));
    for (uint32_t times = round % 3; times; times--) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, round % 5 % WEIGHTS_SIGNED);
    const mpz_srcptr expected = engines_search(pool, &network, TECHNIQUE_HANDOFF | TECHNIQUE_TABLE);
    assert_int_equal(mpz_cmp(count(pool, &network, 12, false)->digits, expected), 0);
    mpq_ptr ratio = pool_rationals(pool, 1);
    value_to_rational(count(pool, &network, 12, true), ratio);
    if (!mpz_sgn(expected)) assert_int_equal(mpq_sgn(ratio), 0);
    mpz_mul(mpq_denref(ratio), mpq_denref(ratio), expected);
    if (mpz_sgn(expected)) assert_true(fabs(mpq_get_d(ratio) - 1) < 1e-12);
    pool_close(pool);
  }
}

/* Its count is the largest that a small component can have. */
static void counts_one_clause_of_all_variables(void **state) {
  Network network = network_create(*state, MASK_BITS);
  Literal literals[MASK_BITS];
  for (uint32_t i = 0; i < MASK_BITS; i++) literals[i] = literal_of(i, i % 3);
  network_add(*state, &network, literals, MASK_BITS);
  assert_int_equal(mpz_cmp_ui(count(*state, &network, 12, false)->digits, UINT64_MAX), 0);
}

static void gives_up_at_its_budget(void **state) {
  enum { BUDGET = 100000 };
  const Network network = networks_uniform(*state, &(Random){3}, MASK_BITS, 130);
  Small *small = load(*state, &network, 12, false);
  const uint64_t before = small->ticks;
  assert_false(small_count(small, BUDGET, values_create(*state, 1)));
  assert_in_range(small->ticks - before, BUDGET, 2 * BUDGET);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(matches_brute_force), POOL_TEST(matches_the_main_search),
                                     POOL_TEST(counts_one_clause_of_all_variables), POOL_TEST(gives_up_at_its_budget)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
