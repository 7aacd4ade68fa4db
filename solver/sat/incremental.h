/* CaDiCaL within a pool's limits, for a network that gains clauses between the questions about it. */
#ifndef SOLVER_SAT_INCREMENTAL_H
#define SOLVER_SAT_INCREMENTAL_H

#include "solver/sat/cadical.h"
#include "solver/sat/sat.h"

/* What one of CaDiCaL's conflicts takes, in ticks. */
enum { CONFLICT_TICKS = 40000 };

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
