/* The primes are divided into batches. Each batch takes one pass, which computes modulo all its primes side by side. */
#include "solver/engine/compress/trace_passes.h"

#include "solver/algebra/real.h"
#include "solver/engine/compress/bond_slicing.h"

#include <string.h>

#define QUICK_SECONDS 0.25 /* a slice that took less is cheaper to recompute than to save */

enum {
  WORK_BYTES = 32,     /* for each entry, to unfold a tensor */
  FEWEST_ENTRIES = 64, /* the range of the limit on one tensor's entries */
  MOST_ENTRIES = 1 << 28
};

/* A tensor may take 1/`share` of the free memory. The rest is for its neighbours, unfinished products and waiting
 * slices. Nothing bounds their sum, so if memory runs out, the work starts again with the next row of this table. */
static const struct {
  uint32_t lanes, share;
} MEMORY_LEVELS[] = {{FIELD_LANES, 2}, {FIELD_LANES, 4}, {FIELD_LANES, 8}, {6, 32}, {1, 256}};

typedef struct {
  Pool *pool;
  const TraceInput *input;
  const Settings *settings;
  Primes primes;
  double *residues;
  Value *trace;
  size_t batches, lanes, room; /* the most primes of a batch, and the bytes for one of its tensors */
  Statistics *statistics;
  atomic_bool reporting;
  _Atomic uint64_t done; /* in units of 2^-32 of a batch */
} Passes;

static void report(void *context, double share) {
  Passes *passes = context;
  atomic_fetch_add(&passes->done, (uint64_t)ldexp(share, 32));
  if (atomic_exchange(&passes->reporting, true)) return;
  settings_report(passes->settings, passes->input->name, ldexp((double)passes->done, -32) / (double)passes->batches);
  atomic_store(&passes->reporting, false);
}

/* The limit on a tensor's entries. It is rounded down to two significant bits, so that a resumed run with about the
 * same memory makes the same slices. */
static size_t most_entries(const Passes *passes, size_t lanes) {
  const size_t entries = MIN(MAX(passes->room / (WORK_BYTES + lanes * sizeof(double)), FEWEST_ENTRIES), MOST_ENTRIES);
  const uint32_t dropped = bits_for(entries + 1) - 2U;
  return entries >> dropped << dropped;
}

/* Without a limit, more than a pass could make in years, and few enough for a double to count them down. */
static double entries_allowed(const TraceInput *input) {
  return input->entries_left > 0 ? input->entries_left : 0x1p56;
}

/* Points to `entries_left`, which it sets. */
static SparsePass pass_of(const Passes *passes, Field field, double *entries_left) {
  *entries_left = entries_allowed(passes->input);
  return (SparsePass){.field = field,
                      .settings = passes->settings,
                      .limit = most_entries(passes, 1),
                      .entries_left = entries_left,
                      .wide_limit = most_entries(passes, field.lanes)};
}

/* `statistics` may be null. Sets `entries_left` to how many more entries the merges could have made. */
static Scalar run_pass(Passes *passes, Field field, Statistics *statistics, double *entries_left) {
  const TraceInput *input = passes->input;
  SparsePass pass = pass_of(passes, field, entries_left);
  pass.statistics = statistics;
  Pool *pool = pool_open(passes->pool);
  const BondSlicing slicing = {input->decimate, input->name, QUICK_SECONDS, report, passes};
  const Scalar trace = trace_by_slices(pool, input->build(pool, &pass, input->source), &slicing);
  pool_close(pool);
  return trace;
}

static void trace_batch(void *argument, size_t batch, uint32_t worker) {
  (void)worker;
  Passes *passes = argument;
  const size_t count = passes->primes.count, first = count * batch / passes->batches;
  const uint32_t lanes = (uint32_t)(count * (batch + 1) / passes->batches - first);
  const Scalar trace = run_pass(passes, field_modular(passes->primes.at + first, lanes),
                                batch ? NULL : passes->statistics, &(double){0});
  memcpy(passes->residues + first, trace.lanes, lanes * sizeof(double));
}

static Passes single_pass(Pool *pool, const TraceInput *input, const Settings *settings) {
  return (Passes){.pool = pool,
                  .input = input,
                  .settings = settings,
                  .batches = 1,
                  .room = pool_room(pool) / MEMORY_LEVELS[2].share};
}

Residue trace_modulo(Pool *pool, const TraceInput *input, const Settings *settings, Prime prime) {
  Passes passes = single_pass(pool, input, settings);
  double entries_left = 0;
  const double residue = run_pass(&passes, field_modular(&prime, 1), NULL, &entries_left).lanes[0];
  return (Residue){residue, 0, entries_allowed(input) - entries_left};
}

typedef struct {
  const TraceInput *input;
  const SparsePass *pass;
  Residue *result;
  bool fits;
} OpenPass;

static void run_open(Pool *pool, void *argument) {
  OpenPass *open = argument;
  SparseNetwork *network = open->input->build(pool, open->pass, open->input->source);
  open->fits = open->input->decimate(network, &(Pair){0});
  *open->result = (Residue){network->zero ? 0 : network->scalar.lanes[0], network->open_values,
                            entries_allowed(open->input) - *open->pass->entries_left};
}

bool trace_open(Pool *pool, const TraceInput *input, const Settings *settings, Prime prime, Residue *result) {
  const Passes passes = single_pass(pool, input, settings);
  double entries_left = 0;
  const SparsePass pass = pass_of(&passes, field_modular(&prime, 1), &entries_left);
  OpenPass open = {input, &pass, result, false};
  return pool_try(pool, (Limits){0}, run_open, &open) && open.fits;
}

static void trace_exactly(Passes *passes, Team *team) {
  const TraceInput *input = passes->input;
  Pool *pool = passes->pool;
  const uint64_t bits = input->bits + input->may_be_negative;
  passes->primes = input->is_complex ? primes_for_gaussian(pool, input->bits) : primes_for_bits(pool, bits);
  passes->residues = NEW(pool, double, passes->primes.count);
  passes->batches = (passes->primes.count + passes->lanes - 1) / passes->lanes;
  passes->room /= MIN(passes->batches, team_size(team));
  passes->statistics->primes = MAX(passes->statistics->primes, (uint32_t)passes->primes.count);
  team_for(team, passes->batches, trace_batch, passes);
  Value *trace = passes->trace;
  if (input->is_complex) {
    primes_combine_gaussian(pool, passes->primes, passes->residues, input->bits, trace->digits, trace->imaginary);
    return;
  }
  mpz_ptr lowest = pool_integers(pool, 1);
  mpz_set_si(lowest, input->may_be_negative ? -1 : 0);
  mpz_mul_2exp(lowest, lowest, input->bits);
  primes_combine(passes->primes, passes->residues, lowest, bits, trace->digits);
}

static void trace_once(void *argument) {
  Passes *passes = argument;
  passes->batches = 1;
  passes->done = 0;
  value_set_small(passes->trace, 0);
  if (passes->settings->real && !passes->input->is_complex) {
    const Scalar scalar = run_pass(passes, field_real(), passes->statistics, &(double){0});
    value_set_unrounded(passes->trace, real_of(scalar.lanes[0], scalar.exponent));
  } else {
    trace_exactly(passes, passes->lanes > 1 ? passes->settings->team : NULL);
  }
}

void trace_compute(Pool *pool, const TraceInput *input, const Settings *settings, Value *trace,
                   Statistics *statistics) {
  Passes passes = {.input = input, .settings = settings, .trace = trace, .statistics = statistics};
  const size_t records = statistics->sweeps.count;
  settings_report(settings, input->name, -1);
  for (size_t level = 0;; level++) {
    passes.lanes = MEMORY_LEVELS[level].lanes;
    passes.room = pool_room(pool) / MEMORY_LEVELS[level].share;
    passes.pool = pool_open(pool);
    Failure failure;
    const Status status = attempt(trace_once, &passes, &failure);
    pool_close(passes.pool);
    if (status == STATUS_OK) return;
    if (status != STATUS_MEMORY || level + 1 == LENGTH(MEMORY_LEVELS)) fail_again(&failure);
    statistics->sweeps.count = records;
  }
}
