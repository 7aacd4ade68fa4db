/* The SAT solver under assumptions against brute force, and beside CaDiCaL on formulas too large for that. */
#include "solver/sat/decide.h"
#include "tests/support/networks.h"
#include "tests/support/pooled.h"

static const SatStyle THOROUGH = {0.98, 2, true};

static bool holds(uint32_t assignment, Literal literal) {
  return (assignment >> literal_variable(literal) & 1) != literal_negated(literal);
}

/* Every model under the assumptions must agree with the trail. Returns how many there are. */
static uint32_t check_trail(const Sat *sat, const Words *models, const Words *assumed) {
  uint32_t count = 0;
  EACH (model, *models) {
    bool fits = true;
    EACH (literal, *assumed) fits &= holds(*model, *literal);
    for (uint32_t i = 0; fits && i < sat->trail_count; i++) assert_true(holds(*model, sat->trail[i]));
    count += fits;
  }
  return count;
}

static void wander(Pool *pool, Random *random, const Network *network) {
  const Words models = networks_models(pool, network);
  Sat *sat = sat_create(pool, network);
  if (random_below(random, 2)) sat->learned_bytes = 64;
  if (random_below(random, 2)) sat->style = THOROUGH;
  Words assumed = {0};
  for (int step = 0; step < 60; step++) {
    if (assumed.count && (sat_failed(sat) || !random_below(random, 4))) {
      assumed.count -= 1 + random_below(random, 2) * random_below(random, (uint32_t)assumed.count);
      sat_backtrack(sat, (uint32_t)assumed.count);
    }
    PUSH(pool, assumed, random_below(random, 2 * network->variable_count));
    const bool consistent = sat_assume(sat, LAST(assumed));
    assert_true(consistent || !check_trail(sat, &models, &assumed));
    if (random_below(random, 2)) continue;
    const Verdict verdict = sat_extend(sat, NULL, 0, UINT64_MAX);
    assert_int_equal(sat_level(sat), assumed.count);
    assert_int_equal(verdict, check_trail(sat, &models, &assumed) ? VERDICT_SATISFIABLE : VERDICT_UNSATISFIABLE);
    if (verdict != VERDICT_SATISFIABLE) continue;
    assert_true(networks_accept(network, sat->model));
    EACH (literal, assumed) assert_int_not_equal(sat->model[literal_variable(*literal)], literal_negated(*literal));
  }
}

static void agrees_with_brute_force(void **state) {
  for (uint64_t seed = 0; seed < 1500; seed++) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    const Network network = seed % 2 ? networks_random(pool, &random, 12) : networks_uniform(pool, &random, 14, 50);
    wander(pool, &random, &network);
    pool_close(pool);
  }
}

/* Each short lemma must follow from the clauses: a plain solver finds no model in which it is false. */
static void shrunken_lemmas_hold(void **state) {
  uint32_t lemmas = 0;
  for (uint64_t seed = 0; seed < 60; seed++) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    const Network network = networks_uniform(pool, &random, 60, 220);
    Sat *sat = sat_create(pool, &network), *plain = sat_create(pool, &network);
    sat->style = THOROUGH;
    sat->exports = true;
    for (int round = 0; round < 20; round++, sat_backtrack(sat, 0)) {
      for (int i = 0; i < 3; i++) sat_assume(sat, random_below(&random, 2 * network.variable_count));
      sat_extend(sat, NULL, 0, UINT64_MAX);
    }
    EACH (literal, sat->exported) {
      if (*literal != NONE) {
        sat_assume(plain, *literal ^ 1);
        continue;
      }
      assert_int_equal(sat_extend(plain, NULL, 0, UINT64_MAX), VERDICT_UNSATISFIABLE);
      sat_backtrack(plain, 0);
      lemmas++;
    }
    pool_close(pool);
  }
  assert_true(lemmas > 2000);
}

static void keeps_a_learned_unit(void **state) {
  Network network = network_create(*state, 4);
  network_add(*state, &network, (Literal[]){0, 2}, 2);
  network_add(*state, &network, (Literal[]){0, 3}, 2);
  Sat *sat = sat_create(*state, &network);
  assert_true(sat_assume(sat, 4));
  assert_false(sat_assume(sat, 1));
  for (uint32_t level = 2; level--;) {
    sat_backtrack(sat, level);
    assert_int_equal(sat->values[0], 0);
    assert_true(sat_assume(sat, 6));
    assert_int_equal(sat->values[0], 1);
  }
}

static void decides_only_what_it_is_asked(void **state) {
  Network network = network_create(*state, 4);
  network_add(*state, &network, (Literal[]){0, 2}, 2);
  network_add(*state, &network, (Literal[]){4, 6}, 2);
  Sat *sat = sat_create(*state, &network);
  assert_int_equal(sat_extend(sat, (uint32_t[]){2, 3}, 2, UINT64_MAX), VERDICT_SATISFIABLE);
  assert_memory_equal(sat->model, ((uint8_t[]){0, 0, 0, 1}), 4);
}

/* These are hard enough that sat_decide turns to CaDiCaL for most. */
static void agrees_with_cadical(void **state) {
  uint32_t verdicts[3] = {0};
  for (uint64_t seed = 0; seed < 10; seed++) {
    Pool *pool = pool_open(*state);
    const Network network = networks_uniform(pool, &(Random){seed}, 180, 767);
    Sat *sat = sat_create(pool, &network);
    uint8_t *model = NEW(pool, uint8_t, network.variable_count);
    if (seed % 2) sat->learned_bytes = 20000;
    if (seed % 3) sat->style = THOROUGH;
    assert_int_equal(sat_extend(sat, NULL, 0, 1), VERDICT_UNKNOWN);
    const Verdict verdict = sat_extend(sat, NULL, 0, UINT64_MAX);
    assert_int_equal(sat_decide(pool, &network, UINT64_MAX, model), verdict);
    if (verdict == VERDICT_SATISFIABLE)
      assert_true(networks_accept(&network, sat->model) && networks_accept(&network, model));
    verdicts[verdict]++;
    pool_close(pool);
  }
  assert_true(verdicts[VERDICT_SATISFIABLE] && verdicts[VERDICT_UNSATISFIABLE]);
}

static void decide_the_impossible(Pool *pool, void *argument) {
  const Network network = networks_uniform(pool, &(Random){1}, 1000, 4600);
  sat_decide(pool, &network, *(const uint64_t *)argument, NEW(pool, uint8_t, network.variable_count));
}

static void keeps_to_its_limits(void **state) {
  assert_true(pool_try(*state, (Limits){0}, decide_the_impossible, &(uint64_t){100}));
  assert_false(pool_try(*state, (Limits){.seconds = 0.2}, decide_the_impossible, &(uint64_t){UINT64_MAX}));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(agrees_with_brute_force), POOL_TEST(keeps_a_learned_unit), POOL_TEST(decides_only_what_it_is_asked),
      POOL_TEST(agrees_with_cadical),     POOL_TEST(keeps_to_its_limits),  POOL_TEST(shrunken_lemmas_hold),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
