/* Enumeration by a SAT solver against brute force. */
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

static Member *start(Pool *pool, const Network *network, const Settings *settings) {
  Instance *instance = engines_instance(pool, network, settings);
  instance->is_satisfiable = true;
  return engines_start(instance, &ENUMERATION_ENGINE);
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 200; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, 4 + round % 7);
    if (round % 2) formulas_quantify(&random, &network);
    const mpz_srcptr found = engines_finish(start(pool, &network, &(Settings){0}), round % 3 ? 1e4 : 1e8);
    assert_int_equal(mpz_cmp(found, formulas_trace(pool, &network)), 0);
    pool_close(pool);
  }
}

static void gives_up_with_a_lower_bound(void **state) {
  const Network network = networks_uniform(*state, &(Random){1}, 30, 30);
  const Settings settings = {.parameters = parameters_parse(*state, "enumeration_most_models=20")};
  Member *member = start(*state, &network, &settings);
  frontier_run(member->frontier, 1e9);
  assert_int_equal(mpz_get_ui(member->instance->lower_bound->digits), 20);
  assert_false(engines_run(member, 1e9));
  assert_null(member->pool);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(small_networks_match_brute_force),
                                     POOL_TEST(gives_up_with_a_lower_bound)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
