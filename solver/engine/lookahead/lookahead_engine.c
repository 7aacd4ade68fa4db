/* Counting by look-ahead search, without learning or a cache. Where a few models lie scattered in a network without
 * structure, as in random 3-SAT near its threshold, nearly all the work is refutation, and careful branching does that
 * far sooner than clause learning. Its cost can be estimated, so it runs only where it is likely to finish. */
#include "solver/engine/engine.h"
#include "solver/engine/lookahead/descent.h"

/* The time between two looks at the limits and the other workers. */
enum { STRIDE_TICKS = 100000 };

/* Estimates stop at this many ticks, which is about twelve days. */
static const Ticks HOPELESS_TICKS = 1e15;

typedef struct {
  Pool *pool;
  Instance *instance;
  Descent **descents; /* by worker, made when needed */
  Random random;
  Ticks estimated_at; /* the work's ticks when the samples below were begun */
  Ticks sample_sum;   /* of Knuth's estimates, each with one random path from each open cube */
  double samples;
  Ticks credit; /* for further samples; negative after one that took longer */
} Lookahead;

static bool suits(const Instance *instance) {
  const Network *network = instance->network;
  const Parameters *parameters = instance_parameters(instance);
  if (!settings_use(instance->settings, TECHNIQUE_LOOKAHEAD) || !settings_use(instance->settings, TECHNIQUE_SEARCH) ||
      instance->is_recorded ||
      network->variable_count > fmin(parameters->lookahead_most_variables, DESCENT_VARIABLES) ||
      (double)network->literals.count > parameters->lookahead_most_literals)
    return false;
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (network_weight(network, literal_of(variable, false))) return false;
  return !network_has_existential(network);
}

static Ticks delay(const Instance *instance) {
  return instance_parameters(instance)->lookahead_delay_literal_ticks * (double)instance->network->literals.count;
}

static void *create(Pool *pool, Instance *instance) {
  const Lookahead lookahead = {pool, instance, NEW(pool, Descent *, team_size(instance->settings->team)),
                               .random = {instance->settings->seed}};
  return COPY(pool, Lookahead, &lookahead, 1);
}

static Descent *descent_of(Lookahead *lookahead, uint32_t worker) {
  if (!lookahead->descents[worker])
    lookahead->descents[worker] = descent_create(pool_open(lookahead->pool), lookahead->instance->network);
  return lookahead->descents[worker];
}

/* Whether the network encodes variables of many values with binary conflicts, which learning usually refutes sooner. */
static bool suits_learning(const Network *network) {
  enum { WIDE_DOMAIN = 16 };
  size_t binaries = 0, domains = 0;
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const uint32_t count = network_clause(network, number).count;
    binaries += count == 2;
    domains += count >= WIDE_DOMAIN ? count : 0;
  }
  return 10 * binaries > 9 * (size_t)network_clause_count(network) && 2 * domains > network->variable_count;
}

static Ticks sample_ticks_left(Lookahead *lookahead, const Work *work, Ticks allowance) {
  if (lookahead->estimated_at != work->ticks) lookahead->sample_sum = lookahead->samples = lookahead->credit = 0;
  lookahead->estimated_at = work->ticks;
  Descent *descent = descent_of(lookahead, 0);
  for (lookahead->credit += allowance; lookahead->credit >= 0 && lookahead->sample_sum < HOPELESS_TICKS;) {
    const uint64_t before = descent->prober.ticks;
    EACH (open, work->open)
      lookahead->sample_sum += descent_estimate(descent, (*open)->cube, &lookahead->random, HOPELESS_TICKS);
    lookahead->samples++;
    lookahead->credit -= (Ticks)(descent->prober.ticks - before + 1);
    lookahead->instance->elapsed += (Ticks)(descent->prober.ticks - before);
    if (!work->open.count) break;
  }
  return lookahead->sample_sum < HOPELESS_TICKS ? lookahead->sample_sum / lookahead->samples : INFINITY;
}

static Estimate estimate(void *state, const Work *work, Ticks turn) {
  Lookahead *lookahead = state;
  const Instance *instance = lookahead->instance;
  const Parameters *parameters = instance_parameters(instance);
  const Ticks left = sample_ticks_left(lookahead, work, parameters->lookahead_estimate_share * turn);
  const bool is_promising = left < parameters->lookahead_horizon * fmax(instance_spent(instance), work->ticks);
  if (suits_learning(instance->network)) return (Estimate){left, 1, is_promising ? 1.0 / 3 : 0};
  /* Finishing a try saves the further simplification too. */
  return (Estimate){left, parameters->lookahead_patience * (instance->goal == GOAL_TRY ? 2 : 1), is_promising};
}

static void run(void *state, Worker *worker, OpenCube *open) {
  Descent *descent = descent_of(state, worker->number);
  descent_start(descent, open->cube);
  for (bool goes_on = true; goes_on && descent->waiting.count;) {
    const uint64_t before = descent->prober.ticks;
    descent_run(descent, before + STRIDE_TICKS, worker->sum);
    goes_on = worker_goes_on(worker, (Ticks)(descent->prober.ticks - before)) && !worker_should_share(worker);
  }
  worker_push_cubes(worker, descent_give_back(descent, open->pool));
  pool_close(open->pool);
}

static Choice split(void *state, Cube cube) { return descent_choose(descent_of(state, 0), cube); }

const Engine LOOKAHEAD_ENGINE = {.name = "look-ahead",
                                 .phase = "looking ahead",
                                 .family = FAMILY_SEARCH,
                                 .record = "lookahead",
                                 .suits = suits,
                                 .create = create,
                                 .estimate = estimate,
                                 .run = run,
                                 .split = split,
                                 .cubes_per_part = 16,
                                 .stored_number = 1,
                                 .delay = delay};
