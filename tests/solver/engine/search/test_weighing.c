/* A search that defers its weights, against brute force and against one that does not. */
#include "solver/algebra/prime.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

static mpz_srcptr count_deferred(Pool *pool, const Network *network, Team *team) {
  Instance *instance = engines_instance(pool, network, &(Settings){.team = team});
  instance->deferral = DEFERRAL_CHOSEN;
  return engines_finish(engines_start(instance, &SEARCH_ENGINE), 1e5);
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 300; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, 4 + round % 10);
    if (round % 2) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, 1 + round % (WEIGHTS_KINDS - 1));
    assert_int_equal(mpz_cmp(count_deferred(pool, &network, NULL), formulas_trace(pool, &network)), 0);
    pool_close(pool);
  }
}

static void long_bands_match_the_plain_search(void **state) {
  Team *team = team_create(*state, 3);
  Random random = {2};
  for (uint32_t round = 0; round < 18; round += ROUND_STEP) {
    Pool *pool = pool_open(*state);
    Network network = formulas_banded(pool, &random, 100 + 10 * round, 8 + round % 5);
    if (round % 4 == 1) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, 1 + round % (WEIGHTS_KINDS - 1));
    assert_int_equal(
        mpz_cmp(count_deferred(pool, &network, round % 2 ? NULL : team), engines_search(pool, &network, 0)), 0);
    pool_close(pool);
  }
}

static void passes_over_primes_that_divide_a_weight(void **state) {
  Network network = networks_uniform(*state, &(Random){3}, 12, 20);
  Value *pair = values_create(*state, 2);
  value_set_small(pair, 1);
  const Primes primes = primes_for_bits(*state, 4000);
  EACH (prime, primes) value_multiply_small(pair, (uint64_t)prime->p);
  value_add(pair + 1, pair);
  value_add(pair + 1, pair);
  network.weights = NEW(*state, const Value *, network.variable_count);
  network.weights[0] = pair;
  assert_int_equal(mpz_cmp(count_deferred(*state, &network, NULL), formulas_trace(*state, &network)), 0);
}

/* Counts as the portfolio does, with a review between rounds. Returns the instance's last deferral. */
static Deferral count_with_reviews(Pool *pool, const Network *network, const char *tuning) {
  Instance *instance = engines_instance(pool, network, &(Settings){.parameters = parameters_parse(pool, tuning)});
  Member *member = engines_start(instance, &SEARCH_ENGINE);
  for (; member_work(member)->open.count; frontier_run(member->frontier, 1e5)) member_renew(member);
  assert_int_equal(mpz_cmp(member_work(member)->sum->digits, engines_search(pool, network, 0)), 0);
  return instance->deferral;
}

static void defers_only_where_it_gains_and_fits(void **state) {
  Random random = {4};
  Network network = networks_uniform(*state, &random, 36, 80);
  formulas_weigh(*state, &random, &network, WEIGHTS_LONG);
  assert_int_equal(count_with_reviews(*state, &network, "deferral_gain=1.5"), DEFERRAL_OPEN);
  assert_int_equal(count_with_reviews(*state, &network, "deferral_gain=1e-6"), DEFERRAL_CHOSEN);
  assert_int_equal(count_with_reviews(*state, &network, "deferral_gain=1e-6,deferral_memory_share=1e-15"),
                   DEFERRAL_FAILED);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      SERIAL_TEST(small_networks_match_brute_force), POOL_TEST(long_bands_match_the_plain_search),
      SERIAL_TEST(passes_over_primes_that_divide_a_weight), SERIAL_TEST(defers_only_where_it_gains_and_fits)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
