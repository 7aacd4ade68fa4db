/* What the solver has done so far. The figures are kept up to date, so that a stopped run can report them too. */
#ifndef SOLVER_STATISTICS_H
#define SOLVER_STATISTICS_H

#include "common/vector.h"

enum { MOST_ENGINES = 16 };

/* The bonds after one sweep. */
typedef struct {
  uint32_t round; /* decimation steps so far */
  uint32_t tensors, largest_bond;
  double mean_bond;
} SweepRecord;

/* The reports count finished components by the family of their engine. */
typedef enum { FAMILY_CONTRACTION, FAMILY_COMPRESSION, FAMILY_SEARCH, FAMILY_COUNT } Family;

typedef struct {
  const char *name;
  double seconds;
  bool has_finished; /* some component */
} EngineStatistics;

typedef struct {
  Pool *pool;                                /* in which `sweeps` grows */
  uint32_t variables, clauses;               /* of the traced network */
  uint32_t simple_variables, simple_clauses; /* after simplification */
  uint32_t finished[FAMILY_COUNT];           /* components */
  uint32_t width, primes, largest_bond;      /* the largest over all components */
  uint64_t slices, decisions, conflicts, cache_hits, handoffs, forks;
  double ticks;       /* of the engines, in all threads */
  size_t cache_bytes; /* the most that a cache has held */
  double simplify_seconds, plan_seconds;
  uint32_t recount; /* 0, or the row of the table in verify.c by which the count was verified, from 1 */
  EngineStatistics engines[MOST_ENGINES]; /* those that have worked, and then null names */
  VECTOR(SweepRecord) sweeps;
  mpq_ptr lower_bound;            /* after a stop: null, or a proven lower bound on the count */
  double *running, running_since; /* the seconds that are being timed, or null */
} Statistics;

Statistics *statistics_create(Pool *pool);

/* The entry of the engine with this name, which is made if there is none. */
EngineStatistics *statistics_of_engine(Statistics *statistics, const char *name);

/* Adds the time from now until the next call to `seconds`, which is one of the fields above, or null. */
void statistics_time(Statistics *statistics, double *seconds);

/* Clears the figures that describe how the components were counted, when the count starts again. */
void statistics_start_again(Statistics *statistics);

/* Moves one thread's counters into the totals. */
void statistics_collect(Statistics *totals, Statistics *own);

#endif
