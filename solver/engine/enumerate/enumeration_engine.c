/* Counting by a SAT solver, which finds the models one by one and rules each out by a clause. It wins where the models
 * are few and each is hard to find. Its work is not kept in a checkpoint. */
#include "solver/engine/engine.h"
#include "solver/sat/incremental.h"

/* What a model takes for each literal, without the conflicts on the way to it. */
enum { MODEL_LITERAL_TICKS = 20 };

typedef struct {
  Pool *pool;
  const Instance *instance;
  Network remaining; /* without the models so far */
  Incremental *solver;
  uint8_t *model;
  Words clause;
  uint64_t models;
} Enumeration;

/* Without weights, the lower bound is a number of models. */
static bool suits(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_ENUMERATE) && instance->is_satisfiable && !instance->is_recorded &&
         !instance->network->weights && !instance->settings->real &&
         mpz_cmp_d(instance->lower_bound->digits, instance_parameters(instance)->enumeration_most_models) < 0;
}

static Ticks delay(const Instance *instance) { return instance_parameters(instance)->enumeration_delay_ticks; }

static void *create(Pool *pool, Instance *instance) {
  const Enumeration enumeration = {pool, instance, network_copy(pool, instance->network), incremental_create(pool),
                                   .model = NEW(pool, uint8_t, instance->network->variable_count)};
  return COPY(pool, Enumeration, &enumeration, 1);
}

static bool is_outdated(void *state, const Work *work) {
  (void)work;
  return !suits(((const Enumeration *)state)->instance);
}

static Estimate estimate(void *state, const Work *work, Ticks turn) {
  (void)work, (void)turn;
  return (Estimate){INFINITY, 0, !((const Enumeration *)state)->solver->is_out_of_memory};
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

static void run(void *state, Worker *worker, OpenCube *open) {
  Enumeration *enumeration = state;
  const Instance *instance = enumeration->instance;
  Value *found = value_create(open->pool, 0, false);
  Verdict verdict = VERDICT_SATISFIABLE;
  for (bool goes_on = true; goes_on && verdict == VERDICT_SATISFIABLE && suits(instance);) {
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
  worker->ticks = worker->budget;
  if (verdict == VERDICT_UNSATISFIABLE) {
    value_add(worker->sum, found);
    pool_close(open->pool);
  } else {
    worker->push(worker, open);
  }
}

const Engine ENUMERATION_ENGINE = {.name = "enumeration",
                                   .phase = "enumerating",
                                   .family = FAMILY_SEARCH,
                                   .suits = suits,
                                   .create = create,
                                   .estimate = estimate,
                                   .run = run,
                                   .is_indivisible = true,
                                   .delay = delay,
                                   .is_outdated = is_outdated};
