#include "solver/schedule/member.h"

/* All threads meet at the end of a round, so rounds grow with the work done: they are an eighth of it, within these
 * bounds. A kill loses at most one round. */
static const Ticks SHORTEST_ROUND = 3e7, LONGEST_ROUND = 1e9;

/* A forecast is noted whenever the work has grown by this factor. It is steady if it has risen by less than the second
 * factor since the earlier one. A forecast that merely keeps ahead of the work rises by more. */
static const double FORECAST_STEP = 1.4, STEADY_FORECAST = 1.35;

/* An engine's ticks leave out cache misses and the like, so a search with many conflicts can take ten times as long as
 * they say. The measured time corrects that, by up to this factor, once it outweighs the prior. */
static const double MOST_SLOWNESS = 16;
static const Ticks SLOWNESS_PRIOR = 3e7;

/* Shorter runs are left out of the log. */
static const Ticks LOGGED_TICKS = 1e8;

Members members_create(Instance *instance) {
  Members members = {0};
  for (const Engine *const *row = engine_table(instance->settings); *row; row++) {
    Record record = {0};
    const bool is_stored = (*row)->record && section_load(instance->section, instance->pool, (*row)->record, &record);
    pool_free(record.bytes.at);
    PUSH(instance->pool, members, (Member){*row, instance, .has_stored_work = is_stored, .estimate = NO_ESTIMATE});
  }
  return members;
}

/* How many times as long the engine takes as its ticks say. It is 1 where a result depends on who finishes first. */
static double slowness(const Member *member) {
  const Instance *instance = member->instance;
  if (instance->goal == GOAL_PART || instance->is_repeatable || instance->is_reproducible) return 1;
  return fmin(fmax((member->measured + SLOWNESS_PRIOR) / (member->counted + SLOWNESS_PRIOR), 1), MOST_SLOWNESS);
}

Ticks member_time(const Member *member) { return slowness(member) * member->counted; }

static void start_timing(const Member *member) {
  Statistics *statistics = member->instance->statistics;
  statistics_time(statistics, &statistics_of_engine(statistics, member->engine->name)->seconds);
}

void member_open(Member *member) {
  Instance *instance = member->instance;
  start_timing(member);
  member->pool = pool_open(instance->pool);
  member->state = member->engine->create(member->pool, instance);
  member->frontier = frontier_create(member->pool, instance, member->engine, member->state);
  if (frontier_load(member->frontier))
    settings_log(instance->settings, "%s: resumes from the checkpoint", member->engine->name);
  else if (!(instance->goal == GOAL_PART && instance->is_reproducible && member->engine->is_timed_on_samples))
    frontier_add(member->frontier, instance->cubes);
}

void member_close(Member *member) {
  pool_close(member->pool);
  member->pool = NULL;
  member->estimate = NO_ESTIMATE;
  memset(member->forecasts, 0, sizeof member->forecasts);
}

/* An engine that should have finished by now, by its own earlier forecast, is expected to overrun by as much again. */
static Estimate ask_estimate(Member *member, Ticks turn) {
  Estimate estimate = member->engine->estimate(member->state, member_work(member), turn);
  const Ticks worked = member_work(member)->ticks;
  Forecast *forecasts = member->forecasts;
  if (worked > FORECAST_STEP * forecasts[1].worked) {
    forecasts[0] = forecasts[1];
    forecasts[1] = (Forecast){worked, worked + estimate.left};
  }
  if (forecasts[0].worked > 0) estimate.left = fmax(estimate.left, worked - forecasts[0].total);
  estimate.left *= slowness(member) * pow(instance_parameters(member->instance)->overrun_penalty, member->overruns);
  return estimate;
}

/* A share done means something only while the expected total stays put. Otherwise this is negative. */
static double share_done(const Member *member) {
  const Ticks worked = member_work(member)->ticks, total = worked + member->estimate.left / slowness(member);
  const Ticks earlier = member->forecasts[0].total;
  const bool is_steady = total < INFINITY && total < STEADY_FORECAST * earlier && earlier < 2 * total;
  return is_steady ? worked / (total + 1) : -1;
}

bool member_renew(Member *member) {
  const Engine *engine = member->engine;
  const bool is_outdated =
      member->pool && engine->is_outdated && engine->is_outdated(member->state, member_work(member));
  if (is_outdated) member_close(member);
  if (member->pool || !engine->suits(member->instance)) return is_outdated;
  member_open(member);
  return true;
}

void member_estimate(Member *member, Ticks turn) {
  member_renew(member);
  if (!member->pool) return;
  start_timing(member);
  member->estimate = ask_estimate(member, turn);
}

static void raise_lower_bound(const Member *member) {
  Pool *scratch = pool_open(member->pool);
  Value *finished = values_create(scratch, 1);
  value_set(finished, member_work(member)->sum);
  if (member->engine->add_finished) member->engine->add_finished(member->state, member_work(member), finished);
  const Instance *instance = member->instance;
  value_raise(instance->lower_bound, finished);
  if (instance->whole_bound) {
    value_multiply(finished, instance->whole_factor);
    value_raise(instance->whole_bound, finished);
  }
  pool_close(scratch);
}

static void save(void *frontier) { frontier_save(frontier); }

/* The clock of the processor also runs for a host's other threads, and that on the wall while the process waits. */
static Ticks run_and_measure(Member *member, Ticks ticks) {
  const Ticks before = member_work(member)->ticks;
  const double wall = clock_seconds(), processor = clock_processor_seconds(), factor = slowness(member);
  frontier_run(member->frontier, ticks / factor);
  const double seconds =
      fmin(clock_processor_seconds() - processor, (clock_seconds() - wall) * instance_threads(member->instance));
  const Ticks counted = member_work(member)->ticks - before;
  member->measured += seconds * TICKS_PER_SECOND;
  member->counted += counted;
  return factor * counted;
}

static void run_round(Member *member, Ticks ticks, bool is_leader) {
  const Work *work = member_work(member);
  const Ticks left = member->estimate.left;
  settings_report(member->instance->settings, member->engine->phase, is_leader ? share_done(member) : -1);
  const Ticks worked = run_and_measure(member, ticks);
  if (!work->open.count) {
    if (member->instance->dnnf && member->instance->section) frontier_save(member->frontier);
    return;
  }
  member->estimate.left = fmax(left - worked, fmax(left / 2, worked));
  if (member->engine->record) section_save_if_due(member->instance->section, save, member->frontier);
  raise_lower_bound(member);
}

bool member_run(Member *member, Ticks ticks, bool is_leader) {
  const Engine *engine = member->engine;
  Instance *instance = member->instance;
  const Work *work = member_work(member);
  const double start = clock_seconds(), threads = instance_threads(instance);
  start_timing(member);
  Ticks unestimated = 0;
  for (Ticks left = ticks; left > 0 && work->open.count;) {
    const Ticks usual = fmin(fmax(slowness(member) * work->ticks / threads / 8, SHORTEST_ROUND), LONGEST_ROUND);
    const Ticks round = engine->is_indivisible ? ticks : fmin(left, usual);
    if (unestimated >= 4 * usual) {
      member->estimate = ask_estimate(member, unestimated / 4);
      unestimated = 0;
    }
    run_round(member, round, is_leader);
    left = round < left ? left - round : 0;
    unestimated += round;
    instance->elapsed += round;
  }
  statistics_time(instance->statistics, NULL);
  const double seconds = clock_seconds() - start;
  if (!work->open.count) {
    instance->statistics->finished[engine->family]++;
    statistics_of_engine(instance->statistics, engine->name)->has_finished = true;
  }
  if (seconds * TICKS_PER_SECOND > LOGGED_TICKS)
    settings_log(instance->settings, "%s: %s after %.2f s", engine->name, work->open.count ? "pauses" : "finishes",
                 seconds);
  return !work->open.count;
}
