/* Dynamic slicing: fix a variable both ways, propagate, improve each side's plan, and go on until the sides are cheap
 * to contract. Where values force others or satisfy clauses, this is far less work than plain slices, which all keep
 * one plan. Options and checkpoints call a split a fork. */
#include "common/random.h"
#include "solver/circuit/leaf.h"
#include "solver/engine/engine.h"
#include "solver/engine/slicing/subproblem.h"

#include <assert.h>

/* The cost model's exponent until there is an estimate. */
static const double FIRST_EXPONENT = 0.7;

/* A kill may lose one step, so no plan is improved for longer than this. */
static const Ticks MOST_PLANNING = 2e9;

/* On a random path, one plan is improved for at most this share of the time that all paths have. */
static const double PATH_PLANNING_SHARE = 1.0 / 192;

/* An estimate is given up at this many times the horizon. */
static const double FAR_OFF = 16;

/* One split for parts takes this share of the time that went into choosing the engine. */
static const double PART_SPLIT_SHARE = 1.0 / 128;

/* Once this share of the work is done, the pace so far says more than the first estimate. */
static const double TELLING_SHARE = 0.02;

static const char WORK_RECORD[] = "forks", PLAN_RECORD[] = "fork-plan";

typedef struct {
  Pool *pool;
  Instance *instance;
  Pool *plan_pool;   /* holds the next three */
  Conditioned whole; /* the instance's contraction, as it was when this engine last took it up */
  Sets holders;      /* for each index of the whole, its tensors */
  Record plan;       /* the same for the checkpoint; empty once that has it */
  CostModel model;
  Random random;
  bool is_resumed;
  Ticks first_estimate, first_ticks; /* what random paths gave, and the work's ticks at that time */
} Slicer;

static bool suits(const Instance *instance) {
  const Parameters *parameters = instance_parameters(instance);
  const Decomposition *decomposition = &instance->decomposition;
  const Ticks ticks = decomposition_ticks(decomposition, false);
  return settings_use(instance->settings, TECHNIQUE_FORK) && ticks > parameters->slicing_least_plan_ticks &&
         ticks < INFINITY && decomposition->contraction.plan.tree.leaf_count <= parameters->slicing_most_tensors;
}

static Claim claim(const Instance *instance) { return (Claim){instance_parameters(instance)->engine_weight, 2e6}; }

static void take_up_plan(Slicer *slicer) {
  const Instance *instance = slicer->instance;
  pool_close(slicer->plan_pool);
  Pool *pool = slicer->plan_pool = pool_open(slicer->pool);
  slicer->whole = condition_whole(pool, &instance->decomposition.contraction, (Cube){0});
  slicer->holders = sets_transpose(pool, &slicer->whole.contraction.leaves);
  slicer->plan = (Record){.pool = pool};
  if (instance->section) decomposition_save(&instance->decomposition, &slicer->plan);
}

static void *create(Pool *pool, Instance *instance) {
  const Settings *settings = instance->settings;
  const uint64_t seed = instance->is_repeatable ? 0 : settings->seed;
  Slicer *slicer = NEW(pool, Slicer, 1);
  *slicer = (Slicer){pool,
                     instance,
                     .model = {FIRST_EXPONENT, MOST_PLANNING, instance_parameters(instance)->slicing_longest_ticks,
                               seed, settings->real},
                     .random = {seed},
                     .is_resumed = section_has(instance->section, WORK_RECORD),
                     .first_estimate = UNKNOWN_TICKS};
  instance_decompose(instance);
  if (slicer->is_resumed && !instance_load_plan(instance, PLAN_RECORD))
    fail(STATUS_INPUT, "the checkpoint has lost the plan of its dynamic slicing; remove its record of forks");
  take_up_plan(slicer);
  return slicer;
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

/* Fits the cost model to an estimate from random paths, and gives each open cube its share of the work. Until it has
 * begun to count, it takes up each better plan. */
static void scout(void *state, const Work *work, Ticks ticks) {
  Slicer *slicer = state;
  Instance *instance = slicer->instance;
  const Parameters *parameters = instance_parameters(instance);
  if (work->ticks == 0 && !slicer->is_resumed) {
    EACH (open, work->open) (*open)->state = NULL;
    take_up_plan(slicer);
  }
  const bool must_run = work->ticks > 0 || instance->parts > 1;
  const Ticks far_off = FAR_OFF * fmin(parameters->horizon * instance->elapsed * instance_threads(instance),
                                       instance_contraction_ticks(instance));
  const Ticks estimate = follow_paths(slicer, work, ticks, must_run ? INFINITY : far_off);
  instance->elapsed += ticks;
  Ticks dense = 0, all = 0;
  EACH (open, work->open) dense += subproblem_dense_ticks(&subproblem_of(slicer, *open)->conditioned, &slicer->model);
  if (estimate < INFINITY) slicer->model.exponent = cost_model_exponent(dense, estimate);
  EACH (open, work->open) all += expected_ticks(slicer, *open);
  EACH (open, work->open) subproblem_of(slicer, *open)->share = expected_ticks(slicer, *open) / fmax(all, 1);
  const double depth = log(dense / fmax(estimate, 1)) / log(parameters->slicing_trusted_gain);
  Ticks left = estimate * fmax(1, depth) / parameters->slicing_estimate_bias;
  /* A few paths are noisy, so the last estimate has a say too. A small gain on plain contraction is not worth the risk.
   */
  if (work->ticks == 0 && left < INFINITY && slicer->first_estimate < INFINITY)
    left = sqrt(left * slicer->first_estimate);
  if (!must_run && 1.5 * left > instance_contraction_ticks(instance)) left = INFINITY;
  slicer->first_estimate = left == INFINITY && work->ticks > 0 ? all : left;
  slicer->first_ticks = work->ticks;
}

static Ticks estimate(void *state, const Work *work) {
  const Slicer *slicer = state;
  const Ticks done = work->ticks - slicer->first_ticks;
  if (done == 0 || !(done > slicer->first_estimate / 4))
    return slicer->first_estimate - done; /* planning comes first */
  double open_share = 0;
  EACH (open, work->open) open_share += subproblem_of(slicer, *open)->share;
  const Ticks by_pace = done * open_share / fmax(1 - open_share, TELLING_SHARE);
  return open_share < 1 - TELLING_SHARE ? by_pace : fmax(by_pace, slicer->first_estimate);
}

/* A subproblem's record is the product of its fixed literals, the variables that no tensor has any more, and a leaf for
 * the rest. A trace of 0 shows that there is no model, unless terms can cancel. */
static uint32_t record(Pool *pool, Dnnf *dnnf, const Conditioned *conditioned, const Value *trace) {
  const Contraction *contraction = &conditioned->contraction;
  const uint32_t count = contraction->network->variable_count;
  if (!dnnf || (value_is_zero(trace) && !network_has_negative_weight(contraction->network))) return NODE_NOTHING;
  bool *is_bound = NEW(pool, bool, count);
  Words items = {0};
  EACH (literal, conditioned->fixed) {
    if (literal_variable(*literal) >= count) continue;
    is_bound[literal_variable(*literal)] = true;
    PUSH(pool, items, item_of(ITEM_LITERAL, *literal));
  }
  Set variables = {conditioned->origin, 0};
  for (; variables.count < contraction->factors.index_count && variables.at[variables.count] < count; variables.count++)
    is_bound[variables.at[variables.count]] = true;
  for (uint32_t variable = 0; variable < count; variable++)
    if (!is_bound[variable]) PUSH(pool, items, item_of(ITEM_FREE, variable));
  PUSH(pool, items, item_of(ITEM_NODE, leaf_add(pool, dnnf, variables, contraction, trace)));
  return dnnf_add(dnnf, NODE_PRODUCT, words_as_set(items));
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
  const uint32_t node = record(pool, worker->dnnf, conditioned, value);
  value_multiply(value, conditioned->scale);
  worker_add(worker, value, node);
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

/* The open cubes may fix indices of the plan's chains, so they need that very plan. */
static void save(void *state, const Work *work, Record *record) {
  Slicer *slicer = state;
  (void)work, (void)record;
  if (slicer->plan.bytes.count) section_save(slicer->instance->section, PLAN_RECORD, &slicer->plan);
  slicer->plan.bytes.count = 0;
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
                               .claim = claim,
                               .scout = scout,
                               .save = save};
