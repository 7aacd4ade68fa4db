/* Shares the time among the jobs that may help to count one component: the engines, planning and simplification.
 *
 * The horizon is the time within which the count is expected to end: what the most promising engine may still need, but
 * at most a fixed multiple of the time spent. A job that could end the count within the horizon has its full weight as
 * its share. If it needs k times as long, it has 1/k^2 of that. The job that is furthest behind its share runs next.
 *
 * So the jobs share the time while no end is in sight, and an engine that nears its end gets almost all of it. A job
 * with a long first slice starts only once the others have had that much time. */
#ifndef SOLVER_SCHEDULE_SCHEDULE_H
#define SOLVER_SCHEDULE_SCHEDULE_H

#include "solver/engine/engine.h"

/* What a job asks for. All times are those of each thread. */
typedef struct {
  Claim claim;         /* its weight is 0 if the job has nothing to do */
  Ticks left;          /* until it ends the count, or UNKNOWN_TICKS */
  bool can_pause;      /* otherwise each slice starts afresh, and so is as long as all before it */
  bool is_last_resort; /* it is never out of sight */
} Bid;

/* The bid of a job that prepares the count, and cannot tell how much that will gain. */
static inline Bid bid_to_prepare(double weight, Ticks first_slice) {
  return (Bid){{weight, first_slice}, UNKNOWN_TICKS, false, false};
}

typedef struct Job Job;

struct Job {
  const char *name;
  const Pool *owner; /* for schedule_remove */
  void *state;
  Bid (*bid)(void *state);
  /* Works for about so many ticks, and returns those that it took. */
  Ticks (*run)(void *state, Ticks slice);
  Ticks spent, scouted;
  bool scouts; /* it is out of sight, so its next slice is for a better estimate */
};

typedef struct {
  Pool *pool;
  const Settings *settings;
  VECTOR(Job *) jobs;
  Ticks elapsed; /* with the work that a checkpoint has kept */
  Ticks resumed; /* that work */
  double done;   /* the share of this run's time that is behind it, or -1 if that is unknown */
  Ticks next_log;
} Schedule;

/* Empties a schedule, which counts so many ticks as spent. */
void schedule_restart(Schedule *schedule, Ticks elapsed);
void schedule_add(Schedule *schedule, Job *job);
void schedule_remove(Schedule *schedule, const Pool *owner);

/* Runs one slice of the job that is furthest behind its share. */
void schedule_run_next(Schedule *schedule);

#endif
