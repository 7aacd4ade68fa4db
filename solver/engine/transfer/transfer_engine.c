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

/* A pass that takes more than this part of the free memory could not be split, and may soon take all. */
static const double MOST_MEMORY_SHARE = 0.3;

/* The nodes of a record, and the circuit made of them, take about so many times the bytes of its history. */
static const double RECORD_GROWTH = 4;

typedef struct {
  Instance *instance;
  const Parameters *parameters;
  Sets graph;
  double room;       /* the free memory at the start */
  size_t most_bytes; /* for each thread */
} Transfer;

static bool suits(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_TRANSFER) && settings_use(instance->settings, TECHNIQUE_COMPRESS) &&
         (double)instance->network->literals.count <= instance_parameters(instance)->transfer_most_literals;
}

static Claim claim(const Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  return (Claim){parameters->engine_weight * (instance->is_narrow ? parameters->transfer_narrow_weight : 1),
                 1e7 + 500 * (double)instance->network->literals.count};
}

static void *create(Pool *pool, Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  const double room = (double)pool_room(pool), share = GROWTH_MARGIN * parameters->transfer_memory_share;
  const Transfer transfer = {instance, parameters, constraint_graph(pool, instance->network, &instance->elapsed), room,
                             (size_t)(share * room / instance_threads(instance))};
  return COPY(pool, Transfer, &transfer, 1);
}

/* The state of an open cube. */
static Race *race_create(const Transfer *transfer, const OpenCube *open, Ticks inherited) {
  const Instance *instance = transfer->instance;
  const Race race = {open->pool,
                     instance->network,
                     &transfer->graph,
                     open->cube,
                     instance->settings->real,
                     instance->is_recorded,
                     .random = {instance->is_repeatable ? 0 : instance->settings->seed},
                     .inherited = inherited};
  return COPY(open->pool, Race, &race, 1);
}

static Ticks race_ticks_left(const Race *race) {
  return race->runner_count && race->runners->judged_at > 0 ? race->runners->left : race->inherited;
}

/* Whether the open cubes would run out of memory, where splitting them cannot help. */
static bool lacks_memory(const Transfer *transfer, const Work *work, Ticks left) {
  double history_bytes = 0;
  Ticks ticks = 1;
  EACH (open, work->open) {
    const Race *race = (*open)->state;
    if (!race || !race->runner_count) continue;
    const Pass *pass = race->runners->pass;
    if (pass->projector && (double)pass_bytes(pass) > MOST_MEMORY_SHARE * transfer->room) return true;
    history_bytes += (double)pass->history_bytes;
    ticks += pass->ticks;
  }
  return work->dnnf && RECORD_GROWTH * history_bytes / ticks * (work->ticks + left) > transfer->room;
}

/* Cubes from a checkpoint have no estimate yet, and are taken to be like the others. Threads without a cube count as
 * work, since they could run another engine meanwhile. */
static Ticks estimate(void *state, const Work *work) {
  const Transfer *transfer = state;
  Ticks left = 0;
  double known = 0;
  EACH (open, work->open) {
    const Ticks own = (*open)->state ? race_ticks_left((*open)->state) : INFINITY;
    if (own < INFINITY) left += own, known++;
  }
  if (known == 0 && work->open.count && work->open.at[0]->state) return INFINITY;
  if (known == 0) return UNKNOWN_TICKS;
  if (lacks_memory(transfer, work, left / known * (double)work->open.count)) return INFINITY;
  return left / known * fmax((double)work->open.count, instance_threads(transfer->instance));
}

static Race *race_of(const Transfer *transfer, OpenCube *open) {
  if (!open->state) open->state = race_create(transfer, open, INFINITY);
  return open->state;
}

static bool is_finished(const Race *race) { return race->runner_count && pass_is_finished(race->runners->pass); }

/* Tries further orders for one open cube, but gives none of them more than its trial. */
static void scout(void *state, const Work *work, Ticks ticks) {
  const Transfer *transfer = state;
  Race *race = race_of(transfer, work->open.at[0]);
  const Ticks start = race->ticks;
  while (race->ticks < start + ticks && !is_finished(race) && race_fit(race, transfer->most_bytes)) {
    pool_poll(race->pool);
    if (!race_has_trial(race)) race_enter_order(race);
    race_step(race);
  }
  transfer->instance->elapsed += race->ticks - start;
}

/* The counted variable outside the cube that has the most clauses across the cut before `place`, on both of its
 * literals. Without a path, all clauses count. */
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
    const uint64_t score = is_fixed[variable] || network->roles[variable] == ROLE_EXISTENTIAL
                               ? 0
                               : (1 + scores[literal]) * (1 + scores[literal ^ 1]);
    if (score > best) best = score, choice.literal = literal;
  }
  pool_close(scratch);
  return choice;
}

static Choice split(void *state, Cube cube) { return choose_split(((const Transfer *)state)->instance, cube, NULL, 0); }

/* Replaces the open cube with its halves, which narrow the leader's cut before `place`. Returns false if the cube fixes
 * every counted variable. */
static bool push_halves(const Transfer *transfer, Worker *worker, OpenCube *open, uint32_t place) {
  const Race *race = open->state;
  const Literal literal = choose_split(transfer->instance, open->cube, race->runners->pass->path, place).literal;
  if (literal == NONE) return false;
  const Ticks whole = race->runners->pass->ticks + race_ticks_left(race);
  OpenCube *halves[2];
  for (uint32_t side = 0; side < 2; side++) {
    halves[side] = open_cube_create(pool_open(worker->pool), open->cube, literal ^ side);
    halves[side]->state = race_create(transfer, halves[side], HALF_WORK * whole);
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

static bool wants_new_order(const Transfer *transfer, const Race *race) {
  if (!race->runner_count) return true;
  if (race_has_trial(race)) return false;
  const Ticks at_stake = fmin(race->runners->left, 4 * race->ticks);
  return race->planning_ticks < transfer->parameters->transfer_planning_share * at_stake;
}

/* The cut at which the cube should be split for memory or for an idle thread, or NONE. */
static uint32_t place_to_split(const Transfer *transfer, const Worker *worker, Race *race) {
  const Runner *leader = race->runners;
  if (!race_fit(race, transfer->most_bytes) && pass_rows(leader->pass) > 1) return leader->pass->variable;
  const bool is_worth_sharing =
      leader->left > fmax(transfer->parameters->transfer_least_split_ticks, SPLIT_GAIN * race->ticks);
  const bool should_share = worker_should_share(worker) && is_worth_sharing && leader->judged_at > 0;
  return should_share ? widest_place(leader->pass->path) : NONE;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Transfer *transfer = state;
  Race *race = race_of(transfer, open);
  for (bool goes_on = true; goes_on;) {
    const Ticks before = race->ticks;
    if (!is_finished(race) && wants_new_order(transfer, race)) race_enter_order(race);
    if (!is_finished(race)) race_step(race);
    goes_on = worker_goes_on(worker, race->ticks - before);
    if (is_finished(race)) {
      uint32_t node = NODE_NOTHING;
      const Value *count = pass_result(race->runners->pass, worker->dnnf, &node);
      worker_add(worker, count, node);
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
                                .shares_work = true,
                                .claim = claim,
                                .scout = scout};
