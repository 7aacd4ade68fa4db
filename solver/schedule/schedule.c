#include "solver/schedule/schedule.h"

/* A kill loses at most one slice of an engine that can pause. */
static const Ticks LONGEST_SLICE = 1e9;

/* The estimates are logged when the component has had so many ticks, and then whenever its time has doubled. */
static const Ticks FIRST_LOG = 5e7;

/* An engine is out of sight if it needs more than so many times the horizon. Its share for scouting falls from the
 * second figure on. */
static const double OUT_OF_SIGHT = 2, FAR_OUT_OF_SIGHT = 4;

typedef struct {
  Job *job;
  Bid bid;
  Ticks slice, due; /* what a job of share 1 will have had when this one has earned that slice */
} Turn;

enum { MOST_JOBS = 2 * MOST_ENGINES + 5 };

void schedule_restart(Schedule *schedule, Ticks elapsed) {
  pool_free(schedule->jobs.at);
  *schedule = (Schedule){schedule->pool, schedule->settings, .elapsed = elapsed, .done = -1, .next_log = FIRST_LOG};
}

void schedule_add(Schedule *schedule, Job *job) {
  ensure(schedule->jobs.count < MOST_JOBS);
  PUSH(schedule->pool, schedule->jobs, job);
}

void schedule_remove(Schedule *schedule, const Pool *owner) {
  size_t kept = 0;
  EACH (job, schedule->jobs)
    if ((*job)->owner != owner) schedule->jobs.at[kept++] = *job;
  schedule->jobs.count = kept;
}

/* The time within which a job is trusted to end the count. One that can pause may be wrong about its last steps. */
static Ticks promise(const Turn *turn) {
  const Bid *bid = &turn->bid;
  return bid->left < INFINITY ? bid->left + (bid->can_pause ? turn->job->spent / 2 + bid->claim.first_slice : 1)
                              : INFINITY;
}

/* A scout cannot know what it will gain, so it is a job without an estimate. */
static void allot(Turn *turn, const Schedule *schedule, Ticks horizon) {
  const Parameters *parameters = settings_parameters(schedule->settings);
  const Bid *bid = &turn->bid;
  const bool scouts = turn->job->scouts =
      bid->can_pause && !bid->is_last_resort && !(bid->left <= OUT_OF_SIGHT * horizon);
  const Ticks farthest = parameters->horizon * schedule->elapsed;
  Ticks left = scouts || isnan(bid->left) ? farthest / 2 : promise(turn);
  if (bid->is_last_resort) left = fmin(left, farthest);
  double share = bid->claim.weight * (left <= horizon ? 1 : horizon / left * (horizon / left));
  const double hope = fmax(fmin(FAR_OUT_OF_SIGHT * horizon / bid->left, 1), parameters->least_hope);
  if (scouts) share *= parameters->scouting_weight * hope;
  const Ticks spent = scouts ? turn->job->scouted : turn->job->spent;
  const Ticks grown = bid->can_pause && !scouts ? fmin(parameters->slice_growth * spent, LONGEST_SLICE) : spent;
  turn->slice = fmax(bid->claim.first_slice, grown);
  turn->due = share > 0 ? (spent + turn->slice) / share : INFINITY;
}

/* An engine that cannot pause reports for itself. */
static double share_done(const Schedule *schedule, const Turn *leader) {
  if (promise(leader) == INFINITY || !leader->bid.can_pause) return -1;
  const Ticks behind = schedule->elapsed - schedule->resumed;
  return behind / (behind + leader->bid.left);
}

static void log_estimates(Schedule *schedule, const Turn *turns) {
  if (schedule->elapsed < schedule->next_log) return;
  schedule->next_log = 2 * schedule->elapsed;
  for (const Turn *turn = turns; turn < turns + schedule->jobs.count; turn++)
    if (turn->bid.left < INFINITY)
      settings_log(schedule->settings, "%s: has had %.3g s, and expects %.3g s more", turn->job->name,
                   turn->job->spent / TICKS_PER_SECOND, turn->bid.left / TICKS_PER_SECOND);
}

void schedule_run_next(Schedule *schedule) {
  Turn turns[MOST_JOBS] = {0}, *const end = turns + schedule->jobs.count, *leader = turns, *next = turns;
  ensure(schedule->jobs.count);
  for (Turn *turn = turns; turn < end; turn++) {
    Job *job = schedule->jobs.at[turn - turns];
    *turn = (Turn){job, .bid = job->bid(job->state)};
    if (promise(turn) < promise(leader)) leader = turn;
  }
  const Ticks horizon = fmin(promise(leader), settings_parameters(schedule->settings)->horizon * schedule->elapsed);
  for (Turn *turn = turns; turn < end; turn++) {
    allot(turn, schedule, horizon);
    if (turn->due < next->due) next = turn;
  }
  ensure(next->due < INFINITY);
  schedule->done = share_done(schedule, leader);
  log_estimates(schedule, turns);
  const Ticks used = next->job->run(next->job->state, next->slice);
  *(next->job->scouts ? &next->job->scouted : &next->job->spent) += used;
  schedule->elapsed += used;
}
