/* Complex counts, and numbers as text and as doubles. */
#include "tests/support/handles.h"

#include <math.h>

static int open_handle(void **state) { return !(*state = icd_new()); }

static int close_handle(void **state) {
  icd_free(*state);
  return 0;
}

static void read_text(icd *handle, const char *text) { assert_ok(icd_read_memory(handle, "text", text, strlen(text))); }

static void assert_text(char *text, const char *expected) {
  assert_string_equal(text, expected);
  icd_text_free(text);
}

static void assert_count(icd *handle, const char *expected) {
  char *text = NULL;
  assert_ok(icd_count_text(handle, &text));
  assert_text(text, expected);
}

static void numbers_go_in_and_out(void **state) {
  (void)state;
  mpq_ptr number = icd_number_new("-1e/14", 16);
  assert_text(icd_number_text(number, 10), "-3/2");
  assert_text(icd_integer_text(mpq_numref(number), 2), "-11");
  assert_null(icd_number_text(number, 37));
  int64_t exponent = 0;
  assert_true(icd_number_double(number, NULL) == -1.5 && icd_number_double(number, &exponent) == -0.75);
  assert_int_equal(exponent, 1);
  icd_number_free(number);
  for (const char *const *text = (const char *[]){"", "1/0", "1 2", "0.5", "1/", "a", NULL}; *text; text++)
    assert_null(icd_number_new(*text, 10));
}

static void counts_come_as_text_and_doubles(void **state) {
  double count = 0;
  int64_t exponent = 0;
  read_text(*state, "p cnf 5002 1\n1 2 0\n");
  assert_ok(icd_count_double(*state, &count, &exponent));
  assert_true(count == 0.75 && exponent == 5002);
  assert_ok(icd_count_double(*state, &count, NULL));
  assert_true(isinf(count));
  read_text(*state, "p cnf 1 1\n1 0\nc p weight 1 0.25\n");
  assert_count(*state, "1/4");
  assert_ok(icd_assume(*state, (int32_t[]){-1}, 1));
  assert_count(*state, "0");
  assert_ok(icd_count_double(*state, &count, &exponent));
  assert_true(count == 0 && exponent == 0);
}

static void a_complex_count_never_loses_a_part(void **state) {
  icd *handle = *state;
  mpq_ptr one = icd_number_new("1", 10), other = icd_number_new("-1/2", 10);
  assert_ok(icd_start_formula(handle, 2));
  assert_ok(icd_set_complex_weights(handle, 1, one, other, other, other));
  assert_ok(icd_compile(handle));
  assert_string_equal(icd_task(handle), "amc-complex");
  /* Often enough for the handle to think of recording. */
  for (int32_t round = 0; round < 20; round++) {
    assert_ok(icd_assume(handle, (int32_t[]){1, round % 2 ? 2 : -1}, (size_t)round % 3));
    assert_count(handle, round % 3 == 0 ? "1-2i" : round % 3 == 1 ? "2-1i" : round % 2 ? "1-1/2i" : "0+0i");
  }
  const icd_marginal *marginals = NULL;
  size_t count = 0;
  assert_int_equal(icd_count(handle, mpq_numref(one)), ICD_BAD_USAGE);
  assert_int_equal(icd_count_rational(handle, one), ICD_BAD_USAGE);
  assert_int_equal(icd_count_double(handle, &(double){0}, NULL), ICD_BAD_USAGE);
  assert_ok(icd_assume(handle, NULL, 0));
  assert_int_equal(icd_marginals(handle, one, &marginals, &count), ICD_BAD_USAGE);
  icd_number_free(one);
  icd_number_free(other);
}

static void a_copy_outlives_its_source(void **state) {
  icd *source = icd_new();
  assert_int_equal(icd_copy_problem(*state, source), ICD_BAD_USAGE);
  read_text(source, "p cnf 1 0\nc p weight 1 2i\nc p weight -1 3\nc MUST MULTIPLY BY 1i\n");
  assert_ok(icd_copy_problem(*state, source));
  icd_free(source);
  assert_count(*state, "-2+3i");
}

#define HANDLE_TEST(test) cmocka_unit_test_setup_teardown(test, open_handle, close_handle)

int main(void) {
  const struct CMUnitTest tests[] = {HANDLE_TEST(numbers_go_in_and_out), HANDLE_TEST(counts_come_as_text_and_doubles),
                                     HANDLE_TEST(a_complex_count_never_loses_a_part),
                                     HANDLE_TEST(a_copy_outlives_its_source)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
