/* Networks without their existential variables, against brute force and against the projected search. */
#include "solver/simplify/rewriting.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

/* The new variables are counted like any other, so the count holds only if they are really determined. */
static mpz_srcptr count_determinized(Pool *pool, const Network *network) {
  Network result;
  assert_true(determinize(pool, network, 1e10, &result));
  for (uint32_t number = 0; number < network_clause_count(&result); number++)
    if (!network_clause(&result, number).count) return pool_integers(pool, 1);
  EACH (literal, result.literals) assert_int_not_equal(result.roles[literal_variable(*literal)], ROLE_EXISTENTIAL);
  for (uint32_t variable = 0; variable < result.variable_count; variable++) {
    if (result.roles[variable] == ROLE_EXISTENTIAL) network_add(pool, &result, &(Literal){literal_of(variable, 0)}, 1);
    result.roles[variable] = ROLE_PROJECTED;
  }
  return engines_search(pool, &result, 0);
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 500; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, 4 + round % 10);
    formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    assert_int_equal(mpz_cmp(count_determinized(pool, &network), formulas_trace(pool, &network)), 0);
    pool_close(pool);
  }
}

static void long_bands_match_the_search(void **state) {
  Random random = {2};
  for (uint32_t round = 0; round < 20; round++) {
    Pool *pool = pool_open(*state);
    Network network = formulas_banded(pool, &random, 60 + 5 * round, 8);
    formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, round % 2);
    assert_int_equal(mpz_cmp(count_determinized(pool, &network), engines_search(pool, &network, 0)), 0);
    pool_close(pool);
  }
}

static void gives_up_beyond_its_budget(void **state) {
  Network network = networks_uniform(*state, &(Random){3}, 200, 500), result;
  formulas_quantify(&(Random){3}, &network);
  assert_false(determinize(*state, &network, 1e7, &result));
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(small_networks_match_brute_force),
                                     POOL_TEST(long_bands_match_the_search), POOL_TEST(gives_up_beyond_its_budget)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
