#include "solver/engine/contract/passes.h"

#include <pthread.h>
#include <string.h>

/* A job is one pass over a run of slices. Passes are cut into so many runs at most. */
enum { MOST_RUNS = 2048 };

/* Below this cost in all, threads are not worth waking. */
static const double SHARED_COST = 3e6;
static const double SECONDS_BETWEEN_RECORDS = 0.05;

typedef enum { JOB_OPEN, JOB_DONE, JOB_OUT_OF_RANGE } JobState;

typedef struct {
  Real value; /* a residue has exponent 0 */
  JobState state;
} Job;

typedef struct {
  Passes *passes;
  Primes primes; /* none: the real pass */
  bool magnitudes, shares_steps;
  const char *name;
  uint64_t slices, runs;
  Job *jobs;
  size_t job_count, finished;
  atomic_bool is_writing;
  pthread_mutex_t lock;
  double written;
} Batch;

static uint64_t portion_size(Portion portion) {
  return ((UINT64_C(1) << portion.bits) + portion.parts - 1 - portion.part) / portion.parts;
}

uint64_t passes_slice_count(const Passes *passes) {
  return portion_size(passes->portion) << (passes->program->sliced_count - passes->portion.bits);
}

/* All that a job's value and its error depend on. */
static void put_identity(const Batch *batch, Record *record) {
  const Passes *passes = batch->passes;
  record_put_words(record, passes->plan->sliced.at, passes->plan->sliced.count);
  record_put_words(record, (uint32_t[]){passes->portion.part, passes->portion.parts, passes->portion.bits}, 3);
  record_put(record, batch->magnitudes);
  record_put(record, batch->job_count);
  record_put(record, batch->runs);
  record_put(record,
             (uint64_t)(passes->program->roundings + (batch->primes.count ? 0 : passes->program->loop_roundings)));
  EACH (factor, passes->program->factors->list) record_put_words(record, factor->indices, factor->rank);
}

static bool is_possible(const Batch *batch, Real value, uint64_t most_bits) {
  if (batch->primes.count) return fabs(value.mantissa) < ldexp(2, PRIME_BITS) && value.mantissa == rint(value.mantissa);
  return fabs(value.mantissa) < 1 && (!batch->magnitudes || value.mantissa >= 0) &&
         value.exponent >= -(int64_t)most_bits && value.exponent <= (int64_t)most_bits;
}

static void load_jobs(Batch *batch) {
  Pool *scratch = pool_open(batch->passes->pool);
  Record own = {.pool = scratch}, stored;
  if (section_load(batch->passes->section, scratch, batch->name, &stored)) {
    put_identity(batch, &own);
    stored.read = own.bytes.count;
    stored.is_bad = stored.bytes.count < stored.read || memcmp(stored.bytes.at, own.bytes.at, stored.read) != 0;
    for (Job *job = batch->jobs; job < batch->jobs + batch->job_count && !stored.is_bad; job++) {
      job->state = record_get_below(&stored, JOB_OUT_OF_RANGE + 1);
      const uint64_t bits = record_get(&stored);
      memcpy(&job->value.mantissa, &bits, sizeof bits);
      job->value.exponent = (int64_t)record_get(&stored);
      stored.is_bad |= !is_possible(batch, job->value, stored.most_bits);
      batch->finished += job->state != JOB_OPEN;
    }
    if (stored.is_bad) memset(batch->jobs, 0, batch->job_count * sizeof(Job));
    if (stored.is_bad) batch->finished = 0;
  }
  pool_close(scratch);
}

static void store_jobs(Batch *batch) {
  Record record = {.pool = pool_open(batch->passes->pool)};
  Job *jobs = NEW_RAW(record.pool, Job, batch->job_count);
  pthread_mutex_lock(&batch->lock);
  memcpy(jobs, batch->jobs, batch->job_count * sizeof *jobs);
  pthread_mutex_unlock(&batch->lock);
  put_identity(batch, &record);
  for (const Job *job = jobs; job < jobs + batch->job_count; job++) {
    uint64_t bits = 0;
    memcpy(&bits, &job->value.mantissa, sizeof bits);
    record_put(&record, job->state);
    record_put(&record, bits);
    record_put(&record, (uint64_t)job->value.exponent);
  }
  section_save(batch->passes->section, batch->name, &record);
  pool_close(record.pool);
}

static void finish_job(Batch *batch, size_t number, Job job) {
  const Passes *passes = batch->passes;
  pthread_mutex_lock(&batch->lock);
  batch->jobs[number] = job;
  const double done = (double)++batch->finished / (double)batch->runs;
  pthread_mutex_unlock(&batch->lock);
  if (atomic_exchange(&batch->is_writing, true)) return;
  settings_report(passes->settings, "contracting",
                  batch->primes.count ? (1 + done) / (1 + (double)batch->primes.count) : done / (1 + passes->expected));
  const double now = passes->section ? clock_seconds() : 0;
  if (passes->section && now > batch->written + SECONDS_BETWEEN_RECORDS) {
    store_jobs(batch);
    /* A slow disk is written to less often. */
    batch->written = now + 50 * (clock_seconds() - now);
  }
  atomic_store(&batch->is_writing, false);
}

static void run_job(void *argument, size_t number, uint32_t worker) {
  Batch *batch = argument;
  Passes *passes = batch->passes;
  if (batch->jobs[number].state != JOB_OPEN) return;
  Runner *runner = &passes->runners[worker];
  if (!runner->memory) *runner = runner_create(passes->pool, NULL, passes->program);
  runner->team = batch->shares_steps ? passes->settings->team : NULL;
  const Portion portion = passes->portion;
  const uint64_t size = portion_size(portion);
  Job job = {.state = JOB_DONE};
  for (uint64_t s = number % batch->runs; size && s < batch->slices && job.state == JOB_DONE; s += batch->runs) {
    const uint64_t slice = s / size << portion.bits | (s % size * portion.parts + portion.part);
    Real trace = {0};
    if (batch->primes.count) {
      const Prime prime = batch->primes.at[number / batch->runs];
      job.value.mantissa = prime_reduce(prime, job.value.mantissa + runner_modular(runner, prime, slice));
    } else if (runner_real(runner, batch->magnitudes, slice, &trace)) {
      job.value = real_add(job.value, trace);
    } else {
      job.state = JOB_OUT_OF_RANGE;
    }
  }
  finish_job(batch, number, job);
}

/* Threads take whole jobs if there are enough of those and each thread has room for its own tensors. Otherwise they
 * share the large steps of one job at a time. */
static void run_batch(Batch *batch) {
  enum { ROOMY_BYTES = 48 << 20 };
  Passes *passes = batch->passes;
  Team *team = passes->settings->team;
  const size_t threads = team_size(team), bytes = passes->program->doubles * sizeof(double);
  if (!passes->runners) passes->runners = NEW(passes->pool, Runner, threads);
  batch->slices = passes_slice_count(passes);
  batch->runs = MIN(batch->slices, MOST_RUNS / (1 + batch->primes.count / 4) + 1);
  batch->job_count = batch->runs * MAX(batch->primes.count, 1);
  batch->jobs = NEW(passes->pool, Job, batch->job_count);
  batch->written = passes->section ? clock_seconds() : 0;
  if (passes->section) load_jobs(batch);
  const size_t found = batch->finished;
  batch->shares_steps =
      batch->job_count < threads || bytes > ROOMY_BYTES || 2 * threads * bytes > pool_room(passes->pool);
  const double cost = passes->plan->cost + 3000 * (double)passes->program->tree.leaf_count;
  const bool is_alone = batch->shares_steps || cost * (double)MAX(batch->primes.count, 1) < SHARED_COST;
  team_for(is_alone ? NULL : team, batch->job_count, run_job, batch);
  if (passes->section && batch->finished > found) store_jobs(batch);
}

bool passes_real(Passes *passes, bool magnitudes, Real *trace) {
  Batch batch = {.passes = passes, .magnitudes = magnitudes, .name = "real", .lock = PTHREAD_MUTEX_INITIALIZER};
  run_batch(&batch);
  *trace = (Real){0};
  for (size_t job = 0; job < batch.job_count; job++) {
    if (batch.jobs[job].state != JOB_DONE) return false;
    *trace = real_add(*trace, batch.jobs[job].value);
  }
  return true;
}

double *passes_modular(Passes *passes, Primes primes) {
  Batch batch = {.passes = passes, .primes = primes, .name = "residues", .lock = PTHREAD_MUTEX_INITIALIZER};
  run_batch(&batch);
  double *residues = NEW(passes->pool, double, primes.count);
  for (size_t job = 0; job < batch.job_count; job++) {
    double *residue = &residues[job / batch.runs];
    *residue = prime_reduce(primes.at[job / batch.runs], *residue + batch.jobs[job].value.mantissa);
  }
  return residues;
}
