/* The look-ahead search against brute force and against a plain search, in one piece and in many. */
#include "solver/engine/lookahead/lookahead.h"
#include "solver/sat/sat.h"
#include "tests/support/networks.h"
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

static Network without_units(Pool *pool, const Network *given) {
  Network network = network_create(pool, given->variable_count);
  for (uint32_t number = 0; number < network_clause_count(given); number++) {
    const Clause clause = network_clause(given, number);
    if (clause.count > 1) network_add(pool, &network, clause.at, clause.count);
  }
  return network;
}

static uint64_t count_ahead(Pool *pool, const Network *network, Team *team, double ticks) {
  const Settings settings = {.team = team};
  Lookahead *lookahead = lookahead_create(pool, network, cube_whole(pool), &settings, NULL);
  Value *value = values_create(pool, 1);
  while (!lookahead_run(lookahead, ticks, value)) continue;
  return mpz_get_ui(value->digits);
}

static void agrees_with_brute_force(void **state) {
  for (uint64_t seed = 0; seed < 100; seed++) {
    Pool *pool = pool_open(*state);
    const Network given = networks_random(pool, &(Random){seed}, 4 + (uint32_t)seed % 16);
    const Network network = without_units(pool, &given);
    assert_int_equal(count_ahead(pool, &network, NULL, 1e9), networks_models(pool, &network).count);
    pool_close(pool);
  }
}

static void agrees_with_enumeration(void **state) {
  Team *team = team_create(*state, 3);
  uint64_t total = 0;
  for (uint64_t seed = 0; seed < 50; seed++) {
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

static void runs_only_where_it_can_finish(void **state) {
  const Settings settings = {0};
  Value *value = values_create(*state, 1);
  Network easy = networks_uniform(*state, &(Random){1}, 100, 430);
  const Network hard = networks_uniform(*state, &(Random){1}, 1000, 4300);
  assert_true(lookahead_try(lookahead_create(*state, &easy, cube_whole(*state), &settings, NULL), 1e8, value));
  double spent = 1e8;
  assert_false(
      lookahead_take_turn(lookahead_create(*state, &hard, cube_whole(*state), &settings, NULL), 1e8, &spent, value));
  assert_true(spent == 1e8);
  easy.roles[0] = ROLE_EXISTENTIAL;
  assert_null(lookahead_create(*state, &easy, cube_whole(*state), &settings, NULL));
}

/* Each run starts from the last record of the one before, and is too short to finish by itself. */
static void resumes_from_its_section(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  const Network network = networks_uniform(pool, &(Random){3}, 130, 540);
  Checkpoint *checkpoint = checkpoint_open(pool, scratch_path(scratch, "work"), layout_create(pool, 1, 1));
  const Section *section = section_open(pool, checkpoint, &network, "exact", NULL);
  const Settings settings = {0};
  Value *value = values_create(pool, 1);
  uint32_t runs = 1;
  while (runs < 1000 &&
         !lookahead_run(lookahead_create(pool, &network, cube_whole(pool), &settings, section), 5e5, value))
    runs++;
  assert_in_range(runs, 3, 999);
  assert_true(mpz_sgn(value->digits));
  assert_int_equal(mpz_get_ui(value->digits), count_ahead(pool, &network, NULL, 1e9));
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(agrees_with_brute_force), POOL_TEST(agrees_with_enumeration),
                                     POOL_TEST(runs_only_where_it_can_finish), SCRATCH_TEST(resumes_from_its_section)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
