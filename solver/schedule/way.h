/* The way in which all parts count a component. Each part plans and estimates alike, by ticks and fixed seeds, for a
 * share of the time that its own work will take. */
#ifndef SOLVER_SCHEDULE_WAY_H
#define SOLVER_SCHEDULE_WAY_H

#include "solver/schedule/cube_generator.h"
#include "solver/schedule/job.h"

/* These numbers are stored in checkpoints. */
typedef enum { WAY_SEARCH, WAY_LOOKAHEAD, WAY_FORKS, WAY_SLICES, WAY_COUNT } Way;

/* Settings under which a count does the same on every machine. */
Settings way_plain_settings(const Settings *settings);

/* Sets the job's decomposition, with its contraction sliced for WAY_SLICES, and this part's hand in the job's pool. */
Way way_choose(Job *job, uint32_t part, uint32_t parts, Hand *hand);

#endif
