/* Whole counts and queries from layouts, with each technique on and off. */
#include "solver/schedule/cube_generator.h"
#include "solver/solver.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

#include <math.h>

static Network some_task(Pool *pool, Random *random, Network network, uint32_t kinds) {
  if (!random_below(random, 3)) formulas_quantify(random, &network);
  formulas_weigh(pool, random, &network, random_below(random, 2) ? WEIGHTS_NONE : random_below(random, kinds));
  return network;
}

static uint32_t some_switches(Random *random) {
  return random_below(random, 3) ? random_below(random, 2 * LAST_TECHNIQUE) : 0;
}

static void check_marginals(Pool *pool, const Layout *layout, const Settings *settings, const Network *network,
                            mpz_srcptr sums) {
  const Marginals marginals = solver_marginals(pool, layout, settings);
  mpq_ptr share = pool_rationals(pool, 1);
  assert_int_equal(mpq_cmp_z(marginals.count.value, sums), 0);
  assert_int_equal(marginals.shares != NULL, mpz_sgn(sums) != 0);
  for (uint32_t i = 0; marginals.shares && i < network->variable_count; i++) {
    const mpq_srcptr found = marginals.shares[layout->variables.at[i]];
    assert_int_equal(found != NULL, network->roles[i] == ROLE_PROJECTED);
    mpq_set_num(share, sums + 1 + i);
    mpq_set_den(share, sums);
    mpq_canonicalize(share);
    assert_true(!found || mpq_equal(found, share));
  }
}

static void small_formulas_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 1000; round++) {
    Pool *pool = pool_open(*state);
    const Network network = some_task(pool, &random, networks_random(pool, &random, 4 + round % 9), WEIGHTS_KINDS);
    const Layout *layout = formulas_layout(pool, &network);
    const Settings settings = {.without = some_switches(&random), .seed = round, .verify = round % 2};
    const mpz_srcptr sums = formulas_trace(pool, &network);
    const Count count = solver_count(pool, layout, &settings);
    assert_int_equal(mpq_cmp_z(count.value, sums), 0);
    assert_int_equal(count.satisfiable, networks_models(pool, &network).count > 0);
    check_marginals(pool, layout, &settings, &network, sums);
    pool_close(pool);
  }
}

static void check_parts(Pool *pool, const Layout *layout, const Settings *settings, uint32_t parts,
                        mpq_srcptr expected) {
  const PartResult first = solver_count_part(pool, layout, settings, 0, parts);
  uint64_t cover = first.cover;
  for (uint32_t part = 1; part < parts; part++) {
    const PartResult share =
        solver_count_part(pool, layout, &(Settings){.without = settings->without, .seed = part}, part, parts);
    cover = cover_add(cover, share.cover);
    assert_memory_equal(share.plan, first.plan, sizeof share.plan);
    assert_true(share.sum_count == first.sum_count && mpq_equal(share.scale, first.scale));
    for (size_t k = 0; k < share.sum_count; k++) value_add(first.sums + k, share.sums + k);
  }
  for (size_t k = 0; k < first.sum_count; k++)
    mpz_mul(mpq_numref(first.scale), mpq_numref(first.scale), first.sums[k].digits);
  mpq_canonicalize(first.scale);
  assert_true(first.sum_count > 0 && cover == first.sum_count && mpq_equal(first.scale, expected));
}

static void larger_formulas_have_one_count(void **state) {
  Random random = {2};
  Team *team = team_create(*state, 3);
  for (uint32_t size = 20; size <= 80; size += 2 * ROUND_STEP) {
    Pool *pool = pool_open(*state);
    const Network plain = size % 6 ? formulas_banded(pool, &random, size, 8 + size % 7)
                                   : networks_uniform(pool, &random, size, 4 * size - 30);
    const Network network = some_task(pool, &random, plain, WEIGHTS_KINDS);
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

static void parts_add_up(void **state) {
  Random random = {3};
  const Network network = networks_uniform(*state, &random, 72, 125),
                smaller = networks_uniform(*state, &random, 62, 130);
  const Layout *layouts[] = {formulas_layout(*state, &network), formulas_layout(*state, &smaller)};
  for (size_t i = 0; i < 2; i++)
    check_parts(*state, layouts[i], &(Settings){.without = SIMPLIFICATION_TECHNIQUES | (i ? TECHNIQUE_CONTRACT : 0)}, 3,
                solver_count(*state, layouts[i], &(Settings){0}).value);
}

typedef struct {
  const Layout *layout;
  const Network *network;
  uint32_t *draws;
  uint64_t digest;
} Tally;

static bool tally_model(void *context, const char *model) {
  Tally *tally = context;
  uint32_t assignment = 0;
  for (uint32_t i = 0; i < tally->network->variable_count; i++)
    assignment |= (uint32_t)(tally->network->roles[i] == ROLE_PROJECTED && model[tally->layout->variables.at[i]] == '1')
                  << i;
  tally->draws[assignment]++;
  tally->digest = scramble(tally->digest + assignment);
  return true;
}

static void samples_are_fair_and_repeat(void **state) {
  Random random = {4};
  Team *team = team_create(*state, 3);
  for (uint32_t round = 0; round < 40; round++) {
    Pool *pool = pool_open(*state);
    const Network network = some_task(pool, &random, networks_random(pool, &random, 8), WEIGHTS_SIGNED);
    Tally tally = {formulas_layout(pool, &network), &network, NEW(pool, uint32_t, 256), 0};
    Settings settings = {.without = some_switches(&random), .seed = round};
    const bool any = solver_sample(pool, tally.layout, &settings, 1500, tally_model, &tally);
    assert_int_equal(any, mpz_sgn(formulas_trace(pool, &network)));
    assert_true(!any || formulas_are_fair(pool, &network, tally.draws));
    const uint64_t digest = tally.digest;
    tally.digest = 0;
    settings.team = team;
    if (round % 4 == 0) solver_sample(pool, tally.layout, &settings, 1500, tally_model, &tally);
    assert_true(round % 4 || tally.digest == digest);
    pool_close(pool);
  }
}

static bool tally_wires(void *context, const char *model) {
  const Tally *tally = context;
  for (uint32_t wire = 0; model[wire]; wire++) tally->draws[wire] += model[wire] == '1';
  return true;
}

/* Large enough for the search to hand components to contraction, which the queries then go back through. */
static void queries_go_through_handoffs(void **state) {
  enum { DRAWS = 1000 };
  Random random = {5};
  Network network = networks_uniform(*state, &random, 54, 90);
  formulas_weigh(*state, &random, &network, WEIGHTS_SMALL);
  const Layout *layout = formulas_layout(*state, &network);
  const Settings searching = {.without = TECHNIQUE_CONTRACT};
  const Marginals expected = solver_marginals(*state, layout, &(Settings){.without = TECHNIQUE_SEARCH});
  const Marginals found = solver_marginals(*state, layout, &searching);
  assert_true(found.count.statistics->handoffs > 0);
  Tally tally = {.draws = NEW(*state, uint32_t, layout_wires(layout))};
  solver_sample(*state, layout, &searching, DRAWS, tally_wires, &tally);
  EACH (wire, layout->variables) {
    const double share = mpq_get_d(expected.shares[*wire]);
    assert_true(mpq_equal(found.shares[*wire], expected.shares[*wire]));
    assert_true(fabs(tally.draws[*wire] - DRAWS * share) <= 5 * sqrt(DRAWS * share * (1 - share)) + 1);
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
  const struct CMUnitTest tests[] = {SERIAL_TEST(small_formulas_match_brute_force),
                                     POOL_TEST(larger_formulas_have_one_count),
                                     SERIAL_TEST(parts_add_up),
                                     POOL_TEST(samples_are_fair_and_repeat),
                                     SERIAL_TEST(queries_go_through_handoffs),
                                     SERIAL_TEST(long_chains_and_clauses_count)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
