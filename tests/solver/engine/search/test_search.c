/* The search alone, without simplification: against brute force, against contraction, and across interruptions. */
#include "solver/engine/search/search.h"

#include "solver/engine/contract/contract.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

static const uint32_t SWITCHES[] = {0, TECHNIQUE_TABLE, TECHNIQUE_CACHE, TECHNIQUE_HANDOFF,
                                    TECHNIQUE_TABLE | TECHNIQUE_CACHE};

static const uint32_t *order_of(Pool *pool, const Network *network) {
  const Sets sets = sets_of_clauses(pool, network);
  return order_find(pool, &sets, ORDER_FILL, 0, 1000000);
}

static Search *start(Pool *pool, const Network *network, const Settings *settings) {
  Search *search = search_create(pool, network, order_of(pool, network), NULL, settings, NULL);
  search_start(search, (Cube){0});
  return search;
}

static mpz_srcptr finish(Search *search) {
  while (!search_run(search, 10000000)) continue;
  return search_value(search)->digits;
}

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
    Search *search = start(pool, &network, &settings);
    assert_int_equal(mpz_cmp(finish(search), expected), 0);
    const uint32_t variable = random_below(&random, network.variable_count);
    search_start(search, (Cube){&(Literal){literal_of(variable, false)}, 1});
    if (network.roles[variable] == ROLE_PROJECTED)
      assert_int_equal(mpz_cmp(finish(search), expected + 1 + variable), 0);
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

/* Each run ends in a checkpoint, from which a new search with another number of threads goes on. */
static void threads_handoffs_and_checkpoints_keep_the_count(void **state) {
  Random random = {3};
  Team *teams[] = {team_create(*state, 4), NULL, team_create(*state, 2)};
  Statistics statistics = {0};
  uint32_t runs = 0;
  for (uint32_t round = 0; round < 4; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_uniform(pool, &random, 54, 85 + 10 * round);
    formulas_weigh(pool, &random, &network, round % 2);
    const mpz_srcptr expected = contract(pool, &network);
    Search *search = start(pool, &network, &(Settings){.team = teams[0]});
    assert_int_equal(mpz_cmp(finish(search), expected), 0);
    search_add_statistics(search, &statistics);
    Settings settings = {.team = teams[0], .without = TECHNIQUE_HANDOFF};
    for (search = start(pool, &network, &settings); !search_run(search, 3000000); runs++) {
      Record record = {.pool = pool};
      search_save(search, &record);
      settings.team = teams[runs % LENGTH(teams)];
      search = start(pool, &network, &settings);
      Record cut = record;
      cut.bytes.count -= 1 + random_below(&random, (uint32_t)cut.bytes.count);
      assert_false(search_load(search, &cut));
      assert_true(search_load(search, &record));
    }
    assert_int_equal(mpz_cmp(search_value(search)->digits, expected), 0);
    pool_close(pool);
  }
  assert_true(statistics.handoffs > 0 && runs > 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(small_networks_match_brute_force),
                                     POOL_TEST(learning_leaves_the_cache_true),
                                     POOL_TEST(threads_handoffs_and_checkpoints_keep_the_count)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
