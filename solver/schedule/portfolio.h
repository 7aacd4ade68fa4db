/* Counts one component by whichever method is cheapest. The methods take turns of growing length, until one of them
 * ends or the plan for a contraction has become cheap beside the time spent. Time is counted in ticks of about a
 * nanosecond. */
#ifndef SOLVER_SCHEDULE_PORTFOLIO_H
#define SOLVER_SCHEDULE_PORTFOLIO_H

#include "solver/schedule/job.h"

/* Returns false if it gave up after about so many ticks. What it took is deducted in any case. */
bool turns_count(Job *job, double *ticks, Value *value);

#endif
