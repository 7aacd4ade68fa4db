/* Handles: errors, names, limits, cancelling and threads. */
#include "tests/support/handles.h"

#include <pthread.h>
#include <unistd.h>

/* The independent sets of the 10 x 10 grid, as the tests' transfer matrix in cli.py gives them. */
static const char GRID_COUNT[] = "2030049051145980050";

static int open_handle(void **state) { return !(*state = icd_new()); }

static int close_handle(void **state) {
  icd_free(*state);
  return 0;
}

static bool counts_to(icd *handle, const char *expected) {
  mpz_t count;
  mpz_init(count);
  char text[64] = "";
  if (icd_count(handle, count) == ICD_OK) gmp_snprintf(text, sizeof text, "%Zd", count);
  mpz_clear(count);
  return strcmp(text, expected) == 0;
}

static icd_status read_text(icd *handle, const char *text) {
  return icd_read_memory(handle, "text", text, strlen(text));
}

static void assert_error(const icd *handle, const char *cause) {
  if (!strstr(icd_error(handle), cause)) assert_string_equal(icd_error(handle), cause);
}

static void a_failed_call_changes_nothing(void **state) {
  icd *handle = *state;
  assert_false(counts_to(handle, "1"));
  assert_error(handle, "no problem");
  assert_int_equal(icd_add_clause(handle, NULL, 0), ICD_BAD_USAGE);
  assert_ok(handles_build_grid(handle, 2));
  assert_int_equal(icd_add_clause(handle, (int32_t[]){1, 5}, 2), ICD_BAD_USAGE);
  assert_int_equal(icd_add_xor(handle, (int32_t[]){INT32_MIN}, 1), ICD_BAD_USAGE);
  assert_int_equal(icd_show(handle, (int32_t[]){1, -2}, 2), ICD_BAD_USAGE);
  assert_int_equal(icd_assume(handle, (int32_t[]){0}, 1), ICD_BAD_USAGE);
  assert_int_equal(icd_start_formula(handle, UINT32_MAX), ICD_BAD_USAGE);
  assert_int_equal(icd_set(handle, "threads", "many"), ICD_BAD_USAGE);
  assert_int_equal(icd_set(handle, "colour", "1"), ICD_BAD_USAGE);
  assert_int_equal(read_text(handle, "p cnf 1 1\n2 0\n"), ICD_BAD_INPUT);
  assert_error(handle, "text:2:1: error: ");
  assert_true(counts_to(handle, "7"));
  assert_string_equal(icd_error(handle), "");
  assert_ok(icd_add_clause(handle, (int32_t[]){1}, 1));
  assert_false(counts_to(handle, "7"));
  assert_error(handle, "icd_compile");
  assert_ok(icd_compile(handle));
  assert_true(counts_to(handle, "2"));
}

static void count_warning(void *count, const char *message) { *(int *)count += strstr(message, "warning") != NULL; }

static void options_reach_the_reader(void **state) {
  icd *handle = *state;
  static const char text[] = "p cnf 2 2\nc p weight 1 0.5 0\n1 2 0\n";
  int warnings = 0;
  icd_on_warning(handle, count_warning, &warnings);
  assert_ok(read_text(handle, text));
  assert_int_equal(warnings, 1);
  assert_string_equal(icd_task(handle), "wmc");
  assert_false(counts_to(handle, "3"));
  assert_error(handle, "icd_count_rational");
  assert_ok(icd_set(handle, "type", "mc"));
  assert_ok(icd_set(handle, "strict", "1"));
  assert_int_equal(read_text(handle, text), ICD_BAD_INPUT);
  assert_ok(icd_set(handle, "strict", NULL));
  assert_ok(read_text(handle, text));
  assert_true(counts_to(handle, "3"));
}

static void circuits_answer_by_name(void **state) {
  icd *handle = *state;
  assert_ok(icd_set(handle, "define", "N=12"));
  assert_ok(read_text(handle, "param N = 1; input p[3], q[3]; assert p * q == N;"));
  assert_true(counts_to(handle, "4"));
  assert_int_equal(icd_variable_count(handle), 6);
  assert_int_equal(icd_find_variable(handle, "q", 3), 0);
  assert_ok(icd_assume(handle, (int32_t[]){icd_find_variable(handle, "q", 0)}, 1));
  const icd_model *model = NULL;
  assert_ok(icd_solve(handle, &model));
  assert_string_equal(model->signals[0].name, "p");
  assert_int_equal(mpz_get_ui(model->signals[0].value), 4);
  assert_int_equal(mpz_get_ui(model->signals[1].value), 3);
}

static void variables_are_found_by_name(void **state) {
  icd *handle = *state;
  assert_ok(read_text(handle, "c 2 Petrol\np cnf 2 1\n1 2 0\n"));
  assert_int_equal(icd_find_variable(handle, "Petrol", 0), 2);
  assert_int_equal(icd_find_variable(handle, "Petrol", 1), 0);
  assert_int_equal(icd_find_variable(handle, "Diesel", 0), 0);
  const icd_model *model = NULL;
  assert_ok(icd_solve(handle, &model));
  assert_null(model->names);
  assert_ok(icd_set(handle, "names", "1"));
  assert_ok(icd_solve(handle, &model));
  assert_string_equal(model->names[0], "1");
  assert_string_equal(model->names[1], "Petrol");

  assert_ok(read_text(handle, "INPUT(n[1])\nINPUT(go)\nINPUT(n[0])\n"));
  assert_int_equal(icd_find_variable(handle, "n", 0), 3);
  assert_int_equal(icd_find_variable(handle, "n", 1), 1);
  assert_int_equal(icd_find_variable(handle, "n[1]", 0), 1);
  assert_int_equal(icd_find_variable(handle, "n", 2), 0);

  assert_ok(read_text(handle, "input a[2], b[2]; output big = a + b > 3;"));
  const int32_t *literals = NULL;
  size_t count = 0;
  assert_ok(icd_find_literals(handle, "b=2", &literals, &count));
  assert_int_equal(count, 2);
  assert_memory_equal(literals, ((int32_t[]){-3, 4}), 2 * sizeof *literals);
  assert_ok(icd_assume(handle, (int32_t[]){-3, 4, icd_find_variable(handle, "big", 0)}, 3));
  assert_true(counts_to(handle, "2"));
  assert_int_equal(icd_assume(handle, &(int32_t){5}, 1), ICD_BAD_USAGE);
  assert_int_equal(icd_find_literals(handle, "bgi", &literals, &count), ICD_BAD_USAGE);
  assert_non_null(strstr(icd_error(handle), "did you mean 'big'?"));
}

static void cancel_on_progress(void *handle, const char *phase, double share) {
  (void)phase, (void)share;
  icd_cancel(handle);
}

static void *cancel_soon(void *handle) {
  usleep(50000);
  icd_cancel(handle);
  return NULL;
}

static void a_stopped_handle_goes_on(void **state) {
  icd *handle = *state;
  mpz_t count;
  mpz_init(count);
  assert_ok(handles_build_random(handle, 400, 800));
  icd_on_progress(handle, cancel_on_progress, handle);
  assert_int_equal(icd_count(handle, count), ICD_CANCELLED);
  icd_on_progress(handle, NULL, NULL);

  pthread_t thread;
  assert_int_equal(pthread_create(&thread, NULL, cancel_soon, handle), 0);
  assert_int_equal(icd_count(handle, count), ICD_CANCELLED);
  pthread_join(thread, NULL);

  assert_ok(icd_set(handle, "time-limit", "0.05"));
  assert_int_equal(icd_count(handle, count), ICD_OUT_OF_TIME);
  assert_null(icd_last_report(handle));
  assert_ok(icd_set(handle, "time-limit", NULL));
  assert_ok(handles_build_grid(handle, 10));
  assert_true(counts_to(handle, GRID_COUNT));
  mpz_clear(count);
}

/* Returns its argument if the count was right. */
static void *count_grid(void *without) {
  icd *handle = icd_new();
  const bool right = !icd_set(handle, "threads", "3") && !icd_set(handle, "without", without) &&
                     !handles_build_grid(handle, 10) && counts_to(handle, GRID_COUNT);
  icd_free(handle);
  return right ? without : NULL;
}

static void handles_work_side_by_side(void **state) {
  (void)state;
  static const char *const withouts[] = {"search", "contract,handoff", "vivify"};
  pthread_t threads[3];
  for (size_t i = 0; i < 3; i++)
    assert_int_equal(pthread_create(&threads[i], NULL, count_grid, (void *)withouts[i]), 0);
  void *results[3];
  for (size_t i = 0; i < 3; i++) pthread_join(threads[i], &results[i]);
  assert_memory_equal(results, withouts, sizeof results);
}

static bool hash_model(void *hash, const icd_model *model) {
  for (size_t i = 0; i < model->literal_count; i++)
    *(uint64_t *)hash = 2 * *(uint64_t *)hash + (model->literals[i] > 0);
  return true;
}

static uint64_t draw(icd *handle) {
  uint64_t bits = 0;
  assert_ok(icd_sample(handle, 1, hash_model, &bits));
  return bits;
}

static void draws_go_on_until_a_seed_starts_them_again(void **state) {
  icd *handle = *state;
  assert_ok(read_text(handle, "p cnf 64 1\n1 2 0\n"));
  const uint64_t first = draw(handle), second = draw(handle);
  assert_ok(icd_set(handle, "seed", "1"));
  const uint64_t other = draw(handle);
  assert_true(first != second && other != first && other != second);
  assert_ok(icd_set(handle, "seed", "0"));
  assert_int_equal(draw(handle), first);
  assert_ok(icd_set(handle, "seed", NULL));
  assert_int_equal(draw(handle), second);
}

#define HANDLE_TEST(test) cmocka_unit_test_setup_teardown(test, open_handle, close_handle)

int main(void) {
  const struct CMUnitTest tests[] = {
      HANDLE_TEST(a_failed_call_changes_nothing), HANDLE_TEST(options_reach_the_reader),
      HANDLE_TEST(circuits_answer_by_name),       HANDLE_TEST(variables_are_found_by_name),
      HANDLE_TEST(a_stopped_handle_goes_on),      HANDLE_TEST(draws_go_on_until_a_seed_starts_them_again),
      cmocka_unit_test(handles_work_side_by_side)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
