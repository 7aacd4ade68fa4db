/* A member of a portfolio is one engine at work on one instance, as a job of the schedule. */
#ifndef SOLVER_SCHEDULE_MEMBER_H
#define SOLVER_SCHEDULE_MEMBER_H

#include "solver/schedule/frontier.h"
#include "solver/schedule/schedule.h"

typedef struct Member Member;

struct Member {
  Job job;
  const Engine *engine;
  Instance *instance;
  Schedule *schedule;
  Member *next;        /* the members of one instance form a ring */
  bool is_last_resort; /* it is never out of sight, whatever it estimates */
  bool is_resuming;    /* the checkpoint holds work of its, which it has yet to take up */
  Pool *pool;          /* holds the state and the frontier; null while the member is closed */
  void *state;
  Frontier *frontier;
  Ticks left;              /* its latest estimate, for one core */
  double plan_cost;        /* of the contraction that the estimate was made for */
  Ticks counted, measured; /* its slices so far, as the engine counts them and by the clock */
};

/* A closed member, alone in its ring, which is added to the schedule. */
Member *member_create(Schedule *schedule, Instance *instance, const Engine *engine);

/* Creates the engine's state, and a frontier with the stored work or else the instance's cubes. */
void member_open(Member *member);
/* Frees the state and forgets the work, but for what the checkpoint holds. */
void member_close(Member *member);
void member_close_others(const Member *member);

static inline const Work *member_work(const Member *member) { return frontier_work(member->frontier); }

#endif
