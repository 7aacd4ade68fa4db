#include "solver/schedule/pipeline.h"

#include "solver/migration/migration.h"
#include "solver/schedule/portfolio.h"
#include "solver/schedule/variants.h"

/* A checkpoint keeps no component of fewer variables but the largest, and never the grid's, whose network is empty. */
enum { SMALLEST_KEPT = 40 };

/* What the full effort takes when it uses its whole budget for questions to the SAT solver. */
static const Ticks FULL_EFFORT_TICKS = 1e9;

/* An empty record beside the reduction. It tells a resumed count to trace the layout again, for the engine on that. */
static const char RACED[] = "raced";

typedef struct {
  Pool *pool;
  const Layout *layout;
  const Settings *settings;
  Purpose purpose;
  Manner manner;
  const Section *section; /* in which the reduction is kept */
  Pool *reducer_pool;
  Reducer *reducer;
  bool is_given_up;
  bool is_raced; /* by an engine on the traced network */

  Reduction *reduction;
  size_t finished; /* so many of its components */
  Product product; /* of its constant and their traces */
  bool is_zero;
  Circuit *circuit;
  Ticks elapsed; /* on them */

  Schedule schedule;
  Job simplifying;
  Instance *instance; /* of the next component, or null */
  Variants *variants;
} Pipeline;

static void close_component(Pipeline *pipeline) {
  if (pipeline->instance) pool_close(pipeline->instance->pool);
  pipeline->instance = NULL;
  pipeline->variants = NULL;
}

static void start_count(Pipeline *pipeline, Reduction *reduction) {
  Reduction *old = pipeline->reduction;
  close_component(pipeline);
  pipeline->reduction = NULL;
  if (old && old != reduction) pool_close(old->pool);
  pipeline->finished = 0;
  pipeline->elapsed = 0;
  pipeline->is_zero = value_is_zero(reduction->constant);
  pipeline->product = product_create(reduction->pool);
  product_multiply(&pipeline->product, reduction->constant);
  pipeline->reduction = reduction;
  if (pipeline->purpose != PURPOSE_COUNT)
    pipeline->circuit = circuit_create(reduction->pool, &reduction->simple.network, reduction->components);
}

/* Starts the count again from this reduction. Once no further effort is to come, the checkpoint keeps it. */
static void adopt(Pipeline *pipeline, Reduction *reduction) {
  start_count(pipeline, reduction);
  statistics_start_again(pipeline->settings->statistics);
  reduction_report(reduction, pipeline->settings);
  if (reduction->effort < EFFORT_FULL) return;
  if (pipeline->is_raced) section_save(pipeline->section, RACED, &(Record){.pool = pipeline->pool});
  if (pipeline->reducer) reduction_save(reduction, pipeline->section);
  pool_close(pipeline->reducer_pool);
  pipeline->reducer_pool = NULL;
}

/* The full effort eliminates variables even where that widens the network, which serves the search. Its result is set
 * aside if it spoils a contraction that was within reach. */
static void simplify(Pipeline *pipeline) {
  if (!pipeline->reducer) {
    pipeline->reducer_pool = pool_open(pipeline->pool);
    pipeline->reducer = reducer_create(pipeline->reducer_pool, pipeline->layout, pipeline->settings, pipeline->purpose);
  }
  Reduction *present = pipeline->reduction,
            *next = reducer_run(pipeline->reducer, pipeline->pool, present ? present->effort + 1 : EFFORT_LIGHT);
  if (present && next->effort == EFFORT_FULL && reduction_is_harder(next, present, pipeline->settings)) {
    settings_log(pipeline->settings, "the full simplification is set aside, since it makes contraction dearer");
    pool_close(next->pool);
    next = present;
    next->effort = EFFORT_FULL;
  }
  adopt(pipeline, next);
}

/* The time of the finished components counts towards the next effort too. The full effort starts early where it may
 * bring a contraction in reach, which it seldom does in a network with existential variables. */
static Bid simplifying_bid(void *state) {
  const Pipeline *pipeline = state;
  const Parameters *parameters = settings_parameters(pipeline->settings);
  const Reduction *reduction = pipeline->reduction;
  const Network *network = &reduction->simple.network;
  Ticks ticks = effort_ticks(reduction->effort + 1, network, reduction->components.count);
  if (reduction->effort + 1 == EFFORT_FULL && network_has_existential(network))
    ticks =
        fmax(ticks, fmin(parameters->simplifying_literal_ticks * (double)network->literals.count, FULL_EFFORT_TICKS));
  const Ticks owed = parameters->first_slice_scale * ticks - parameters->simplifying_weight * pipeline->elapsed;
  return bid_to_prepare(parameters->simplifying_weight, fmax(owed, 0));
}

static Ticks run_simplifying(void *state, Ticks slice) {
  (void)slice;
  Pipeline *pipeline = state;
  pipeline->is_given_up = pipeline->manner == MANNER_BRIEF && pipeline->reduction->effort + 1 == EFFORT_FULL;
  if (!pipeline->is_given_up) simplify(pipeline);
  return 0;
}

/* Takes the reduction that the checkpoint holds, if any. */
static void start(Pipeline *pipeline, const char *part_label) {
  const Layout *layout = pipeline->layout;
  const Settings *settings = pipeline->settings;
  pipeline->section = reduction_section(pipeline->pool, layout, settings, pipeline->purpose);
  Reduction *reduction = settings->method == METHOD_LATTICE
                             ? reduction_of_grid(pipeline->pool, layout)
                             : reduction_load(pipeline->pool, layout, settings, pipeline->section);
  if (!reduction)
    reduction = migrate_reduction(pipeline->pool, layout, settings, pipeline->purpose, part_label, pipeline->section);
  if (reduction) adopt(pipeline, reduction);
}

/* The network as it is traced, with adders for its sums, or null. Without sums that translation serves the pipeline
 * too. */
static Reduction *trace(Pipeline *pipeline) {
  if (!settings_use(pipeline->settings, TECHNIQUE_SIMULATE)) return NULL;
  Pool *pool = pool_open(pipeline->pool);
  Settings *settings = COPY(pool, Settings, pipeline->settings, 1);
  if (pipeline->layout->sums.count) settings->without |= TECHNIQUE_SUMS;
  Reducer *reducer = reducer_create(pool, pipeline->layout, settings, pipeline->purpose);
  Reduction *reduction = reducer_leave_traced(reducer, pipeline->pool);
  if (pipeline->reduction || pipeline->layout->sums.count) {
    pool_close(pool);
  } else {
    pipeline->reducer_pool = pool;
    pipeline->reducer = reducer;
  }
  return reduction;
}

Instance *pipeline_instance(Pool *pool, const Reduction *reduction, size_t component, const Settings *settings) {
  const NetworkComponent *own = &reduction->components.at[component];
  Instance *instance = instance_create(pool, &own->network, settings, settings->statistics);
  instance->effort = reduction->effort;
  instance->guess = NEW_RAW(instance->pool, uint8_t, own->network.variable_count);
  for (uint32_t i = 0; i < own->network.variable_count; i++)
    instance->guess[i] = reduction->simple.guess[own->origin[i]];
  instance->is_satisfiable = reduction->simple.satisfiable;
  instance->is_narrow = reduction->simple.is_narrow;
  return instance;
}

static Instance *open_instance(Pipeline *pipeline) {
  const Reduction *reduction = pipeline->reduction;
  Instance *instance = pipeline->instance =
      pipeline_instance(reduction->pool, reduction, pipeline->finished, pipeline->settings);
  instance->layout = pipeline->layout;
  const bool is_last = pipeline->finished + 1 == reduction->components.count;
  /* The bound on the whole count holds for a component once all the others are known to have models. */
  instance->most_bits = is_last ? reduction->most_bits : 0;
  instance->is_gate_dense = reduction->is_gate_dense;
  instance->is_recorded = pipeline->purpose != PURPOSE_COUNT;
  instance->is_repeatable = pipeline->manner != MANNER_FASTEST;
  if (reduction->effort == EFFORT_FULL && instance->network->variable_count >= (is_last ? 1 : SMALLEST_KEPT))
    instance_open_section(instance, reduction->label, NULL);
  return instance;
}

static void open_component(Pipeline *pipeline) {
  const Reduction *reduction = pipeline->reduction;
  Instance *instance = open_instance(pipeline);
  schedule_restart(&pipeline->schedule, instance_setup_ticks(instance));
  pipeline->variants = variants_open(&pipeline->schedule, instance, reduction->label);
  if (reduction->effort < EFFORT_FULL) schedule_add(&pipeline->schedule, &pipeline->simplifying);
  variants_collect(pipeline->variants);
}

static void finish_component(Pipeline *pipeline) {
  const Result result = pipeline->instance->result;
  pipeline->is_zero = value_is_zero(result.trace);
  if (pipeline->circuit && !pipeline->is_zero) circuit_add_component(pipeline->circuit, result.dnnf, result.root);
  product_multiply(&pipeline->product, result.trace);
  pipeline->finished++;
  pipeline->elapsed += pipeline->instance->elapsed;
  close_component(pipeline);
}

static bool is_over(const Pipeline *pipeline) {
  return pipeline->is_given_up || pipeline->is_zero ||
         (pipeline->reduction && pipeline->finished == pipeline->reduction->components.count);
}

/* A slice may finish the component, or start the count again from a simpler network. */
static void step(Pipeline *pipeline) {
  if (!pipeline->reduction) simplify(pipeline);
  if (is_over(pipeline)) return;
  if (!pipeline->instance) open_component(pipeline);
  if (!pipeline->instance->result.trace) schedule_run_next(&pipeline->schedule);
  if (pipeline->variants) variants_collect(pipeline->variants);
  if (pipeline->instance && pipeline->instance->result.trace) finish_component(pipeline);
}

/* The whole count from simplified networks is one job beside the engine on the traced network. */
typedef struct {
  Job job;
  Pipeline *pipeline;
  Ticks first_slice;
} Rival;

static Bid rival_bid(void *state) { return bid_to_prepare(1, ((const Rival *)state)->first_slice); }

/* Simplification does not count its ticks, so the clock stands in for them where it may. */
static Ticks run_rival(void *state, Ticks slice) {
  (void)slice;
  const Rival *rival = state;
  Pipeline *pipeline = rival->pipeline;
  const Instance *instance = pipeline->instance;
  const double start = clock_seconds();
  const Ticks before = pipeline->schedule.elapsed;
  step(pipeline);
  if (pipeline->manner == MANNER_FASTEST) return TICKS_PER_SECOND * (clock_seconds() - start);
  return instance && pipeline->instance ? pipeline->schedule.elapsed - before : rival->first_slice;
}

/* Counts the next traced component, in turns with the rival. Returns false if the engine gives up or the rival ends. */
static bool count_traced_component(Pipeline *traced, Rival *rival) {
  Instance *instance = open_instance(traced);
  Member *member = portfolio_open_for_gates(&traced->schedule, instance);
  if (!member) return false;
  member->job.spent = traced->elapsed;
  while (!instance->result.trace && !is_over(rival->pipeline)) schedule_run_next(&traced->schedule);
  if (!instance->result.trace) return false;
  schedule_remove(&traced->schedule, instance->pool);
  finish_component(traced);
  return true;
}

/* Gives the traced network to an engine that needs its gates. If that is the first to finish, the pipeline takes over
 * its result. */
static void try_traced(Pipeline *pipeline) {
  const Settings *settings = pipeline->settings;
  Reduction *reduction = trace(pipeline);
  if (!reduction) return;
  Pipeline traced = {pipeline->pool,    pipeline->layout, settings,
                     pipeline->purpose, pipeline->manner, .schedule = {reduction->pool, .settings = settings}};
  Rival rival = {{"simplifying", NULL, &rival, rival_bid, .run = run_rival},
                 pipeline,
                 effort_ticks(EFFORT_MEDIUM, &reduction->simple.network, 0)};
  start_count(&traced, reduction);
  schedule_restart(&traced.schedule, rival.first_slice);
  schedule_add(&traced.schedule, &rival.job);
  pipeline->is_raced = true;
  while (!is_over(&traced) && count_traced_component(&traced, &rival)) continue;
  pipeline->is_raced = false;
  if (is_over(&traced)) {
    close_component(pipeline);
    if (pipeline->reduction) pool_close(pipeline->reduction->pool);
    traced.reducer_pool = pipeline->reducer_pool;
    *pipeline = traced;
  } else {
    pool_close(reduction->pool);
  }
}

/* The solver's one loop. */
static void count(void *argument) {
  Pipeline *pipeline = argument;
  start(pipeline, NULL);
  if (pipeline->settings->method == METHOD_AUTO && (!pipeline->reduction || section_has(pipeline->section, RACED)))
    try_traced(pipeline);
  while (!is_over(pipeline)) step(pipeline);
}

/* Weights are whole numbers and none is zero, so a component that is known to have a model counts at least 1. It
 * allocates nothing in a pool, since the stop may be for want of memory. */
static void bound_from_below(Pipeline *pipeline, Value *bound) {
  const Reduction *reduction = pipeline->reduction;
  const Instance *instance = pipeline->instance;
  if (pipeline->variants) variants_collect(pipeline->variants);
  value_set_small(bound, instance ? instance->is_satisfiable : reduction->simple.satisfiable);
  if (instance) value_raise(bound, instance->lower_bound);
  if (pipeline->finished + 1 < reduction->components.count && !reduction->simple.satisfiable) value_set_small(bound, 0);
  value_multiply(bound, product_value(&pipeline->product));
}

Outcome pipeline_count(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose, Manner manner) {
  Pipeline *pipeline = &(Pipeline){pool, layout, settings, purpose, manner, .schedule = {pool, .settings = settings}};
  pipeline->simplifying = (Job){"simplifying", NULL, pipeline, simplifying_bid, .run = run_simplifying};
  Value *bound = values_create(pool, 1);
  mpq_ptr lower_bound = pool_rationals(settings->statistics->pool, 1);
  Failure failure;
  if (attempt(count, pipeline, &failure) != STATUS_OK) {
    if (pipeline->reduction) bound_from_below(pipeline, bound);
    /* A circuit for many queries is made without their weights and assumptions, so it bounds none of their counts. */
    if (purpose < PURPOSE_QUERIES && !settings->real &&
        reduction_bound(pipeline->reduction, layout, bound, lower_bound))
      settings->statistics->lower_bound = lower_bound;
    fail_again(&failure);
  }
  if (pipeline->is_given_up) return (Outcome){0};
  pool_close(pipeline->reducer_pool);
  Circuit *circuit = pipeline->is_zero ? NULL : pipeline->circuit;
  if (circuit) circuit_finish(circuit);
  return (Outcome){pipeline->reduction,
                   reduction_count(pool, pipeline->reduction, layout, settings, product_value(&pipeline->product)),
                   circuit};
}

/* What each part would take with the engine that needs gates. It is infinite if that gives up. */
static Ticks traced_part_ticks(const Reduction *traced, const Settings *settings, uint32_t parts) {
  Ticks ticks = 0;
  for (size_t component = 0; component < traced->components.count && ticks < INFINITY; component++) {
    Instance *instance = pipeline_instance(traced->pool, traced, component, settings);
    instance->is_repeatable = instance->is_reproducible = true;
    instance->parts = parts;
    const Member *member = portfolio_open_for_gates(&(Schedule){instance->pool, .settings = settings}, instance);
    ticks += member ? member->left / parts : INFINITY;
    pool_close(instance->pool);
  }
  return ticks;
}

Reduction *pipeline_reduce(Pool *pool, const Layout *layout, const Settings *settings, const char *label,
                           uint32_t parts) {
  Pipeline *pipeline = &(Pipeline){pool, layout, settings, PURPOSE_COUNT, .manner = MANNER_REPEATABLE};
  start(pipeline, label);
  Reduction *traced = pipeline->reduction ? NULL : trace(pipeline);
  if (traced && traced_part_ticks(traced, settings, parts) <= settings_parameters(settings)->part_most_planning_ticks)
    return traced;
  if (traced) pool_close(traced->pool);
  while (!pipeline->reduction || (pipeline->reduction->effort < EFFORT_FULL && !pipeline->is_zero)) simplify(pipeline);
  return pipeline->reduction;
}
