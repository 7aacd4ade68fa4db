#include "solver/schedule/member.h"

/* An engine's ticks leave out cache misses and the like, so a search with many conflicts can take ten times as long as
 * they say. The measured time corrects that, by up to this factor, once it outweighs the prior. */
static const double MOST_SLOWNESS = 16;
static const Ticks SLOWNESS_PRIOR = 3e7;

/* The end of an engine that took less is left out of the log. */
static const Ticks LOGGED_TICKS = 5e7;

/* How many times as long the engine takes as its ticks say. It is 1 where the clock must not steer a choice. */
static double slowness(const Member *member) {
  if (member->instance->is_repeatable || member->instance->is_reproducible) return 1;
  return fmin(fmax((member->measured + SLOWNESS_PRIOR) / (member->counted + SLOWNESS_PRIOR), 1), MOST_SLOWNESS);
}

static void estimate(Member *member) {
  member->left =
      member->engine->estimate ? member->engine->estimate(member->state, member_work(member)) : UNKNOWN_TICKS;
  member->plan_cost = member->instance->decomposition.contraction.plan.cost;
}

static void start_timing(const Member *member) {
  Statistics *statistics = member->instance->statistics;
  statistics_time(statistics, &statistics_of_engine(statistics, member->engine->name)->seconds);
}

void member_open(Member *member) {
  Instance *instance = member->instance;
  start_timing(member);
  member->pool = pool_open(instance->pool);
  member->state = member->engine->create ? member->engine->create(member->pool, instance) : instance;
  member->frontier = frontier_create(member->pool, instance, member->engine, member->state);
  if (frontier_load(member->frontier)) {
    const Ticks kept = member_work(member)->ticks / instance_threads(instance);
    settings_log(instance->settings, "%s: resumes from the checkpoint", member->engine->name);
    member->schedule->elapsed += kept;
    member->schedule->resumed += kept;
  } else {
    frontier_add(member->frontier, instance->cubes);
  }
  member->is_resuming = false;
  estimate(member);
}

void member_close(Member *member) {
  pool_close(member->pool);
  member->pool = NULL;
  member->left = UNKNOWN_TICKS;
}

void member_close_others(const Member *member) {
  for (Member *other = member->next; other != member; other = other->next) member_close(other);
}

static Bid bid(void *state) {
  Member *member = state;
  const Engine *engine = member->engine;
  const Instance *instance = member->instance;
  const Parameters *parameters = instance_parameters(instance);
  if (member->is_resuming) return bid_to_prepare(INFINITY, 1);
  if (!member->pool && !engine->suits(instance)) return bid_to_prepare(0, 0);
  if (member->pool && engine->uses_plan && member->plan_cost != instance->decomposition.contraction.plan.cost)
    estimate(member);
  const Ticks left = member->left * slowness(member) / instance_threads(instance);
  Bid bid = {engine->claim(instance), left, !engine->is_indivisible, member->is_last_resort};
  bid.claim.first_slice = fmax(bid.claim.first_slice * parameters->first_slice_scale, 1);
  if (left < INFINITY && !bid.can_pause) bid.claim.first_slice = fmax(left, 1);
  return bid;
}

/* The clock of the processor also runs for a host's other threads, and that on the wall while the process waits. */
static void count_for(Member *member, Ticks slice) {
  const Ticks before = member_work(member)->ticks;
  const double wall = clock_seconds(), processor = clock_processor_seconds();
  /* An engine that runs to its end in one slice may have the others' memory. */
  if (member->engine->is_indivisible && member->left < INFINITY) member_close_others(member);
  const Ticks longest = slowness(member) * frontier_run(member->frontier, slice / slowness(member));
  member->instance->elapsed += longest;
  member->measured += TICKS_PER_SECOND * fmin(clock_processor_seconds() - processor,
                                              (clock_seconds() - wall) * instance_threads(member->instance));
  member->counted += member_work(member)->ticks - before;
  member->instance->statistics->ticks += member_work(member)->ticks - before;
}

static void raise_lower_bound(const Member *member) {
  Pool *scratch = pool_open(member->pool);
  Value *finished = values_create(scratch, 1);
  value_set(finished, member_work(member)->sum);
  if (member->engine->add_finished) member->engine->add_finished(member->state, member_work(member), finished);
  value_raise(member->instance->lower_bound, finished);
  pool_close(scratch);
}

static void save(void *frontier) { frontier_save(frontier); }

static void finish(const Member *member) {
  Instance *instance = member->instance;
  const Work *work = member_work(member);
  instance->statistics->finished[member->engine->family]++;
  statistics_of_engine(instance->statistics, member->engine->name)->has_finished = true;
  if (member->measured > LOGGED_TICKS) settings_log(instance->settings, "%s: finishes", member->engine->name);
  instance_finish(instance, (Result){work->sum, work->dnnf, work->node});
}

/* An engine that has just been opened has a first estimate, which the schedule weighs before it lets the engine count.
 * A resumed engine would not repeat the record of an unbroken run, so a repeatable count saves no open cubes. */
static Ticks run(void *state, Ticks slice) {
  Member *member = state;
  const Engine *engine = member->engine;
  Instance *instance = member->instance;
  const Ticks before = instance->elapsed;
  settings_report(instance->settings, engine->phase, member->schedule->done);
  if (member->pool && engine->is_outdated && engine->is_outdated(member->state, member_work(member)))
    member_close(member);
  const bool was_open = member->pool;
  if (!was_open && (member->is_resuming || engine->suits(instance))) member_open(member);
  if (!member->pool) return 0;
  start_timing(member);
  const bool has_cubes = member_work(member)->open.count; /* a part may have none */
  if (has_cubes && engine->scout && (member->job.scouts || isnan(member->left))) {
    engine->scout(member->state, member_work(member), slice);
    instance->elapsed = fmax(instance->elapsed, before + slice);
  } else if (was_open) {
    count_for(member, slice);
    raise_lower_bound(member);
    if (engine->record && member_work(member)->open.count && !instance->is_repeatable)
      section_save_if_due(instance->section, instance->settings, save, member->frontier);
  }
  if (member_work(member)->open.count)
    estimate(member);
  else
    finish(member);
  statistics_time(instance->statistics, NULL);
  return instance->elapsed - before;
}

Member *member_create(Schedule *schedule, Instance *instance, const Engine *engine) {
  Member *member = NEW(instance->pool, Member, 1);
  const Job job = {engine->name, instance->pool, member, bid, .run = run};
  *member = (Member){job, engine, instance, schedule, .next = member, .left = UNKNOWN_TICKS};
  member->is_resuming = engine->record && section_has(instance->section, engine->record);
  schedule_add(schedule, &member->job);
  return member;
}
