/* The state is a list of subproblems, deepest first, and the sum of those that are done. A thread takes the first
 * subproblem that is free, and when its step is over puts the children in its place. So the state is whole at every
 * moment. */
#include "solver/engine/slicing/slicing.h"

#include "common/random.h"
#include "solver/engine/slicing/subproblem.h"

#include <pthread.h>

enum { MOST_LEAVES = 5000, SHARE_STEPS = 1 << 30, PATH_EFFORTS = 48, CHOICE_TRIES = 24 };

static const double CHEAPEST_SECONDS = 0.15, FIRST_EXPONENT = 0.7, RECORD_SECONDS = 0.05;

/* A kill may lose one step, so no plan is improved for longer than this. */
static const double MOST_EFFORT = 2e9;

struct Forking {
  Pool *pool;
  const Settings *settings;
  const Section *section;
  Conditioned whole;
  Sets holders;
  Pace pace;
  Random random;
  Fit fit;
  atomic_bool is_writing;
  double due;
  pthread_mutex_t lock; /* guards the fields from here on */
  pthread_cond_t wake;
  Subproblem *subproblems;
  Value *sum;
  double open_share, ticks_left;
  Statistics *statistics;
};

bool forking_suits(const Contraction *contraction) {
  const double seconds = contraction_seconds(contraction, false);
  return contraction->plan.tree.leaf_count <= MOST_LEAVES && seconds > CHEAPEST_SECONDS && seconds < INFINITY;
}

static Subproblem *subproblem_of_cube(const Forking *forking, Cube cube) {
  Pool *pool = pool_open(forking->pool);
  return subproblem_create(pool, condition(pool, &forking->whole, &forking->holders, cube), cube, NONE);
}

static void plant(Forking *forking, CubeStack cubes) {
  double all = 0;
  while (cubes.count) {
    pool_poll(forking->pool);
    Subproblem *subproblem = subproblem_of_cube(forking, cube_pop(&cubes));
    if (!mpz_sgn(subproblem->conditioned.scale)) {
      pool_close(subproblem->pool);
      continue;
    }
    all += subproblem->share = subproblem_expected_ticks(&subproblem->conditioned, &forking->pace);
    subproblem->next = forking->subproblems;
    forking->subproblems = subproblem;
  }
  for (Subproblem *subproblem = forking->subproblems; subproblem; subproblem = subproblem->next)
    subproblem->share *= forking->open_share / all;
}

static void resume(Forking *forking, Pool *scratch, CubeStack *cubes) {
  Record record;
  if (!section_load(forking->section, scratch, "forks", &record)) return;
  Value *sum = values_create(scratch, 1);
  const uint32_t open = record_get_below(&record, SHARE_STEPS + 1);
  record_get_value(&record, sum);
  const CubeStack stored = record_get_cubes(&record, scratch, forking->whole.contraction.network->variable_count);
  if (record.is_bad) return;
  forking->open_share = fmax(open, 1) / SHARE_STEPS;
  value_set(forking->sum, sum);
  *cubes = stored;
}

Forking *forking_create(Pool *pool, const Contraction *contraction, CubeStack cubes, const Settings *settings,
                        const Section *section) {
  Forking *forking = NEW(pool, Forking, 1);
  *forking = (Forking){.pool = pool,
                       .settings = settings,
                       .section = section,
                       .whole = condition_on_nothing(pool, contraction),
                       .pace = {FIRST_EXPONENT, MOST_EFFORT, settings->seed, settings->real},
                       .random = {settings->seed},
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .wake = PTHREAD_COND_INITIALIZER,
                       .sum = values_create(pool, 1),
                       .open_share = 1};
  forking->holders = sets_transpose(pool, &forking->whole.contraction.leaves);
  Pool *scratch = pool_open(pool);
  resume(forking, scratch, &cubes);
  plant(forking, cubes);
  pool_close(scratch);
  return forking;
}

/* Draws from a list by the expected work, and divides `paths` by the chance of the draw. */
static Subproblem *draw(Forking *forking, Subproblem *list, double *paths) {
  double all = 0;
  for (const Subproblem *subproblem = list; subproblem; subproblem = subproblem->next)
    all += subproblem_expected_ticks(&subproblem->conditioned, &forking->pace);
  for (double left = all * random_unit(&forking->random);; list = list->next) {
    const double own = subproblem_expected_ticks(&list->conditioned, &forking->pace);
    left -= own;
    if (left >= 0 && list->next) continue;
    *paths *= all / own;
    return list;
  }
}

/* The estimate of one path, or infinity once it has passed the horizon or `*allowance` is used up. */
static double follow_path(Forking *forking, const Pace *pace, double horizon, double *allowance) {
  Pool *scratch = pool_open(forking->pool);
  double paths = 1, estimate = 0;
  const Subproblem *start = draw(forking, forking->subproblems, &paths);
  Subproblem *subproblem = subproblem_create(scratch, start->conditioned, start->cube, NONE);
  subproblem->conditioned.contraction.plan.tree = tree_copy(scratch, &start->conditioned.contraction.plan.tree);
  while (subproblem && *allowance > 0 && estimate < horizon) {
    pool_poll(scratch);
    const Growth growth = subproblem_grow(scratch, subproblem, pace);
    *allowance -= growth.ticks;
    estimate += paths * (growth.ticks + (growth.is_split ? 0 : subproblem_dense_ticks(&subproblem->conditioned, pace)));
    subproblem = growth.children ? draw(forking, growth.children, &paths) : NULL;
  }
  pool_close(scratch);
  return subproblem ? INFINITY : estimate;
}

double forking_estimate(Forking *forking, double allowance, double horizon) {
  if (!forking->subproblems) return 0;
  Pace pace = forking->pace;
  pace.most_effort = allowance / PATH_EFFORTS / 4;
  /* A path that has been started may take the allowance once more. */
  double sum = 0, left = 2 * allowance;
  uint32_t paths = 0;
  for (; left > allowance; paths++) {
    pace.seed++;
    sum += follow_path(forking, &pace, 4 * horizon, &left);
    if (sum == INFINITY) return INFINITY;
  }
  double dense = 0;
  for (const Subproblem *subproblem = forking->subproblems; subproblem; subproblem = subproblem->next)
    dense += subproblem_dense_ticks(&subproblem->conditioned, &pace);
  forking->pace.exponent = subproblem_exponent(dense, sum / paths);
  return sum / paths < horizon ? sum / paths : INFINITY;
}

double forking_margin(double plan_ticks, double estimate) {
  static const double TRUSTED_GAIN = 300;
  return fmax(1, log(plan_ticks / fmax(estimate, 1)) / log(TRUSTED_GAIN));
}

Choice forking_choose(const Forking *forking, Cube cube, double ticks) {
  const Subproblem *subproblem = subproblem_of_cube(forking, cube);
  Choice choice = {NONE, 0};
  if (mpz_sgn(subproblem->conditioned.scale)) {
    const uint32_t tries = (uint32_t)fmin(2 + ticks / split_ticks(&subproblem->conditioned), CHOICE_TRIES);
    const Split fork = split_choose(subproblem->pool, &subproblem->conditioned, tries);
    if (fork.index != NONE) {
      const double positive = subproblem_expected_ticks(&fork.sides[0], &forking->pace),
                   negative = subproblem_expected_ticks(&fork.sides[1], &forking->pace);
      choice = (Choice){literal_of(fork.index, false), (positive + 1) / (positive + negative + 2)};
    }
  }
  pool_close(subproblem->pool);
  return choice;
}

/* Null once the run is over. */
static Subproblem *take(Forking *forking) {
  Subproblem *subproblem = NULL;
  pthread_mutex_lock(&forking->lock);
  while (forking->subproblems && forking->ticks_left > 0 && !subproblem) {
    for (subproblem = forking->subproblems; subproblem && subproblem->is_taken;) subproblem = subproblem->next;
    if (!subproblem) pthread_cond_wait(&forking->wake, &forking->lock);
  }
  if (subproblem) subproblem->is_taken = true;
  pthread_mutex_unlock(&forking->lock);
  return subproblem;
}

/* Sets the subproblem's value, and returns the number of primes that it took. */
static uint32_t contract(const Forking *forking, Subproblem *subproblem, Value *value) {
  Contraction *contraction = &subproblem->conditioned.contraction;
  const AnnealOptions options = {
      .moves = (uint64_t)(subproblem_dense_ticks(&subproblem->conditioned, &forking->pace) / 100 / MOVE_TICKS),
      .chains = 1};
  contraction->plan = plan_slice(subproblem->pool, &contraction->leaves, &contraction->plan, forking->fit, options);
  const uint32_t primes =
      contraction_trace(subproblem->pool, contraction, WHOLE, &(Settings){.real = forking->pace.real}, NULL, value);
  mpz_mul(value->digits, value->digits, subproblem->conditioned.scale);
  if (forking->pace.real) value_round(value);
  return primes;
}

static void step(Forking *forking, Subproblem *subproblem) {
  Growth growth = subproblem_grow(forking->pool, subproblem, &forking->pace);
  Value *value = values_create(subproblem->pool, 1);
  const uint32_t primes = growth.is_split ? 0 : contract(forking, subproblem, value);
  if (!growth.is_split) growth.ticks += subproblem_dense_ticks(&subproblem->conditioned, &forking->pace);

  pthread_mutex_lock(&forking->lock);
  Subproblem **place = &forking->subproblems;
  while (*place != subproblem) place = &(*place)->next;
  for (*place = growth.children; *place;) place = &(*place)->next;
  *place = subproblem->next;
  value_add(forking->sum, value);
  forking->ticks_left -= growth.ticks;
  forking->open_share -= growth.children ? 0 : subproblem->share;
  Statistics *statistics = forking->statistics;
  statistics->forks += growth.is_split;
  statistics->slices += !growth.is_split;
  statistics->primes = MAX(statistics->primes, primes);
  if (!growth.is_split) statistics->width = MAX(statistics->width, subproblem->conditioned.contraction.plan.width);
  pthread_cond_broadcast(&forking->wake);
  pthread_mutex_unlock(&forking->lock);
  pool_close(subproblem->pool);
}

typedef struct {
  const Forking *forking;
  Record record;
} Snapshot;

static void write_state(void *argument) {
  Snapshot *snapshot = argument;
  const Forking *forking = snapshot->forking;
  CubeStack cubes = {0};
  for (const Subproblem *subproblem = forking->subproblems; subproblem; subproblem = subproblem->next)
    cube_push(snapshot->record.pool, &cubes, subproblem->cube);
  record_put(&snapshot->record, (uint64_t)(fmax(forking->open_share, 0) * SHARE_STEPS));
  record_put_value(&snapshot->record, forking->sum);
  record_put_words(&snapshot->record, cubes.at, cubes.count);
}

static void keep_state(Forking *forking) {
  Snapshot snapshot = {forking, {.pool = pool_open(forking->pool)}};
  Failure failure;
  pthread_mutex_lock(&forking->lock);
  const Status status = attempt(write_state, &snapshot, &failure);
  pthread_mutex_unlock(&forking->lock);
  if (status != STATUS_OK) fail_again(&failure);
  section_save(forking->section, "forks", &snapshot.record);
  pool_close(snapshot.record.pool);
}

static void report(Forking *forking) {
  if (atomic_exchange(&forking->is_writing, true)) return;
  pthread_mutex_lock(&forking->lock);
  const double done = 1 - fmax(forking->open_share, 0);
  pthread_mutex_unlock(&forking->lock);
  settings_report(forking->settings, "contracting", done);
  const double now = forking->section ? clock_seconds() : 0;
  if (now > forking->due) {
    keep_state(forking);
    /* A slow disk is written to less often. */
    forking->due = now + fmax(RECORD_SECONDS, 50 * (clock_seconds() - now));
  }
  atomic_store(&forking->is_writing, false);
}

static void work(void *argument) {
  Forking *forking = argument;
  for (Subproblem *subproblem = take(forking); subproblem; subproblem = take(forking)) {
    pool_poll(forking->pool);
    step(forking, subproblem);
    report(forking);
  }
}

static void run_thread(void *argument, size_t item, uint32_t worker) {
  (void)item, (void)worker;
  Forking *forking = argument;
  Failure failure;
  if (attempt(work, forking, &failure) == STATUS_OK) return;
  pthread_mutex_lock(&forking->lock);
  forking->ticks_left = 0;
  pthread_cond_broadcast(&forking->wake);
  pthread_mutex_unlock(&forking->lock);
  fail_again(&failure);
}

bool forking_run(Forking *forking, double ticks, Value *value, Statistics *statistics) {
  Team *team = forking->settings->team;
  forking->fit = (Fit){.entries = (double)pool_room(forking->pool) / 4 / sizeof(double) / team_size(team)};
  forking->ticks_left = ticks;
  forking->statistics = statistics;
  forking->due = clock_seconds() + RECORD_SECONDS;
  team_for(team, team_size(team), run_thread, forking);
  if (forking->subproblems && forking->section) keep_state(forking);
  if (!forking->subproblems) value_set(value, forking->sum);
  return !forking->subproblems;
}
