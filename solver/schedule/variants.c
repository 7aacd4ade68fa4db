#include "solver/schedule/variants.h"

#include "solver/schedule/portfolio.h"
#include "solver/simplify/rewriting.h"

#include <inttypes.h>

/* About what the first deep simplification takes, and the first try to determinize. */
static const Ticks DEEPENING_TICKS = 8e8, DETERMINIZING_TICKS = 1.5e8;

/* The budgets of deeper simplifications would overflow. */
enum { DEEPEST = 512 };

typedef struct {
  Pool *pool;         /* holds all of it; null if there is no such variant */
  Instance *instance; /* the given instance's trace is the rewriting's factor times its own */
  Rewriting rewriting;
} Variant;

struct Variants {
  Schedule *schedule;
  Instance *given;
  const char *label;
  Member *members; /* of the given instance, until a variant replaces it */
  Variant of[REWRITING_KINDS];
  Simplifier *simplifier; /* of the given network, or null */
  uint32_t depth;         /* of the next deep simplification */
  Job jobs[REWRITING_KINDS];
  double hopes[REWRITING_KINDS];
  Value *product;
};

static const Variant *main_variant(const Variants *variants) {
  return variants->of[REWRITING_DEEP].pool ? &variants->of[REWRITING_DEEP] : NULL;
}

static const Network *main_network(const Variants *variants) {
  return main_variant(variants) ? main_variant(variants)->instance->network : variants->given->network;
}

static void open_variant(Variants *variants, Pool *pool, RewritingKind kind, Rewriting rewriting) {
  const Instance *given = variants->given;
  Variant *variant = &variants->of[kind];
  *variant = (Variant){pool, instance_create(pool, &variant->rewriting.network, given->settings, given->statistics),
                       rewriting};
  Instance *instance = variant->instance;
  instance->guess = rewriting.guess;
  instance->is_satisfiable = rewriting.satisfiable || given->is_satisfiable;
  if (!rewriting.network.variable_count)
    instance_finish(instance, (Result){.trace = value_create(pool, 1, false)});
  else if (given->section)
    instance_open_section(instance, variants->label, NULL);
  if (!instance->result.trace) portfolio_open(variants->schedule, instance, kind == REWRITING_DEEP);
}

static void close_main(Variants *variants) {
  const Variant *old = main_variant(variants);
  schedule_remove(variants->schedule, (old ? old->instance : variants->given)->pool);
  if (old) {
    pool_close(old->pool);
  } else {
    member_close_others(variants->members);
    member_close(variants->members);
  }
}

static void adopt(Variants *variants, Pool *pool, RewritingKind kind, Rewriting rewriting) {
  rewriting_save(variants->given->section, pool, kind, &rewriting);
  if (kind == REWRITING_DEEP) close_main(variants);
  open_variant(variants, pool, kind, rewriting);
  variants->hopes[kind] = 1;
}

static Pool *start_rewriting(Variants *variants, RewritingKind kind) {
  Instance *given = variants->given;
  settings_report(given->settings, "simplifying", variants->schedule->done);
  statistics_time(given->statistics, &given->statistics->simplify_seconds);
  variants->hopes[kind] = fmax(variants->hopes[kind] / 2, instance_parameters(given)->least_hope);
  return pool_open(given->pool);
}

static void log_size(const Variants *variants, const char *what, const Network *network) {
  settings_log(variants->given->settings, "%s: %" PRIu32 " variables, %" PRIu32 " clauses", what,
               network->variable_count, network_clause_count(network));
}

static Bid deepening_bid(void *state) {
  const Variants *variants = state;
  const Parameters *parameters = instance_parameters(variants->given);
  const bool is_wanted = settings_use(variants->given->settings, TECHNIQUE_DEEPEN) && variants->depth <= DEEPEST;
  return bid_to_prepare(is_wanted * parameters->deepening_weight * variants->hopes[REWRITING_DEEP],
                        parameters->first_slice_scale * DEEPENING_TICKS * variants->depth * variants->depth);
}

static Ticks deepen(void *state, Ticks slice) {
  Variants *variants = state;
  const Instance *given = variants->given;
  Pool *pool = start_rewriting(variants, REWRITING_DEEP);
  if (!variants->simplifier) variants->simplifier = simplifier_create(given->pool, given->network, given->settings);
  const Rewriting rewriting = rewriting_deepen(pool, variants->simplifier, variants->depth, given->settings);
  variants->depth *= 2;
  log_size(variants, "deep simplification", &rewriting.network);
  if (rewriting.network.variable_count >
      instance_parameters(given)->variant_most_size * main_network(variants)->variable_count) {
    pool_close(pool);
    return slice;
  }
  settings_log(given->settings, "the count starts again from the smaller network");
  adopt(variants, pool, REWRITING_DEEP, rewriting);
  return slice;
}

static Bid determinizing_bid(void *state) {
  const Variants *variants = state;
  const Parameters *parameters = instance_parameters(variants->given);
  const bool is_wanted = settings_use(variants->given->settings, TECHNIQUE_DETERMINIZE) &&
                         !variants->of[REWRITING_DETERMINIZED].pool && network_has_existential(main_network(variants));
  return bid_to_prepare(is_wanted * parameters->determinizing_weight * variants->hopes[REWRITING_DETERMINIZED],
                        parameters->first_slice_scale * DETERMINIZING_TICKS);
}

static Ticks try_to_define(void *state, Ticks slice) {
  Variants *variants = state;
  Pool *pool = start_rewriting(variants, REWRITING_DETERMINIZED);
  Rewriting rewriting;
  if (!rewriting_determinize(pool, main_network(variants), fmax(slice, DETERMINIZING_TICKS), variants->given->settings,
                             &rewriting)) {
    pool_close(pool);
    return slice;
  }
  if (main_variant(variants)) value_multiply(rewriting.factor, main_variant(variants)->rewriting.factor);
  log_size(variants, "without existential variables", &rewriting.network);
  adopt(variants, pool, REWRITING_DETERMINIZED, rewriting);
  return slice;
}

Variants *variants_open(Schedule *schedule, Instance *given, const char *label) {
  Variants *variants = NEW(given->pool, Variants, 1);
  *variants = (Variants){schedule, given, label, .depth = 1, .hopes = {1, 1}, .product = values_create(given->pool, 1)};
  variants->jobs[REWRITING_DEEP] = (Job){"deepening", NULL, variants, deepening_bid, .run = deepen};
  variants->jobs[REWRITING_DETERMINIZED] =
      (Job){"determinizing", NULL, variants, determinizing_bid, .run = try_to_define};
  if (given->result.trace) return variants;
  const bool may_rewrite = given->effort == EFFORT_FULL && !given->is_recorded && !given->network->tables.count;
  for (RewritingKind kind = 0; kind < REWRITING_KINDS && may_rewrite; kind++) {
    Rewriting stored;
    Pool *pool = pool_open(given->pool);
    if (rewriting_load(given->section, pool, kind, &stored)) open_variant(variants, pool, kind, stored);
    if (given->settings->method == METHOD_AUTO) schedule_add(schedule, &variants->jobs[kind]);
  }
  if (main_variant(variants))
    variants->depth = 2 * main_variant(variants)->rewriting.depth;
  else
    variants->members = portfolio_open(schedule, given, true);
  return variants;
}

void variants_collect(Variants *variants) {
  Instance *given = variants->given;
  for (const Variant *variant = variants->of; variant < variants->of + REWRITING_KINDS && !given->result.trace;
       variant++) {
    if (!variant->pool) continue;
    const Value *trace = variant->instance->result.trace;
    value_set(variants->product, trace ? trace : variant->instance->lower_bound);
    value_multiply(variants->product, variant->rewriting.factor);
    value_raise(given->lower_bound, variants->product);
    if (trace) given->result.trace = variants->product;
  }
}
