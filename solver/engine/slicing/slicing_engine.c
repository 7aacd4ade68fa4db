/* Dynamic slicing: fix a variable both ways, propagate, improve each side's plan, and go on until the sides are cheap
 * to contract. Where values force others or satisfy clauses, this is far less work than plain slices, which all keep
 * one plan. Options and checkpoints call a split a fork. */
#include "common/random.h"
#include "solver/engine/engine.h"
#include "solver/engine/slicing/subproblem.h"

#include <assert.h>

/* The cost model's exponent until there is an estimate. */
static const double FIRST_EXPONENT = 0.7;

/* A kill may lose one step, so no plan is improved for longer than this. */
static const Ticks MOST_PLANNING = 2e9;

/* On a random path, one plan is improved for at most this share of the time that all paths have. */
static const double PATH_PLANNING_SHARE = 1.0 / 192;

/* An estimate is given up at this many times the cost at which the engine would start. It is then not made again until
 * the plan's cost, divided by the square of the time spent, has fallen by the same factor. */
static const double FAR_OFF = 16;

/* One split for parts takes this share of the time that went into choosing the engine. */
static const double PART_SPLIT_SHARE = 1.0 / 128;

/* Once this share of the work is done, the pace so far says more than the first estimate. */
static const double TELLING_SHARE = 0.02;

static const char WORK_RECORD[] = "forks", PLAN_RECORD[] = "fork-plan";

typedef struct {
  Pool *pool;
  Instance *instance;
  Conditioned whole;
  Sets holders; /* for each index of the whole, its tensors */
  CostModel model;
  Random random;
  double distance; /* from being worth a start, when it was created */
  bool is_estimated, is_resumed, has_saved_plan;
  Ticks first_estimate, first_ticks; /* what random paths gave, and the work's ticks at that time */
  double caution;                    /* the factor from that estimate to the one that the scheduler gets */
} Slicer;

static bool suits(const Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  const Decomposition *decomposition = &instance->decomposition;
  const Ticks ticks = decomposition_ticks(decomposition, false);
  return settings_use(instance->settings, TECHNIQUE_FORK) && !instance->is_recorded && instance->goal != GOAL_TRY &&
         ticks > parameters->slicing_least_plan_ticks && ticks < INFINITY &&
         decomposition->contraction.plan.tree.leaf_count <= parameters->slicing_most_tensors;
}

static Ticks delay(const Instance *instance) { return instance_parameters(instance)->slicing_delay_ticks; }

static double distance_of(const Instance *instance) {
  return instance_contraction_ticks(instance) / (instance->elapsed * instance->elapsed);
}

static void *create(Pool *pool, Instance *instance) {
  Record record;
  const bool is_resumed = section_load(instance->section, pool, WORK_RECORD, &record);
  if (is_resumed) instance_load_plan(instance, PLAN_RECORD);
  const Settings *settings = instance->settings;
  Slicer *slicer = NEW(pool, Slicer, 1);
  *slicer = (Slicer){pool,
                     instance,
                     condition_on_nothing(pool, &instance->decomposition.contraction),
                     .model = {FIRST_EXPONENT, MOST_PLANNING, settings->seed, settings->real},
                     .random = {settings->seed},
                     .distance = distance_of(instance),
                     .is_resumed = is_resumed};
  slicer->holders = sets_transpose(pool, &slicer->whole.contraction.leaves);
  return slicer;
}

/* Until it has started, it takes up each better plan. */
static bool is_outdated(void *state, const Work *work) {
  const Slicer *slicer = state;
  if (work->ticks > 0 || slicer->is_resumed) return false;
  return slicer->first_estimate < INFINITY || FAR_OFF * distance_of(slicer->instance) <= slicer->distance;
}

static Subproblem *subproblem_of(const Slicer *slicer, OpenCube *open) {
  assert(open);
  if (open->state) return open->state;
  const Subproblem subproblem = {.conditioned = condition(open->pool, &slicer->whole, &slicer->holders, open->cube)};
  return open->state = COPY(open->pool, Subproblem, &subproblem, 1);
}

static Ticks expected_ticks(const Slicer *slicer, OpenCube *open) {
  return subproblem_expected_ticks(&subproblem_of(slicer, open)->conditioned, &slicer->model);
}

/* Draws an open cube in proportion to its expected work, and divides `paths` by the chance of that draw. Null if none
 * has any work. */
static OpenCube *draw(Slicer *slicer, OpenCube *const *cubes, size_t count, double *paths) {
  Ticks all = 0;
  for (size_t i = 0; i < count; i++) all += expected_ticks(slicer, cubes[i]);
  Ticks rest = all * random_unit(&slicer->random);
  for (size_t i = 0; i < count; i++) {
    const Ticks own = expected_ticks(slicer, cubes[i]);
    rest -= own;
    if (rest >= 0) continue;
    *paths *= all / own;
    return cubes[i];
  }
  return NULL;
}

/* Knuth's estimate from one random path. It is infinite once it has passed the horizon or `*allowance` is used up. */
static Ticks follow_path(Slicer *slicer, const Work *work, const CostModel *model, Ticks horizon, Ticks *allowance) {
  double paths = 1;
  const OpenCube *start = draw(slicer, work->open.at, work->open.count, &paths);
  if (!start) return 0;
  Pool *scratch = pool_open(slicer->pool);
  Subproblem copy = *(Subproblem *)start->state;
  copy.conditioned.contraction.plan.tree = tree_copy(scratch, &copy.conditioned.contraction.plan.tree);
  const OpenCube *open = &(OpenCube){scratch, start->cube, .state = &copy};
  Ticks estimate = 0;
  while (open && *allowance > 0 && estimate < horizon) {
    pool_poll(scratch);
    const Expansion expansion = subproblem_expand(scratch, open, model);
    const Ticks dense = subproblem_dense_ticks(&((Subproblem *)open->state)->conditioned, model);
    *allowance -= expansion.ticks;
    estimate += paths * (expansion.ticks + (expansion.is_split ? 0 : dense));
    open = draw(slicer, expansion.children, expansion.child_count, &paths);
  }
  pool_close(scratch);
  return open ? INFINITY : estimate;
}

/* The mean of as many paths as fit in the allowance. A path that has been started may take the allowance once more. */
static Ticks follow_paths(Slicer *slicer, const Work *work, Ticks allowance, Ticks horizon) {
  CostModel model = slicer->model;
  model.most_planning = PATH_PLANNING_SHARE * allowance;
  Ticks sum = 0, left = 2 * allowance;
  uint32_t paths = 0;
  do {
    model.seed++;
    paths++;
    const Ticks before = left;
    sum += follow_path(slicer, work, &model, 4 * horizon, &left);
    if (left == before) break;
  } while (left > allowance && sum < INFINITY);
  return sum / paths < horizon ? sum / paths : INFINITY;
}

/* Fits the cost model to an estimate from random paths, and gives each open cube its share of the work. */
static void estimate_first(Slicer *slicer, const Work *work, Ticks turn) {
  Instance *instance = slicer->instance;
  const Parameters *parameters = instance_parameters(instance);
  const bool must_run = slicer->is_resumed || instance->goal == GOAL_PART;
  const Ticks start = fmin(parameters->slicing_patience * instance_spent(instance),
                           parameters->slicing_estimate_bias * instance_contraction_ticks(instance));
  const Ticks allowance = fmax(parameters->slicing_estimate_share * turn, slicer->is_resumed ? 5e7 : 0);
  const Ticks estimate = follow_paths(slicer, work, allowance, must_run ? INFINITY : FAR_OFF * start);
  instance->elapsed += allowance;
  Ticks dense = 0, all = 0;
  EACH (open, work->open) dense += subproblem_dense_ticks(&subproblem_of(slicer, *open)->conditioned, &slicer->model);
  if (estimate < INFINITY) slicer->model.exponent = cost_model_exponent(dense, estimate);
  EACH (open, work->open) all += expected_ticks(slicer, *open);
  EACH (open, work->open) subproblem_of(slicer, *open)->share = expected_ticks(slicer, *open) / fmax(all, 1);
  const double depth = log(dense / fmax(estimate, 1)) / log(parameters->slicing_trusted_gain);
  slicer->caution = fmax(1, depth) / parameters->slicing_estimate_bias;
  slicer->first_estimate = estimate == INFINITY && slicer->is_resumed ? all : estimate;
  slicer->first_ticks = work->ticks;
  slicer->is_estimated = true;
}

static Estimate estimate(void *state, const Work *work, Ticks turn) {
  Slicer *slicer = state;
  if (!slicer->is_estimated) estimate_first(slicer, work, turn);
  const double patience = instance_parameters(slicer->instance)->slicing_patience * slicer->caution;
  const Ticks done = work->ticks - slicer->first_ticks;
  if (done == 0)
    return (Estimate){slicer->first_estimate * slicer->caution, slicer->is_resumed ? INFINITY : patience, 0};
  double open_share = 0;
  EACH (open, work->open) open_share += subproblem_of(slicer, *open)->share;
  const Ticks by_pace = done * open_share / fmax(1 - open_share, TELLING_SHARE);
  const bool is_telling = open_share < 1 - TELLING_SHARE;
  return (Estimate){is_telling ? by_pace : fmax(by_pace, slicer->first_estimate * slicer->caution), patience, 0};
}

static void contract(const Slicer *slicer, Worker *worker, Pool *pool, Conditioned *conditioned) {
  Contraction *contraction = &conditioned->contraction;
  const Ticks ticks = subproblem_dense_ticks(conditioned, &slicer->model);
  const Fit fit = {.entries = (double)pool_room(pool) / 4 / sizeof(double) / instance_threads(slicer->instance)};
  const AnnealOptions options = {.moves = (uint64_t)(ticks / 100 / MOVE_TICKS), .chains = 1};
  contraction->plan = plan_slice(pool, &contraction->leaves, &contraction->plan, fit, options);
  Value *value = values_create(pool, 1);
  const Settings alone = {.real = slicer->model.real};
  const uint32_t primes = contraction_trace(pool, contraction, WHOLE, &alone, NULL, value);
  value_multiply(value, conditioned->scale);
  value_add(worker->sum, value);
  worker->ticks += ticks;
  worker->statistics.slices++;
  worker->statistics.primes = MAX(worker->statistics.primes, primes);
  worker->statistics.width = MAX(worker->statistics.width, contraction->plan.width);
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Slicer *slicer = state;
  Conditioned *conditioned = &subproblem_of(slicer, open)->conditioned;
  if (!conditioned_is_zero(conditioned)) {
    const Expansion expansion = subproblem_expand(worker->pool, open, &slicer->model);
    worker->ticks += expansion.ticks;
    worker->statistics.forks += expansion.is_split;
    for (uint32_t i = 0; i < expansion.child_count; i++) worker->push(worker, expansion.children[i]);
    if (!expansion.is_split) contract(slicer, worker, open->pool, conditioned);
  }
  pool_close(open->pool);
}

static Choice split(void *state, Cube cube) {
  const Slicer *slicer = state;
  Pool *pool = pool_open(slicer->pool);
  const Conditioned conditioned = condition(pool, &slicer->whole, &slicer->holders, cube);
  Choice choice = {NONE, 0};
  if (!conditioned_is_zero(&conditioned)) {
    const Split best =
        split_choose(pool, &conditioned, split_tries(&conditioned, PART_SPLIT_SHARE * slicer->instance->elapsed));
    if (best.index != NONE) {
      const Ticks positive = subproblem_expected_ticks(&best.sides[0], &slicer->model),
                  negative = subproblem_expected_ticks(&best.sides[1], &slicer->model);
      choice = (Choice){literal_of(best.index, false), (positive + 1) / (positive + negative + 2)};
    }
  }
  pool_close(pool);
  return choice;
}

/* The open cubes are valid under any plan. The plan is kept too, because a fresh one would be worse. */
static void save(void *state, const Work *work, Record *record) {
  Slicer *slicer = state;
  if (!slicer->has_saved_plan) instance_save_plan(slicer->instance, PLAN_RECORD);
  slicer->has_saved_plan = true;
  work_save(work, record);
}

const Engine SLICING_ENGINE = {.name = "dynamic-slicing",
                               .phase = "contracting",
                               .family = FAMILY_CONTRACTION,
                               .record = WORK_RECORD,
                               .suits = suits,
                               .create = create,
                               .estimate = estimate,
                               .run = run,
                               .split = split,
                               .cubes_per_part = 4,
                               .stored_number = 2,
                               .uses_plan = true,
                               .delay = delay,
                               .is_outdated = is_outdated,
                               .save = save};
