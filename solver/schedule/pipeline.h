/* The pipeline of a count from the traced network: simplify a little, try to count, simplify more, and try for longer.
 */
#ifndef SOLVER_SCHEDULE_PIPELINE_H
#define SOLVER_SCHEDULE_PIPELINE_H

#include "solver/network/translate.h"
#include "solver/schedule/portfolio.h"
#include "solver/simplify/simplify.h"
#include "solver/solver.h"

typedef enum {
  PURPOSE_COUNT,
  PURPOSE_SAMPLES,  /* the jobs are recorded */
  PURPOSE_MARGINALS /* the jobs are recorded, and no shown wire is eliminated or left to be defined */
} Purpose;

typedef struct {
  Pool *pool;
  const Settings *settings;
  Statistics *statistics;
  Purpose purpose;
  Translation trace;
  uint32_t traced_clauses; /* those after them rule out the literals of weight zero */
  Pool *simplifier_pool;
  Simplifier *simplifier;

  /* The latest simplification, and what has been counted of it. */
  Pool *stage;
  Simplified simple;
  NetworkComponents components;
  Words free;    /* the projected variables in no clause */
  Job *jobs;     /* by component, if they are recorded */
  Value *values; /* by component, and then the product of the simplifier's factor and the free variables */
  bool is_zero;  /* then the values are not all set */
} Pipeline;

Pipeline pipeline_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                         Statistics *statistics);

void pipeline_simplify(Pipeline *pipeline, Effort effort);
/* A job for a component, in a pool of its own. */
Job pipeline_job(const Pipeline *pipeline, size_t component);

/* Simplifies and counts with growing effort. */
void pipeline_count(Pipeline *pipeline);

/* The count from the values, in `pool`. */
Count pipeline_result(Pool *pool, const Pipeline *pipeline);
/* For a count of zero. */
bool pipeline_is_satisfiable(const Pipeline *pipeline);

#endif
