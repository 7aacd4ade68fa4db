/* The look-ahead search against brute force and against a plain search, in one piece and in many. */

#include "solver/sat/sat.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

/* Counts the models one by one. */
static uint64_t enumerate(Sat *sat, uint32_t variable) {
  if (variable == sat->variable_count) return 1;
  uint64_t count = 0;
  for (uint32_t side = 0; side < 2; side++) {
    if (sat_assume(sat, literal_of(variable, side))) count += enumerate(sat, variable + 1);
    sat_backtrack(sat, variable);
  }
  return count;
}

static uint64_t count_ahead(Pool *pool, const Network *network, Team *team, Ticks round) {
  Instance *instance = engines_instance(pool, network, &(Settings){.team = team});
  return mpz_get_ui(engines_finish(engines_start(instance, &LOOKAHEAD_ENGINE), round));
}

static void agrees_with_brute_force(void **state) {
  for (uint64_t seed = 0; seed < 100; seed++) {
    Pool *pool = pool_open(*state);
    const Network given = networks_random(pool, &(Random){seed}, 4 + (uint32_t)seed % 16);
    const Network network = networks_without_units(pool, &given);
    assert_int_equal(count_ahead(pool, &network, NULL, 1e9), networks_models(pool, &network).count);
    pool_close(pool);
  }
}

static void weighs_like_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 300; round++) {
    Pool *pool = pool_open(*state);
    const Network given = networks_random(pool, &random, 4 + round % 10);
    Network network = networks_without_units(pool, &given);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const Member *member = engines_start(engines_instance(pool, &network, &(Settings){0}), &LOOKAHEAD_ENGINE);
    assert_int_equal(mpz_cmp(engines_finish(member, 1e3), formulas_trace(pool, &network)), 0);
    pool_close(pool);
  }
}

static void agrees_with_enumeration(void **state) {
  Team *team = team_create(*state, 3);
  uint64_t total = 0;
  for (uint64_t seed = 0; seed < 50; seed += ROUND_STEP) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    Network network = networks_uniform(pool, &random, 45, 110 + random_below(&random, 50));
    const Network more = networks_random(pool, &random, 20);
    for (uint32_t number = 0; number < MIN(network_clause_count(&more), 40U); number++) {
      const Clause clause = network_clause(&more, number);
      if (clause.count > 1) network_add(pool, &network, clause.at, clause.count);
    }
    const uint64_t count = enumerate(sat_create(pool, &network), 0);
    assert_int_equal(count_ahead(pool, &network, seed % 2 ? team : NULL, seed % 3 ? 20000 : 1e9), count);
    total += count;
    pool_close(pool);
  }
  assert_true(total > 0);
}

static Ticks estimate_of(Pool *pool, const Network *network) {
  return engines_scout(engines_start(engines_instance(pool, network, &(Settings){0}), &LOOKAHEAD_ENGINE), 1e8);
}

static void runs_only_where_it_can_finish(void **state) {
  Network easy = networks_uniform(*state, &(Random){1}, 100, 430);
  const Network hard = networks_uniform(*state, &(Random){1}, 1000, 4300);
  assert_true(estimate_of(*state, &easy) < 1e8);
  assert_true(estimate_of(*state, &hard) > 1e12);
  easy.roles[0] = ROLE_EXISTENTIAL;
  assert_true(!LOOKAHEAD_ENGINE.suits(engines_instance(*state, &easy, &(Settings){0})));
}

static void resumes_from_its_section(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  const Network network = networks_uniform(pool, &(Random){3}, 130, 540);
  const Settings settings = {.checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1))};
  uint32_t runs = 0;
  const mpz_srcptr count = engines_count_by_resuming(pool, &network, &settings, &LOOKAHEAD_ENGINE, 5e5, &runs);
  assert_true(runs >= 3 && mpz_sgn(count));
  assert_int_equal(mpz_get_ui(count), count_ahead(pool, &network, NULL, 1e9));
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(agrees_with_brute_force), SERIAL_TEST(weighs_like_brute_force),
                                     POOL_TEST(agrees_with_enumeration), SERIAL_TEST(runs_only_where_it_can_finish),
                                     SCRATCH_TEST(resumes_from_its_section)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
