/* A tensor network through the API, which speaks of its variables and their states. */
#include "tests/support/handles.h"
#include "tests/support/scratch.h"

#include <string.h>

/* The entries are P(x0) P(x1 | x0). */
static const char NETWORK[] = "BAYES 2 2 3  2 1 0 2 0 1  2 0.25 0.75  6 0.5 0.5 0 0.2 0.2 0.6";

static void assert_fraction(mpq_srcptr number, long numerator, unsigned long denominator) {
  assert_int_equal(mpq_cmp_si(number, numerator, denominator), 0);
}

static void each_state_is_a_variable(void **state) {
  mpq_ptr count = pool_rationals(((Scratch *)*state)->pool, 1);
  icd *handle = icd_new();
  assert_ok(icd_read_memory(handle, "network", NETWORK, strlen(NETWORK)));
  assert_int_equal(icd_variable_count(handle), 5);
  assert_int_equal(icd_state_count(handle, "x1"), 3);
  assert_int_equal(icd_state_count(handle, "x2"), 0);
  assert_int_equal(icd_find_variable(handle, "x1", 3), 0);

  assert_ok(icd_assume(handle, &(int32_t){-icd_find_variable(handle, "x1", 0)}, 1));
  const icd_marginal *marginals = NULL;
  size_t marginal_count = 0;
  assert_ok(icd_marginals(handle, count, &marginals, &marginal_count));
  assert_fraction(count, 29, 40);
  assert_int_equal(marginal_count, 5);
  assert_string_equal(marginals[4].name, "x1=2");
  assert_int_equal(marginals[4].variable, icd_find_variable(handle, "x1", 2));
  assert_fraction(marginals[4].share, 18, 29);
  icd_free(handle);
}

static void evidence_holds_for_what_is_read_next(void **state) {
  mpq_ptr count = pool_rationals(((Scratch *)*state)->pool, 1);
  icd *handle = icd_new();
  assert_ok(icd_set(handle, "evidence", scratch_write(*state, "evidence", "1 1 2\n")));
  assert_ok(icd_read_memory(handle, "network", NETWORK, strlen(NETWORK)));
  assert_ok(icd_count_rational(handle, count));
  assert_fraction(count, 9, 20);
  const icd_model *model = NULL;
  assert_ok(icd_solve(handle, &model));
  assert_int_equal(model->signal_count, 2);
  assert_string_equal(model->signals[1].name, "x1");
  assert_int_equal(mpz_get_ui(model->signals[1].value), 2);

  assert_ok(icd_set(handle, "evidence", NULL));
  assert_ok(icd_read_memory(handle, "network", NETWORK, strlen(NETWORK)));
  assert_ok(icd_count_rational(handle, count));
  assert_fraction(count, 1, 1);
  icd_free(handle);
}

static void states_keep_their_names(void **state) {
  (void)state;
  icd *handle = icd_new();
  assert_ok(icd_set(handle, "define", "Grip=low"));
  assert_ok(icd_read_file(handle, "docs/examples/road.bif"));
  assert_string_equal(icd_state_name(handle, "Grip", 1), "medium");
  assert_null(icd_state_name(handle, "Grip", 3));
  assert_int_equal(icd_find_variable(handle, "Grip=medium", 0), icd_find_variable(handle, "Grip", 1));
  const icd_model *model = NULL;
  assert_ok(icd_solve(handle, &model));
  assert_string_equal(model->states[2], "low");
  icd_free(handle);
}

int main(void) {
  const struct CMUnitTest tests[] = {SCRATCH_TEST(each_state_is_a_variable),
                                     SCRATCH_TEST(evidence_holds_for_what_is_read_next),
                                     cmocka_unit_test(states_keep_their_names)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
