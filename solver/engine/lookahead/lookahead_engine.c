/* Counting by look-ahead search, without learning or a cache. Where a few models lie scattered in a network without
 * structure, as in random 3-SAT near its threshold, nearly all the work is refutation, and careful branching does that
 * far sooner than clause learning. Its cost can be estimated, so it runs only where it is likely to finish. */
#include "solver/engine/lookahead/descent.h"
#include "solver/engine/tree_estimate.h"

/* The time between two looks at the limits and the other workers. */
enum { STRIDE_TICKS = 100000 };

typedef struct {
  Pool *pool;
  Instance *instance;
  Descent **descents; /* by worker, made when needed */
  TreeEstimate estimate;
} Lookahead;

static bool suits(const Instance *instance) {
  const Network *network = instance->network;
  const Parameters *parameters = instance_parameters(instance);
  if (!settings_use(instance->settings, TECHNIQUE_LOOKAHEAD) || !settings_use(instance->settings, TECHNIQUE_SEARCH) ||
      instance->is_recorded ||
      network->variable_count > fmin(parameters->lookahead_most_variables, DESCENT_VARIABLES) ||
      (double)network->literals.count > parameters->lookahead_most_literals)
    return false;
  return !network_has_existential(network);
}

static Ticks delay(const Instance *instance) {
  return instance_parameters(instance)->lookahead_delay_literal_ticks * (double)instance->network->literals.count;
}

static void *create(Pool *pool, Instance *instance) {
  const Lookahead lookahead = {pool, instance, NEW(pool, Descent *, team_size(instance->settings->team)),
                               .estimate = {.random = {instance->settings->seed}}};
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

static Ticks sample_path(void *state, Cube cube, Random *random, Ticks limit) {
  Lookahead *lookahead = state;
  Descent *descent = descent_of(lookahead, 0);
  const uint64_t before = descent->prober.ticks;
  const Ticks sample = descent_estimate(descent, cube, random, limit);
  lookahead->instance->elapsed += (Ticks)(descent->prober.ticks - before);
  return sample;
}

static Estimate estimate(void *state, const Work *work, Ticks turn) {
  Lookahead *lookahead = state;
  const Estimate usual = tree_estimate(&lookahead->estimate, lookahead->instance, work, turn, sample_path, lookahead);
  return suits_learning(lookahead->instance->network) ? (Estimate){usual.left, 1, usual.share / 3} : usual;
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
