/* Fails each allocation of a job in turn. The job must then report that memory is out or give its usual answer, leak
 * nothing, and succeed when it is tried again. The linker sends malloc and its kin here (see rules.mk). */
#include "common/vector.h"
#include "tests/support/handles.h"
#include "tests/support/scratch.h"

#include <stdlib.h>

void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size), *__real_realloc(void *block, size_t size);
void *__wrap_malloc(size_t size), *__wrap_calloc(size_t count, size_t size), *__wrap_realloc(void *block, size_t size);
void __real_free(void *block), __wrap_free(void *block);

static atomic_long countdown, live_blocks;

static bool refused(void) { return atomic_fetch_sub(&countdown, 1) == 1; }

static void *counted(void *block) {
  live_blocks += block != NULL;
  return block;
}

void *__wrap_malloc(size_t size) { return refused() ? NULL : counted(__real_malloc(size)); }

void *__wrap_calloc(size_t count, size_t size) { return refused() ? NULL : counted(__real_calloc(count, size)); }

void *__wrap_realloc(void *block, size_t size) {
  if (!block) return __wrap_malloc(size);
  return refused() ? NULL : __real_realloc(block, size);
}

void __wrap_free(void *block) {
  live_blocks -= block != NULL;
  __real_free(block);
}

/* GMP cannot survive a refusal, but its leaks count. */

static void *allocate_number(size_t size) { return counted(__real_malloc(size)); }

static void free_number(void *block, size_t size) {
  (void)size;
  __wrap_free(block);
}

typedef struct Job Job;
struct Job {
  const char *text; /* null for a formula that is built */
  icd_status (*query)(icd *handle, mpq_ptr answer);
  const char *answer;
  const char *options[2][2];
};

static icd_status solve(icd *handle, mpq_ptr answer) {
  const icd_model *model = NULL;
  const icd_status status = icd_solve(handle, &model);
  if (model) mpq_set_z(answer, model->signals[0].value);
  return status;
}

static bool tally(void *count, const icd_model *model) {
  (void)model;
  mpz_add_ui(count, count, 1);
  return true;
}

static icd_status models(icd *handle, mpq_ptr answer) { return icd_models(handle, tally, mpq_numref(answer)); }

static icd_status samples(icd *handle, mpq_ptr answer) { return icd_sample(handle, 3, tally, mpq_numref(answer)); }

static icd_status distinct_samples(icd *handle, mpq_ptr answer) {
  return icd_sample_distinct(handle, 9, tally, mpq_numref(answer));
}

static icd_status backbone_size(icd *handle, mpq_ptr answer) {
  const icd_literal *literals = NULL;
  size_t count = 0;
  const icd_status status = icd_backbone(handle, &literals, &count);
  mpq_set_ui(answer, count, 1);
  return status;
}

static icd_status first_marginal(icd *handle, mpq_ptr answer) {
  const icd_marginal *marginals = NULL;
  size_t count = 0;
  const icd_status status = icd_marginals(handle, answer, &marginals, &count);
  if (count) mpq_set(answer, marginals[0].share);
  return status;
}

static const char *part_path;

static icd_status part_and_merge(icd *handle, mpq_ptr answer) {
  const char *result = NULL;
  const icd_status status = icd_count_part(handle, 1, 1, &result);
  if (status) return status;
  FILE *file = fopen(part_path, "w");
  assert_true(file && fputs(result, file) >= 0 && fclose(file) == 0);
  return icd_merge(handle, &part_path, 1, answer);
}

static icd_status write_and_count(icd *handle, mpq_ptr answer) {
  icd_status status = icd_write_layout(handle, part_path, false);
  if (!status) status = icd_read_file(handle, part_path);
  return status ? status : icd_count_rational(handle, answer);
}

/* The export leaves a recording, which then answers under a new weight and an assumption. */
static icd_status export_and_ask(icd *handle, mpq_ptr answer) {
  mpq_set_ui(answer, 3, 1);
  icd_status status = icd_write_nnf(handle, part_path, "c2d");
  if (!status) status = icd_change_weights(handle, 2, answer, answer);
  if (!status) status = icd_assume(handle, (int32_t[]){-3}, 1);
  return status ? status : icd_count_rational(handle, answer);
}

static icd_status run_job(icd *handle, const Job *job) {
  icd_status status = icd_set(handle, "threads", "1");
  for (size_t i = 0; i < LENGTH(job->options) && job->options[i][0] && !status; i++)
    status = icd_set(handle, job->options[i][0], job->options[i][1]);
  if (!status)
    status = job->text ? icd_read_memory(handle, "job", job->text, strlen(job->text)) : handles_build_grid(handle, 4);
  mpq_t answer;
  mpq_init(answer);
  if (!status) status = job->query(handle, answer);
  char text[64];
  gmp_snprintf(text, sizeof text, "%Qd", answer);
  mpq_clear(answer);
  if (!status) assert_string_equal(text, job->answer);
  return status;
}

static void fail_each_allocation(const Job *job) {
  long turn = 1;
  for (bool reached = true; reached; turn++) {
    const long before = live_blocks;
    countdown = turn;
    icd *handle = icd_new();
    const icd_status status = handle ? run_job(handle, job) : ICD_OUT_OF_MEMORY;
    reached = atomic_exchange(&countdown, 0) <= 0;
    if (status != ICD_OK && (!reached || status != ICD_OUT_OF_MEMORY)) assert_string_equal(icd_error(handle), "");
    if (handle && status != ICD_OK && turn % 8 == 0) assert_ok(run_job(handle, job));
    icd_free(handle);
    assert_int_equal(live_blocks, before);
  }
  assert_true(turn > 20);
}

static void every_job_survives(void **state) {
  static const char WEIGHTED[] = "p cnf 4 3\nc p show 1 2 3 0\nc p weight 1 0.25 0\n1 2 0\n-1 3 4 0\nx 2 3 4 0\n";
  static const char LAYOUT[] = "p vertex 2 2\ni **0***\no **1***\ng TI\ng II\n";
  part_path = scratch_path(*state, "part");
  const Job jobs[] = {
      {NULL, icd_count_rational, "1234", {{"verify", "1"}}},
      {NULL, icd_count_rational, "1234", {{"without", "contract,table,eliminate"}}},
      {NULL, icd_count_rational, "1234", {{"without", "search,table,eliminate"}}},
      {NULL, icd_count_rational, "1234", {{"method", "icd"}}},
      {NULL, icd_count_rational, "1234", {{"checkpoint", scratch_path(*state, "checkpoint")}}},
      {NULL, first_marginal, "191/617", {{NULL}}},
      {NULL, samples, "3", {{NULL}}},
      {NULL, part_and_merge, "1234", {{NULL}}},
      {WEIGHTED, write_and_count, "9/4", {{NULL}}},
      {WEIGHTED, export_and_ask, "3", {{NULL}}},
      {WEIGHTED, models, "5", {{NULL}}},
      {WEIGHTED, distinct_samples, "5", {{"without", "search,table,simulate"}}},
      {"input p[3]; assert p > 5; output q = p * p;", backbone_size, "3", {{"show", "p[2],q[0],q[1],q[5]"}}},
      {LAYOUT, icd_count_rational, "8", {{"method", "lattice"}}},
      {"input p[3]; assert p * 3 == 15;", solve, "5", {{NULL}}},
      {"INPUT(a)\nINPUT(b)\nOUTPUT(c)\nc = NAND(a, b)\n", icd_count_rational, "3", {{"define", "c=1"}}},
      {"aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", icd_count_rational, "1", {{"define", "o0=1"}}},
      {".version 1.0\n.numvars 2\n.variables a b\n.begin\nt2 a b\n.end\n", icd_count_rational, "4", {{NULL}}},
  };
  for (size_t i = 0; i < LENGTH(jobs); i++) {
    print_message("job %zu\n", i);
    fail_each_allocation(&jobs[i]);
  }
}

int main(void) {
  mp_set_memory_functions(allocate_number, NULL, free_number);
  const struct CMUnitTest tests[] = {SCRATCH_TEST(every_job_survives)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
