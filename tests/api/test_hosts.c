/* Counts in hosts that make arithmetic hard: any floating-point environment or locale, and OpenBLAS's serial build. */
#include "common/team.h"
#include "solver/algebra/blas.h"
#include "tests/support/handles.h"
#include "tests/support/pooled.h"

#include <dlfcn.h>
#include <fenv.h>
#include <glob.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const METHODS[] = {"auto", "icd", "lattice"};
static const int ROUNDINGS[] = {FE_TONEAREST, FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO};

static icd *grid_handle(const char *method, int32_t side, const char *threads) {
  icd *handle = icd_new();
  assert_ok(icd_set(handle, "method", method));
  assert_ok(icd_set(handle, "threads", threads));
  assert_ok(handles_build_grid(handle, side));
  return handle;
}

static void assert_count(icd *handle, const char *expected) {
  mpz_t count;
  mpz_init(count);
  assert_ok(icd_count(handle, count));
  char digits[64];
  gmp_snprintf(digits, sizeof digits, "%Zd", count);
  mpz_clear(count);
  icd_free(handle);
  assert_string_equal(digits, expected);
}

/* The independent sets of square grids. Each method gets one that it counts quickly, with more than one prime. */
static void assert_every_method_counts(const char *threads) {
  assert_count(grid_handle("auto", 14, threads), "338752110195939290445247645371206783");
  assert_count(grid_handle("icd", 10, threads), "2030049051145980050");
  assert_count(grid_handle("lattice", 6, threads), "5598861");
}

static void every_rounding_gives_the_same_count(void **state) {
  (void)state;
  for (size_t i = 0; i < LENGTH(ROUNDINGS); i++) {
    fesetround(ROUNDINGS[i]);
    assert_every_method_counts(i % 2 ? "3" : "1");
    assert_int_equal(fegetround(), ROUNDINGS[i]);
  }
}

/* Rounds upward, and where the processor can, flushes to zero and traps on everything. */
static void set_unusual_environment(void) {
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(FE_ALL_EXCEPT);
#ifdef __x86_64__
  enum { FLUSH_TO_ZERO = 1 << 15, DENORMALS_ARE_ZERO = 1 << 6 };
  __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
#endif
}

/* The rounding, the traps and the flags in one number. On x86 the register MXCSR adds flush to zero. */
static uint64_t environment_now(void) {
  uint64_t summary = (uint64_t)(fegetround() | fetestexcept(FE_ALL_EXCEPT)) << 16 | (uint64_t)fegetexcept();
#ifdef __x86_64__
  summary |= (uint64_t)__builtin_ia32_stmxcsr() << 32;
#endif
  return summary;
}

typedef struct {
  uint64_t expected;
  size_t warnings, reports, models, in_another_environment;
} Callbacks;

/* Leaves another rounding behind, which must not reach the library or the next callback. */
static void observe(Callbacks *callbacks, size_t *calls) {
  ++*calls;
  callbacks->in_another_environment += environment_now() != callbacks->expected;
  fesetround(FE_DOWNWARD);
}

static void on_warning(void *context, const char *message) {
  (void)message;
  observe(context, &((Callbacks *)context)->warnings);
}

static void on_progress(void *context, const char *phase, double share) {
  (void)phase, (void)share;
  observe(context, &((Callbacks *)context)->reports);
}

static bool on_model(void *context, const icd_model *model) {
  (void)model;
  observe(context, &((Callbacks *)context)->models);
  return true;
}

static void the_host_and_its_callbacks_keep_their_environment(void **state) {
  (void)state;
  static const char one_clause_short[] = "p cnf 2 2\n1 2 0\n";
  set_unusual_environment();
  Callbacks callbacks = {.expected = environment_now()};
  icd *handle = grid_handle("icd", 10, "3");
  icd_on_progress(handle, on_progress, &callbacks);
  assert_count(handle, "2030049051145980050");

  handle = icd_new();
  icd_on_warning(handle, on_warning, &callbacks);
  assert_ok(icd_set(handle, "time-limit", "100.1"));
  assert_ok(icd_read_memory(handle, "short", one_clause_short, strlen(one_clause_short)));
  assert_ok(icd_models(handle, on_model, &callbacks));
  assert_ok(icd_sample(handle, 2, on_model, &callbacks));
  assert_int_equal(icd_read_memory(handle, "bad", "p cnf x", 7), ICD_BAD_INPUT);
  icd_free(handle);

  const uint64_t afterwards = environment_now();
  fesetenv(FE_DFL_ENV); /* cmocka computes with doubles too */
  assert_int_equal(afterwards, callbacks.expected);
  assert_int_equal(callbacks.in_another_environment, 0);
  assert_int_equal(callbacks.models, 3 + 2);
  assert_true(callbacks.warnings > 0 && callbacks.reports > 0);
}

/* Weights this small are denormal numbers, which the host flushes to zero. */
static void real_counts_do_not_depend_on_the_environment(void **state) {
  static const char formula[] = "p cnf 3 2\nc p weight 1 1e-310 0\nc p weight -1 3e-310 0\nc p weight 2 0.1 0\n"
                                "c p weight -2 0.7 0\n1 2 0\n-1 -2 3 0\n";
  mpq_ptr counts = pool_rationals(*state, 2);
  for (size_t m = 0; m < LENGTH(METHODS); m++) {
    for (size_t unusual = 0; unusual < 2; unusual++) {
      if (unusual) set_unusual_environment();
      icd *handle = icd_new();
      assert_ok(icd_set(handle, "method", METHODS[m]));
      assert_ok(icd_set(handle, "field", "real"));
      assert_ok(icd_read_memory(handle, "tiny", formula, strlen(formula)));
      assert_ok(icd_count_rational(handle, counts + unusual));
      icd_free(handle);
      fesetenv(FE_DFL_ENV);
    }
    assert_true(mpq_sgn(counts) > 0 && mpq_equal(counts, counts + 1));
  }
}

static bool has_decimal_comma(void) {
  char text[8];
  snprintf(text, sizeof text, "%.1f", 0.5);
  return text[1] == ',';
}

static void note_locale(void *saw_comma, const char *phase, double share) {
  (void)phase, (void)share;
  *(bool *)saw_comma = has_decimal_comma();
}

static void refuse_comma(void *context, size_t item, uint32_t worker) {
  (void)context, (void)item;
  if (worker && has_decimal_comma()) fail(STATUS_INTERNAL, "a thread of ours has the host's locale");
  usleep(1000);
}

static void check_threads(void *pool) { team_for(team_create(pool, 2), 20, refuse_comma, NULL); }

static void reals_have_a_decimal_point_in_any_locale(void **state) {
  setenv("LOCPATH", pool_print(*state, "%s/locales", getenv("ICD_BUILD")), true);
  assert_non_null(setlocale(LC_ALL, "tr_TR"));
  icd *handle = grid_handle("auto", 14, "2");
  assert_ok(icd_set(handle, "time-limit", "100.5"));
  assert_int_equal(icd_set(handle, "memory-share", "0,5"), ICD_BAD_USAGE);
  assert_int_equal(icd_set(handle, "cache-size", "0"), ICD_BAD_USAGE);
  assert_non_null(strstr(icd_error(handle), "from 0.001 to"));
  bool callback_saw_comma = false;
  icd_on_progress(handle, note_locale, &callback_saw_comma);
  assert_count(handle, "338752110195939290445247645371206783");
  assert_true(callback_saw_comma && has_decimal_comma());
  assert_int_equal(attempt(check_threads, *state, &(Failure){0}), STATUS_OK);
}

enum { SIDE = 128, ENTRIES = SIDE * SIDE };

/* Squares a matrix whose entries all equal the item's number. It is just large enough for OpenBLAS. */
static void square_a_matrix(void *pool, size_t item, uint32_t worker) {
  (void)worker;
  double *a = NEW_RAW(pool, double, ENTRIES), *square = NEW_RAW(pool, double, ENTRIES);
  for (size_t i = 0; i < ENTRIES; i++) a[i] = (double)item;
  blas_multiply(SIDE, SIDE, SIDE, a, SIDE, a, SIDE, square, SIDE, false);
  for (size_t i = 0; i < ENTRIES; i++)
    if (square[i] != (double)(SIDE * item * item)) fail(STATUS_INTERNAL, "a wrong product");
  pool_free(square);
  pool_free(a);
}

static void square_matrices(void *pool) { team_for(team_create(pool, 4), 100, square_a_matrix, pool); }

/* From Debian's package libopenblas0-serial. Those of other architectures fail to load. */
static bool load_serial_openblas(void) {
  glob_t found;
  if (glob("/usr/lib/*/openblas-serial/libopenblas.so.0", 0, NULL, &found)) return false;
  bool is_loaded = false;
  for (size_t i = 0; i < found.gl_pathc && !is_loaded; i++) is_loaded = dlopen(found.gl_pathv[i], RTLD_LAZY);
  globfree(&found);
  return is_loaded;
}

/* A library that is loaded already answers to its name, so this must run before the first large product. */
static void the_serial_openblas_spoils_no_count(void **state) {
  if (!load_serial_openblas()) skip();
  assert_false(blas_available());
  assert_int_equal(attempt(square_matrices, *state, &(Failure){0}), STATUS_OK);
  assert_every_method_counts("4");
}

static int restore_environment(void **state) {
  return fesetenv(FE_DFL_ENV) || !setlocale(LC_ALL, "C") || pooled_tear_down(state);
}

#define HOST_TEST(test) cmocka_unit_test_setup_teardown(test, pooled_set_up, restore_environment)

int main(void) {
  const struct CMUnitTest tests[] = {
      HOST_TEST(the_serial_openblas_spoils_no_count), HOST_TEST(every_rounding_gives_the_same_count),
      HOST_TEST(the_host_and_its_callbacks_keep_their_environment), HOST_TEST(reals_have_a_decimal_point_in_any_locale),
      HOST_TEST(real_counts_do_not_depend_on_the_environment)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
