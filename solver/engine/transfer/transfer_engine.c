/* Counting by the transfer method: the variables are summed over one by one, and the tensor at the cut is kept as a
 * sparse table in which equal slices are merged. Its size depends on how many different things the variables before the
 * cut can demand of those after it, which may be a few thousand where the cut has hundreds of variables.
 * docs/compression.md describes it. */
#include "solver/engine/engine.h"
#include "solver/engine/transfer/constraint_graph.h"
#include "solver/engine/transfer/race.h"

/* A table that grows needs its old and its new memory for a moment, so it may hold only this part of its allowance. */
static const double GROWTH_MARGIN = 0.6;

/* Either half of a cube is expected to take this part of its work. */
static const double HALF_WORK = 0.75;

/* A cube is split for an idle thread only while it has this many times more work ahead than would be lost. */
static const double SPLIT_GAIN = 8;

typedef struct {
  Instance *instance;
  const Parameters *parameters;
  Sets graph;
  size_t most_bytes; /* for each thread */
  Ticks promised;    /* the work's ticks by which it last expected to finish */
  double doubt;      /* multiplies its estimates, and grows each time that it has not */
  bool is_far_ahead; /* of all other engines, by its latest estimate */
} Transfer;

/* The state of an open cube. */
typedef struct {
  Race race;
  Ticks inherited; /* the estimate until a pass has one */
} Attempt;

static bool suits(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_TRANSFER) && settings_use(instance->settings, TECHNIQUE_COMPRESS) &&
         !instance->is_recorded &&
         (double)instance->network->literals.count <= instance_parameters(instance)->transfer_most_literals &&
         !network_has_existential(instance->network);
}

static Ticks delay(const Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  return parameters->transfer_delay_ticks +
         parameters->transfer_delay_literal_ticks * (double)instance->network->literals.count;
}

static void *create(Pool *pool, Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  const double room = GROWTH_MARGIN * parameters->transfer_memory_share * (double)pool_room(pool);
  const Transfer transfer = {instance,
                             parameters,
                             constraint_graph(pool, instance->network, &instance->elapsed),
                             (size_t)(room / team_size(instance->settings->team)),
                             .promised = INFINITY,
                             .doubt = 1};
  return COPY(pool, Transfer, &transfer, 1);
}

static Attempt *attempt_create(const Transfer *transfer, const OpenCube *open, Ticks inherited) {
  const Instance *instance = transfer->instance;
  const Attempt created = {{open->pool, instance->network, &transfer->graph, open->cube, instance->settings->real,
                            .random = {instance->settings->seed}},
                           inherited};
  return COPY(open->pool, Attempt, &created, 1);
}

static Ticks attempt_ticks_left(const Attempt *attempt) {
  const Runner *leader = attempt->race.runners;
  return attempt->race.runner_count && leader->judged_at > 0 ? leader->left : attempt->inherited;
}

/* Cubes from a checkpoint have no estimate yet, and are taken to be like the others. Threads without a cube count as
 * work, since they could run another engine meanwhile. */
static Estimate estimate(void *state, const Work *work, Ticks turn) {
  (void)turn;
  Transfer *transfer = state;
  const Parameters *parameters = transfer->parameters;
  Ticks left = 0;
  double known = 0;
  EACH (open, work->open) {
    const Ticks own = (*open)->state ? attempt_ticks_left((*open)->state) : INFINITY;
    if (own < INFINITY) left += own, known++;
  }
  left = known > 0 ? left / known * fmax((double)work->open.count, instance_threads(transfer->instance)) : INFINITY;
  if (work->ticks > transfer->promised) transfer->doubt *= parameters->overrun_penalty, transfer->promised = INFINITY;
  left *= transfer->doubt;
  transfer->promised = fmin(transfer->promised, fmax(work->ticks + left, 1.5 * work->ticks));
  const Ticks spent = instance_spent(transfer->instance);
  const double share = fmax(spent, work->ticks) / left, scouting = parameters->transfer_scouting_share;
  transfer->is_far_ahead =
      parameters->transfer_lead * left < transfer->instance->rival_left && left < parameters->transfer_reach * spent;
  if (transfer->is_far_ahead && share < 1) return (Estimate){left, 0, 1};
  if (share >= scouting) return (Estimate){left, 0, fmin(share, parameters->transfer_most_share)};
  const bool may_scout = work->ticks < scouting * transfer->instance->elapsed || known == 0;
  return (Estimate){left, 0, may_scout ? scouting : 0};
}

/* The variable outside the cube that has the most clauses across the cut before `place`, on both of its literals.
 * Without a path, all clauses count. */
static Choice choose_split(const Instance *instance, Cube cube, const Path *path, uint32_t place) {
  const Network *network = instance->network;
  Pool *scratch = pool_open(instance->pool);
  uint64_t *scores = NEW(scratch, uint64_t, 2 * (size_t)network->variable_count);
  bool *is_fixed = NEW(scratch, bool, network->variable_count);
  for (uint32_t i = 0; i < cube.count; i++) is_fixed[literal_variable(cube.at[i])] = true;
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    uint32_t before = 0;
    for (uint32_t i = 0; path && i < clause.count; i++) before += path->places[literal_variable(clause.at[i])] < place;
    for (uint32_t i = 0; (!path || (before && before < clause.count)) && i < clause.count; i++) scores[clause.at[i]]++;
  }
  Choice choice = {NONE, 0.5};
  uint64_t best = 0;
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    const Literal literal = literal_of(variable, false);
    const uint64_t score = is_fixed[variable] ? 0 : (1 + scores[literal]) * (1 + scores[literal ^ 1]);
    if (score > best) best = score, choice.literal = literal;
  }
  pool_close(scratch);
  return choice;
}

static Choice split(void *state, Cube cube) { return choose_split(((const Transfer *)state)->instance, cube, NULL, 0); }

/* Replaces the open cube with its halves, which narrow the leader's cut before `place`. Returns false if the cube fixes
 * every variable. */
static bool push_halves(const Transfer *transfer, Worker *worker, OpenCube *open, uint32_t place) {
  const Attempt *attempt = open->state;
  const Literal literal =
      choose_split(transfer->instance, open->cube, attempt->race.runners->pass->path, place).literal;
  if (literal == NONE) return false;
  const Ticks whole = attempt->race.runners->pass->ticks + attempt_ticks_left(attempt);
  OpenCube *halves[2];
  for (uint32_t side = 0; side < 2; side++) {
    halves[side] = open_cube_create(pool_open(worker->pool), open->cube, literal ^ side);
    halves[side]->state = attempt_create(transfer, halves[side], HALF_WORK * whole);
  }
  pool_close(open->pool);
  for (uint32_t side = 0; side < 2; side++) worker->push(worker, halves[side]);
  return true;
}

static uint32_t widest_place(const Path *path) {
  uint32_t widest = 0;
  for (uint32_t i = 0; i < path->network.variable_count; i++)
    if (path->widths[i] > path->widths[widest]) widest = i;
  return widest + 1;
}

/* Whether the leader is near enough to be given work. A part has no other engine to turn to. */
static bool is_in_sight(const Transfer *transfer, const Race *race) {
  const Ticks spent = fmax(transfer->instance->elapsed, race->ticks);
  return transfer->instance->goal == GOAL_PART || transfer->is_far_ahead ||
         transfer->parameters->transfer_scouting_share * race->runners->left <= spent;
}

static bool wants_new_order(const Transfer *transfer, const Race *race) {
  if (!race->runner_count) return true;
  if (race_has_trial(race)) return false;
  const Ticks at_stake = fmin(race->runners->left, 4 * race->ticks);
  return !is_in_sight(transfer, race) ||
         race->planning_ticks < transfer->parameters->transfer_planning_share * at_stake;
}

/* The cut at which the cube should be split for memory or for an idle thread, or NONE. */
static uint32_t place_to_split(const Transfer *transfer, const Worker *worker, Race *race) {
  const Runner *leader = race->runners;
  if (!race_fit(race, transfer->most_bytes) && leader->pass->from->row_count > 1) return leader->pass->variable;
  const bool is_worth_sharing =
      leader->left > fmax(transfer->parameters->transfer_least_split_ticks, SPLIT_GAIN * race->ticks);
  const bool should_share = worker_should_share(worker) && is_worth_sharing && leader->judged_at > 0;
  return should_share && is_in_sight(transfer, race) ? widest_place(leader->pass->path) : NONE;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Transfer *transfer = state;
  if (!open->state) open->state = attempt_create(transfer, open, INFINITY);
  Race *race = &((Attempt *)open->state)->race;
  for (bool goes_on = true; goes_on;) {
    const Ticks before = race->ticks;
    if (wants_new_order(transfer, race)) race_enter_order(race);
    race_step(race);
    goes_on = worker_goes_on(worker, race->ticks - before);
    if (pass_is_finished(race->runners->pass)) {
      boundary_sum(race->runners->pass->from, worker->sum);
      pool_close(open->pool);
      return;
    }
    const uint32_t place = place_to_split(transfer, worker, race);
    if (place != NONE && push_halves(transfer, worker, open, place)) return;
  }
  worker->push(worker, open);
}

const Engine TRANSFER_ENGINE = {.name = "transfer",
                                .phase = "transferring",
                                .family = FAMILY_COMPRESSION,
                                .record = "transfer",
                                .suits = suits,
                                .create = create,
                                .estimate = estimate,
                                .run = run,
                                .split = split,
                                .cubes_per_part = 1,
                                .stored_number = 4,
                                .is_timed_on_samples = true,
                                .delay = delay};
