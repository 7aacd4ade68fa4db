/* The steps from a layout to its count. The layout is simplified a little, and its components are counted one after
 * another. The next effort of simplification is one more job of each component's schedule, so an easy layout never pays
 * for a hard one's simplification. Simplification eliminates gates, so an engine that needs them races all of this on
 * the network as it was traced. */
#ifndef SOLVER_SCHEDULE_PIPELINE_H
#define SOLVER_SCHEDULE_PIPELINE_H

#include "solver/circuit/circuit.h"
#include "solver/engine/instance.h"
#include "solver/simplify/reduction.h"

typedef struct {
  const Reduction *reduction; /* null if the count was given up */
  Count count;
  Circuit *circuit; /* null for PURPOSE_COUNT, or if the count is zero */
} Outcome;

typedef enum {
  MANNER_FASTEST,
  MANNER_REPEATABLE, /* the circuit is the same for every seed and number of threads, and after any interruption */
  MANNER_BRIEF       /* the same, but the count is given up rather than simplified with the full effort */
} Manner;

/* The outcome lives in `pool`. The settings have statistics, in which a count that is stopped leaves a lower bound. */
Outcome pipeline_count(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose, Manner manner);

/* The reduction with the full effort, which depends on the layout alone, or else the one that the checkpoint holds.
 * But if an engine that needs gates would soon finish each of so many parts, it is the traced network. `label` is that
 * of a part's sections. */
Reduction *pipeline_reduce(Pool *pool, const Layout *layout, const Settings *settings, const char *label,
                           uint32_t parts);
/* An instance for one of a reduction's components, in a child of `pool`. */
Instance *pipeline_instance(Pool *pool, const Reduction *reduction, size_t component, const Settings *settings);

#endif
