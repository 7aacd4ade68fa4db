/* Conditioning against brute force, and dynamic slicing against a plain contraction, in one piece and in many. */
#include "solver/contract/condition.h"
#include "solver/contract/contract.h"
#include "solver/plan/order.h"
#include "tests/support/engines.h"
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
static void conditioning_matches_brute_force(void **state) {
  Random random = {1};
  uint32_t steps = 0;
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    const uint32_t size = 4 + round % 8;
    Network network = round % 2 ? networks_random(pool, &random, size) : formulas_banded(pool, &random, size, size);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const Contraction whole = contraction_of(pool, &network);
    mpz_ptr masses = formulas_masses(pool, &network), left = pool_integers(pool, 1);
    Conditioned conditioned = condition_whole(pool, &whole, (Cube){0});
    while (!conditioned_is_zero(&conditioned) && conditioned.contraction.factors.index_count &&
           conditioned.origin[0] < size) {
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
      if (!conditioned_is_zero(&conditioned))
        mpz_submul(left, conditioned.scale->digits, trace_of(pool, &conditioned.contraction));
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

static void slicing_matches_a_contraction(void **state) {
  Team *team = team_create(*state, 3);
  uint64_t forks = 0;
  const bool is_short = ROUND_STEP > 1; /* the second round already forks on several threads */
  for (uint32_t round = 0; round < (is_short ? 2 : 2 * WEIGHTS_KINDS); round++) {
    Pool *pool = pool_open(*state);
    const Network network = wide_network(pool, &(Random){round}, round % WEIGHTS_KINDS);
    const Contraction whole = contraction_of(pool, &network);
    const Settings settings = {.seed = round, .team = round % 3 ? team : NULL, .real = round == WEIGHTS_LONG};
    Member *member = engines_start(engines_instance(pool, &network, &settings), &SLICING_ENGINE);
    assert_true(round % 2 || engines_scout(member, 8e7) < INFINITY);
    engines_finish(member, 1e7);
    mpq_ptr found = pool_rationals(pool, 2), expected = found + 1;
    value_to_rational(member_work(member)->sum, found);
    forks += member->instance->statistics->forks;
    mpq_set_z(expected, plain_trace(pool, &whole));
    if (settings.real) mpq_div(found, found, expected);
    assert_true(settings.real ? fabs(mpq_get_d(found) - 1) < 1e-11 : mpq_equal(found, expected));
    pool_close(pool);
  }
  assert_true(forks > (is_short ? 0 : 25));
}

static void resumes_from_its_section(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  const Network network = wide_network(pool, &(Random){2}, WEIGHTS_SMALL);
  const Contraction whole = contraction_of(pool, &network);
  const Settings settings = {.team = team_create(pool, 2),
                             .checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1))};
  uint32_t runs = 0;
  const mpz_srcptr count = engines_count_by_resuming(pool, &network, &settings, &SLICING_ENGINE, 1, &runs);
  assert_true(runs >= 3);
  assert_int_equal(mpz_cmp(count, plain_trace(pool, &whole)), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(conditioning_matches_brute_force),
                                     POOL_TEST(slicing_matches_a_contraction), SCRATCH_TEST(resumes_from_its_section)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
