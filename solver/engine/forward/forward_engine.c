/* Counting by forward checking: backtracking over bit sets, without learning, components or a cache. It suits a puzzle
 * of choices and conflicts, in which long clauses each want one of their literals, and many binary clauses forbid
 * pairs. A decision then makes hundreds of literals false, which a few operations on words can do. Its cost can be
 * estimated, so it runs only where it is likely to finish. */
#include "solver/engine/forward/walk.h"
#include "solver/engine/tree_estimate.h"

/* The time between two looks at the limits and the other workers. */
enum { STRIDE_TICKS = 100000 };

typedef struct {
  Pool *pool;
  Instance *instance;
  Conflicts conflicts;
  Walk **walks; /* by worker, made when needed */
  TreeEstimate estimate;
} Forward;

static bool suits(const Instance *instance) {
  const Network *network = instance->network;
  const Parameters *parameters = instance_parameters(instance);
  if (!settings_use(instance->settings, TECHNIQUE_FORWARD) || !settings_use(instance->settings, TECHNIQUE_SEARCH) ||
      instance->is_recorded || network->variable_count > fmin(parameters->forward_most_variables, UINT16_MAX) ||
      network_has_existential(network))
    return false;
  double binaries = 0;
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    if (network_clause(network, number).count > LONGEST_CHECKED) return false;
    binaries += network_clause(network, number).count == 2;
  }
  return binaries >= parameters->forward_least_binary_share * network_clause_count(network) &&
         network_clause_count(network) - binaries <= MOST_CHECKED_CLAUSES;
}

static Ticks delay(const Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  return parameters->forward_delay_ticks +
         parameters->forward_delay_literal_ticks * (double)instance->network->literals.count;
}

static void *create(Pool *pool, Instance *instance) {
  const Forward forward = {pool, instance, conflicts_create(pool, instance->network, &instance->elapsed),
                           NEW(pool, Walk *, team_size(instance->settings->team)),
                           .estimate = {.random = {instance->settings->seed}}};
  return COPY(pool, Forward, &forward, 1);
}

static Walk *walk_of(Forward *forward, uint32_t worker) {
  if (!forward->walks[worker])
    forward->walks[worker] =
        walk_create(pool_open(forward->pool), &forward->conflicts, forward->instance->settings->real);
  return forward->walks[worker];
}

static Ticks sample_path(void *state, Cube cube, Random *random, Ticks limit) {
  Forward *forward = state;
  Walk *walk = walk_of(forward, 0);
  const uint64_t before = walk->checker.ticks;
  const Ticks sample = walk_estimate(walk, cube, random, limit);
  forward->instance->elapsed += (Ticks)(walk->checker.ticks - before);
  return sample;
}

static Estimate estimate(void *state, const Work *work, Ticks turn) {
  Forward *forward = state;
  return tree_estimate(&forward->estimate, forward->instance, work, turn, sample_path, forward);
}

static void run(void *state, Worker *worker, OpenCube *open) {
  Walk *walk = walk_of(state, worker->number);
  uint64_t charged = walk->checker.ticks;
  walk_start(walk, open->cube);
  for (bool goes_on = true; goes_on; charged = walk->checker.ticks) {
    walk_run(walk, walk->checker.ticks + STRIDE_TICKS, worker->sum);
    goes_on =
        worker_goes_on(worker, (Ticks)(walk->checker.ticks - charged)) && walk->depth && !worker_should_share(worker);
  }
  worker_push_cubes(worker, walk_give_back(walk, open->pool, worker->sum));
  pool_close(open->pool);
}

static Choice split(void *state, Cube cube) { return walk_choose(walk_of(state, 0), cube); }

const Engine FORWARD_ENGINE = {.name = "forward-checking",
                               .phase = "checking forward",
                               .family = FAMILY_SEARCH,
                               .record = "forward",
                               .suits = suits,
                               .create = create,
                               .estimate = estimate,
                               .run = run,
                               .split = split,
                               .cubes_per_part = 16,
                               .stored_number = 5,
                               .delay = delay};
