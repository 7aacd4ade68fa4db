#include "solver/schedule/pipeline.h"

#include "common/gaussian.h"
#include "common/signals.h"
#include "solver/plan/bicliques.h"
#include "solver/sat/decide.h"
#include "solver/schedule/portfolio.h"
#include "solver/schedule/variants.h"

#include <inttypes.h>

/* With a checkpoint, components of fewer variables are counted again rather than kept. */
enum { SMALLEST_KEPT = 40 };

/* For the length of a try, a component counts as this many literals. */
enum { COMPONENT_LITERALS = 100 };

/* The paper's random model has many Toffolis. A compiled layout has names, or is nearly all routing. */
static bool is_gate_dense(const Layout *layout, const Settings *settings) {
  if (layout->is_dimacs || layout->signals.count || task_is_projected(layout->task) || settings->real) return false;
  double toffolis = 0;
  EACH (run, layout->runs) toffolis += run->kind == VERTEX_TOFFOLI ? run->length : 0;
  return toffolis >= settings_parameters(settings)->gate_dense_share * layout->rows * layout->columns;
}

/* A reversible circuit has no more models than its output boundary has fillings. */
static uint64_t boundary_bits(const Layout *layout) {
  uint64_t bits = 0;
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) bits += layout->output[wire] == '*';
  return task_is_weighted(layout->task) ? 0 : MAX(bits, 1);
}

Pipeline *pipeline_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose, Pool *results) {
  settings_report(settings, "tracing", -1);
  Statistics *statistics = settings->statistics ? settings->statistics : statistics_create(results);
  Pipeline *pipeline = NEW(pool, Pipeline, 1);
  const Words observed = purpose == PURPOSE_OUTPUTS ? signals_output_wires(pool, layout) : (Words){0};
  *pipeline = (Pipeline){pool,
                         settings,
                         statistics,
                         purpose,
                         .translation = translate_observing(pool, layout, observed),
                         .most_bits = boundary_bits(layout)};
  Network *network = &pipeline->translation.network;
  pipeline->is_gate_dense =
      network->variable_count > pipeline->translation.wires.count && is_gate_dense(layout, settings);
  statistics->variables = network->variable_count;
  statistics->clauses = pipeline->given_clauses = network_clause_count(network);
  settings_log(settings, "traced network: %" PRIu32 " variables, %" PRIu32 " clauses", statistics->variables,
               statistics->clauses);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++)
    if (network_weighs_zero(network, literal)) network_add(pool, network, &(Literal){literal ^ 1}, 1);
  return pipeline;
}

/* The variables of the translation that queries will ask about. */
static Words queried_variables(Pool *pool, const Pipeline *pipeline) {
  const Translation *translation = &pipeline->translation;
  Words variables = {0};
  EACH (literal, translation->outputs)
    if (*literal < OUTPUT_FALSE) PUSH(pool, variables, literal_variable(*literal));
  const bool has_inputs = pipeline->purpose == PURPOSE_MARGINALS || pipeline->purpose >= PURPOSE_QUERIES;
  for (uint32_t i = 0; has_inputs && i < translation->wires.count; i++)
    if (translation->network.roles[i] == ROLE_PROJECTED) PUSH(pool, variables, i);
  return variables;
}

static void create_simplifier(Pipeline *pipeline) {
  Pool *pool = pipeline->simplifier_pool = pool_open(pipeline->pool);
  const Words kept = queried_variables(pool, pipeline);
  pipeline->simplifier = simplifier_create(pool, &pipeline->translation.network, 0, pipeline->settings);
  EACH (variable, kept)
    simplifier_keep(pipeline->simplifier, *variable, pipeline->purpose >= PURPOSE_QUERIES ? KEEP_VALUE : KEEP_SHARE);
}

/* Queried variables stay projected even where others define them. The shown inputs define all other counted variables,
 * so for an export those can be made existential, and the search then never branches on them. */
static void project_queried_variables(const Pipeline *pipeline) {
  const Network *network = &pipeline->simple.network;
  const Words queried = queried_variables(pipeline->level_pool, pipeline);
  if (pipeline->purpose == PURPOSE_EXPORT) memset(network->roles, ROLE_EXISTENTIAL, network->variable_count);
  EACH (variable, queried) {
    const Literal image = pipeline->simple.images[*variable];
    if (image < IMAGE_TRUE) network->roles[literal_variable(image)] = ROLE_PROJECTED;
  }
}

static void split_into_components(Pipeline *pipeline) {
  Statistics *statistics = pipeline->statistics;
  pipeline->components = network_split(pipeline->level_pool, &pipeline->simple.network);
  pipeline->values = values_create(pipeline->level_pool, pipeline->components.count + 1);
  Value *factor = &pipeline->values[pipeline->components.count];
  value_set(factor, pipeline->simple.factor);
  factor->is_real = pipeline->settings->real;
  pipeline->free = network_weigh_free(pipeline->level_pool, &pipeline->simple.network, factor);
  pipeline->instances = NEW(pipeline->level_pool, Instance *, pipeline->components.count + 1);
  statistics->simple_clauses = network_clause_count(&pipeline->simple.network);
  statistics->simple_variables = 0;
  EACH (component, pipeline->components) statistics->simple_variables += component->network.variable_count;
}

static void log_sizes(const Pipeline *pipeline, const char *effort) {
  uint32_t roles[ROLE_EXISTENTIAL + 1] = {0};
  if (!pipeline->settings->log) return;
  EACH (component, pipeline->components)
    for (uint32_t i = 0; i < component->network.variable_count; i++) roles[component->network.roles[i]]++;
  settings_log(pipeline->settings,
               "%s simplification: %" PRIu32 " variables (%" PRIu32 " defined, %" PRIu32 " existential), %" PRIu32
               " clauses, components: %zu",
               effort, pipeline->statistics->simple_variables, roles[ROLE_DEFINED], roles[ROLE_EXISTENTIAL],
               pipeline->statistics->simple_clauses, pipeline->components.count);
}

static void simplify(Pipeline *pipeline, Effort effort) {
  static const char *const EFFORTS[] = {"light", "medium", "full"};
  const Settings *settings = pipeline->settings;
  Statistics *statistics = pipeline->statistics;
  settings_report(settings, "simplifying", -1);
  statistics_time(statistics, &statistics->simplify_seconds);
  if (!pipeline->simplifier) create_simplifier(pipeline);
  pipeline->instances = NULL;
  pipeline->finished = 0;
  pool_close(pipeline->level_pool);
  pipeline->level_pool = pool_open(pipeline->pool);
  pipeline->simple = simplifier_run(pipeline->simplifier, pipeline->level_pool, effort);
  statistics_time(statistics, NULL);
  pipeline->is_zero = pipeline->simple.unsatisfiable;
  if (pipeline->is_zero) {
    settings_log(settings, "%s simplification: no model", EFFORTS[effort]);
    return;
  }
  project_queried_variables(pipeline);
  if (effort > EFFORT_LIGHT && settings_use(settings, TECHNIQUE_COMPRESS))
    bicliques_compress(pipeline->level_pool, &pipeline->simple.network, &pipeline->simple.guess);
  split_into_components(pipeline);
  log_sizes(pipeline, EFFORTS[effort]);
}

/* What the largest component takes to contract after a short search for a plan. It is infinite unless the component is
 * small and narrow enough for such a search to say anything. */
static Ticks quick_contraction_ticks(const Pipeline *pipeline) {
  enum { WIDEST = 48, MOST_VARIABLES = 3000, PLANNING_TICKS = 5000000 };
  if (pipeline->is_zero || !pipeline->components.count) return 0;
  const Instance *instance = pipeline_instance(pipeline, pipeline->level_pool, pipeline->components.count - 1);
  Ticks ticks = INFINITY;
  if (instance_may_contract(instance) && instance->network->variable_count <= MOST_VARIABLES) {
    Decomposition decomposition =
        decomposition_create(instance->pool, instance->network, true, (AnnealOptions){.chains = 1}, 0);
    if (decomposition.order_width <= WIDEST) {
      decomposition_improve(&decomposition, PLANNING_TICKS);
      ticks = decomposition_ticks(&decomposition, false);
    }
  }
  pool_close(instance->pool);
  return ticks;
}

/* The full effort eliminates variables even where that widens the network, which serves the search. If it spoils a
 * contraction that was within reach, the simplification is done again without it. */
void pipeline_simplify(Pipeline *pipeline, Effort effort) {
  static const Ticks WITHIN_REACH = 1e14; /* about a day, which more planning often brings down to minutes */
  const Ticks before = effort == EFFORT_FULL && pipeline->level_pool ? quick_contraction_ticks(pipeline) : INFINITY;
  const uint32_t variables = pipeline->statistics->simple_variables;
  simplify(pipeline, effort);
  if (before > WITHIN_REACH || variables == pipeline->statistics->simple_variables) return;
  if (quick_contraction_ticks(pipeline) <= settings_parameters(pipeline->settings)->simplification_most_harm * before)
    return;
  settings_log(pipeline->settings, "full simplification is undone, since it makes contraction dearer");
  pool_close(pipeline->simplifier_pool);
  pipeline->simplifier = NULL;
  simplify(pipeline, EFFORT_LIGHT);
  simplify(pipeline, EFFORT_MEDIUM);
}

Instance *pipeline_instance(const Pipeline *pipeline, Pool *pool, size_t component) {
  const NetworkComponent *own = &pipeline->components.at[component];
  Instance *instance = instance_create(pool, &own->network, pipeline->settings, pipeline->statistics);
  instance->guess = NEW_RAW(instance->pool, uint8_t, own->network.variable_count);
  for (uint32_t i = 0; i < own->network.variable_count; i++)
    instance->guess[i] = pipeline->simple.guess[own->origin[i]];
  instance->is_satisfiable = pipeline->simple.satisfiable;
  instance->is_recorded = pipeline->purpose != PURPOSE_COUNT;
  instance->is_repeatable = pipeline->is_repeatable;
  instance->is_gate_dense = pipeline->is_gate_dense;
  /* The bound on the whole count holds for a component once all the others are known to have models. */
  instance->most_bits = component + 1 == pipeline->components.count ? pipeline->most_bits : 0;
  return instance;
}

/* Tells apart the kinds of work on one component in a checkpoint. */
static const char *section_purpose(const Pipeline *pipeline) {
  const bool real = pipeline->settings->real;
  if (pipeline->purpose == PURPOSE_COUNT) return real ? "real" : "exact";
  return pipeline->purpose >= PURPOSE_QUERIES ? "recorded without leaves" : real ? "recorded real" : "recorded";
}

/* Counts the components in order, within a budget for all of them. */
static bool count_components(Pipeline *pipeline, Effort effort, Ticks budget) {
  const Settings *settings = pipeline->settings;
  pipeline->is_repeatable =
      pipeline->purpose == PURPOSE_SAMPLES || (pipeline->purpose != PURPOSE_COUNT && budget < INFINITY);
  for (size_t c = 0; c < pipeline->components.count && !pipeline->is_zero; pipeline->finished = ++c) {
    Instance *instance = pipeline->instances[c] = pipeline_instance(pipeline, pipeline->level_pool, c);
    Value *value = &pipeline->values[c];
    if (settings->method == METHOD_ICD && network_has_existential(instance->network))
      fail(STATUS_USAGE, "the method icd cannot project: hidden variables remain, so use the method auto");
    if (!((effort == EFFORT_LIGHT || settings->method == METHOD_ICD) && portfolio_head_start(instance, value))) {
      if (budget < INFINITY)
        instance->goal = GOAL_TRY;
      else if (instance->network->variable_count >= SMALLEST_KEPT)
        instance->section =
            section_open(instance->pool, settings->checkpoint, instance->network, section_purpose(pipeline), NULL);
      if (budget == INFINITY && !instance->is_recorded && settings->method != METHOD_ICD)
        variants_count(instance, section_purpose(pipeline), value);
      else if (!portfolio_count(instance, budget, value))
        return false;
      if (budget < INFINITY) budget -= instance->elapsed;
    }
    pipeline->is_zero = value_is_zero(value);
    if (!instance->is_recorded) pool_close(instance->pool);
  }
  return true;
}

static Ticks try_ticks(const Pipeline *pipeline, Effort effort) {
  const Parameters *parameters = settings_parameters(pipeline->settings);
  const double size =
      (double)(pipeline->simple.network.literals.count + COMPONENT_LITERALS * pipeline->components.count);
  if (effort == EFFORT_LIGHT) return parameters->light_try_ticks + parameters->light_try_literal_ticks * size;
  return effort == EFFORT_MEDIUM ? parameters->medium_try_ticks + parameters->medium_try_literal_ticks * size
                                 : INFINITY;
}

static void count_with_growing_effort(void *argument) {
  Pipeline *pipeline = argument;
  for (Effort effort = EFFORT_LIGHT; !pipeline->only_tries || effort < EFFORT_FULL; effort++) {
    pipeline_simplify(pipeline, effort);
    if (pipeline->is_zero) return;
    /* The paper's method needs more than the light effort only to get rid of existential variables. */
    if (pipeline->settings->method == METHOD_ICD && network_has_existential(&pipeline->simple.network)) {
      simplify(pipeline, EFFORT_FULL);
      if (pipeline->is_zero) return;
    }
    statistics_start_try(pipeline->statistics);
    if (count_components(pipeline, effort, try_ticks(pipeline, effort))) return;
  }
}

/* Weights are whole numbers and none is zero, so a component that is known to have a model counts at least 1. It
 * allocates nothing in a pool, since the stop may be for want of memory. */
static void bound_from_below(const Pipeline *pipeline, Value *bound, mpq_ptr result) {
  const size_t count = pipeline->components.count;
  const Instance *instance = pipeline->instances[pipeline->finished];
  value_set_small(bound, instance ? instance->is_satisfiable : pipeline->simple.satisfiable);
  if (instance) value_raise(bound, instance->lower_bound);
  if (pipeline->finished + 1 < count && !pipeline->simple.satisfiable) value_set_small(bound, 0);
  for (size_t c = 0; c < pipeline->finished; c++) value_multiply(bound, &pipeline->values[c]);
  value_multiply(bound, &pipeline->values[count]);
  value_to_rational(bound, result);
  mpq_mul(result, result, pipeline->translation.scale);
}

bool pipeline_count(Pipeline *pipeline) {
  Statistics *statistics = pipeline->statistics;
  Value *bound = values_create(pipeline->pool, 1);
  mpq_ptr result = pool_rationals(statistics->pool, 1);
  Failure failure;
  if (attempt(count_with_growing_effort, pipeline, &failure) == STATUS_OK)
    return pipeline->is_zero || pipeline->finished == pipeline->components.count;
  /* A record for many queries is made without their weights and assumptions, so it bounds none of their counts. */
  if (pipeline->purpose < PURPOSE_QUERIES && !pipeline->settings->real &&
      !network_has_negative_weight(&pipeline->translation.network) && mpq_sgn(pipeline->translation.scale) >= 0 &&
      !mpq_sgn(pipeline->translation.scale + 1)) {
    if (pipeline->instances) bound_from_below(pipeline, bound, result);
    statistics->lower_bound = result;
  }
  fail_again(&failure);
}

bool pipeline_is_satisfiable(const Pipeline *pipeline) {
  Network network = pipeline->translation.network;
  if (!network.weights) return false;
  if (pipeline->given_clauses == network_clause_count(&network) && pipeline->simple.unsatisfiable) return false;
  network.ends.count = pipeline->given_clauses;
  network.literals.count = pipeline->given_clauses ? LAST(network.ends) : 0;
  uint8_t *model = NEW(pipeline->pool, uint8_t, network.variable_count);
  return sat_decide(pipeline->pool, &network, UINT64_MAX, model) == VERDICT_SATISFIABLE;
}

Count pipeline_result(Pool *pool, const Pipeline *pipeline) {
  Count count = {.value = pool_rationals(pool, 2), .statistics = pipeline->statistics};
  if (!pipeline->is_zero) {
    const size_t factors = pipeline->components.count + 1;
    Value *values = values_create(pipeline->level_pool, factors);
    for (size_t i = 0; i < factors; i++) value_set(&values[i], &pipeline->values[i]);
    values_multiply(pool, values, factors);
    value_to_gaussian(values, count.value);
  }
  count.satisfiable = !gaussian_is_zero(count.value) || pipeline_is_satisfiable(pipeline);
  gaussian_multiply(count.value, pipeline->translation.scale);
  return count;
}
