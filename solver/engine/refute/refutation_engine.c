/* A SAT solver as an engine. It can finish only a component that has no model, but does that far sooner than a counter.
 * If it finds a model instead, it leaves that as a guess for the others, and takes no further turn. */
#include "solver/engine/engine.h"
#include "solver/sat/decide.h"
#include "solver/sat/incremental.h"

static bool suits(const Instance *instance) { return !instance->is_satisfiable && instance->guess; }
static Ticks delay(const Instance *instance) { return instance_parameters(instance)->refutation_delay_ticks; }

static void *create(Pool *pool, Instance *instance) {
  (void)pool;
  return instance;
}

static bool is_outdated(void *instance, const Work *work) {
  (void)work;
  return !suits(instance);
}

static Estimate estimate(void *instance, const Work *work, Ticks turn) {
  (void)instance, (void)work, (void)turn;
  return (Estimate){INFINITY, 0, 1};
}

static void run(void *state, Worker *worker, OpenCube *open) {
  Instance *instance = state;
  const uint64_t conflicts = (uint64_t)(worker->budget / CONFLICT_TICKS);
  const Verdict verdict = sat_decide(open->pool, instance->network, conflicts, instance->guess);
  instance->is_satisfiable = verdict == VERDICT_SATISFIABLE;
  worker->ticks = worker->budget;
  if (verdict == VERDICT_UNSATISFIABLE)
    pool_close(open->pool);
  else
    worker->push(worker, open);
}

const Engine REFUTATION_ENGINE = {.name = "refutation",
                                  .phase = "solving",
                                  .family = FAMILY_SEARCH,
                                  .suits = suits,
                                  .create = create,
                                  .estimate = estimate,
                                  .run = run,
                                  .is_indivisible = true,
                                  .delay = delay,
                                  .is_outdated = is_outdated};
