/* Translates a layout that may have sums. Each sum that the boundary bounds becomes whatever suits it: clauses, a chain
 * of counters, its adder, a polynomial, or a factor of the count. The choices depend on the layout and the parameters
 * alone. */
#ifndef SOLVER_SUMS_SUMS_H
#define SOLVER_SUMS_SUMS_H

#include "solver/settings.h"
#include "solver/sums/polynomial.h"

/* What the network is for. The first two keep every model. */
typedef enum {
  GOAL_MODELS,     /* for a SAT solver, so the network's width does not matter, and it has no tables */
  GOAL_RECORD,     /* for a recorded count */
  GOAL_COUNT,      /* the count alone */
  GOAL_EXACT_COUNT /* the same, and the trace is exact, so it may be a polynomial */
} SumGoal;

/* As translate_observing. The layout's count is the scale times what the polynomial reads from the trace. */
Translation sums_translate(Pool *pool, const Layout *layout, Words observed, const Settings *settings, SumGoal goal,
                           Polynomial *polynomial);

/* Whether a recording promises to take long, and longer than a count for each input. */
bool sums_resist_recording(Pool *pool, const Layout *layout, const Settings *settings);

#endif
