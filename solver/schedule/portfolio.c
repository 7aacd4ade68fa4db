#include "solver/schedule/portfolio.h"

#include "solver/engine/lookahead/lookahead.h"
#include "solver/engine/slicing/slicing.h"
#include "solver/sat/decide.h"

/* Contraction starts once it would take no more than this many times what has been spent on looking for better. */
static const double COMMITMENT = 4;

/* Forks improve their plans as they go, so they start sooner. They are tried from so many ticks on, in a share of each
 * turn, and go back to taking turns if they need several times their estimate. */
static const double FORK_COMMITMENT = 12, FORK_TICKS = 3e7, FORK_TRIALS = 0.125, FORK_OVERRUN = 3;

/* A search starts afresh with an order that is this many times cheaper, unless it has run for long. */
static const double RESTART_GAIN = 4, RESTART_TICKS = 3e9;

/* Compression either collapses a network at once or not at all, so it gets one short try. */
static const double SWEEP_TICKS = 3e8, SWEEP_SECONDS = 0.1;

/* When CaDiCaL starts to get turns at a component that may have no model, and what one of its conflicts takes. */
static const double DECIDE_TICKS = 1e9, CONFLICT_TICKS = 4e4;

/* A try of this length ends with a look-ahead, if that promises to take no more than LOOKAHEAD_GRACE times as long. */
static const double LOOKAHEAD_TICKS = 5e7, LOOKAHEAD_GRACE = 6;

/* A plan of some hours. */
static const double REACHABLE_TICKS = 1e13;

/* Shorter turns are not noted in the section. */
static const double RECORDED_TICKS = 1e7;

typedef struct {
  Job *job;
  Value *value;
  double budget, turn, spent;
  double earlier;       /* spent by runs that the section knows of */
  double hope;          /* the part of its share that planning still gets */
  double searched_cost; /* of the order that the search has; 0 if it came from a checkpoint */
  bool may_search, has_swept;
  Lookahead *lookahead;
  Forking *forking;   /* once it has run */
  double forked_cost; /* of the plan with which forks last looked far off, or 0 */
} Turns;

static double threads_of(const Job *job) { return job->is_recorded ? 2 : team_size(job->settings->team); }
static double contraction_ticks(const Job *job) {
  return decomposition_ticks(&job->decomposition, job->settings->real);
}

/* What the search has left at its pace so far, in ticks of one thread. */
static double search_ticks_left(const Job *job) {
  const double share = job->search_pool ? search_share(job->cubes.search) : 0;
  if (share == 0) return INFINITY;
  const double threads = job->is_recorded ? 1 : threads_of(job);
  return threads * (double)search_ticks(job->cubes.search) * (1 - share) / share;
}

/* The longest count that is worth starting. A search that looks nearer to its end goes on, but its pace is not trusted
 * for ever. */
static double worth_ticks(const Turns *turns, double commitment, double margin) {
  const double spent = turns->spent * threads_of(turns->job);
  return fmax(spent, fmin(commitment * spent, search_ticks_left(turns->job) / margin));
}

/* Whether the plan, once sliced to fit in memory, is cheap enough to run. */
static bool is_worth_contracting(const Turns *turns) {
  Decomposition *decomposition = &turns->job->decomposition;
  const double limit = worth_ticks(turns, COMMITMENT, 1);
  if (contraction_ticks(turns->job) >= limit) return false;
  const Fit fit = job_fit(turns->job);
  const Plan before = decomposition->contraction.plan;
  if (before.entries <= fit.entries) return true;
  decomposition_fit(decomposition, fit, fmin(limit / 64, 1e9));
  if (contraction_ticks(turns->job) < 2 * limit) return true;
  decomposition->contraction.plan = before;
  return false;
}

/* A plan that is nearly worth running gets as much time as the search. One that is far off gets little, and only while
 * a better order could still restart the search. In a network that is about as wide as it is large, it could not. */
static double planning_share(const Turns *turns) {
  const Decomposition *decomposition = &turns->job->decomposition;
  const double distance = contraction_ticks(turns->job) / turns->turn;
  if (!turns->may_search) return 1;
  if (distance < 1e5) return turns->hope * (distance < 300 ? 1 : 0.25);
  const bool has_structure = decomposition->order_width < decomposition->network->variable_count / 3;
  return turns->spent < RESTART_TICKS && has_structure ? turns->hope * 0.25 : 0;
}

static void plan(Turns *turns) {
  Job *job = turns->job;
  const double ticks = turns->turn * planning_share(turns), start = clock_seconds();
  const double before = contraction_ticks(job), order_before = job->decomposition.order_cost;
  if (ticks == 0) return;
  settings_report(job->settings, "planning", -1);
  decomposition_improve(&job->decomposition, ticks);
  job->statistics->plan_seconds += clock_seconds() - start;
  turns->spent += ticks;
  const bool has_gained = contraction_ticks(job) < 0.8 * before || job->decomposition.order_cost < 0.5 * order_before;
  if (ticks > 2e7) turns->hope = has_gained ? 1 : fmax(turns->hope / 2, 0.2);
}

static bool search(Turns *turns) {
  Job *job = turns->job;
  const Decomposition *decomposition = &job->decomposition;
  const bool is_outdone = turns->spent < RESTART_TICKS &&
                          decomposition->order_cost * RESTART_GAIN < turns->searched_cost &&
                          decomposition->order_width < decomposition->network->variable_count / 2;
  if (!job->search_pool || is_outdone) {
    job_start_search(job, decomposition->order, cube_whole(job->pool));
    turns->searched_cost = decomposition->order_cost;
  }
  const double ticks = contraction_ticks(job) < 30 * turns->turn ? turns->turn / 2 : turns->turn;
  turns->spent += ticks;
  /* The pace of a search that a plan will overtake says nothing of the time left. */
  const bool is_trial = contraction_ticks(job) < fmin(search_ticks_left(job), REACHABLE_TICKS);
  if (is_trial) settings_report(job->settings, "planning", -1);
  if (!cubes_run(&job->cubes, is_trial ? &(Settings){0} : job->settings, job->section, ticks)) return false;
  job_end_search(job, turns->value);
  return true;
}

static bool run_forks(Turns *turns, double estimate) {
  Job *job = turns->job;
  const double ticks = FORK_OVERRUN * estimate + turns->turn;
  turns->spent += ticks / threads_of(job);
  if (!forking_run(turns->forking, ticks, turns->value, job->statistics)) return false;
  job_drop_search(job);
  job->statistics->contracted++;
  return true;
}

/* Forks that look far off are tried again only with a much better plan, or after much longer. */
static bool try_forks(Turns *turns) {
  enum { FAR_OFF = 16, BETTER = 4 };
  Job *job = turns->job;
  const double promise = contraction_ticks(job) / (turns->spent * turns->spent);
  if (turns->spent < FORK_TICKS || turns->budget < INFINITY || !job_may_fork(job)) return false;
  if (turns->forked_cost > 0 && BETTER * promise > turns->forked_cost) return false;
  Pool *pool = pool_open(job->pool);
  Forking *forking = turns->forking;
  if (!forking)
    forking = forking_create(pool, &job->decomposition.contraction, cube_whole(pool), job->settings, job->section);
  const double limit = fmin(worth_ticks(turns, FORK_COMMITMENT, 1), FORK_BIAS * contraction_ticks(job));
  const double estimate = forking_estimate(forking, FORK_TRIALS * turns->turn, FAR_OFF * limit);
  turns->spent += FORK_TRIALS * turns->turn;
  turns->forked_cost = estimate == INFINITY ? promise / BETTER : 0;
  const double margin = forking_margin(contraction_ticks(job), estimate);
  if (estimate >= fmin(limit, worth_ticks(turns, FORK_COMMITMENT, margin))) {
    pool_close(pool);
    return false;
  }
  if (!turns->forking) job_keep_plan(job, "fork-plan");
  turns->forking = forking;
  return run_forks(turns, estimate);
}

static bool resume_forks(Turns *turns) {
  static const double ALLOWANCE = 5e7;
  Job *job = turns->job;
  if (!job_find_plan(job, "fork-plan") || !job_may_fork(job)) return false;
  turns->forking =
      forking_create(job->pool, &job->decomposition.contraction, cube_whole(job->pool), job->settings, job->section);
  const double estimate = forking_estimate(turns->forking, ALLOWANCE, INFINITY);
  return estimate < INFINITY && run_forks(turns, estimate);
}

static bool sweep(Turns *turns) {
  const Job *job = turns->job;
  if (turns->has_swept || turns->spent < SWEEP_TICKS || turns->budget < INFINITY) return false;
  turns->has_swept = true;
  return !job->is_recorded && job->decomposition.may_contract && settings_use(job->settings, TECHNIQUE_COMPRESS) &&
         job_try_sweeps(job, SWEEP_SECONDS, turns->value);
}

static bool refute(Turns *turns) {
  Job *job = turns->job;
  if (job->is_satisfiable || !job->guess || turns->spent < DECIDE_TICKS) return false;
  settings_report(job->settings, "solving", -1);
  const Verdict verdict = sat_decide(job->pool, job->network, (uint64_t)(turns->turn / CONFLICT_TICKS), job->guess);
  job->is_satisfiable = verdict == VERDICT_SATISFIABLE;
  /* The search has been looking for a model too, and now starts from this one. */
  if (job->is_satisfiable && turns->searched_cost > 0 && turns->spent < RESTART_TICKS) job_drop_search(job);
  value_set_small(turns->value, 0);
  return verdict == VERDICT_UNSATISFIABLE;
}

/* The look-ahead runs only once the others have had their time, and that of earlier runs counts. */
static bool take_lookahead_turn(Turns *turns) {
  const Job *job = turns->job;
  double spent = turns->earlier + turns->spent;
  if (job->section && turns->lookahead && turns->turn > RECORDED_TICKS) {
    Record record = {.pool = job->pool};
    record_put(&record, (uint64_t)spent);
    section_save(job->section, "spent", &record);
  }
  const bool is_done = lookahead_take_turn(turns->lookahead, turns->turn, &spent, turns->value);
  turns->spent = spent - turns->earlier;
  return is_done;
}

static bool look_ahead(Turns *turns, bool is_last) {
  const bool is_done = is_last ? turns->budget > LOOKAHEAD_TICKS &&
                                     lookahead_try(turns->lookahead, LOOKAHEAD_GRACE * turns->budget, turns->value)
                               : take_lookahead_turn(turns);
  turns->job->statistics->searched += is_done;
  return is_done;
}

static bool take_turns(Turns *turns) {
  Job *job = turns->job;
  while (!is_worth_contracting(turns)) {
    const double left = turns->budget - turns->spent;
    const bool is_last = left < turns->turn && contraction_ticks(job) > COMMITMENT * left;
    const bool is_done = look_ahead(turns, is_last) || sweep(turns) || refute(turns);
    if (is_done || is_last) {
      job_drop_search(job);
      return is_done;
    }
    plan(turns);
    if (try_forks(turns)) return true;
    if (is_worth_contracting(turns)) break;
    if (turns->may_search && search(turns)) return true;
    turns->turn *= 2;
  }
  job_contract(job, WHOLE, turns->value);
  return true;
}

bool turns_count(Job *job, double *ticks, Value *value) {
  const Settings *settings = job->settings;
  if (job_find_value(job, value)) return true;
  const AnnealOptions options = {
      .seed = job->is_recorded ? 0 : settings->seed, .chains = (uint32_t)threads_of(job), .team = settings->team};
  const double start = clock_seconds(), first = 1e5 + 300.0 * (double)job->network->literals.count;
  job->decomposition = decomposition_create(job->pool, job->network, job_may_contract(job), options, fmin(*ticks, 2e8));
  job->statistics->plan_seconds += clock_seconds() - start;
  Turns turns = {job, value, *ticks, first, first, .hope = 1};
  turns.may_search = settings_use(settings, TECHNIQUE_SEARCH) || contraction_ticks(job) == INFINITY;
  Record record;
  if (!job_resume_contraction(job, value) && !resume_forks(&turns)) {
    const uint32_t *order = cubes_stored_order(job->pool, job->network, job->section);
    if (order) job_start_search(job, order, cube_whole(job->pool));
    if (order) cubes_resume(&job->cubes, job->section);
    if (turns.may_search && !job->is_recorded && settings_use(settings, TECHNIQUE_LOOKAHEAD) &&
        !is_worth_contracting(&turns))
      turns.lookahead = lookahead_create(job->pool, job->network, cube_whole(job->pool), settings, job->section);
    if (section_load(job->section, job->pool, "spent", &record)) turns.earlier = (double)record_get(&record);
    const bool is_done = take_turns(&turns);
    *ticks -= turns.spent;
    if (!is_done) return false;
  }
  job_keep_value(job, value);
  return true;
}
