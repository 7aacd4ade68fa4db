/* Forward checking against brute force and against the search: whole, by cubes, in threads, in parts and resumed. */
#include "solver/engine/forward/checker.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/parts.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

static Literal random_literal(Random *random, uint32_t variable) {
  return literal_of(variable, random_below(random, 2));
}

/* Each group of variables has just one that is true, and random pairs from different groups exclude each other. A few
 * clauses of random signs make chains of implications. */
static Network puzzle(Pool *pool, Random *random, uint32_t groups, uint32_t size, uint32_t conflicts) {
  const uint32_t count = groups * size;
  Network network = network_create(pool, count);
  for (uint32_t first = 0; first < count; first += size) {
    Literal choices[LONGEST_CHECKED];
    for (uint32_t i = 0; i < size; i++) {
      choices[i] = literal_of(first + i, false);
      for (uint32_t k = 0; k < i; k++) network_add(pool, &network, (Literal[]){choices[k] ^ 1, choices[i] ^ 1}, 2);
    }
    network_add(pool, &network, choices, size);
  }
  for (uint32_t i = 0; i < conflicts + groups; i++) {
    const uint32_t a = random_below(random, count), b = (a + size + random_below(random, count - 2 * size)) % count;
    const Literal clause[] = {literal_of(a, true), i < conflicts ? literal_of(b, true) : random_literal(random, b),
                              random_literal(random, (b + 1) % count)};
    network_add(pool, &network, clause, i < conflicts || i % 2 ? 2 : 3);
  }
  return network;
}

static Member *start(Pool *pool, const Network *network, const Settings *settings) {
  return engines_start(engines_instance(pool, network, settings), &FORWARD_ENGINE);
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    Network network = round % 3 ? networks_random(pool, &random, 4 + round % 9) : puzzle(pool, &random, 4, 3, 5);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    engines_check(pool, &random, &network, &(Settings){0}, &FORWARD_ENGINE);
    pool_close(pool);
  }
}

/* Their rows have several blocks, and short rounds make the walk hand its cubes back many times. */
static void puzzles_match_the_search(void **state) {
  Team *team = team_create(*state, 3);
  Random random = {2};
  uint32_t satisfiable = 0;
  for (uint32_t round = 0; round < 24; round += ROUND_STEP) {
    Pool *pool = pool_open(*state);
    const uint32_t groups = round % 4 ? 14 : 40, size = round % 4 ? 10 : 4;
    Network network = puzzle(pool, &random, groups, size, round % 4 ? 2900 : 900);
    formulas_weigh(pool, &random, &network, round / 2 % WEIGHTS_KINDS);
    const mpz_srcptr expected = engines_search(pool, &network, 0);
    const Member *member = start(pool, &network, &(Settings){.team = round % 3 ? NULL : team});
    assert_int_equal(mpz_cmp(engines_finish(member, 1e4), expected), 0);
    satisfiable += mpz_sgn(expected) != 0;
    pool_close(pool);
  }
  assert_true(satisfiable * ROUND_STEP >= 7);
}

static void takes_clauses_up_to_the_longest(void **state) {
  Network network = puzzle(*state, &(Random){3}, 3, LONGEST_CHECKED, 100000);
  const Instance *instance = engines_instance(*state, &network, &(Settings){0});
  assert_true(FORWARD_ENGINE.suits(instance));
  const mpz_srcptr expected = engines_search(*state, &network, 0);
  assert_true(mpz_sgn(expected));
  assert_int_equal(mpz_cmp(engines_finish(start(*state, &network, &(Settings){0}), 1e7), expected), 0);
  Literal longer[LONGEST_CHECKED + 1];
  for (uint32_t i = 0; i < LENGTH(longer); i++) longer[i] = literal_of(i, false);
  network_add(*state, &network, longer, LENGTH(longer));
  assert_false(FORWARD_ENGINE.suits(instance));
}

/* Parts rely on every machine walking the same tree. */
static void both_kernels_decide_alike(void **state) {
  Random random = {4};
  const Network network = puzzle(*state, &random, 16, 10, 3000);
  const Conflicts conflicts = conflicts_create(*state, &network, &(double){0});
  Checker best = checker_create(*state, &conflicts), portable = checker_create(*state, &conflicts);
  const Assignment first = assignment_create(*state, &best), second = assignment_create(*state, &portable);
  portable.has_avx2 = false;
  for (uint32_t path = 0; path < 300; path++) {
    assert_true(checker_start(&best, first) && checker_start(&portable, second));
    for (bool is_consistent = true; is_consistent;) {
      const Literal decision = checker_decide(&best, first).literal, side = random_below(&random, 2);
      assert_int_equal(checker_decide(&portable, second).literal, decision);
      if (decision == NONE) break;
      is_consistent = checker_assume(&best, first, decision ^ side);
      assert_int_equal(checker_assume(&portable, second, decision ^ side), is_consistent);
    }
  }
  assert_int_equal(best.ticks, portable.ticks);
}

static void random_paths_predict_the_cost(void **state) {
  Network network = puzzle(*state, &(Random){4}, 16, 10, 3000);
  for (uint32_t is_weighted = 0; is_weighted < 2; is_weighted++) {
    if (is_weighted) formulas_weigh(*state, &(Random){4}, &network, WEIGHTS_LONG);
    const Member *member = start(*state, &network, &(Settings){0});
    const Ticks expected = engines_scout(member, 2e8);
    engines_finish(member, 1e9);
    assert_true(0.8 * expected < member_work(member)->ticks && member_work(member)->ticks < 1.25 * expected);
  }
}

static void resumes_from_its_section(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  Network network = puzzle(pool, &(Random){4}, 16, 10, 3000);
  formulas_weigh(pool, &(Random){4}, &network, WEIGHTS_LONG);
  const Settings settings = {.team = team_create(pool, 2),
                             .checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1))};
  uint32_t runs = 0;
  const mpz_srcptr count = engines_count_by_resuming(pool, &network, &settings, &FORWARD_ENGINE, 2e5, &runs);
  assert_true(runs >= 3 && mpz_sgn(count));
  assert_int_equal(mpz_cmp(count, engines_search(pool, &network, 0)), 0);
}

static void parts_add_up_to_the_count(void **state) {
  static const Engine *const TABLE[] = {&FORWARD_ENGINE, NULL};
  const Settings settings = {.without = SIMPLIFICATION_TECHNIQUES,
                             .parameters =
                                 parameters_parse(*state, "part_least_planning_ticks=1,part_most_planning_ticks=1e3"),
                             .engines = TABLE};
  Random random = {5};
  uint32_t proper_shares = 0;
  for (uint32_t parts = 2; parts < 6; parts++) {
    Pool *pool = pool_open(*state);
    const Network network = puzzle(pool, &random, 10, 8, 800);
    const uint64_t expected = mpz_get_ui(engines_search(pool, &network, 0));
    const uint64_t *models = parts_models(pool, formulas_layout(pool, &network), &settings, parts, expected);
    for (uint32_t part = 0; part < parts; part++) proper_shares += 0 < models[part] && models[part] < expected;
    pool_close(pool);
  }
  assert_true(proper_shares > 6);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      SERIAL_TEST(small_networks_match_brute_force), POOL_TEST(puzzles_match_the_search),
      SERIAL_TEST(takes_clauses_up_to_the_longest),  SERIAL_TEST(both_kernels_decide_alike),
      SERIAL_TEST(random_paths_predict_the_cost),    SCRATCH_TEST(resumes_from_its_section),
      SERIAL_TEST(parts_add_up_to_the_count)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
