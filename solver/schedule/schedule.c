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
  double share;
  bool scouts;
  Ticks slice;
} Turn;

enum { MOST_JOBS = 2 * MOST_ENGINES + 5 };

void schedule_restart(Schedule *schedule, Ticks elapsed) {
  schedule->jobs.count = 0;
  *schedule =
      (Schedule){schedule->pool, schedule->settings, schedule->jobs, elapsed, .done = -1, .next_log = FIRST_LOG};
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

static double nearness(Ticks horizon, Ticks left) { return left <= horizon ? 1 : horizon / left * (horizon / left); }

/* `unknown` is what a job without an estimate is taken to need. A scout cannot know its gain, so it is such a job. */
static void allot(Turn *turn, const Parameters *parameters, Ticks horizon, Ticks unknown) {
  const Bid *bid = &turn->bid;
  const double hope = fmax(fmin(FAR_OUT_OF_SIGHT * horizon / bid->left, 1), parameters->least_hope);
  turn->scouts = bid->can_scout && !(bid->left <= OUT_OF_SIGHT * horizon);
  turn->share = bid->claim.weight * (turn->scouts ? parameters->scouting_weight * hope * nearness(horizon, unknown)
                                                  : nearness(horizon, isnan(bid->left) ? unknown : bid->left));
  const Ticks spent = turn->job->spent;
  const Ticks grown = bid->can_pause && !turn->scouts ? fmin(parameters->slice_growth * spent, LONGEST_SLICE) : spent;
  turn->slice = fmax(bid->claim.first_slice, grown);
}

/* The time that a job of share 1 will have had when this one has earned its next slice. */
static Ticks due(const Turn *turn) {
  return turn->share > 0 ? (turn->job->spent + turn->slice) / turn->share : INFINITY;
}

/* The engine that is nearest to its end gets only its share of the time ahead. */
static double share_done(const Schedule *schedule, const Turn *turns) {
  const Turn *leader = turns;
  double shares = 0;
  for (const Turn *turn = turns; turn < turns + schedule->jobs.count; turn++) {
    if (turn->bid.most_left < leader->bid.most_left) leader = turn;
    shares += turn->job->spent > turn->bid.claim.first_slice ? turn->share : 0;
  }
  const Ticks behind = schedule->elapsed - schedule->resumed,
              left = leader->bid.most_left / settings_parameters(schedule->settings)->doubt;
  return leader->bid.can_pause && left < INFINITY ? behind / (behind + left) : -1;
}

static void log_estimates(Schedule *schedule, const Turn *turns) {
  if (schedule->elapsed < schedule->next_log) return;
  schedule->next_log = 2 * schedule->elapsed;
  for (const Turn *turn = turns; turn < turns + schedule->jobs.count; turn++)
    if (turn->bid.most_left < INFINITY)
      settings_log(schedule->settings, "%s: has had %.3g s, and expects at most %.3g s more", turn->job->name,
                   turn->job->spent / TICKS_PER_SECOND, turn->bid.most_left / TICKS_PER_SECOND);
}

void schedule_run_next(Schedule *schedule) {
  const Parameters *parameters = settings_parameters(schedule->settings);
  const Ticks unknown = parameters->horizon * schedule->elapsed;
  Turn turns[MOST_JOBS], *next = turns;
  Ticks horizon = unknown;
  ensure(schedule->jobs.count);
  for (size_t i = 0; i < schedule->jobs.count; i++) {
    Job *job = schedule->jobs.at[i];
    turns[i] = (Turn){job, .bid = job->bid(job->state)};
    horizon = fmin(horizon, turns[i].bid.most_left);
  }
  for (Turn *turn = turns; turn < turns + schedule->jobs.count; turn++) {
    allot(turn, parameters, horizon, unknown);
    if (due(turn) < due(next)) next = turn;
  }
  ensure(next->share > 0);
  schedule->done = share_done(schedule, turns);
  log_estimates(schedule, turns);
  const Ticks used = next->job->run(next->job->state, next->slice, next->scouts);
  next->job->spent += used;
  schedule->elapsed += used;
}
