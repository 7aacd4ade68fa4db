/* Long series of queries on one handle, which its recording answers, against a new handle for each query. */
#include "common/random.h"
#include "tests/support/handles.h"
#include "tests/support/scratch.h"

#include <string.h>

enum { VARIABLES = 24, FORMULAS = 12, QUERIES = 24 };

typedef struct {
  Pool *pool;
  Random random;
  icd *handle;
  uint32_t afresh; /* the times that the handle has traced its layout */
} Series;

static void note_tracing(void *context, const char *line) {
  ((Series *)context)->afresh += strstr(line, "traced network") != NULL;
}

static int32_t random_variable(Series *series) { return 1 + (int32_t)random_below(&series->random, VARIABLES); }

static void random_literals(Series *series, int32_t *literals, size_t count) {
  for (size_t i = 0; i < count; i++)
    literals[i] = random_variable(series) * (random_below(&series->random, 2) ? 1 : -1);
}

/* Four weights. Zero and negative ones are rare. */
static mpq_ptr random_weights(Series *series) {
  mpq_ptr weights = pool_rationals(series->pool, 4);
  for (size_t i = 0; i < 4; i++) {
    mpq_set_si(weights + i, (long)random_below(&series->random, 16) - 1, 1 + random_below(&series->random, 4));
    mpq_canonicalize(weights + i);
  }
  return weights;
}

/* The tasks take turns: plain, weighted and complex, each with and without hidden variables. */
static void build(Series *series, uint64_t seed) {
  icd *handle = series->handle;
  assert_ok(icd_start_formula(handle, VARIABLES));
  for (size_t i = 0; i < 40; i++) {
    int32_t literals[3];
    random_literals(series, literals, 3);
    assert_ok(i % 16 ? icd_add_clause(handle, literals, 3) : icd_add_xor(handle, literals, i ? 3 : 2));
  }
  for (int32_t variable = 1; variable <= VARIABLES; variable++) {
    const mpq_srcptr w = random_weights(series);
    if (seed % 2 && variable % 8) assert_ok(icd_show(handle, &variable, 1));
    if (seed % 3 == 1 && variable % 2) assert_ok(icd_set_weights(handle, variable, w, w + 1));
    if (seed % 3 == 2 && variable % 2) assert_ok(icd_set_complex_weights(handle, variable, w, w + 1, w + 2, w + 3));
  }
  assert_ok(icd_compile(handle));
}

static void check_count(const Series *series, icd *fresh) {
  mpq_ptr own = pool_rationals(series->pool, 4), other = own + 2;
  assert_ok(icd_count_complex(series->handle, own, own + 1));
  assert_ok(icd_count_complex(fresh, other, other + 1));
  assert_true(mpq_equal(own, other) && mpq_equal(own + 1, other + 1));
  assert_int_equal(icd_last_report(series->handle)->satisfiable, icd_last_report(fresh)->satisfiable);
}

static void check_marginals(const Series *series, icd *fresh) {
  mpq_ptr count = pool_rationals(series->pool, 2);
  const icd_marginal *own = NULL, *other = NULL;
  size_t size = 0, other_size = 0;
  assert_ok(icd_marginals(series->handle, count, &own, &size));
  assert_ok(icd_marginals(fresh, count + 1, &other, &other_size));
  assert_true(mpq_equal(count, count + 1));
  assert_int_equal(size, other_size);
  for (size_t i = 0; i < size; i++) assert_true(mpq_equal(own[i].share, other[i].share));
}

static void check_complex_marginals(const Series *series, icd *fresh) {
  mpq_ptr count = pool_rationals(series->pool, 2);
  const icd_complex_marginal *own = NULL, *other = NULL;
  size_t size = 0, other_size = 0;
  assert_ok(icd_marginals_complex(series->handle, count, count + 1, &own, &size));
  assert_ok(icd_marginals_complex(fresh, count, count + 1, &other, &other_size));
  assert_int_equal(size, other_size);
  for (size_t i = 0; i < size; i++)
    assert_true(mpq_equal(own[i].real, other[i].real) && mpq_equal(own[i].imaginary, other[i].imaginary));
}

static void ask(Series *series, uint32_t query) {
  int32_t literals[3];
  const size_t count = random_below(&series->random, 4);
  random_literals(series, literals, count);
  if (query % 4 == 3) {
    const mpq_srcptr weights = random_weights(series);
    assert_ok(icd_change_weights(series->handle, random_variable(series), weights, weights + 1));
  }
  icd *fresh = icd_new();
  assert_ok(icd_copy_problem(fresh, series->handle));
  assert_ok(icd_set(fresh, "tune", "recording_least_queries=1e9"));
  assert_ok(icd_assume(fresh, literals, count));
  assert_ok(icd_assume(series->handle, literals, count));
  check_count(series, fresh);
  if (query % 8 == 7)
    (strcmp(icd_task(fresh), "amc-complex") == 0 ? check_complex_marginals : check_marginals)(series, fresh);
  icd_free(fresh);
}

/* An export makes the recording at once, whatever the clock says. Only assumptions that it cannot serve are then
 * counted afresh: those on hidden variables, and those that contradict each other. */
static void assumptions_and_new_weights(void **state) {
  const Scratch *scratch = *state;
  uint32_t afresh = 0;
  for (uint64_t seed = 0; seed < FORMULAS; seed++) {
    Series series = {scratch->pool, {seed}, icd_new(), 0};
    build(&series, seed);
    assert_ok(icd_write_nnf(series.handle, scratch_write(scratch, "out.nnf", ""), NULL));
    icd_on_log(series.handle, note_tracing, &series);
    for (uint32_t query = 0; query < QUERIES; query++) ask(&series, query);
    afresh += seed % 2 ? 0 : series.afresh;
    icd_free(series.handle);
  }
  assert_in_range(afresh, 0, FORMULAS * QUERIES / 20);
}

static void a_change_of_weights_lasts_and_is_checked(void **state) {
  mpq_ptr w = pool_rationals(((const Scratch *)*state)->pool, 3), count = w + 2;
  mpq_set_ui(w, 1, 4);
  mpq_set_ui(w + 1, 5, 1);
  icd *handle = icd_new();
  assert_int_equal(icd_change_weights(handle, 1, w, w + 1), ICD_BAD_USAGE);
  assert_ok(icd_start_formula(handle, 2));
  assert_ok(icd_compile(handle));
  for (int32_t wrong = -3; wrong <= 3; wrong += 3)
    assert_int_not_equal(icd_change_weights(handle, wrong, w, w), ICD_OK);
  assert_string_equal(icd_task(handle), "mc");
  assert_ok(icd_change_weights(handle, 1, w, w + 1));
  assert_ok(icd_count_rational(handle, count));
  assert_int_equal(mpq_cmp_ui(count, 21, 2), 0);
  assert_ok(icd_add_clause(handle, (int32_t[]){1, 2}, 2));
  assert_ok(icd_compile(handle));
  assert_ok(icd_count_rational(handle, count));
  assert_int_equal(mpq_cmp_ui(count, 11, 2), 0);
  icd_free(handle);
}

int main(void) {
  const struct CMUnitTest tests[] = {SCRATCH_TEST(assumptions_and_new_weights),
                                     SCRATCH_TEST(a_change_of_weights_lasts_and_is_checked)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
