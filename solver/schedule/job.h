/* The count of one component, and the ways in which it can end. */
#ifndef SOLVER_SCHEDULE_JOB_H
#define SOLVER_SCHEDULE_JOB_H

#include "solver/plan/decomposition.h"
#include "solver/schedule/cubes.h"

typedef struct {
  Pool *pool;
  const Network *network;
  uint8_t *guess;      /* null, or a value for each variable to try first */
  bool is_satisfiable; /* false: not known */
  const Settings *settings;
  Statistics *statistics;
  const Section *section;
  /* For a query: the plan keeps all its tensors, the search keeps a dnnf, and neither depends on the threads. */
  bool is_recorded;
  Prime check; /* unless p is 0, a contraction gives only the residue modulo this prime */

  /* Set by the count. If it was by search, `search_pool` is not null. */
  Decomposition decomposition;
  Pool *search_pool;
  Cubes cubes;
  Dnnf *dnnf;
} Job;

bool job_may_contract(const Job *job);
/* With the plan that it has now. */
bool job_may_fork(const Job *job);
/* What its plan has to fit. */
Fit job_fit(const Job *job);

/* The job has a decomposition with a contraction. */
void job_contract(Job *job, Portion portion, Value *value);
/* Goes on with a contraction that the section holds, or returns false. */
bool job_resume_contraction(Job *job, Value *value);

/* Any earlier search is dropped. */
void job_start_search(Job *job, const uint32_t *order, CubeStack cubes);
void job_end_search(Job *job, Value *value);
void job_drop_search(Job *job);

/* Tries compression and decimation for so many seconds. */
bool job_try_sweeps(const Job *job, double seconds, Value *value);

/* Finished work in the section: the component's value. */
bool job_find_value(const Job *job, Value *value);
void job_keep_value(const Job *job, const Value *value);
/* And the decomposition's contraction, once work on it has begun. */
bool job_find_plan(Job *job, const char *name);
void job_keep_plan(const Job *job, const char *name);

#endif
