#include "solver/simplify/reduction.h"

#include "common/gaussian.h"
#include "common/signals.h"
#include "solver/checkpoint/fingerprint.h"
#include "solver/plan/bicliques.h"
#include "solver/plan/decomposition.h"
#include "solver/sat/decide.h"
#include "solver/simplify/counters.h"
#include "solver/simplify/tables.h"
#include "solver/sums/sums.h"

#include <inttypes.h>

struct Reducer {
  Pool *pool;
  const Layout *layout;
  const Settings *settings;
  Purpose purpose;
  Translation translation;
  Polynomial polynomial;
  Words queried; /* the translation's variables that queries will ask about */
  Simplifier *simplifier;
};

static const char RECORD[] = "reduction";

/* The variables of the watched input wires that are free. */
static void add_watched(Pool *pool, const Translation *translation, Words watched, uint32_t wires, Words *variables) {
  bool *is_watched = NEW(pool, bool, wires);
  EACH (wire, watched) is_watched[*wire] = true;
  for (uint32_t i = 0; i < translation->wires.count; i++)
    if (is_watched[translation->wires.at[i]]) PUSH(pool, *variables, i);
  EACH (variable, *variables)
    if (translation->network.roles[*variable] == ROLE_EXISTENTIAL)
      fail(STATUS_USAGE,
           "the cost depends on a variable that is not shown, so a model of the projection has no one cost");
}

static Words queried_variables(Pool *pool, const Translation *translation, Purpose purpose) {
  Words variables = {0};
  EACH (literal, translation->outputs)
    if (*literal < OUTPUT_FALSE) PUSH(pool, variables, literal_variable(*literal));
  const bool has_inputs = purpose == PURPOSE_MARGINALS || purpose == PURPOSE_QUERIES || purpose == PURPOSE_EXPORT;
  for (uint32_t i = 0; has_inputs && i < translation->wires.count; i++)
    if (translation->network.roles[i] == ROLE_PROJECTED) PUSH(pool, variables, i);
  return variables;
}

static void start_simplifier(Reducer *reducer) {
  const Network *network = &reducer->translation.network;
  reducer->simplifier = simplifier_create(reducer->pool, network, reducer->settings);
  EACH (variable, reducer->queried)
    simplifier_keep(reducer->simplifier, *variable, reducer->purpose >= PURPOSE_QUERIES ? KEEP_VALUE : KEEP_SHARE);
  EACH (table, network->tables)
    for (uint32_t i = 0; i < table->rank; i++) simplifier_keep(reducer->simplifier, table->at[i], KEEP_VALUE);
}

Reducer *reducer_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose) {
  settings_report(settings, "tracing", -1);
  const Words observed = purpose == PURPOSE_OUTPUTS ? signals_output_wires(pool, layout)
                         : purpose == PURPOSE_COSTS ? settings->watched->outputs
                                                    : (Words){0};
  Reducer reducer = {pool, layout, settings, .purpose = purpose};
  const SumGoal goal = purpose != PURPOSE_COUNT ? GOAL_RECORD : settings->real ? GOAL_COUNT : GOAL_EXACT_COUNT;
  reducer.translation = sums_translate(pool, layout, observed, settings, goal, &reducer.polynomial);
  Network *network = &reducer.translation.network;
  settings->statistics->variables = network->variable_count;
  settings->statistics->clauses = network_clause_count(network);
  settings_log(settings, "traced network: %" PRIu32 " variables, %" PRIu32 " clauses", network->variable_count,
               network_clause_count(network));
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++)
    if (network_weighs_zero(network, literal)) network_add(pool, network, &(Literal){literal ^ 1}, 1);
  if (settings->shuffles) network_shuffle(pool, network, settings->seed);
  reducer.queried = queried_variables(pool, &reducer.translation, purpose);
  if (purpose == PURPOSE_COSTS)
    add_watched(pool, &reducer.translation, settings->watched->inputs, layout_wires(layout), &reducer.queried);
  if (network->tables.count && network_has_existential(network)) *network = tables_lower(pool, network);
  return COPY(pool, Reducer, &reducer, 1);
}

/* Queried variables stay projected even where others define them. The shown inputs define all other counted variables,
 * so for an export those can be made existential, and the search then never branches on them. */
static void project_queried_variables(const Reducer *reducer, const Simplified *simple) {
  if (reducer->purpose == PURPOSE_EXPORT)
    memset(simple->network.roles, ROLE_EXISTENTIAL, simple->network.variable_count);
  EACH (variable, reducer->queried) {
    const Literal image = simple->images.at[*variable];
    ensure(image <= (reducer->purpose >= PURPOSE_QUERIES ? IMAGE_FALSE : IMAGE_BALANCED));
    if (image < IMAGE_TRUE) simple->network.roles[literal_variable(image)] = ROLE_PROJECTED;
  }
}

static Words images_of_wires(Pool *pool, const Translation *translation, const Literal *given) {
  Words images = {0};
  words_append(pool, &images, given, translation->wires.count);
  EACH (output, translation->outputs) {
    const Literal constant = *output == OUTPUT_TRUE ? IMAGE_TRUE : IMAGE_FALSE;
    PUSH(pool, images,
         *output < OUTPUT_FALSE ? image_with_sign(given[literal_variable(*output)], literal_negated(*output))
                                : constant);
  }
  return images;
}

static Reduction *reduction_create(Pool *parent, Effort effort, const char *label) {
  Pool *pool = pool_open(parent);
  const Reduction reduction = {pool, effort, .scale = pool_rationals(pool, 2), .constant = values_create(pool, 1),
                               .label = label};
  return COPY(pool, Reduction, &reduction, 1);
}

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

/* Fills in all that follows from the simplified network and the layout. */
static void complete(Reduction *reduction, const Layout *layout, const Settings *settings) {
  reduction->is_gate_dense = is_gate_dense(layout, settings);
  reduction->most_bits = reduction->polynomial.axis_count ? 0 : boundary_bits(layout);
  if (reduction->simple.unsatisfiable) return;
  reduction->components = network_split(reduction->pool, &reduction->simple.network);
  value_set(reduction->constant, reduction->simple.factor);
  network_weigh_free(reduction->pool, &reduction->simple.network, reduction->constant);
}

static const char *label_of(Purpose purpose, bool real) {
  static const char *const LABELS[][2] = {{"exact", "real"},
                                          {"recorded for samples"},
                                          {"recorded", "recorded real"},
                                          {"recorded", "recorded real"},
                                          {"recorded for queries"},
                                          {"recorded without leaves"},
                                          {NULL, "recorded for costs"}};
  ensure(LABELS[purpose][real]);
  return LABELS[purpose][real];
}

/* Simplifies around the tables. Returns true, and sets `simple`, if that is the last word. Otherwise the reducer goes
 * on with clauses in their place. Only a plain count, which needs no way back, can start those from the result. */
static bool simplify_tables(Reducer *reducer, Pool *pool, Simplified *simple) {
  Translation *translation = &reducer->translation;
  const bool is_count = reducer->purpose == PURPOSE_COUNT;
  Pool *own = pool_open(pool);
  *simple = simplifier_run(reducer->simplifier, own, EFFORT_LIGHT);
  if (!simple->unsatisfiable) tables_carry_over(own, simple, translation->network.tables, is_count);
  if (simple->unsatisfiable) return true;
  if (simple->network.tables.count && tables_suit_contraction(own, &simple->network, reducer->settings)) return true;
  if (simple->network.tables.count) settings_log(reducer->settings, "the tables become clauses");
  pool_move(own, reducer->pool);
  translation->network = tables_lower(reducer->pool, is_count ? &simple->network : &translation->network);
  if (is_count) {
    mpq_ptr factor = pool_rationals(own, 2);
    value_to_gaussian(simple->factor, factor);
    gaussian_multiply(translation->scale, factor);
    translation->wires.count = 0;
  }
  start_simplifier(reducer);
  return false;
}

/* Counters are plain to see only in the traced network, so the simplifier starts again if there are any. Their own
 * variables get no values, which a model would need. */
static void rewrite_counters(Reducer *reducer) {
  const Settings *settings = reducer->settings;
  Network *network = &reducer->translation.network;
  if (!settings_use(settings, TECHNIQUE_DETERMINIZE) ||
      (reducer->purpose != PURPOSE_COUNT && reducer->purpose != PURPOSE_MARGINALS))
    return;
  const size_t count = counters_rewrite(reducer->pool, network, settings_parameters(settings));
  if (!count) return;
  settings_log(settings, "counters written as automata: %zu", count);
  start_simplifier(reducer);
}

Reduction *reducer_run(Reducer *reducer, Pool *pool, Effort effort) {
  const Settings *settings = reducer->settings;
  settings_report(settings, "simplifying", -1);
  statistics_time(settings->statistics, &settings->statistics->simplify_seconds);
  if (effort == EFFORT_FULL) rewrite_counters(reducer);
  if (!reducer->simplifier) start_simplifier(reducer);
  Reduction *reduction = reduction_create(pool, effort, label_of(reducer->purpose, settings->real));
  Simplified *simple = &reduction->simple;
  if (reducer->translation.network.tables.count && simplify_tables(reducer, reduction->pool, simple))
    reduction->effort = EFFORT_FULL;
  else
    *simple = simplifier_run(reducer->simplifier, reduction->pool, effort);
  gaussian_set(reduction->scale, reducer->translation.scale);
  reduction->polynomial = reducer->polynomial;
  if (!simple->unsatisfiable) {
    project_queried_variables(reducer, simple);
    simple->images = images_of_wires(reduction->pool, &reducer->translation, simple->images.at);
    if (effort > EFFORT_LIGHT && settings_use(settings, TECHNIQUE_COMPRESS))
      bicliques_compress(reduction->pool, &simple->network, &simple->guess);
  }
  complete(reduction, reducer->layout, settings);
  statistics_time(settings->statistics, NULL);
  return reduction;
}

static bool has_empty_clause(const Network *network) {
  for (uint32_t number = 0; number < network_clause_count(network); number++)
    if (!network_clause(network, number).count) return true;
  return false;
}

Reduction *reducer_leave_traced(const Reducer *reducer, Pool *pool) {
  const Network *network = &reducer->translation.network;
  const Parameters *parameters = settings_parameters(reducer->settings);
  ensure(!reducer->simplifier && !reducer->polynomial.axis_count);
  if (network->tables.count || network->variable_count <= parameters->simulation_most_inputs ||
      (double)network->literals.count > parameters->simulation_most_literals || has_empty_clause(network))
    return NULL;
  Reduction *reduction = reduction_create(pool, EFFORT_FULL, label_of(reducer->purpose, reducer->settings->real));
  Simplified *simple = &reduction->simple;
  reduction->is_traced = true;
  *simple = (Simplified){.network = network_copy(reduction->pool, network),
                         .factor = value_create(reduction->pool, 1, false),
                         .guess = NEW(reduction->pool, uint8_t, network->variable_count),
                         .reconstruction.name_count = network->variable_count};
  RESERVE(reduction->pool, simple->images, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    PUSH(reduction->pool, simple->names, variable);
    PUSH(reduction->pool, simple->images, literal_of(variable, false));
  }
  gaussian_set(reduction->scale, reducer->translation.scale);
  reduction->polynomial = reducer->polynomial;
  project_queried_variables(reducer, simple);
  simple->images = images_of_wires(reduction->pool, &reducer->translation, simple->images.at);
  complete(reduction, reducer->layout, reducer->settings);
  for (NetworkComponent *first = reduction->components.at, *last = first + reduction->components.count;
       first + 1 < last; first++) {
    const NetworkComponent moved = *first;
    *first = *--last;
    *last = moved;
  }
  return reduction;
}

Reduction *reduction_of_grid(Pool *pool, const Layout *layout) {
  ensure(layout_has_only_vertices(layout));
  Reduction *reduction = reduction_create(pool, EFFORT_FULL, "grid");
  Value *pair = values_create(reduction->pool, 2);
  mpz_ptr denominator = pool_integers(reduction->pool, 1);
  mpq_set_ui(reduction->scale, 1, 1);
  for (size_t i = 0; task_is_weighted(layout->task) && i < layout->weights.count; i++) {
    weight_to_integers(&layout->weights.at[i], pair, denominator);
    mpz_mul(mpq_denref(reduction->scale), mpq_denref(reduction->scale), denominator);
  }
  value_set_small(reduction->constant, 1);
  PUSH(reduction->pool, reduction->components, (NetworkComponent){0});
  return reduction;
}

/* The checkpoint belongs to the layout's vertices. A query may count them under other boundaries or weights. */
Section *reduction_section(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose) {
  if (!settings->checkpoint) return NULL;
  Layout bare = *layout;
  bare.runs.count = 0;
  Record detail = {.pool = pool};
  record_put_words(&detail, (uint32_t[]){purpose, settings->method, settings->real}, 3);
  for (size_t side = 0; purpose == PURPOSE_COSTS && side < 2; side++) {
    const Words wires = side ? settings->watched->outputs : settings->watched->inputs;
    record_put_words(&detail, wires.at, wires.count);
  }
  layout_describe(pool, &bare, &detail.bytes);
  return section_open(pool, settings->checkpoint, &(Network){0}, RECORD, &detail);
}

/* It is not unsatisfiable. */
static void simplified_write(Record *record, const Simplified *simple) {
  record_put_network(record, &simple->network);
  record_put_value(record, simple->factor);
  record_put(record, simple->satisfiable);
  record_put_bits(record, simple->guess, simple->network.variable_count);
  record_put(record, simple->reconstruction.name_count);
  const Words lists[] = {simple->images, simple->names, simple->reconstruction.words};
  for (size_t i = 0; i < LENGTH(lists); i++) record_put_words(record, lists[i].at, lists[i].count);
}

static Simplified simplified_read(Record *record, Pool *pool) {
  record->is_complex = true;
  Simplified simple = {.network = record_get_network(record, pool), .factor = values_create(pool, 1)};
  const uint32_t count = simple.network.variable_count;
  record_get_value(record, simple.factor);
  simple.satisfiable = record_get(record);
  simple.guess = record_get_bits(record, pool, count);
  simple.reconstruction.name_count = record_get_below(record, NONE / 2);
  simple.images = record_get_words(record, pool, UINT64_MAX);
  simple.names = record_get_words(record, pool, simple.reconstruction.name_count);
  simple.reconstruction.words = record_get_words(record, pool, UINT64_MAX);
  EACH (image, simple.images) record->is_bad |= *image < IMAGE_TRUE && literal_variable(*image) >= count;
  record->is_bad |=
      simple.factor->shift || simple.names.count > count || !reconstruction_is_sound(&simple.reconstruction);
  return simple;
}

void reduction_save(const Reduction *reduction, const Section *section) {
  if (!section || reduction->simple.unsatisfiable) return;
  Record record = {.pool = pool_open(reduction->pool)};
  record_put_text(&record, reduction->label);
  for (size_t part = 0; part < 2; part++) record_put_rational(&record, reduction->scale + part);
  simplified_write(&record, &reduction->simple);
  if (reduction->polynomial.axis_count) record_put_text(&record, polynomial_print(record.pool, &reduction->polynomial));
  section_save(section, RECORD, &record);
  pool_close(record.pool);
}

Reduction *reduction_load(Pool *pool, const Layout *layout, const Settings *settings, const Section *section) {
  Reduction *reduction = reduction_create(pool, EFFORT_FULL, NULL);
  Record record;
  section_load(section, reduction->pool, RECORD, &record); /* a missing record is read as a bad one */
  reduction->label = record_get_text(&record, reduction->pool);
  for (size_t part = 0; part < 2; part++) record_get_rational(&record, reduction->scale + part);
  reduction->simple = simplified_read(&record, reduction->pool);
  if (layout->sums.count && record.read < record.bytes.count &&
      !polynomial_parse(record_get_text(&record, reduction->pool), &reduction->polynomial))
    record.is_bad = true;
  if (record.is_bad) {
    pool_close(reduction->pool);
    return NULL;
  }
  pool_free(record.bytes.at);
  settings_log(settings, "the simplified network is taken from the checkpoint");
  complete(reduction, layout, settings);
  return reduction;
}

void reduction_report(const Reduction *reduction, const Settings *settings) {
  static const char *const EFFORTS[] = {"light", "medium", "full"};
  uint32_t roles[ROLE_EXISTENTIAL + 1] = {0};
  EACH (component, reduction->components)
    for (uint32_t i = 0; i < component->network.variable_count; i++) roles[component->network.roles[i]]++;
  Statistics *statistics = settings->statistics;
  statistics->simple_variables = roles[ROLE_PROJECTED] + roles[ROLE_DEFINED] + roles[ROLE_EXISTENTIAL];
  statistics->simple_clauses = network_clause_count(&reduction->simple.network);
  if (reduction->simple.unsatisfiable)
    settings_log(settings, "%s simplification: no model", EFFORTS[reduction->effort]);
  else
    settings_log(settings,
                 "%s simplification: %" PRIu32 " variables (%" PRIu32 " defined, %" PRIu32 " existential), %" PRIu32
                 " clauses, components: %zu",
                 EFFORTS[reduction->effort], statistics->simple_variables, roles[ROLE_DEFINED], roles[ROLE_EXISTENTIAL],
                 statistics->simple_clauses, reduction->components.count);
}

/* What the largest component takes to contract after a short search for a plan. It is infinite unless the component is
 * small and narrow enough for such a search to say anything. */
static Ticks quick_contraction_ticks(const Reduction *reduction) {
  enum { WIDEST = 48, MOST_VARIABLES = 3000, PLANNING_TICKS = 5000000 };
  if (!reduction->components.count) return 0;
  const Network *network = &LAST(reduction->components).network;
  if (network->variable_count > MOST_VARIABLES || network_has_existential(network)) return INFINITY;
  Pool *pool = pool_open(reduction->pool);
  Decomposition decomposition = decomposition_create(pool, network, true, (AnnealOptions){.chains = 1}, 0);
  const bool is_narrow = decomposition.order_width <= WIDEST;
  if (is_narrow) decomposition_improve(&decomposition, PLANNING_TICKS);
  const Ticks ticks = is_narrow ? decomposition_ticks(&decomposition, false) : INFINITY;
  pool_close(pool);
  return ticks;
}

bool reduction_is_harder(const Reduction *reduction, const Reduction *other, const Settings *settings) {
  static const Ticks WITHIN_REACH = 1e14; /* about a day, which more planning often brings down to minutes */
  if (!settings_use(settings, TECHNIQUE_CONTRACT) ||
      reduction->simple.network.variable_count == other->simple.network.variable_count)
    return false;
  const Ticks before = quick_contraction_ticks(other);
  return before <= WITHIN_REACH &&
         quick_contraction_ticks(reduction) > settings_parameters(settings)->simplification_most_harm * before;
}

static bool has_model(Pool *pool, const Layout *layout) {
  Pool *scratch = pool_open(pool);
  const Network network = translate_layout(scratch, layout).network;
  const Verdict verdict = sat_decide(scratch, &network, UINT64_MAX, NEW(scratch, uint8_t, network.variable_count));
  pool_close(scratch);
  return verdict == VERDICT_SATISFIABLE;
}

bool reduction_hides_models(Pool *pool, const Layout *layout) {
  return layout_least_weight_sign(layout) <= 0 && has_model(pool, layout);
}

/* The errors of an SVD can hide a model, or feign one. */
Count reduction_count(Pool *pool, const Reduction *reduction, const Layout *layout, const Settings *settings,
                      const Value *product) {
  Count count = {.value = pool_rationals(pool, 2), .statistics = settings->statistics};
  value_to_gaussian(product, count.value);
  polynomial_read(pool, &reduction->polynomial, count.value);
  if (settings->real && settings->method != METHOD_AUTO)
    count.satisfiable =
        (!task_is_weighted(layout->task) && mpq_cmp_ui(count.value, 1, 2) > 0) || has_model(pool, layout);
  else
    count.satisfiable = !gaussian_is_zero(count.value) || reduction_hides_models(pool, layout);
  gaussian_multiply(count.value, reduction->scale);
  return count;
}

bool reduction_bound(const Reduction *reduction, const Layout *layout, const Value *product, mpq_ptr count) {
  if (layout_least_weight_sign(layout) < 0) return false;
  if (!reduction || reduction->polynomial.axis_count) return true;
  value_to_rational(product, count);
  mpq_mul(count, count, reduction->scale);
  return true;
}
