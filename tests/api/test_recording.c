/* What a handle keeps between queries: its recording, and changed weights. */
#include "tests/support/handles.h"
#include "tests/support/scratch.h"

#include <string.h>

typedef struct {
  uint32_t afresh; /* the times that the handle has traced its layout */
  bool has_leaf;
} Log;

static void note_line(void *context, const char *line) {
  Log *log = context;
  log->afresh += strstr(line, "traced network") != NULL;
  if (strstr(line, "recorded circuit")) log->has_leaf = !strstr(line, " 0 contractions");
}

static void expect_same_marginals(Pool *pool, icd *handle, icd *fresh) {
  mpq_ptr count = pool_rationals(pool, 2);
  const icd_marginal *own = NULL, *other = NULL;
  size_t size = 0, other_size = 0;
  assert_ok(icd_marginals(handle, count, &own, &size));
  assert_ok(icd_marginals(fresh, count + 1, &other, &other_size));
  assert_true(mpq_equal(count, count + 1) && size == other_size);
  for (size_t i = 0; i < size; i++) assert_true(mpq_equal(own[i].share, other[i].share));
}

/* The search cannot record this grid within the memory, so the recording is one contraction, which each query runs
 * again. */
static void a_contraction_answers_queries(void **state) {
  enum { SIDE = 12, QUERIES = 12 };
  Pool *pool = ((const Scratch *)*state)->pool;
  mpq_ptr weights = pool_rationals(pool, 4), count = weights + 2;
  icd *handle = icd_new(), *fresh = icd_new();
  Log log = {0};
  assert_ok(handles_build_grid(handle, SIDE));
  assert_ok(icd_set(handle, "threads", "1"));
  assert_ok(icd_set(handle, "memory-limit", "16"));
  assert_ok(icd_set(handle, "without", "cache"));
  assert_ok(icd_set(handle, "tune", "recording_advance=1e4,recording_most_advance_seconds=10"));
  assert_ok(icd_count_rational(handle, count));
  icd_on_log(handle, note_line, &log);
  assert_ok(icd_count_rational(handle, count));
  assert_true(log.has_leaf);
  log.afresh = 0;
  for (int32_t query = 1; query <= QUERIES; query++) {
    const int32_t literals[] = {11 * query, -7 * query, 11 * query + (query % 5 ? 2 : 1)};
    mpq_set_si(weights, query % 4 - 1, 1);
    mpq_set_si(weights + 1, 1, (unsigned long)query);
    if (query > QUERIES / 2) assert_ok(icd_change_weights(handle, 5 * query, weights, weights + 1));
    assert_ok(icd_copy_problem(fresh, handle));
    assert_ok(icd_assume(fresh, literals, 3));
    assert_ok(icd_assume(handle, literals, 3));
    assert_ok(icd_count_rational(fresh, count));
    if (query % 2) assert_ok(icd_count_rational(handle, count + 1));
    if (query % 2) assert_true(mpq_equal(count, count + 1));
    if (query % 2 == 0) expect_same_marginals(pool, handle, fresh);
  }
  assert_int_equal(log.afresh, 0);
  icd_free(fresh);
  icd_free(handle);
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
  const struct CMUnitTest tests[] = {SCRATCH_TEST(a_contraction_answers_queries),
                                     SCRATCH_TEST(a_change_of_weights_lasts_and_is_checked)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
