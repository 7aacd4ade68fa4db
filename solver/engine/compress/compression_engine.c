/* Compression and decimation as an engine. Its cost cannot be foreseen and it cannot pause, so each turn is a fresh try
 * against the clock. */
#include "solver/engine/compress/network_trace.h"
#include "solver/engine/engine.h"

/* The memory for a try that is unlikely to succeed. */
enum { SHORT_TRY_BYTES = 24 << 20 };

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

static Ticks head_start(const Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  if (instance->settings->method == METHOD_ICD) return INFINITY;
  const Ticks by_size = parameters->compression_head_start_variable_ticks * instance->network->variable_count;
  return instance->is_gate_dense ? parameters->compression_try_ticks + by_size : 0;
}

static Ticks delay(const Instance *instance) {
  return instance->goal == GOAL_TRY ? INFINITY : instance_parameters(instance)->compression_delay_ticks;
}

static void *create(Pool *pool, Instance *instance) {
  (void)pool;
  return instance;
}

static Estimate estimate(void *state, const Work *work, Ticks turn) {
  const Instance *instance = state;
  if (is_favoured(instance)) return (Estimate){INFINITY, 0, 1};
  return (Estimate){INFINITY, 0,
                    work->ticks > 0 ? 0 : instance_parameters(instance)->compression_try_ticks / fmax(turn, 1)};
}

static void compress(Pool *pool, void *argument) {
  const Try *try = argument;
  const Instance *instance = try->instance;
  Settings settings = *instance->settings;
  settings.real &= settings.method == METHOD_ICD; /* the SVD is used only on request */
  if (!is_favoured(instance)) settings = (Settings){.seed = settings.seed, .team = settings.team};
  const uint64_t bits = network_bound_bits(instance->network);
  mpq_ptr trace = pool_rationals(pool, 2);
  icd_trace(pool, instance->network, instance->most_bits ? MIN(bits, instance->most_bits) : bits, &settings, trace,
            instance->statistics->pool, instance->statistics);
  value_set_rational(try->sum, trace);
  mpz_set(try->sum->imaginary, mpq_numref(trace + 1));
  try->sum->is_real = settings.real;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Instance *instance = state;
  Statistics *statistics = instance->statistics;
  const Statistics before = *statistics;
  const Limits limits = {worker->budget / TICKS_PER_SECOND, .bytes = is_favoured(instance) ? 0 : SHORT_TRY_BYTES};
  Try try = {instance, worker->sum};
  if (worker->budget == INFINITY) compress(open->pool, &try);
  if (worker->budget == INFINITY || pool_try(open->pool, limits, compress, &try)) {
    pool_close(open->pool);
    return;
  }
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
                                   .create = create,
                                   .estimate = estimate,
                                   .run = run,
                                   .is_indivisible = true,
                                   .delay = delay,
                                   .head_start = head_start};
