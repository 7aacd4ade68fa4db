#include "solver/sat/incremental.h"

#include <limits.h>
#include <stdlib.h>

static void release(void *solver) { cadical_free(((Incremental *)solver)->cadical); }

Incremental *incremental_create(Pool *pool) {
  if (getenv("CADICAL_API_TRACE") || getenv("CADICALAPITRACE"))
    fail(STATUS_USAGE, "unset CADICAL_API_TRACE and CADICALAPITRACE: they make CaDiCaL abort at its second solver");
  Incremental *solver = pool_resource(pool, sizeof *solver, release);
  solver->pool = pool;
  return solver;
}

static void poll(void *pool) { pool_poll(pool); }

static bool should_stop(void *context, size_t bytes) {
  Incremental *solver = context;
  solver->is_out_of_memory |= bytes > pool_room(solver->pool) / 2;
  return solver->is_out_of_memory || solver->failure.status || attempt(poll, solver->pool, &solver->failure);
}

Verdict incremental_solve(Incremental *solver, const Network *network, uint64_t conflicts, uint8_t *model) {
  const CadicalJob job = {.literals = network->literals.at,
                          .ends = network->ends.at,
                          .clause_count = network->ends.count,
                          .variable_count = network->variable_count,
                          .conflicts = conflicts > INT_MAX ? -1 : (int)conflicts,
                          .should_stop = should_stop,
                          .context = solver};
  const int answer = cadical_run(&solver->cadical, &job, model);
  if (solver->failure.status) fail_again(&solver->failure);
  solver->is_out_of_memory |= answer == CADICAL_OUT_OF_MEMORY;
  if (answer == CADICAL_SATISFIABLE) return VERDICT_SATISFIABLE;
  return answer == CADICAL_UNSATISFIABLE ? VERDICT_UNSATISFIABLE : VERDICT_UNKNOWN;
}
