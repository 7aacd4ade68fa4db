#include "solver/schedule/variants.h"

#include "solver/plan/bicliques.h"
#include "solver/schedule/portfolio.h"
#include "solver/simplify/determinize.h"
#include "solver/simplify/simplify.h"

#include <inttypes.h>
#include <math.h>

/* The time for which the variants run between two rewritings grows by this factor, and the rewritings' budgets by the
 * second. */
enum { PERIOD_GROWTH = 4, DEPTH_GROWTH = 2 };

/* Rewriting ends after so many periods, which is several days. */
enum { MOST_PERIODS = 10 };

typedef struct {
  Pool *pool;           /* holds all of it; null for the given instance */
  Instance *instance;   /* null if no clause is left, or no model */
  Portfolio *portfolio; /* null until it first runs */
  Value *factor;        /* the given instance's value is this times its own */
} Variant;

typedef struct {
  Instance *given;
  const Parameters *parameters;
  const char *purpose;
  Variant main, determinized; /* the second has no pool while there is none */
  Simplifier *simplifier;     /* of the given network, or null */
  uint32_t periods;           /* those that have ended in a rewriting */
  uint32_t created;           /* variants */
} Variants;

/* Renumbers the variables so that each is in some clause, as in every instance. */
static void drop_unused_variables(Pool *pool, Simplified *simple) {
  Network *network = &simple->network;
  uint32_t *numbers = NEW(pool, uint32_t, network->variable_count), count = 0;
  EACH (literal, network->literals) numbers[literal_variable(*literal)] = 1;
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    if (!numbers[variable]) continue;
    network->roles[count] = network->roles[variable];
    simple->guess[count] = simple->guess[variable];
    if (network->weights) network->weights[count] = network->weights[variable];
    numbers[variable] = count++;
  }
  EACH (literal, network->literals) *literal = literal_renumber(numbers, *literal);
  network->variable_count = count;
}

static Variant variant_create(Variants *variants, Pool *pool, Simplified simple, const Value *factor) {
  const Instance *given = variants->given;
  variants->created++;
  if (simple.unsatisfiable) return (Variant){pool, .factor = values_create(pool, 1)};
  value_multiply(simple.factor, factor);
  network_weigh_free(pool, &simple.network, simple.factor);
  drop_unused_variables(pool, &simple);
  if (!simple.network.variable_count) return (Variant){pool, .factor = simple.factor};
  if (settings_use(given->settings, TECHNIQUE_COMPRESS)) bicliques_compress(pool, &simple.network, &simple.guess);
  Instance *instance =
      instance_create(pool, COPY(pool, Network, &simple.network, 1), given->settings, given->statistics);
  instance->guess = simple.guess;
  instance->is_satisfiable = simple.satisfiable || given->is_satisfiable;
  if (given->section)
    instance->section = section_open(pool, given->settings->checkpoint, instance->network, variants->purpose, NULL);
  return (Variant){pool, instance, NULL, simple.factor};
}

static void variant_close(const Variant *variant) {
  if (variant->portfolio) portfolio_close(variant->portfolio);
  pool_close(variant->pool);
}

/* Runs a variant for about so many ticks more, and returns whether it has set the given instance's value. */
static bool variant_run(const Variants *variants, Variant *variant, Ticks ticks, Value *value) {
  Instance *instance = variant->instance;
  if (!instance) {
    value_set(value, variant->factor);
    return true;
  }
  if (!variant->portfolio) variant->portfolio = portfolio_create(instance, INFINITY);
  instance->whole_bound = instance == variants->given ? NULL : variants->given->lower_bound;
  instance->whole_factor = variant->factor;
  if (!portfolio_advance(variant->portfolio, instance->elapsed + ticks, value)) return false;
  value_multiply(value, variant->factor);
  return true;
}

static void log_variant(const Variants *variants, const char *what, const Network *network) {
  settings_log(variants->given->settings, "%s: %" PRIu32 " variables, %" PRIu32 " clauses", what,
               network->variable_count, network_clause_count(network));
}

static void simplify_deeply(Variants *variants, uint32_t depth) {
  Instance *given = variants->given;
  if (!variants->simplifier) variants->simplifier = simplifier_create(given->pool, given->network, 0, given->settings);
  Pool *pool = pool_open(given->pool);
  const Simplified simple = simplifier_deepen(variants->simplifier, pool, depth);
  const Network *present = variants->main.instance->network;
  log_variant(variants, "deep simplification", &simple.network);
  if (simple.network.variable_count > variants->parameters->variant_most_size * present->variable_count) {
    pool_close(pool);
    return;
  }
  settings_log(given->settings, "the count starts again from the smaller network");
  variant_close(&variants->main);
  variants->main = variant_create(variants, pool, simple, value_create(pool, 1, false));
}

static void try_determinizing(Variants *variants, Ticks budget) {
  const Instance *source = variants->main.instance;
  Pool *pool = pool_open(variants->given->pool), *scratch = pool_open(pool);
  Network network;
  if (!determinize(scratch, source->network, budget, &network)) {
    pool_close(pool);
    return;
  }
  Simplifier *simplifier = simplifier_create(scratch, &network, 0, source->settings);
  const Simplified simple = simplifier_run(simplifier, pool, EFFORT_LIGHT);
  pool_close(scratch);
  log_variant(variants, "without existential variables", &simple.network);
  variants->determinized = variant_create(variants, pool, simple, variants->main.factor);
}

static Ticks period_ticks(const Variants *variants) {
  return variants->parameters->variant_first_period_ticks * pow(PERIOD_GROWTH, variants->periods);
}

/* Its budgets depend on the number of the period alone, so a run that resumes finds the same variants again. */
static void rewrite(Variants *variants) {
  const Settings *settings = variants->given->settings;
  Statistics *statistics = variants->given->statistics;
  settings_report(settings, "simplifying", -1);
  statistics_time(statistics, &statistics->simplify_seconds);
  if (variants->periods && variants->main.instance && settings_use(settings, TECHNIQUE_DEEPEN))
    simplify_deeply(variants, (uint32_t)pow(DEPTH_GROWTH, variants->periods - 1));
  if (settings_use(settings, TECHNIQUE_DETERMINIZE) && !variants->determinized.pool && variants->main.instance &&
      network_has_existential(variants->main.instance->network))
    try_determinizing(variants, variants->parameters->determinizing_share *
                                    variants->parameters->variant_first_period_ticks *
                                    pow(DEPTH_GROWTH, variants->periods));
  statistics_time(statistics, NULL);
  variants->periods++;
}

static Ticks ticks_left(const Variant *variant) {
  return variant->portfolio ? portfolio_ticks_left(variant->portfolio) : INFINITY;
}

/* The determinized variant has paid off only if a contraction or a transfer comes in sight, which shows early. */
static bool run_period(Variants *variants, Value *value) {
  const Instance *present = variants->main.instance;
  if (!present) return variant_run(variants, &variants->main, 0, value);
  const Ticks period = fmax(period_ticks(variants), present->elapsed);
  Variant *rival = &variants->determinized;
  if (rival->pool) {
    const bool is_promising = !rival->portfolio || ticks_left(rival) < variants->parameters->near_end * period;
    if (variant_run(variants, rival, (is_promising ? 1 : variants->parameters->least_share / 2) * period, value))
      return true;
  }
  return variant_run(variants, &variants->main, period, value);
}

/* The checkpoint keeps the number of rewritings after which there last was a new variant. */
static void save_periods(const Variants *variants) {
  Record record = {.pool = variants->given->pool};
  record_put(&record, variants->periods);
  section_save(variants->given->section, "periods", &record);
}

static uint32_t load_periods(const Instance *given) {
  Record record;
  return section_load(given->section, given->pool, "periods", &record) ? record_get_below(&record, MOST_PERIODS + 1)
                                                                       : 0;
}

/* Work that a checkpoint holds is not given up for a variant before this run has lasted as long. */
static bool may_rewrite(const Variants *variants) {
  const Instance *instance = variants->main.instance;
  return variants->periods < MOST_PERIODS &&
         portfolio_most_work(variants->main.portfolio) <= 2 * instance_spent(instance);
}

void variants_count(Instance *instance, const char *purpose, Value *value) {
  if (portfolio_load_value(instance, value)) return;
  Variants variants = {instance, instance_parameters(instance), purpose,
                       .main = {NULL, instance, .factor = value_create(instance->pool, 1, false)}};
  for (const uint32_t stored = load_periods(instance); variants.periods < stored;) rewrite(&variants);
  while (!run_period(&variants, value)) {
    if (!may_rewrite(&variants)) continue;
    const uint32_t created = variants.created;
    rewrite(&variants);
    if (variants.created > created) save_periods(&variants);
  }
  portfolio_save_value(instance, value);
}
