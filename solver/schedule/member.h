/* A member of a portfolio is one engine at work on one instance: its state, its frontier and its latest estimate. */
#ifndef SOLVER_SCHEDULE_MEMBER_H
#define SOLVER_SCHEDULE_MEMBER_H

#include "solver/schedule/frontier.h"

/* What an engine expected in all, when it had worked for so many ticks. */
typedef struct {
  Ticks worked, total;
} Forecast;

typedef struct {
  const Engine *engine;
  Instance *instance;
  Pool *pool; /* holds the state and the frontier; null while the member is closed */
  void *state;
  Frontier *frontier;
  bool has_stored_work; /* in the checkpoint, when the member was made */
  Estimate estimate;
  Forecast forecasts[2];   /* the earlier is from when it had done 50 to 70% of its present work */
  Ticks counted, measured; /* its rounds so far, as the engine counts them and by the clock */
  uint32_t overruns;       /* how often it has failed to finish within its estimate */
} Member;

typedef VECTOR(Member) Members;

/* A closed member for each engine of the table. */
Members members_create(Instance *instance);

/* Creates the engine's state, and a frontier with the stored work or else the instance's cubes. While an engine is
 * being timed on samples, its frontier starts empty. */
void member_open(Member *member);
/* Frees the state and forgets the work, but for what the checkpoint holds. */
void member_close(Member *member);

/* Closes the member if its state is outdated, and opens it if its engine suits. Returns whether it did either. */
bool member_renew(Member *member);
/* Renews the member, and then its estimate. */
void member_estimate(Member *member, Ticks turn);

/* Works for about so many ticks in each thread, and returns whether the count is finished. Between rounds it keeps the
 * checkpoint, the lower bound and the progress up to date. Only the member that is expected to finish first, the
 * leader, reports a share done. */
bool member_run(Member *member, Ticks ticks, bool is_leader);

/* Its work in this process, in the unit of its estimates. */
Ticks member_time(const Member *member);

static inline const Work *member_work(const Member *member) { return frontier_work(member->frontier); }

#endif
