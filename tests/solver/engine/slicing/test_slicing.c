/* Narrowing against brute force, and forks against a plain contraction, in one piece and in many. */
#include "solver/engine/slicing/condition.h"
#include "solver/engine/slicing/slicing.h"
#include "solver/plan/order.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

static Contraction contraction_of(Pool *pool, const Network *network) {
  const Sets sets = sets_of_clauses(pool, network);
  return contraction_create(pool, network, order_find(pool, &sets, ORDER_FILL, 0, 1000000));
}

static mpz_srcptr trace_of(Pool *pool, const Contraction *contraction) {
  Value *value = values_create(pool, 1);
  contraction_trace(pool, contraction, WHOLE, &(Settings){0}, NULL, value);
  return value->digits;
}

/* Fixes one index after another, and keeps beside it the masses of the assignments that are left. */
static void narrowing_matches_brute_force(void **state) {
  Random random = {1};
  uint32_t steps = 0;
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    const uint32_t size = 4 + round % 8;
    Network network = round % 2 ? networks_random(pool, &random, size) : formulas_banded(pool, &random, size, size);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const Contraction whole = contraction_of(pool, &network);
    mpz_ptr masses = formulas_masses(pool, &network), left = pool_integers(pool, 1);
    Conditioned conditioned = condition_on_nothing(pool, &whole);
    while (mpz_sgn(conditioned.scale) && conditioned.contraction.factors.index_count && conditioned.origin[0] < size) {
      uint32_t index = random_below(&random, conditioned.contraction.factors.index_count);
      while (conditioned.origin[index] >= size) index--;
      const bool negated = random_below(&random, 2);
      mpz_set_ui(left, 0);
      for (uint32_t assignment = 0; assignment < 1U << size; assignment++) {
        if ((assignment >> conditioned.origin[index] & 1) == negated) mpz_set_ui(masses + assignment, 0);
        mpz_add(left, left, masses + assignment);
      }
      const Sets holders = sets_transpose(pool, &conditioned.contraction.leaves);
      conditioned = condition(pool, &conditioned, &holders, (Cube){&(Literal){literal_of(index, negated)}, 1});
      if (mpz_sgn(conditioned.scale)) mpz_submul(left, conditioned.scale, trace_of(pool, &conditioned.contraction));
      assert_int_equal(mpz_sgn(left), 0);
      steps++;
    }
    pool_close(pool);
  }
  assert_true(steps > 600);
}

/* Wide enough to be split several times. Some have a long clause, and so a chain. */
static Network wide_network(Pool *pool, Random *random, WeightKind weights) {
  enum { INDICES = 48, LONG_CLAUSE = 12 };
  Network network = networks_uniform(pool, random, INDICES, 76);
  Literal literals[LONG_CLAUSE];
  for (uint32_t i = 0; i < LONG_CLAUSE; i++) literals[i] = literal_of(4 * i, random_below(random, 2));
  if (random_below(random, 2)) network_add(pool, &network, literals, LONG_CLAUSE);
  formulas_weigh(pool, random, &network, weights);
  return network;
}

static mpz_srcptr plain_trace(Pool *pool, const Contraction *contraction) {
  Contraction better = *contraction;
  better.plan.tree = tree_copy(pool, &contraction->plan.tree);
  plan_anneal(pool, &better.leaves, &better.plan, (AnnealOptions){.moves = 300000, .chains = 1});
  return trace_of(pool, &better);
}

static void forks_match_a_contraction(void **state) {
  Team *team = team_create(*state, 3);
  Statistics statistics = {0};
  for (uint32_t round = 0; round < 2 * WEIGHTS_KINDS; round++) {
    Pool *pool = pool_open(*state);
    const Network network = wide_network(pool, &(Random){round}, round % WEIGHTS_KINDS);
    const Contraction whole = contraction_of(pool, &network);
    const Settings settings = {.seed = round, .team = round % 3 ? team : NULL, .real = round == WEIGHTS_LONG};
    Forking *forking = forking_create(pool, &whole, cube_whole(pool), &settings, NULL);
    Value *value = values_create(pool, 1);
    assert_true(round % 2 || forking_estimate(forking, 1e7, INFINITY) < INFINITY);
    while (!forking_run(forking, 1e7, value, &statistics)) continue;
    mpq_ptr found = pool_rationals(pool, 2), expected = found + 1;
    value_to_rational(value, found);
    mpq_set_z(expected, plain_trace(pool, &whole));
    if (settings.real) mpq_div(found, found, expected);
    assert_true(settings.real ? fabs(mpq_get_d(found) - 1) < 1e-11 : mpq_equal(found, expected));
    pool_close(pool);
  }
  assert_true(statistics.forks > 50);
}

/* Each run starts from the last record of the one before, with another tree, and is too short to finish by itself. */
static void resumes_from_its_section(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  const Network network = wide_network(pool, &(Random){2}, WEIGHTS_SMALL);
  Contraction whole = contraction_of(pool, &network);
  Checkpoint *checkpoint = checkpoint_open(pool, scratch_path(scratch, "work"), layout_create(pool, 1, 1));
  const Section *section = section_open(pool, checkpoint, &network, "exact", NULL);
  const Settings settings = {.team = team_create(pool, 2)};
  Value *value = values_create(pool, 1);
  uint32_t runs = 1;
  while (runs < 1000 &&
         !forking_run(forking_create(pool, &whole, cube_whole(pool), &settings, section), 1, value, &(Statistics){0}))
    plan_anneal(pool, &whole.leaves, &whole.plan, (AnnealOptions){.moves = 1000, .seed = runs++, .chains = 1});
  assert_in_range(runs, 3, 999);
  assert_int_equal(mpz_cmp(value->digits, plain_trace(pool, &whole)), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(narrowing_matches_brute_force), POOL_TEST(forks_match_a_contraction),
                                     SCRATCH_TEST(resumes_from_its_section)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
