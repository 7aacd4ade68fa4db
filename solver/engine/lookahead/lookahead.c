/* The work is a stack of cubes. Threads take them one by one for a short slice of time, and then put back what they
 * have not reached, so that between slices the stack and a sum are all the state there is. */
#include "solver/engine/lookahead/lookahead.h"

#include "solver/engine/lookahead/descent.h"

#include <math.h>
#include <pthread.h>

enum {
  MOST_VARIABLES = 2000,
  MOST_LITERALS = 100000,
  FIRST_TICKS = 5000, /* for each literal, that the others get before the first estimate */
  ESTIMATE_SHARE = 32 /* estimates take this fraction of the time */
};

static const double SLICE_TICKS = 5e6, RECORD_SECONDS = 0.025, HOPELESS_TICKS = 1e15;

/* It runs once the rest would take less than this many times what all have spent, and gets three turns for each of the
 * others' below the second figure. Once it has overrun its estimate, it gets a third of a turn. */
static const double PROMISING = 16, NEARLY_DONE = 4;

struct Lookahead {
  Pool *pool, *scratch; /* the second holds the descents */
  const Network *network;
  const Settings *settings;
  const Section *section;
  Descent **descents; /* by worker, made when needed */
  Descent *chooser;
  pthread_mutex_t lock;
  CubeStack cubes;
  Value *sum;
  uint64_t slice;
  double ticks; /* of all threads */
  Random random;
  double estimates, paths, estimate_ticks;
};

static Descent *descent_of(Lookahead *lookahead, uint32_t worker) {
  if (!lookahead->descents[worker])
    lookahead->descents[worker] = descent_create(lookahead->scratch, lookahead->network);
  return lookahead->descents[worker];
}

static void keep_state(const Lookahead *lookahead) {
  Record record = {.pool = pool_open(lookahead->pool)};
  record_put(&record, (uint64_t)lookahead->ticks);
  record_put_value(&record, lookahead->sum);
  record_put_words(&record, lookahead->cubes.at, lookahead->cubes.count);
  section_save(lookahead->section, "lookahead", &record);
  pool_close(record.pool);
}

static void resume(Lookahead *lookahead) {
  Record record;
  if (!section_load(lookahead->section, lookahead->pool, "lookahead", &record)) return;
  Value *sum = values_create(lookahead->pool, 1);
  const uint64_t ticks = record_get(&record);
  record_get_value(&record, sum);
  const CubeStack cubes = record_get_cubes(&record, lookahead->pool, lookahead->network->variable_count);
  if (record.is_bad) return;
  lookahead->ticks = (double)ticks;
  lookahead->sum = sum;
  lookahead->cubes = cubes;
}

bool lookahead_suits(const Network *network) {
  if (network->variable_count > MOST_VARIABLES || network->literals.count > MOST_LITERALS) return false;
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (network->roles[variable] == ROLE_EXISTENTIAL || network_weight(network, literal_of(variable, false)))
      return false;
  return true;
}

Lookahead *lookahead_create(Pool *pool, const Network *network, CubeStack cubes, const Settings *settings,
                            const Section *section) {
  if (!lookahead_suits(network)) return NULL;
  Lookahead *lookahead = NEW(pool, Lookahead, 1);
  *lookahead = (Lookahead){.pool = pool,
                           .network = network,
                           .settings = settings,
                           .section = section,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .sum = values_create(pool, 1),
                           .random = {settings->seed}};
  EACH (word, cubes) PUSH(pool, lookahead->cubes, *word);
  resume(lookahead);
  return lookahead;
}

static void open_scratch(Lookahead *lookahead) {
  lookahead->scratch = pool_open(lookahead->pool);
  lookahead->descents = NEW(lookahead->scratch, Descent *, team_size(lookahead->settings->team));
}

/* Nothing is pushed during a slice, so a cube stays where it is after it has been taken. */
static bool take_cube(Lookahead *lookahead, Descent *descent) {
  pthread_mutex_lock(&lookahead->lock);
  const bool any = lookahead->cubes.count;
  const Cube cube = any ? cube_pop(&lookahead->cubes) : (Cube){0};
  pthread_mutex_unlock(&lookahead->lock);
  if (any) descent_start(descent, cube);
  return any;
}

static void work(void *argument, size_t item, uint32_t worker) {
  (void)worker;
  Lookahead *lookahead = argument;
  Descent *descent = descent_of(lookahead, (uint32_t)item);
  descent->prober.ticks = 0;
  while (descent->prober.ticks < lookahead->slice && take_cube(lookahead, descent))
    descent_run(descent, lookahead->slice);
}

static void run_slice(Lookahead *lookahead) {
  const uint32_t threads = team_size(lookahead->settings->team);
  team_for(lookahead->settings->team, threads, work, lookahead);
  for (uint32_t i = 0; i < threads; i++) {
    Descent *descent = lookahead->descents[i];
    descent_give_back(descent, lookahead->pool, &lookahead->cubes);
    mpz_add(lookahead->sum->digits, lookahead->sum->digits, descent->sum);
    mpz_set_ui(descent->sum, 0);
    lookahead->ticks += (double)descent->prober.ticks;
  }
}

/* An estimate that has been overrun is trusted less and less. */
static double ticks_left(const Lookahead *lookahead) {
  if (lookahead->paths == 0) return INFINITY;
  const double whole = lookahead->estimates / lookahead->paths, done = lookahead->ticks;
  return fmax(whole - done, done * done / whole / 4);
}

bool lookahead_run(Lookahead *lookahead, double ticks, Value *value) {
  double due = clock_seconds() + RECORD_SECONDS;
  open_scratch(lookahead);
  while (lookahead->cubes.count && ticks > 0) {
    lookahead->slice = 1 + (uint64_t)fmin(ticks, SLICE_TICKS);
    run_slice(lookahead);
    ticks -= SLICE_TICKS;
    settings_report(lookahead->settings, "looking ahead",
                    lookahead->ticks / (lookahead->ticks + ticks_left(lookahead)));
    const double now = clock_seconds();
    if (!lookahead->section || (now < due && ticks > 0)) continue;
    keep_state(lookahead);
    due = now + fmax(RECORD_SECONDS, 50 * (clock_seconds() - now));
  }
  pool_close(lookahead->scratch);
  if (!lookahead->cubes.count) value_set(value, lookahead->sum);
  return !lookahead->cubes.count;
}

Choice lookahead_choose(Lookahead *lookahead, Cube cube) {
  if (!lookahead->chooser) lookahead->chooser = descent_create(lookahead->pool, lookahead->network);
  return descent_choose(lookahead->chooser, cube);
}

double lookahead_estimate(Lookahead *lookahead, double allowance) {
  open_scratch(lookahead);
  while (lookahead->estimate_ticks < allowance && lookahead->estimates < HOPELESS_TICKS) {
    Descent *descent = descent_of(lookahead, 0);
    descent->prober.ticks = 0;
    lookahead->estimates += descent_estimate(descent, &lookahead->random, HOPELESS_TICKS);
    lookahead->paths++;
    lookahead->estimate_ticks += (double)descent->prober.ticks;
  }
  pool_close(lookahead->scratch);
  return lookahead->estimates < HOPELESS_TICKS ? ticks_left(lookahead) / team_size(lookahead->settings->team)
                                               : INFINITY;
}

bool lookahead_try(Lookahead *lookahead, double limit, Value *value) {
  if (!lookahead || limit < FIRST_TICKS * (double)lookahead->network->literals.count) return false;
  return lookahead_estimate(lookahead, limit / ESTIMATE_SHARE / 8) < 8 * limit &&
         lookahead_estimate(lookahead, limit / ESTIMATE_SHARE) < limit && lookahead_run(lookahead, 2 * limit, value);
}

/* With wide domains and binary conflicts between their values, learning usually refutes sooner. */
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

bool lookahead_take_turn(Lookahead *lookahead, double turn, double *spent, Value *value) {
  if (!lookahead || *spent < FIRST_TICKS * (double)lookahead->network->literals.count) return false;
  const double left = lookahead_estimate(lookahead, *spent / ESTIMATE_SHARE);
  if (left > PROMISING * *spent) return false;
  const bool is_overrun = lookahead->ticks > lookahead->estimates / lookahead->paths;
  const double ticks = is_overrun || suits_learning(lookahead->network) ? turn / 3
                       : left < NEARLY_DONE * *spent                    ? 3 * turn
                                                                        : turn;
  *spent += ticks;
  return lookahead_run(lookahead, ticks, value);
}
