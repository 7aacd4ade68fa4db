/* Exact random models of a layout, from its recording. */
#ifndef SOLVER_QUERY_SAMPLES_H
#define SOLVER_QUERY_SAMPLES_H

#include "solver/query/recording.h"

/* The reading is exact, its count is positive, and no weight is negative. `layout` has the reading's assumptions. */
void reading_sample(Pool *pool, const Reading *reading, const Layout *layout, const Settings *settings, uint64_t draws,
                    ModelSink sink, void *context);

#endif
