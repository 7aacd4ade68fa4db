/* Decides whether a whole network has a model. Easy questions go to our own SAT solver, which starts faster, and hard
 * ones to exhaustive simulation or to CaDiCaL. The answer and the model depend on the arguments alone, unless memory
 * is short. */
#ifndef SOLVER_SAT_DECIDE_H
#define SOLVER_SAT_DECIDE_H

#include "solver/sat/cadical.h"
#include "solver/sat/sat.h"

/* `model` has a 0 or 1 for each variable: a first guess, and the model if there is one. `conflicts` is CaDiCaL's
 * budget: with 0 it is not asked, and with UINT64_MAX the verdict is never unknown. */
Verdict sat_decide(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model);

/* What one of CaDiCaL's conflicts takes, in ticks. */
enum { CONFLICT_TICKS = 40000 };

/* CaDiCaL within a pool's limits, for a network that gains clauses between the questions about it. */
typedef struct {
  Pool *pool;
  Cadical *cadical;
  Failure failure;       /* must not unwind through C++, so it is kept here until CaDiCaL returns */
  bool is_out_of_memory; /* from then on, every verdict is unknown */
} Incremental;

/* It is freed with the pool. */
Incremental *incremental_create(Pool *pool);

/* The network has the clauses of the call before, and maybe more. Fills `model` if there is one. With more than INT_MAX
 * conflicts there is no limit. */
Verdict incremental_solve(Incremental *solver, const Network *network, uint64_t conflicts, uint8_t *model);

#endif
