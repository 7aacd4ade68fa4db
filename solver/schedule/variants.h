/* A long count does not stay with the network that it began with. From time to time it rewrites that network, with a
 * budget that grows with the time spent: it simplifies more deeply, and tries to replace the existential variables.
 * A rewritten network is a variant. It has the same trace up to a known factor, and a portfolio of its own. A variant
 * that is much smaller replaces its source, and one without existential variables runs beside it. */
#ifndef SOLVER_SCHEDULE_VARIANTS_H
#define SOLVER_SCHEDULE_VARIANTS_H

#include "solver/engine/instance.h"

/* Counts an instance that is not recorded, however long it takes. `purpose` names its section of the checkpoint. */
void variants_count(Instance *instance, const char *purpose, Value *value);

#endif
