#include "tests/fuzz/stored.h"

#include "common/output.h"
#include "common/scan.h"
#include "solver/checkpoint/fingerprint.h"
#include "solver/engine/lookahead/lookahead.h"
#include "solver/engine/slicing/slicing.h"
#include "solver/schedule/duty.h"
#include "tests/support/formulas.h"
#include "tests/support/scratch.h"

#include <icd/icd.h>
#include <string.h>

enum { VARIABLES = 22, CLAUSES = 60 };

static void remove_folder(void *block) {
  if (*(void **)block) scratch_tear_down(block);
}

static const Scratch *open_folder(Pool *pool) {
  void **state = pool_resource(pool, sizeof *state, remove_folder);
  if (scratch_set_up(state)) fail(STATUS_INTERNAL, "there is no temporary folder");
  return *state;
}

static void close_handle(void *block) { icd_free(*(icd **)block); }

void stored_merge(Pool *pool, Text lines) {
  const char *path = scratch_path(open_folder(pool), "parts");
  Output *file = output_open(pool, path);
  Input *input = input_from_memory(pool, "parts", lines.at, lines.size);
  for (Text line; input_line(input, &line); output_char(file, '\n')) {
    const Fingerprint digest = fingerprint_of(line.at, line.size);
    output_write(file, line.at, line.size);
    for (size_t i = 0; line.size && line.at[line.size - 1] == ' ' && i < sizeof digest; i++)
      output_print(file, "%02x", digest.bytes[i]);
  }
  output_finish(file);
  mpq_ptr count = pool_rationals(pool, 1);
  icd **handle = pool_resource(pool, sizeof(icd *), close_handle);
  *handle = icd_new();
  const icd_status status = icd_merge(*handle, &path, 1, count);
  if (status != ICD_OK) fail((Status)status, "%s", icd_error(*handle));
}

static void by_search(Job *job, Value *value) {
  const uint32_t *order = cubes_stored_order(job->pool, job->network, job->section);
  job_start_search(job, order ? order : job->decomposition.order, cube_whole(job->pool));
  cubes_resume(&job->cubes, job->section);
  cubes_run(&job->cubes, job->settings, NULL, INFINITY);
  job_end_search(job, value);
}

static void count_from(Job *job, Text name, Value *value) {
  Pool *pool = job->pool;
  if (text_is(name, "search")) {
    by_search(job, value);
  } else if (text_is(name, "lookahead")) {
    lookahead_run(lookahead_create(pool, job->network, cube_whole(pool), job->settings, job->section), INFINITY, value);
  } else if (text_is(name, "forks")) {
    forking_run(forking_create(pool, &job->decomposition.contraction, cube_whole(pool), job->settings, job->section),
                INFINITY, value, job->statistics);
  } else if (text_is(name, "duty")) {
    const Duty duty = duty_take(job, 0, 1);
    duty_do(job, &duty, value);
  } else if (!job_find_value(job, value)) {
    job_find_plan(job, "plan");
    /* As the first of two parts, which has all slices and never takes the short cut over integers. */
    job_contract(job, (Portion){0, 2, 0}, value);
  }
}

typedef struct {
  Job *job;
  Text name;
  Value *value;
} Resumption;

static void resume(void *argument) {
  const Resumption *resumption = argument;
  count_from(resumption->job, resumption->name, resumption->value);
}

void stored_resume(Pool *pool, Text named) {
  static const char *const NAMES[] = {"value", "plan", "real", "residues", "search", "lookahead", "forks", "duty"};
  const char *end = memchr(named.at, '\n', named.size);
  const Text name = {named.at, end ? (size_t)(end - named.at) : 0};
  size_t kind = 0;
  while (kind < LENGTH(NAMES) && !text_is(name, NAMES[kind])) kind++;
  if (kind == LENGTH(NAMES)) fail(STATUS_INPUT, "no record has this name");

  Random random = {1};
  Network network = networks_uniform(pool, &random, VARIABLES, CLAUSES);
  /* Weights keep a search from using truth tables, and a negative one calls for primes. */
  if (text_is(name, "search") || text_is(name, "residues")) {
    formulas_weigh(pool, &random, &network, WEIGHTS_SMALL);
    mpz_set_si((mpz_ptr)network_weight(&network, literal_of(0, false)), -3);
  }
  Settings settings = {.without = TECHNIQUE_HANDOFF, .cache_bytes = 1 << 16};
  Job job = {.pool = pool, .network = &network, .settings = &settings, .statistics = &(Statistics){0}};
  job.decomposition = decomposition_create(pool, &network, true, (AnnealOptions){.chains = 1}, 0);
  Value *right = values_create(pool, 2), *found = right + 1;
  contraction_trace(pool, &job.decomposition.contraction, WHOLE, &settings, NULL, right);

  settings.checkpoint = checkpoint_open(pool, open_folder(pool)->path, layout_create(pool, 1, 1));
  job.section = section_open(pool, settings.checkpoint, &network, "part 0 of 1", NULL);
  Record record = {.pool = pool};
  for (size_t i = name.size + 1; i < named.size; i++) PUSH(pool, record.bytes, named.at[i]);
  section_save(job.section, NAMES[kind], &record);
  Failure failure;
  if (attempt(resume, &(Resumption){&job, name, found}, &failure) != STATUS_OK) {
    /* Forged sums can put the count outside its proven interval. The record is then at fault, not the solver. */
    if (failure.status == STATUS_INTERNAL && (text_is(name, "real") || text_is(name, "residues")))
      failure.status = STATUS_INPUT;
    fail_again(&failure);
  }
  if (mpz_cmp(found->digits, right->digits) != 0 || found->shift) fail(STATUS_INPUT, "the record changes the count");
}
