/* Other libraries as a host may have set them up. This is a program of its own, since a process loads a library once.
 */
#include "common/library.h"
#include "solver/algebra/blas.h"
#include "solver/plan/order.h"
#include "solver/sat/decide.h"
#include "tests/support/handles.h"
#include "tests/support/pooled.h"

#include <sched.h>
#include <stdlib.h>

static void the_host_finds_openblas_with_all_its_threads(void **state) {
  enum { SIDE = 128, ENTRIES = SIDE * SIDE };
  cpu_set_t cores;
  assert_int_equal(sched_getaffinity(0, sizeof cores, &cores), 0);
  setenv("OPENBLAS_NUM_THREADS", "2", true);
  if (CPU_COUNT(&cores) < 2 || !blas_available()) skip();
  const double *zeros = NEW(*state, double, ENTRIES);
  blas_multiply(SIDE, SIDE, SIDE, zeros, SIDE, zeros, SIDE, NEW(*state, double, ENTRIES), SIDE, false);
  int (*const threads)(void) = (int (*)(void))library_function("libopenblas.so.0", "openblas_get_num_threads");
  assert_int_equal(threads(), 2);
}

static void count_warning(void *warnings, const char *message) { *(int *)warnings += strstr(message, "METIS") != NULL; }

/* A library that is loaded already answers to its name. */
static void a_metis_with_other_indices_is_not_called_and_is_reported_once(void **state) {
  const char *imitation = pool_print(*state, "%s/tests/api/wide_metis.so", getenv("ICD_BUILD"));
  assert_non_null(library_function(imitation, "METIS_SetDefaultOptions"));
  Network path = network_create(*state, 100);
  for (uint32_t i = 0; i < 99; i++) network_add(*state, &path, (Literal[]){2 * i, 2 * i + 2}, 2);
  const Sets sets = sets_of_clauses(*state, &path);
  assert_null(dissection_warning());
  assert_null(dissection_stages(*state, &sets, 0));

  int warnings = 0;
  icd *handle = icd_new();
  icd_on_warning(handle, count_warning, &warnings);
  assert_ok(handles_build_grid(handle, 5));
  for (int i = 0; i < 2; i++) assert_ok(icd_count(handle, pool_integers(*state, 1)));
  icd_free(handle);
  assert_int_equal(warnings, 1);
}

static void create_cadical(void *pool) { incremental_create(pool); }

static void the_trace_of_cadical_is_refused(void **state) {
  setenv("CADICAL_API_TRACE", "trace", true);
  assert_int_equal(attempt(create_cadical, *state, &(Failure){0}), STATUS_USAGE);
  unsetenv("CADICAL_API_TRACE");
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(the_host_finds_openblas_with_all_its_threads),
                                     POOL_TEST(a_metis_with_other_indices_is_not_called_and_is_reported_once),
                                     POOL_TEST(the_trace_of_cadical_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
