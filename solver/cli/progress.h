/* Tells standard error how a run is going: as one line that is redrawn on a terminal, or as the lines of a log. */
#ifndef SOLVER_CLI_PROGRESS_H
#define SOLVER_CLI_PROGRESS_H

#include <pthread.h>
#include <stdbool.h>

/* A report of the solver's. Its time is that of clock_seconds. */
typedef struct {
  double time, share;
} Milestone;

typedef struct {
  double started;
  bool is_running, is_log;
  pthread_t thread;
  pthread_mutex_t lock; /* guards the rest */
  pthread_cond_t wake;
  bool is_ending;
  const char *phase;
  /* The pace is taken between these two. A share that only rises counts from its first report, since a resumed run does
   * not start at zero. One that has fallen is an estimate for the whole run. */
  Milestone first, last;
} Progress;

/* Starts a thread that writes the progress, so that it goes on even while the solver is silent. `progress` is zeroed,
 * but for `started`. */
void progress_start(Progress *progress, bool is_log);

/* Takes note of what icd_on_progress reports. */
void progress_update(Progress *progress, const char *phase, double share);

/* A callback for icd_on_log. It puts the time and the memory before the line. */
void progress_log(void *progress, const char *line);

/* Ends the thread, if there is one, and clears its line. */
void progress_end(Progress *progress);

#endif
