#include "solver/contract/passes.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

/* The slices are divided into groups. One pass over one group gives a partial sum, which is the unit of work for
 * threads and for the checkpoint. The limit on groups, which is lower for many primes, keeps the checkpoint's record
 * small. */
enum { MOST_GROUPS = 2048 };

/* Threads are not worth waking for a batch that costs less than this, in the units of a plan's cost. */
static const double SHARED_COST = 3e6;

typedef enum { PARTIAL_OPEN, PARTIAL_DONE, PARTIAL_OUT_OF_RANGE } PartialState;

typedef struct {
  Real value;     /* a residue has exponent 0 */
  Real imaginary; /* of a complex pass in floating point */
  PartialState state;
} PartialSum;

/* The passes that run together: the one in floating point, or one for each prime. */
typedef struct {
  Passes *passes;
  Primes primes;     /* none: the real pass */
  bool magnitudes;   /* the weights' absolute values stand in for them */
  bool shares_steps; /* all threads work on one partial sum at a time */
  const char *name;  /* of the checkpoint's record */
  uint64_t slices, groups;
  PartialSum *partials;
  size_t partial_count, finished;
  atomic_bool is_writing;
  pthread_mutex_t lock;
} Batch;

static bool has_imaginary_parts(const Batch *batch) {
  return batch->passes->program->is_complex && !batch->primes.count && !batch->magnitudes;
}

/* How many of the numbers below 2^bits belong to the portion. */
static uint64_t portion_size(Portion portion) {
  ensure(portion.part < portion.parts && portion.bits < 64);
  return ((UINT64_C(1) << portion.bits) + portion.parts - 1 - portion.part) / portion.parts;
}

uint64_t passes_slice_count(const Passes *passes) {
  return portion_size(passes->portion) << (passes->program->sliced_count - passes->portion.bits);
}

/* Writes all that the partial sums and their rounding errors depend on. A stored record is used only if it starts with
 * the same bytes. */
static void put_identity(const Batch *batch, Record *record) {
  const Passes *passes = batch->passes;
  record_put_words(record, passes->plan->sliced.at, passes->plan->sliced.count);
  record_put_words(record, (uint32_t[]){passes->portion.part, passes->portion.parts, passes->portion.bits}, 3);
  record_put(record, batch->magnitudes);
  record_put(record, batch->partial_count);
  record_put(record, batch->groups);
  record_put(record,
             (uint64_t)(passes->program->roundings + (batch->primes.count ? 0 : passes->program->loop_roundings)));
  EACH (factor, passes->program->factors->list) record_put_words(record, factor_indices(factor), factor->rank);
}

/* Whether a pass could have produced this stored value. */
static bool is_possible(const Batch *batch, Real value, uint64_t most_bits) {
  if (batch->primes.count) return fabs(value.mantissa) < ldexp(2, PRIME_BITS) && value.mantissa == rint(value.mantissa);
  return fabs(value.mantissa) < 1 && (!batch->magnitudes || value.mantissa >= 0) &&
         value.exponent >= -(int64_t)most_bits && value.exponent <= (int64_t)most_bits;
}

static Real get_real(const Batch *batch, Record *record) {
  Real value;
  const uint64_t bits = record_get(record);
  memcpy(&value.mantissa, &bits, sizeof bits);
  value.exponent = (int64_t)record_get(record);
  record->is_bad |= !is_possible(batch, value, record->most_bits);
  return value;
}

static void put_real(Record *record, Real value) {
  uint64_t bits = 0;
  memcpy(&bits, &value.mantissa, sizeof bits);
  record_put(record, bits);
  record_put(record, (uint64_t)value.exponent);
}

static void load_partials(Batch *batch) {
  Pool *scratch = pool_open(batch->passes->pool);
  Record own = {.pool = scratch}, stored;
  if (section_load(batch->passes->section, scratch, batch->name, &stored)) {
    put_identity(batch, &own);
    stored.read = own.bytes.count;
    stored.is_bad = stored.bytes.count < stored.read || memcmp(stored.bytes.at, own.bytes.at, stored.read) != 0;
    for (PartialSum *partial = batch->partials; partial < batch->partials + batch->partial_count && !stored.is_bad;
         partial++) {
      partial->state = record_get_below(&stored, (batch->primes.count ? PARTIAL_DONE : PARTIAL_OUT_OF_RANGE) + 1);
      partial->value = get_real(batch, &stored);
      if (has_imaginary_parts(batch)) partial->imaginary = get_real(batch, &stored);
      batch->finished += partial->state != PARTIAL_OPEN;
    }
    if (stored.is_bad) memset(batch->partials, 0, batch->partial_count * sizeof(PartialSum));
    if (stored.is_bad) batch->finished = 0;
    if (batch->finished) settings_log(batch->passes->settings, "contraction: resumes from the checkpoint");
  }
  pool_close(scratch);
}

static void store_partials(void *argument) {
  Batch *batch = argument;
  Record record = {.pool = pool_open(batch->passes->pool)};
  PartialSum *partials = NEW_RAW(record.pool, PartialSum, batch->partial_count);
  pthread_mutex_lock(&batch->lock);
  memcpy(partials, batch->partials, batch->partial_count * sizeof *partials);
  pthread_mutex_unlock(&batch->lock);
  put_identity(batch, &record);
  for (const PartialSum *partial = partials; partial < partials + batch->partial_count; partial++) {
    record_put(&record, partial->state);
    put_real(&record, partial->value);
    if (has_imaginary_parts(batch)) put_real(&record, partial->imaginary);
  }
  section_save(batch->passes->section, batch->name, &record);
  pool_close(record.pool);
}

static void finish_partial(Batch *batch, size_t number, PartialSum partial) {
  const Passes *passes = batch->passes;
  pthread_mutex_lock(&batch->lock);
  assert(batch->partials[number].state == PARTIAL_OPEN && partial.state != PARTIAL_OPEN);
  batch->partials[number] = partial;
  const double done = (double)++batch->finished / (double)batch->groups;
  pthread_mutex_unlock(&batch->lock);
  if (atomic_exchange(&batch->is_writing, true)) return;
  settings_report(passes->settings, "contracting",
                  batch->primes.count ? (1 + done) / (1 + (double)batch->primes.count) : done / (1 + passes->expected));
  section_save_if_due(passes->section, passes->settings, store_partials, batch);
  atomic_store(&batch->is_writing, false);
}

static void compute_partial(void *argument, size_t number, uint32_t worker) {
  Batch *batch = argument;
  Passes *passes = batch->passes;
  if (batch->partials[number].state != PARTIAL_OPEN) return;
  Runner *runner = &passes->runners[worker];
  if (!runner->memory) *runner = runner_create(passes->pool, NULL, passes->program);
  runner->team = batch->shares_steps ? passes->settings->team : NULL;
  const Portion portion = passes->portion;
  const uint64_t size = portion_size(portion);
  PartialSum partial = {.state = PARTIAL_DONE};
  for (uint64_t s = number % batch->groups; size && s < batch->slices && partial.state == PARTIAL_DONE;
       s += batch->groups) {
    const uint64_t slice = s / size << portion.bits | (s % size * portion.parts + portion.part);
    Real trace[2];
    if (batch->primes.count) {
      const Prime prime = batch->primes.at[number / batch->groups];
      partial.value.mantissa = prime_reduce(prime, partial.value.mantissa + runner_modular(runner, prime, slice));
    } else if (runner_real(runner, batch->magnitudes, slice, trace)) {
      partial.value = real_add(partial.value, trace[0]);
      partial.imaginary = real_add(partial.imaginary, trace[1]);
    } else {
      partial.state = PARTIAL_OUT_OF_RANGE;
    }
  }
  finish_partial(batch, number, partial);
}

/* Threads take whole partial sums if there are enough of those and each thread has room for its own tensors. Otherwise
 * they share the large steps of one partial sum at a time. */
static void run_batch(Batch *batch) {
  enum {
    MOST_BYTES_PER_THREAD = 48 << 20, /* of tensors; a larger program has steps that are worth sharing */
    STEP_COST = 3000                  /* the fixed cost of a step, in the units of a plan's cost */
  };
  Passes *passes = batch->passes;
  Team *team = passes->settings->team;
  const size_t threads = team_size(team);
  const size_t bytes = passes->program->doubles * sizeof(double) * (has_imaginary_parts(batch) ? COMPLEX_MEMORY : 1);
  if (!passes->runners) passes->runners = NEW(passes->pool, Runner, threads);
  batch->slices = passes_slice_count(passes);
  batch->groups = MIN(batch->slices, MOST_GROUPS / (1 + batch->primes.count / 4) + 1);
  batch->partial_count = batch->groups * MAX(batch->primes.count, 1);
  batch->partials = NEW(passes->pool, PartialSum, batch->partial_count);

  if (passes->section) load_partials(batch);
  const size_t found = batch->finished;
  batch->shares_steps =
      batch->partial_count < threads || bytes > MOST_BYTES_PER_THREAD || 2 * threads * bytes > pool_room(passes->pool);
  const double cost = passes->plan->cost + STEP_COST * (double)passes->program->tree.leaf_count;
  const bool is_alone = batch->shares_steps || cost * (double)MAX(batch->primes.count, 1) < SHARED_COST;
  team_for(is_alone ? NULL : team, batch->partial_count, compute_partial, batch);
  if (passes->section && batch->finished > found) store_partials(batch);
}

bool passes_real(Passes *passes, bool magnitudes, Real trace[2]) {
  Batch batch = {.passes = passes, .magnitudes = magnitudes, .name = "real", .lock = PTHREAD_MUTEX_INITIALIZER};
  run_batch(&batch);
  trace[0] = trace[1] = (Real){0};
  for (size_t i = 0; i < batch.partial_count; i++) {
    if (batch.partials[i].state != PARTIAL_DONE) return false;
    trace[0] = real_add(trace[0], batch.partials[i].value);
    trace[1] = real_add(trace[1], batch.partials[i].imaginary);
  }
  return true;
}

double *passes_modular(Passes *passes, Primes primes) {
  Batch batch = {.passes = passes, .primes = primes, .name = "residues", .lock = PTHREAD_MUTEX_INITIALIZER};
  run_batch(&batch);
  double *residues = NEW(passes->pool, double, primes.count);
  for (size_t i = 0; i < batch.partial_count; i++) {
    ensure(batch.partials[i].state == PARTIAL_DONE);
    double *residue = &residues[i / batch.groups];
    *residue = prime_reduce(primes.at[i / batch.groups], *residue + batch.partials[i].value.mantissa);
  }
  return residues;
}
