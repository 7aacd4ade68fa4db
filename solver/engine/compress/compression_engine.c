/* Compression and decimation as an engine. Its cost cannot be foreseen and it cannot pause, so each slice is a fresh
 * try against the clock. */
#include "solver/engine/compress/network_trace.h"
#include "solver/engine/engine.h"

/* The memory for a try that is unlikely to succeed. */
enum { SHORT_TRY_BYTES = 24 << 20 };

/* Compression collapses most networks at once or not at all, so it gets one try of the first length. On a gate-dense
 * layout it goes first, with so many more ticks for each variable: several times what the paper's model needs. */
static const Ticks TRY_TICKS = 1e8, HEAD_START_VARIABLE_TICKS = 5e6;

typedef struct {
  const Instance *instance;
  Value *sum;
} Try;

static bool suits(const Instance *instance) {
  if (instance->is_recorded || instance->is_reproducible || network_has_existential(instance->network)) return false;
  return instance->settings->method == METHOD_ICD || settings_use(instance->settings, TECHNIQUE_COMPRESS);
}

static bool is_favoured(const Instance *instance) {
  return instance->settings->method == METHOD_ICD || instance->is_gate_dense;
}

static Claim claim(const Instance *instance) {
  if (instance->settings->method == METHOD_ICD) return (Claim){INFINITY, 1};
  if (instance->is_gate_dense && instance->effort == EFFORT_LIGHT && instance->elapsed == 0)
    return (Claim){INFINITY, TRY_TICKS + HEAD_START_VARIABLE_TICKS * instance->network->variable_count};
  return (Claim){instance->effort == EFFORT_FULL ? instance_parameters(instance)->compression_weight : 0, TRY_TICKS};
}

static Ticks estimate(void *instance, const Work *work) {
  return is_favoured(instance) || work->ticks == 0 ? UNKNOWN_TICKS : INFINITY;
}

static void compress(Pool *pool, void *argument) {
  const Try *try = argument;
  const Instance *instance = try->instance;
  Settings settings = *instance->settings;
  settings.real &= settings.method == METHOD_ICD; /* the SVD is used only on request */
  if (!is_favoured(instance)) settings = (Settings){.seed = settings.seed, .team = settings.team};
  const uint64_t bits = network_bound_bits(instance->network);
  icd_trace(pool, instance->network, instance->most_bits ? MIN(bits, instance->most_bits) : bits, &settings, try->sum,
            instance->statistics);
  try->sum->is_real = settings.real;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Instance *instance = state;
  Statistics *statistics = instance->statistics;
  const Statistics before = *statistics;
  const Limits limits = {worker->budget / TICKS_PER_SECOND, .bytes = is_favoured(instance) ? 0 : SHORT_TRY_BYTES};
  Try try = {instance, worker->sum};
  const bool is_alone = instance->settings->method == METHOD_ICD;
  if (is_alone) compress(open->pool, &try);
  if (is_alone || pool_try(open->pool, limits, compress, &try)) {
    pool_close(open->pool);
    return;
  }
  value_set_small(worker->sum, 0);
  statistics->sweeps.count = before.sweeps.count;
  statistics->largest_bond = before.largest_bond;
  statistics->primes = before.primes;
  statistics->slices = before.slices;
  worker->ticks = worker->budget;
  worker->push(worker, open);
}

const Engine COMPRESSION_ENGINE = {.name = "compression",
                                   .phase = "icd",
                                   .family = FAMILY_COMPRESSION,
                                   .suits = suits,
                                   .claim = claim,
                                   .estimate = estimate,
                                   .run = run,
                                   .method = METHOD_ICD,
                                   .is_indivisible = true};
