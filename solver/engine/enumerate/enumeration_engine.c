/* Counting by a SAT solver, in two stages that are an engine each. Refutation looks for a first model, and finishes a
 * component that has none far sooner than a counter does. Enumeration then finds the models one by one, and rules each
 * out by a clause; it wins where they are few and each is hard to find. Neither keeps work in a checkpoint. */
#include "solver/engine/engine.h"
#include "solver/sat/decide.h"

/* What a model takes for each literal, without the conflicts on the way to it. */
enum { MODEL_LITERAL_TICKS = 20 };

typedef struct {
  Pool *pool;
  Instance *instance;
  Network remaining;   /* without the models so far */
  Incremental *solver; /* null in a refutation */
  uint8_t *model;
  Words clause;
  uint64_t models;
} Enumeration;

static bool may_refute(const Instance *instance) { return !instance->is_satisfiable && instance->guess; }

/* Without weights, the lower bound is a number of models. */
static bool may_enumerate(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_ENUMERATE) && instance->is_satisfiable && !instance->is_recorded &&
         !instance->network->weights && !instance->settings->real &&
         mpz_cmp_d(instance->lower_bound->digits, instance_parameters(instance)->enumeration_most_models) < 0;
}

/* Either starts once a count has taken about a second. */
static Claim claim(const Instance *instance) { return (Claim){instance_parameters(instance)->engine_weight, 5e8}; }

static void *create(Pool *pool, Instance *instance) {
  if (!instance->is_satisfiable) return COPY(pool, Enumeration, (&(Enumeration){pool, .instance = instance}), 1);
  const Enumeration enumeration = {pool, instance, network_copy(pool, instance->network), incremental_create(pool),
                                   .model = NEW(pool, uint8_t, instance->network->variable_count)};
  return COPY(pool, Enumeration, &enumeration, 1);
}

static bool is_outdated(void *state, const Work *work) {
  (void)work;
  const Enumeration *enumeration = state;
  return !(enumeration->solver ? may_enumerate : may_refute)(enumeration->instance);
}

static Ticks estimate(void *state, const Work *work) {
  (void)work;
  const Incremental *solver = ((const Enumeration *)state)->solver;
  return solver && solver->is_out_of_memory ? INFINITY : UNKNOWN_TICKS;
}

/* The projected variables determine the defined ones, so the clause needs only them. */
static void rule_out_model(Enumeration *enumeration) {
  Network *network = &enumeration->remaining;
  enumeration->clause.count = 0;
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (network->roles[variable] == ROLE_PROJECTED)
      PUSH(enumeration->pool, enumeration->clause, literal_of(variable, enumeration->model[variable]));
  network_add(enumeration->pool, network, enumeration->clause.at, enumeration->clause.count);
  enumeration->models++;
}

/* A model that it finds stays as a guess for the other engines. */
static Verdict refute(Instance *instance, const Worker *worker, Pool *pool) {
  const Verdict verdict =
      sat_decide(pool, instance->network, (uint64_t)(worker->budget / CONFLICT_TICKS), instance->guess);
  instance->is_satisfiable = verdict == VERDICT_SATISFIABLE;
  return verdict;
}

static Verdict enumerate(Enumeration *enumeration, Worker *worker, Value *found) {
  const Instance *instance = enumeration->instance;
  Verdict verdict = VERDICT_SATISFIABLE;
  for (bool goes_on = true; goes_on && verdict == VERDICT_SATISFIABLE && may_enumerate(instance);) {
    const uint64_t before = cadical_conflicts(enumeration->solver->cadical);
    const uint64_t conflicts = 1 + (uint64_t)fmin((worker->budget - worker->ticks) / CONFLICT_TICKS, INT32_MAX - 1);
    verdict = incremental_solve(enumeration->solver, &enumeration->remaining, conflicts, enumeration->model);
    if (verdict == VERDICT_SATISFIABLE) rule_out_model(enumeration);
    value_set_small(found, enumeration->models);
    value_raise(instance->lower_bound, found);
    const uint64_t ticks = CONFLICT_TICKS * (cadical_conflicts(enumeration->solver->cadical) - before) +
                           MODEL_LITERAL_TICKS * enumeration->remaining.literals.count;
    goes_on = worker_goes_on(worker, (Ticks)ticks);
  }
  return verdict;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  Enumeration *enumeration = state;
  Value *found = value_create(open->pool, 0, false);
  const Verdict verdict =
      enumeration->solver ? enumerate(enumeration, worker, found) : refute(enumeration->instance, worker, open->pool);
  worker->ticks = worker->budget;
  if (verdict == VERDICT_UNSATISFIABLE) {
    value_add(worker->sum, found);
    pool_close(open->pool);
  } else {
    worker->push(worker, open);
  }
}

/* The two stages differ only in their names, and in what they suit. */
#define SAT_ENGINE_FIELDS                                                                                              \
  .family = FAMILY_SEARCH, .create = create, .estimate = estimate, .run = run, .is_indivisible = true, .claim = claim, \
  .is_outdated = is_outdated

const Engine REFUTATION_ENGINE = {.name = "refutation", .phase = "solving", .suits = may_refute, SAT_ENGINE_FIELDS};
const Engine ENUMERATION_ENGINE = {
    .name = "enumeration", .phase = "enumerating", .suits = may_enumerate, SAT_ENGINE_FIELDS};
