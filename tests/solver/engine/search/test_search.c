/* The search alone, without simplification: against brute force, against contraction, and across interruptions. */

#include "solver/contract/contract.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

static const uint32_t SWITCHES[] = {0, TECHNIQUE_TABLE, TECHNIQUE_CACHE, TECHNIQUE_HANDOFF,
                                    TECHNIQUE_TABLE | TECHNIQUE_CACHE};

static const uint32_t *order_of(Pool *pool, const Network *network) {
  const Sets sets = sets_of_clauses(pool, network);
  return order_find(pool, &sets, ORDER_FILL, 0, 1000000);
}

static Member *start(Pool *pool, const Network *network, const Settings *settings) {
  return engines_start(engines_instance(pool, network, settings), &SEARCH_ENGINE);
}

static mpz_srcptr finish(const Member *search) { return engines_finish(search, 1e7); }

static mpz_srcptr contract(Pool *pool, const Network *network) {
  Contraction contraction = contraction_create(pool, network, order_of(pool, network));
  Value *value = values_create(pool, 1);
  plan_improve(pool, &contraction.leaves, &contraction.plan, (AnnealOptions){.moves = 100000, .chains = 1}, true);
  contraction_trace(pool, &contraction, WHOLE, &(Settings){0}, NULL, value);
  return value->digits;
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 1500; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, round % 50 ? 4 + round % 9 : 17);
    if (round % 3 == 0) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const Settings settings = {.without = SWITCHES[random_below(&random, LENGTH(SWITCHES))]};
    const mpz_srcptr expected = formulas_trace(pool, &network);
    const Member *search = start(pool, &network, &settings);
    assert_int_equal(mpz_cmp(finish(search), expected), 0);
    const uint32_t variable = random_below(&random, network.variable_count);
    frontier_add(search->frontier, (CubeStack){(uint32_t[]){literal_of(variable, false), 1}, 2, 2});
    mpz_ptr both = pool_integers(pool, 1);
    mpz_add(both, expected, expected + 1 + variable);
    if (network.roles[variable] == ROLE_PROJECTED) assert_int_equal(mpz_cmp(finish(search), both), 0);
    pool_close(pool);
  }
}

/* Blocks near their threshold, joined by a few shared variables: most branches leave a block without models beside
 * others that have some, which is where learned clauses could spoil a cache. */
static Network brittle_blocks(Pool *pool, Random *random) {
  enum { SHARED = 6, OWN = 14, BLOCKS = 5 };
  Network network = network_create(pool, SHARED + BLOCKS * OWN);
  for (uint32_t block = 0; block < BLOCKS; block++) {
    const Network part = networks_uniform(pool, random, SHARED + OWN, 58);
    EACH (literal, part.literals) *literal += literal_variable(*literal) < SHARED ? 0 : 2 * block * OWN;
    for (uint32_t c = 0; c < network_clause_count(&part); c++)
      network_add(pool, &network, network_clause(&part, c).at, 3);
  }
  return network;
}

static void learning_leaves_the_cache_true(void **state) {
  Random random = {2};
  for (uint32_t round = 0; round < 150; round++) {
    Pool *pool = pool_open(*state);
    const Network network = brittle_blocks(pool, &random);
    const Settings settings = {.without = TECHNIQUE_TABLE, .cache_bytes = round % 4 ? 0 : 4000};
    assert_int_equal(mpz_cmp(finish(start(pool, &network, &settings)), contract(pool, &network)), 0);
    pool_close(pool);
  }
}

/* Where few clauses hold each hidden variable, nearly all of them are blocked or lie in an autarky. The small
 * search would eliminate them either way. */
static void dropping_clauses_keeps_the_count_and_saves_decisions(void **state) {
  static const uint32_t WITHOUT[] = {TECHNIQUE_BLOCKED | TECHNIQUE_AUTARKY, TECHNIQUE_BLOCKED, TECHNIQUE_AUTARKY, 0};
  Random random = {5};
  uint64_t decisions[LENGTH(WITHOUT)] = {0};
  for (uint32_t round = 0; round < 40; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_uniform(pool, &random, 60, 100 + 3 * round);
    memset(network.roles + 10, ROLE_EXISTENTIAL, 50);
    formulas_weigh(pool, &random, &network, round % WEIGHTS_KINDS);
    mpz_srcptr counts[LENGTH(WITHOUT)];
    for (size_t i = 0; i < LENGTH(WITHOUT); i++) {
      const Member *search = start(pool, &network, &(Settings){.without = WITHOUT[i] | TECHNIQUE_HANDOFF});
      counts[i] = finish(search);
      assert_int_equal(mpz_cmp(counts[i], counts[0]), 0);
      decisions[i] += search->instance->statistics->decisions;
    }
    pool_close(pool);
  }
  for (size_t i = 1; i < LENGTH(WITHOUT); i++) assert_true(decisions[i] < decisions[0]);
}

/* Learned clauses change hands when the engine is asked for its estimate. */
static void shared_clauses_keep_the_count(void **state) {
  Random random = {6};
  Team *team = team_create(*state, 3);
  for (uint32_t round = 0; round < 20; round++) {
    Pool *pool = pool_open(*state);
    Network network = round % 2 ? brittle_blocks(pool, &random) : networks_uniform(pool, &random, 70, 250);
    if (round % 4 < 2) formulas_quantify(&random, &network);
    Member *search = start(pool, &network, &(Settings){.without = TECHNIQUE_TABLE, .team = team});
    while (!engines_run(search, 1e5)) continue;
    assert_int_equal(mpz_cmp(finish(search), finish(start(pool, &network, &(Settings){0}))), 0);
    pool_close(pool);
  }
}

static void threads_handoffs_and_checkpoints_keep_the_count(void **state) {
  const Scratch *scratch = *state;
  Random random = {3};
  Team *team = team_create(scratch->pool, 4);
  Checkpoint *checkpoint = checkpoint_open(scratch->pool, scratch->path, layout_create(scratch->pool, 1, 1));
  uint64_t handoffs = 0;
  for (uint32_t round = 0; round < 4; round++) {
    Pool *pool = pool_open(scratch->pool);
    Network network = networks_uniform(pool, &random, 54, 85 + 10 * round);
    formulas_weigh(pool, &random, &network, round % 2);
    const mpz_srcptr expected = contract(pool, &network);
    const Member *search = start(pool, &network, &(Settings){.team = team});
    assert_int_equal(mpz_cmp(finish(search), expected), 0);
    handoffs += search->instance->statistics->handoffs;
    const Settings settings = {.team = team, .without = TECHNIQUE_HANDOFF, .checkpoint = checkpoint};
    uint32_t runs = 0;
    assert_int_equal(
        mpz_cmp(engines_count_by_resuming(pool, &network, &settings, &SEARCH_ENGINE, 3e6, &runs), expected), 0);
    assert_true(runs > 2);
    pool_close(pool);
  }
  assert_true(handoffs > 0);
}

static void lower_bounds_hold_and_grow(void **state) {
  Random random = {4};
  Team *team = team_create(*state, 3);
  uint32_t close = 0;
  for (uint32_t round = 0; round < 60; round++) {
    Pool *pool = pool_open(*state);
    Network network = round % 2 ? brittle_blocks(pool, &random) : networks_uniform(pool, &random, 40, 90);
    if (round % 3 == 0) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, round % 4 ? WEIGHTS_NONE : WEIGHTS_SMALL);
    Member *search = start(pool, &network, &(Settings){.without = TECHNIQUE_TABLE, .team = team});
    while (!engines_run(search, round % 5 ? 3e4 : 2.1e6)) continue;
    const mpz_srcptr bound = search->instance->lower_bound->digits, count = finish(search);
    assert_true(mpz_cmp(bound, count) <= 0);
    close += mpz_get_d(bound) > mpz_get_d(count) / 2;
    pool_close(pool);
  }
  assert_true(close > 20);
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(small_networks_match_brute_force),
                                     SERIAL_TEST(learning_leaves_the_cache_true),
                                     SERIAL_TEST(dropping_clauses_keeps_the_count_and_saves_decisions),
                                     POOL_TEST(shared_clauses_keep_the_count),
                                     SCRATCH_TEST(threads_handoffs_and_checkpoints_keep_the_count),
                                     POOL_TEST(lower_bounds_hold_and_grow)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
