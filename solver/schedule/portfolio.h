/* The portfolio counts an instance with whichever engine finishes first. The engines and the search for a decomposition
 * take turns, which double in length. An engine whose estimate has become small beside the time spent sprints: it gets
 * enough time to finish. If it does not, it keeps its work and the turns go on. */
#ifndef SOLVER_SCHEDULE_PORTFOLIO_H
#define SOLVER_SCHEDULE_PORTFOLIO_H

#include "solver/engine/instance.h"

/* Sets `value`, or returns false once instance->elapsed is near `budget`. */
bool portfolio_count(Instance *instance, Ticks budget, Value *value);

/* Runs only the engines that ask for a head start, and returns whether one has set `value`. */
bool portfolio_head_start(Instance *instance, Value *value);

/* Counts the instance with this engine alone. */
void portfolio_count_with(Instance *instance, const Engine *engine, Value *value);

#endif
