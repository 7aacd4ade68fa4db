/* Dense contraction as an engine. Its cost is known from the plan, and it runs to its end in one slice. */
#include "solver/circuit/leaf.h"
#include "solver/contract/program.h"
#include "solver/engine/engine.h"

#include <inttypes.h>

/* With a checkpoint, a slice costs at most so many multiply-adds, about a second, since a kill loses the slice. */
static const double CHECKPOINT_SLICE_COST = 2e10;

/* The most entries in memory for a recorded plan, and for the plan of parts, which every machine has to afford. */
static const double RECORDED_ENTRIES = 0x1p29, PART_ENTRIES = 0x1p26;

/* Slicing a plan takes this share of the contraction's time, and at most so many ticks. */
static const double FITTING_SHARE = 1.0 / 32;
static const Ticks MOST_FITTING_TICKS = 1e9;

static const char PLAN_RECORD[] = "plan";

typedef struct {
  Instance *instance;
  bool is_resumed; /* the checkpoint holds its plan, and perhaps finished slices */
} Contractor;

/* Opening it makes the first plan, by which most components are contracted at once. One that was begun goes on. */
static Claim claim(const Instance *instance) {
  return (Claim){
      section_has(instance->section, PLAN_RECORD) ? INFINITY : instance_parameters(instance)->contraction_weight, 1};
}

static void *create(Pool *pool, Instance *instance) {
  Contractor contractor = {instance, instance_load_plan(instance, PLAN_RECORD)};
  if (!contractor.is_resumed) instance_decompose(instance);
  if (instance->decomposition.contraction.plan.sliced.count < instance->part_bits)
    fail(STATUS_INPUT, "the checkpoint's plan does not belong to this part");
  return COPY(pool, Contractor, &contractor, 1);
}

static Fit memory_fit(const Contractor *contractor) {
  const Instance *instance = contractor->instance;
  const double copies = instance->settings->real && network_is_complex(instance->network) ? COMPLEX_MEMORY : 1;
  const double entries = (double)pool_room(instance->pool) / sizeof(double) * 0.8 / copies;
  if (instance->is_recorded)
    return (Fit){
        .entries = fmin(entries / 2, RECORDED_ENTRIES), .keeps_all = true, .keeps_slices = contractor->is_resumed};
  return (Fit){.entries = entries,
               .slice_cost = instance->section ? CHECKPOINT_SLICE_COST : 0,
               .keeps_slices = contractor->is_resumed};
}

static void fit_in_memory(const Contractor *contractor) {
  Instance *instance = contractor->instance;
  const Ticks ticks = FITTING_SHARE * instance_contraction_ticks(instance) / instance->parts;
  decomposition_fit(&instance->decomposition, memory_fit(contractor), fmin(ticks, MOST_FITTING_TICKS));
}

/* A plan that is about to run but does not fit in memory is sliced on trial. It may grow twice as dear by that. */
static Ticks estimate(void *state, const Work *work) {
  (void)work;
  const Contractor *contractor = state;
  Instance *instance = contractor->instance;
  const Ticks in_sight = instance_parameters(instance)->horizon * instance->elapsed * instance_threads(instance);
  const Plan plan = instance->decomposition.contraction.plan;
  Ticks left = instance_contraction_ticks(instance);
  if (!contractor->is_resumed && left < in_sight && plan.entries > memory_fit(contractor).entries) {
    fit_in_memory(contractor);
    left = fmax(left, instance_contraction_ticks(instance) / 2);
    instance->decomposition.contraction.plan = plan;
  }
  return left;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Contractor *contractor = state;
  Instance *instance = contractor->instance;
  const Contraction *contraction = &instance->decomposition.contraction;
  fit_in_memory(contractor);
  Record record = {.pool = open->pool};
  if (instance->section) decomposition_save(&instance->decomposition, &record);
  section_save(instance->section, PLAN_RECORD, &record);
  const Plan *plan = &contraction->plan;
  if (instance_contraction_ticks(instance) > TICKS_PER_SECOND / 10)
    settings_log(instance->settings, "contraction: width %" PRIu32 ", 2^%zu slices", plan->width, plan->sliced.count);
  Statistics *statistics = instance->statistics;
  statistics->width = MAX(statistics->width, plan->width);
  statistics->slices += UINT64_C(1) << plan->sliced.count;
  const Portion portion = {instance->part, instance->parts, instance->part_bits};
  if (instance->settings->is_for_draws)
    value_set_small(worker->sum, contraction_has_model(open->pool, contraction, instance->settings, instance->section));
  else
    worker->statistics.primes =
        contraction_trace(open->pool, contraction, portion, instance->settings, instance->section, worker->sum);
  const uint32_t count = instance->network->variable_count;
  if (worker->dnnf) {
    uint32_t *variables = NEW_RAW(open->pool, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) variables[i] = i;
    worker->node = leaf_add(open->pool, worker->dnnf, (Set){variables, count}, contraction, worker->sum);
  }
  worker->ticks += instance_contraction_ticks(instance) / instance->parts / instance_threads(instance);
  pool_close(open->pool);
}

/* Slices cost the same, so a power of two of parts gets one each. Any other number gets several, to even them out. */
static void slice(Instance *instance) {
  const uint32_t parts = instance->parts;
  const Fit fit = {.entries = PART_ENTRIES, .slices = parts & (parts - 1) ? 4.0 * parts : parts};
  decomposition_fit(&instance->decomposition, fit, instance->elapsed / 2);
}

const Engine CONTRACTION_ENGINE = {.name = "contraction",
                                   .phase = "contracting",
                                   .family = FAMILY_CONTRACTION,
                                   .suits = instance_may_contract,
                                   .claim = claim,
                                   .create = create,
                                   .estimate = estimate,
                                   .run = run,
                                   .stored_number = 3,
                                   .is_indivisible = true,
                                   .uses_plan = true,
                                   .reads_tables = true,
                                   .slice = slice};
