/* The transfer engine against brute force and against the search: whole, by cubes, in parts, and short of memory. */
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/parts.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

static Member *start(Pool *pool, const Network *network, const Settings *settings) {
  return engines_start(engines_instance(pool, network, settings), &TRANSFER_ENGINE);
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, round % 50 ? 4 + round % 9 : 16);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    engines_check(pool, &random, &network, &(Settings){.seed = round}, &TRANSFER_ENGINE);
    pool_close(pool);
  }
}

/* The counts pass 2^63, where amounts leave the table's words, and the keys grow beyond one word. */
static void long_bands_match_the_search(void **state) {
  Random random = {2};
  uint32_t large = 0;
  for (uint32_t round = 0; round < 24; round++) {
    Pool *pool = pool_open(*state);
    Network network = formulas_banded(pool, &random, 100 + 20 * round, 8 + round % 7);
    formulas_weigh(pool, &random, &network, round % 2 ? WEIGHTS_NONE : round / 2 % WEIGHTS_KINDS);
    const mpz_srcptr expected = engines_search(pool, &network, 0);
    assert_int_equal(mpz_cmp(engines_finish(start(pool, &network, &(Settings){.seed = round}), 1e6), expected), 0);
    large += mpz_sizeinbase(expected, 2) > 64;
    pool_close(pool);
  }
  assert_true(large > 10);
}

static void wide_cuts_match_the_search(void **state) {
  Random random = {3};
  for (uint32_t round = 0; round < 10; round++) {
    Pool *pool = pool_open(*state);
    const Network network = networks_uniform(pool, &random, 36, 90 + 5 * round);
    assert_int_equal(
        mpz_cmp(engines_finish(start(pool, &network, &(Settings){0}), 1e6), engines_search(pool, &network, 0)), 0);
    pool_close(pool);
  }
}

static void splits_for_memory_and_threads_keep_the_count(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = pool_open_limited(scratch->pool, (Limits){.bytes = 1 << 28});
  Network network = networks_uniform(pool, &(Random){4}, 38, 90);
  formulas_weigh(pool, &(Random){4}, &network, WEIGHTS_SMALL);
  const Settings settings = {.team = team_create(pool, 3),
                             .parameters =
                                 parameters_parse(pool, "transfer_memory_share=0.005,transfer_least_split_ticks=1"),
                             .checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1))};
  const mpz_srcptr expected = engines_search(pool, &network, 0);
  const Member *member = start(pool, &network, &settings);
  size_t most_cubes = 0;
  while (member_work(member)->open.count) {
    most_cubes = MAX(most_cubes, member_work(member)->open.count);
    frontier_run(member->frontier, 1e6);
  }
  assert_int_equal(mpz_cmp(member_work(member)->sum->digits, expected), 0);
  assert_true(most_cubes > 2);
  uint32_t runs = 0;
  assert_int_equal(
      mpz_cmp(engines_count_by_resuming(pool, &network, &settings, &TRANSFER_ENGINE, 5e6, &runs), expected), 0);
  assert_true(runs > 1);
}

static void parts_add_up_to_the_count(void **state) {
  static const Engine *const TABLE[] = {&TRANSFER_ENGINE, NULL};
  const Settings settings = {.without = SIMPLIFICATION_TECHNIQUES, .engines = TABLE};
  Random random = {5};
  uint32_t proper_shares = 0;
  for (uint32_t parts = 2; parts < 8; parts++) {
    Pool *pool = pool_open(*state);
    const Network network = networks_uniform(pool, &random, 24, 60);
    const Layout *layout = formulas_layout(pool, &network);
    const uint64_t expected = mpz_get_ui(engines_search(pool, &network, 0));
    const uint64_t *models = parts_models(pool, layout, &settings, parts, expected);
    for (uint32_t part = 0; part < parts; part++) proper_shares += 0 < models[part] && models[part] < expected;
    pool_close(pool);
  }
  assert_true(proper_shares > 10);
}

static void parts_without_cubes_count_nothing(void **state) {
  enum { VARIABLES = 5, PARTS = 2 << VARIABLES };
  static const Engine *const TABLE[] = {&TRANSFER_ENGINE, NULL};
  const Settings settings = {.without = SIMPLIFICATION_TECHNIQUES,
                             .engines = TABLE,
                             .parameters =
                                 parameters_parse(*state, "part_least_planning_ticks=1,part_most_planning_ticks=1e3")};
  const Network network = networks_uniform(*state, &(Random){1}, VARIABLES, 6);
  parts_models(*state, formulas_layout(*state, &network), &settings, PARTS,
               mpz_get_ui(engines_search(*state, &network, 0)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      SERIAL_TEST(small_networks_match_brute_force), SERIAL_TEST(long_bands_match_the_search),
      SERIAL_TEST(wide_cuts_match_the_search),       SCRATCH_TEST(splits_for_memory_and_threads_keep_the_count),
      SERIAL_TEST(parts_add_up_to_the_count),        SERIAL_TEST(parts_without_cubes_count_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
