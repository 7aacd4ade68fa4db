/* Whole counts and queries that are too large for the tester's brute force. */
#include "solver/query/answers.h"
#include "solver/solver.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

#include <math.h>

/* The reference is a plain search without simplification. */
static void larger_formulas_have_one_count(void **state) {
  Random random = {2};
  Team *team = team_create(*state, 3);
  for (uint32_t size = 20; size <= 80; size += 2 * ROUND_STEP) {
    Pool *pool = pool_open(*state);
    Network network = size % 6 ? formulas_banded(pool, &random, size, 8 + size % 7)
                               : networks_uniform(pool, &random, size, 4 * size - 30);
    if (!random_below(&random, 3)) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network,
                   random_below(&random, 2) ? WEIGHTS_NONE : random_below(&random, WEIGHTS_KINDS));
    const Layout *layout = formulas_layout(pool, &network);
    const Count reference = solver_count(
        pool, layout,
        &(Settings){.without = SIMPLIFICATION_TECHNIQUES | TECHNIQUE_CONTRACT | TECHNIQUE_TABLE | TECHNIQUE_HANDOFF});
    for (uint32_t technique = 1; technique <= 2 * LAST_TECHNIQUE; technique *= 2) {
      const Settings settings = {.without = technique | (technique == TECHNIQUE_TABLE ? TECHNIQUE_CONTRACT : 0),
                                 .seed = technique,
                                 .cache_bytes = random_below(&random, 2) ? 20000 : 0,
                                 .team = random_below(&random, 2) ? team : NULL};
      if (technique == TECHNIQUE_SEARCH && size % 6 == 0) continue;
      assert_true(mpq_equal(solver_count(pool, layout, &settings).value, reference.value));
    }
    const Count real =
        solver_count(pool, layout, &(Settings){.real = true, .without = size % 4 ? 0 : TECHNIQUE_CONTRACT});
    if (mpq_sgn(reference.value) && !network_has_negative_weight(&network)) {
      mpq_div(real.value, real.value, reference.value);
      assert_true(fabs(mpq_get_d(real.value) - 1) < 1e-11);
    }
    pool_close(pool);
  }
}

static bool tally_wires(void *context, const char *model) {
  uint32_t *ones = context;
  for (uint32_t wire = 0; model[wire]; wire++) ones[wire] += model[wire] == '1';
  return true;
}

/* A question for a recorder of its own. */
static const Question *question(Pool *pool, const Layout *layout, const Settings *settings) {
  const Question alone = {pool, recorder_create(pool), layout, layout, settings_with_statistics(pool, settings)};
  return COPY(pool, Question, &alone, 1);
}

/* Large enough for the search to hand components to contraction, which the queries then go back through. */
static void queries_go_through_handoffs(void **state) {
  enum { DRAWS = 1000 };
  Random random = {5};
  Network network = networks_uniform(*state, &random, 54, 90);
  formulas_weigh(*state, &random, &network, WEIGHTS_SMALL);
  const Layout *layout = formulas_layout(*state, &network);
  const Settings searching = {.without = TECHNIQUE_CONTRACT};
  const Marginals expected = question_marginals(question(*state, layout, &(Settings){.without = TECHNIQUE_SEARCH}));
  const Marginals found = question_marginals(question(*state, layout, &searching));
  assert_true(found.count.statistics->handoffs > 0);
  uint32_t *ones = NEW(*state, uint32_t, layout_wires(layout));
  question_sample(question(*state, layout, &searching), DRAWS, tally_wires, ones);
  EACH (wire, layout->variables) {
    const double share = mpq_get_d(expected.shares[*wire]);
    assert_true(mpq_equal(found.shares[*wire], expected.shares[*wire]));
    assert_true(fabs(ones[*wire] - DRAWS * share) <= 5 * sqrt(DRAWS * share * (1 - share)) + 1);
  }
}

static void long_chains_and_clauses_count(void **state) {
  enum { SIZE = 20000 };
  Network chain = network_create(*state, SIZE), clause = network_create(*state, SIZE);
  Literal *literals = NEW(*state, Literal, SIZE);
  for (uint32_t i = 0; i < SIZE; i++) literals[i] = literal_of(i, false);
  for (uint32_t i = 1; i < SIZE; i++) network_add(*state, &chain, (Literal[]){literals[i - 1] ^ 1, literals[i]}, 2);
  network_add(*state, &clause, literals, SIZE);
  assert_int_equal(mpq_cmp_ui(solver_count(*state, formulas_layout(*state, &chain), &(Settings){0}).value, SIZE + 1, 1),
                   0);
  const mpq_srcptr count = solver_count(*state, formulas_layout(*state, &clause), &(Settings){0}).value;
  assert_true(mpz_popcount(mpq_numref(count)) == SIZE && mpz_sizeinbase(mpq_numref(count), 2) == SIZE);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(larger_formulas_have_one_count),
                                     SERIAL_TEST(queries_go_through_handoffs),
                                     SERIAL_TEST(long_chains_and_clauses_count)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
