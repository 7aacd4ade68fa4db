/* Primes are dealt into batches, each of which traces the mesh once with a lane for each of its primes. */
#include "solver/engine/compress/trace.h"

#include "solver/algebra/real.h"
#include "solver/engine/compress/slice.h"

#include <string.h>

#define QUICK_SECONDS 0.25

enum {
  WORK_BYTES = 32, /* for each entry, to unfold a tensor */
  FEWEST_ENTRIES = 64,
  MOST_ENTRIES = 1 << 28
};

/* A tensor may take one part in `share` of the room. Its neighbours, the products in the making and the slices that
 * wait take the rest. That does not bound their sum, so if memory runs out the work starts again from the next row. */
static const struct {
  uint32_t lanes, share;
} RETREATS[] = {{FIELD_LANES, 2}, {FIELD_LANES, 4}, {FIELD_LANES, 8}, {6, 32}, {1, 256}};

typedef struct {
  Pool *pool;
  const Problem *problem;
  const Settings *settings;
  Primes primes;
  double *residues;
  mpq_ptr trace;
  size_t batches, lanes, room; /* the most lanes of a batch, and the room for one of its tensors */
  Pool *results;
  Statistics *statistics;
  atomic_bool reporting;
  _Atomic uint64_t done; /* in units of 2^-32 of a batch */
} Tracing;

static void report(void *context, double share) {
  Tracing *tracing = context;
  atomic_fetch_add(&tracing->done, (uint64_t)ldexp(share, 32));
  if (atomic_exchange(&tracing->reporting, true)) return;
  settings_report(tracing->settings, tracing->problem->name,
                  ldexp((double)tracing->done, -32) / (double)tracing->batches);
  atomic_store(&tracing->reporting, false);
}

/* Only its first two bits are kept, so that a resumed run with about the same room makes the same slices. */
static size_t most_entries(const Tracing *tracing, size_t lanes) {
  const size_t entries = MIN(MAX(tracing->room / (WORK_BYTES + lanes * sizeof(double)), FEWEST_ENTRIES), MOST_ENTRIES);
  const uint32_t dropped = bits_for(entries + 1) - 2U;
  return entries >> dropped << dropped;
}

static Scalar trace_over(Tracing *tracing, Field field, bool with_statistics) {
  const Problem *problem = tracing->problem;
  double patience = problem->patience;
  const Job job = {field,
                   tracing->settings,
                   tracing->settings->seed,
                   most_entries(tracing, 1),
                   tracing->results,
                   with_statistics ? tracing->statistics : NULL,
                   patience > 0 ? &patience : NULL,
                   most_entries(tracing, field.lanes)};
  Pool *pool = pool_open(tracing->pool);
  const Slicing slicing = {problem->decimate, problem->name, QUICK_SECONDS, report, tracing};
  const Scalar trace = slice_trace(pool, problem->build(pool, &job, problem->source), &slicing);
  pool_close(pool);
  return trace;
}

static void trace_batch(void *argument, size_t batch, uint32_t worker) {
  (void)worker;
  Tracing *tracing = argument;
  const size_t count = tracing->primes.count, first = count * batch / tracing->batches;
  const uint32_t lanes = (uint32_t)(count * (batch + 1) / tracing->batches - first);
  const Scalar trace = trace_over(tracing, field_modular(tracing->primes.at + first, lanes), batch == 0);
  memcpy(tracing->residues + first, trace.lanes, lanes * sizeof(double));
}

double trace_modulo(Pool *pool, const Problem *problem, const Settings *settings, Prime prime) {
  Tracing tracing = {.pool = pool,
                     .problem = problem,
                     .settings = settings,
                     .batches = 1,
                     .room = pool_room(pool) / RETREATS[2].share};
  return trace_over(&tracing, field_modular(&prime, 1), false).lanes[0];
}

/* Another seed makes the schedule by cost take another way. */
static void verify(Pool *pool, Problem problem, Settings settings, mpz_srcptr trace) {
  const Prime prime = prime_fresh(settings.seed++);
  problem.decimate = decimate_cheapest;
  problem.patience = 0;
  if (prime_reduce(prime, trace_modulo(pool, &problem, &settings, prime) - prime_residue(prime, trace)) != 0)
    fail(STATUS_INTERNAL, "the count differs from its recount modulo %.0f", prime.p);
}

static void trace_exactly(Tracing *tracing, Team *team, mpz_ptr trace) {
  const Problem *problem = tracing->problem;
  Pool *pool = tracing->pool;
  const uint64_t bits = problem->bits + problem->may_be_negative;
  tracing->primes = primes_for_bits(pool, bits);
  tracing->residues = NEW(pool, double, tracing->primes.count);
  tracing->batches = (tracing->primes.count + tracing->lanes - 1) / tracing->lanes;
  tracing->room /= MIN(tracing->batches, team_size(team));
  tracing->statistics->primes = MAX(tracing->statistics->primes, (uint32_t)tracing->primes.count);
  team_for(team, tracing->batches, trace_batch, tracing);
  mpz_ptr lowest = pool_integers(pool, 1);
  mpz_set_si(lowest, problem->may_be_negative ? -1 : 0);
  mpz_mul_2exp(lowest, lowest, problem->bits);
  primes_combine(tracing->primes, tracing->residues, lowest, bits, trace);
  if (tracing->settings->verify) verify(pool, *problem, *tracing->settings, trace);
}

static void trace_once(void *argument) {
  Tracing *tracing = argument;
  tracing->batches = 1;
  tracing->done = 0;
  mpq_set_ui(tracing->trace, 0, 1);
  if (tracing->settings->real) {
    const Scalar scalar = trace_over(tracing, field_real(), true);
    real_to_rational(real_of(scalar.lanes[0], scalar.exponent), tracing->trace);
  } else {
    trace_exactly(tracing, tracing->lanes > 1 ? tracing->settings->team : NULL, mpq_numref(tracing->trace));
  }
}

void trace_problem(Pool *pool, const Problem *problem, const Settings *settings, mpq_ptr trace, Pool *results,
                   Statistics *statistics) {
  Tracing tracing = {
      .problem = problem, .settings = settings, .trace = trace, .results = results, .statistics = statistics};
  const size_t records = statistics->sweeps.count;
  settings_report(settings, problem->name, -1);
  for (size_t row = 0;; row++) {
    tracing.lanes = RETREATS[row].lanes;
    tracing.room = pool_room(pool) / RETREATS[row].share;
    tracing.pool = pool_open(pool);
    Failure failure;
    const Status status = attempt(trace_once, &tracing, &failure);
    pool_close(tracing.pool);
    if (status == STATUS_OK) return;
    if (status != STATUS_MEMORY || row + 1 == LENGTH(RETREATS)) fail_again(&failure);
    statistics->sweeps.count = records;
  }
}
