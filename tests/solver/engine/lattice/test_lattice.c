/* The paper's method against its Table I, its claims, and direct enumeration. */
#include "common/random.h"
#include "common/walk.h"
#include "solver/engine/compress/bond_slicing.h"
#include "solver/engine/compress/compress.h"
#include "solver/engine/lattice/decimate_lines.h"
#include "solver/engine/lattice/grid.h"
#include "solver/engine/lattice/lattice.h"
#include "solver/solver.h"
#include "tests/support/pooled.h"

#include <math.h>

static void toffoli_is_table_one(void **state) {
  (void)state;
  static const char *const rows[][2] = {{"000", "0000"}, {"001", "0102"}, {"010", "2001"}, {"011", "2103"},
                                        {"100", "1010"}, {"101", "1112"}, {"110", "3013"}, {"111", "3111"}};
  for (size_t row = 0; row < LENGTH(rows); row++) {
    const char *abc = rows[row][0];
    const VertexBonds bonds =
        vertex_bonds(VERTEX_TOFFOLI, (abc[0] == '1') + 2U * (abc[1] == '1') + 4U * (abc[2] == '1'));
    char ijkl[16];
    snprintf(ijkl, sizeof ijkl, "%d%d%d%d", bonds.i, bonds.j, bonds.k, bonds.l);
    assert_string_equal(ijkl, rows[row][1]);
  }
}

static bool is_model(Pool *pool, const Layout *layout, const char *input) {
  char *bits = pool_print(pool, "%s", input);
  layout_run(pool, layout, false, bits);
  bool agrees = true;
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    agrees &= (layout->output[wire] == '*' || layout->output[wire] == bits[wire]) &&
              (layout->input[wire] == '*' || layout->input[wire] == input[wire]);
  pool_free(bits);
  return agrees;
}

static mpq_ptr enumerate(Pool *pool, const Layout *layout) {
  mpq_ptr sum = pool_rationals(pool, 2), term = sum + 1;
  char *input = pool_print(pool, "%s", layout->input);
  for (uint32_t filling = 0;; filling++) {
    uint32_t rest = filling;
    for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
      if (layout->input[wire] == '*') input[wire] = rest & 1 ? '1' : '0', rest >>= 1;
    if (rest) return sum;
    mpq_set_ui(term, is_model(pool, layout, input), 1);
    EACH (weight, layout->weights) mpq_mul(term, term, weight->of + (input[weight->wire] == '1'));
    mpq_add(sum, sum, term);
  }
}

/* Any size from 1 x 1 up, with partly fixed vertices, and now and then without a solution. */
static Layout *small_cylinder(Pool *pool, Random *random) {
  const uint32_t rows = 1 + random_below(random, 5), columns = 1 + random_below(random, 16);
  Layout *layout = layout_random(pool, rows, columns, 0.2 + 0.7 * random_unit(random), 0, random_next(random));
  for (uint32_t i = 0; i < 12; i++) layout->input[random_below(random, 3 * rows)] = '*';
  for (uint32_t i = 0; i < 3 * rows; i++)
    layout->output[random_below(random, 3 * rows)] = random_below(random, 8) ? '*' : '0';
  return layout;
}

static void add_weights(Pool *pool, Random *random, Layout *layout) {
  layout->task = TASK_WMC;
  mpq_ptr pair = pool_rationals(pool, 2);
  for (uint32_t wire = 0; wire < layout_wires(layout); wire += 1 + random_below(random, 3)) {
    for (size_t value = 0; value < 2; value++) {
      mpq_set_si(pair + value, (long)random_below(random, 40) - 8, 1 + random_below(random, 30));
      mpq_canonicalize(pair + value);
    }
    PUSH(pool, layout->weights, weight_create(pool, wire, pair, pair + 1));
  }
}

static void assert_counts(Pool *pool, const Layout *layout, Settings settings, mpq_srcptr expected) {
  const mpq_srcptr count = solver_count(pool, layout, &settings).value;
  if (settings.real)
    assert_true(fabs(mpq_get_d(count) - mpq_get_d(expected)) <= 1e-8 * (1 + fabs(mpq_get_d(expected))));
  else
    assert_true(mpq_equal(count, expected));
}

static void methods_agree_with_enumeration(void **state) {
  Random random = {1};
  for (uint32_t trial = 0; trial < 240; trial++) {
    Pool *pool = pool_open(*state);
    Layout *layout = small_cylinder(pool, &random);
    if (trial % 3 == 0) add_weights(pool, &random, layout);
    const mpq_srcptr expected = enumerate(pool, layout);
    const uint32_t without = layout->rows < 3 && trial % 5 == 0 ? TECHNIQUE_COMPRESS : 0;
    for (uint32_t way = 0; way < 6; way++)
      assert_counts(pool, layout,
                    (Settings){.method = METHOD_LATTICE,
                               .schedule = way & 1 ? SCHEDULE_ROWS : SCHEDULE_CHEAPEST,
                               .real = way >= 2,
                               .delta = way >= 4 ? 2 * NEGLIGIBLE_DELTA : 0,
                               .sweeps = trial % 4,
                               .without = without,
                               .verify = trial % 7 == 0},
                    expected);
    assert_counts(pool, layout, (Settings){.method = METHOD_ICD}, expected);
    assert_counts(pool, layout, (Settings){.method = METHOD_AUTO}, expected);
    pool_close(pool);
  }
}

/* Weights differ by up to 2^60, so a subtraction of two entries would lose the smaller. */
static void real_counts_keep_their_precision_under_weights(void **state) {
  Random random = {3};
  mpq_ptr pair = pool_rationals(*state, 3), ratio = pair + 2;
  for (uint32_t trial = 0; trial < 24; trial++) {
    Layout *layout = layout_random(*state, 12, 16, 0.5, 0.6, trial);
    layout->task = TASK_WMC;
    for (uint32_t wire = 0; wire < layout_wires(layout); wire++) {
      for (size_t value = 0; value < 2; value++) {
        mpq_set_ui(pair + value, 1 + random_below(&random, 9), 1);
        mpq_div_2exp(pair + value, pair + value, random_below(&random, 60));
      }
      PUSH(*state, layout->weights, weight_create(*state, wire, pair, pair + 1));
    }
    const Settings real = {.method = trial % 2 ? METHOD_LATTICE : METHOD_ICD, .real = true};
    mpq_div(ratio, solver_count(*state, layout, &real).value, solver_count(*state, layout, &(Settings){0}).value);
    assert_true(fabs(mpq_get_d(ratio) - 1) < 1e-10);
  }
}

/* Unless each dropped column is checked entry by entry, the real count of this cylinder is off by 2%. */
static void rounding_errors_do_not_become_entries(void **state) {
  const Layout *layout = layout_random(*state, 96, 96, 0.2, 0.5, 7);
  assert_counts(*state, layout, (Settings){.method = METHOD_LATTICE, .schedule = SCHEDULE_ROWS, .real = true},
                solver_count(*state, layout, &(Settings){.method = METHOD_ICD}).value);
}

static void methods_agree_past_enumeration(void **state) {
  Team *team = team_create(*state, 3);
  for (uint32_t seed = 0; seed < 8; seed += ROUND_STEP) {
    const Layout *layout = layout_random(*state, 21 + seed, 32 - seed, 0.5, 0.65, seed);
    const mpq_srcptr expected = solver_count(*state, layout, &(Settings){.method = METHOD_ICD}).value;
    assert_true(mpq_sgn(expected) > 0);
    assert_counts(*state, layout, (Settings){.method = METHOD_AUTO, .team = team}, expected);
    assert_counts(*state, layout, (Settings){.method = METHOD_LATTICE, .team = team, .seed = seed}, expected);
    assert_counts(*state, layout, (Settings){.method = METHOD_LATTICE, .schedule = SCHEDULE_ROWS}, expected);
    assert_counts(*state, layout, (Settings){.method = METHOD_LATTICE, .real = true}, expected);
  }
}

/* With one boundary wholly fixed, or both wholly free, one sweep leaves nothing to decimate. The widest case counts
 * 2^1200, past both a double and one batch of primes. */
static void sweeps_alone_settle_trivial_boundaries(void **state) {
  mpq_ptr count = pool_rationals(*state, 2), expected = count + 1;
  for (uint32_t trial = 0; trial < 24; trial++) {
    const bool wide = trial >= 18, both_free = trial % 3 == 2;
    Layout *layout = layout_random(*state, wide ? 400 : 1 + trial, wide ? 3 : 20 - trial, 0.5, 0, trial);
    if (trial % 3 != 0) memset(layout->input, '*', layout_wires(layout));
    if (trial % 3 != 1) memset(layout->output, '*', layout_wires(layout));
    Statistics statistics = {.pool = *state};
    Value *trace = values_create(*state, 1);
    lattice_trace(*state, layout, &(Settings){.schedule = SCHEDULE_ROWS, .real = trial % 2}, trace, &statistics);
    value_to_rational(trace, count);
    assert_int_equal(statistics.sweeps.at[0].round, 0);
    assert_int_equal(statistics.sweeps.at[0].largest_bond, 1);
    assert_int_equal(LAST(statistics.sweeps).round, 0);
    mpq_set_ui(expected, 1, 1);
    mpq_mul_2exp(expected, expected, both_free ? layout_wires(layout) : 0);
    mpq_div(count, count, expected);
    assert_true(trial % 2 ? fabs(mpq_get_d(count) - 1) < 1e-9 : mpq_cmp_ui(count, 1, 1) == 0);
  }
}

static void solutions_are_extracted(void **state) {
  Random random = {2};
  uint32_t unsatisfiable = 0;
  for (uint32_t trial = 0; trial < 100; trial++) {
    const Layout *layout = small_cylinder(*state, &random);
    const char *model =
        lattice_solve(*state, layout, &(Settings){.schedule = trial % 2 ? SCHEDULE_ROWS : SCHEDULE_DEFAULT});
    assert_int_equal(model != NULL, mpq_sgn(enumerate(*state, layout)));
    if (model) assert_true(is_model(*state, layout, model));
    unsatisfiable += !model;
  }
  assert_in_range(unsatisfiable, 1, 50);
}

/* The plain reference: each free wire in turn becomes 0 if a count by another method says that a model is left. */
static char *first_model(Pool *pool, const Layout *given) {
  Layout *layout = layout_copy(pool, given);
  for (char *wire = layout->input; *wire; wire++) {
    if (*wire != '*') continue;
    *wire = '0';
    if (!mpq_sgn(solver_count(pool, layout, &(Settings){.method = METHOD_ICD}).value)) *wire = '1';
  }
  return layout->input;
}

/* Without sweeps, or with little memory, groups of open wires are given up and halved. */
static void groups_of_wires_give_the_first_model(void **state) {
  for (uint32_t trial = 0; trial < 12; trial++) {
    const bool sweeps = trial % 3 != 2;
    const Layout *layout = layout_random(*state, sweeps ? 20 : 6, sweeps ? 16 : 4, 0.5, sweeps ? 0.7 : 0.85, trial);
    Pool *pool = pool_open_limited(*state, (Limits){.bytes = trial % 3 == 1 ? 1 << 20 : 0});
    const Settings settings = {.schedule = trial % 2 ? SCHEDULE_ROWS : SCHEDULE_CHEAPEST,
                               .without = sweeps ? 0 : TECHNIQUE_COMPRESS};
    assert_string_equal(lattice_solve(pool, layout, &settings), first_model(*state, layout));
    pool_close(pool);
  }
}

static void add_share(void *total, double share) { *(double *)total += share; }

static void slices_add_up(void **state) {
  const Prime prime = *primes_for_bits(*state, 1).at;
  Statistics statistics = {.pool = *state};
  for (uint32_t trial = 0; trial < 16; trial++) {
    const Layout *layout = layout_random(*state, 12, 16, 0.6, 0.6, trial);
    const Grid grid = grid_of(*state, layout);
    const Settings settings = {0};
    const mpq_srcptr expected = solver_count(*state, layout, &settings).value;
    const SparsePass pass = {
        trial % 4 < 2 ? field_modular(&prime, 1) : field_real(), &settings, 24, &statistics, NULL, 0};
    double done = 0;
    const BondSlicing slicing = {trial % 2 ? decimate_lines : decimate_cheapest, "lattice", 0, add_share, &done};
    const Scalar trace = trace_by_slices(*state, grid_build(*state, &pass, &grid), &slicing);
    assert_true(fabs(done - 1) < 1e-9);
    if (pass.field.real)
      assert_true(fabs(ldexp(trace.lanes[0], (int)trace.exponent) / mpq_get_d(expected) - 1) < 1e-8);
    else
      assert_true(prime_reduce(prime, trace.lanes[0] - prime_residue(prime, mpq_numref(expected))) == 0);
  }
  assert_true(statistics.slices > 32);
}

static void count_projected(void *pool) {
  Layout *layout = layout_create(pool, 2, 2);
  layout->task = TASK_PMC;
  lattice_trace(pool, layout, &(Settings){0}, values_create(pool, 1), statistics_create(pool));
}

static void projection_is_refused(void **state) {
  Failure failure;
  assert_int_equal(attempt(count_projected, *state, &failure), STATUS_USAGE);
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(toffoli_is_table_one),
                                     SERIAL_TEST(methods_agree_with_enumeration),
                                     POOL_TEST(methods_agree_past_enumeration),
                                     SERIAL_TEST(sweeps_alone_settle_trivial_boundaries),
                                     SERIAL_TEST(solutions_are_extracted),
                                     SERIAL_TEST(slices_add_up),
                                     SERIAL_TEST(real_counts_keep_their_precision_under_weights),
                                     SERIAL_TEST(rounding_errors_do_not_become_entries),
                                     SERIAL_TEST(groups_of_wires_give_the_first_model),
                                     SERIAL_TEST(projection_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
