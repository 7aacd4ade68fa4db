/* The course of a count from the traced network: simplify a little, try to count, simplify more, and try for longer. */
#ifndef SOLVER_COUNT_COURSE_H
#define SOLVER_COUNT_COURSE_H

#include "solver/count/turns.h"
#include "solver/network/trace.h"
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
  Trace trace;
  uint32_t traced_clauses; /* those after them rule out the literals of weight zero */
  Pool *simplifier_pool;
  Simplifier *simplifier;

  /* The latest simplification, and what has been counted of it. */
  Pool *stage;
  Simplified simple;
  Components components;
  Words free;    /* the shown indices in no clause */
  Job *jobs;     /* by component, if they are recorded */
  Value *values; /* by component, and then the product of the simplifier's factor and the free indices */
  bool is_zero;  /* then the values are not all set */
} Course;

Course course_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                     Statistics *statistics);

void course_simplify(Course *course, Effort effort);
/* A job for a component, in a pool of its own. */
Job course_job(const Course *course, size_t component);

/* Simplifies and counts with growing effort. */
void course_count(Course *course);

/* The count from the values, in `pool`. */
Count course_result(Pool *pool, const Course *course);
/* For a count of zero. */
bool course_is_satisfiable(const Course *course);

#endif
