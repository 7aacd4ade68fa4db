/* Decides satisfiability by trying the three solvers in turn, from the one that starts fastest. */
#include "solver/sat/decide.h"

#include "solver/sat/bit_parallel.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
  FIRST_STEPS = 2000000,    /* our own solver's first try gets this budget, about 20 ms, */
  STEPS_PER_LITERAL = 10,   /* and this much more for each literal */
  STEPS_PER_CONFLICT = 5000 /* the steps that take as long as one conflict of CaDiCaL */
};

/* Costs of bit-parallel enumeration, in conflicts of CaDiCaL: a short one starts at once, and a longer than the longest
 * never does. */
enum { SHORT_ENUMERATION = 4000, LONGEST_ENUMERATION = 10000000 };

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

static Verdict ask_own_solver(Pool *parent, const Network *network, uint64_t steps, uint8_t *model) {
  Pool *pool = pool_open(parent);
  Sat *sat = sat_create(pool, network);
  memcpy(sat->model, model, network->variable_count);
  const Verdict verdict = sat_extend(sat, NULL, 0, steps);
  memcpy(model, sat->model, network->variable_count);
  pool_close(pool);
  return verdict;
}

static Verdict ask_cadical(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model) {
  Pool *own = pool_open(pool);
  Incremental *solver = incremental_create(own);
  const Verdict verdict = incremental_solve(solver, network, conflicts, model);
  const bool is_out_of_memory = solver->is_out_of_memory;
  pool_close(own);
  if (verdict != VERDICT_UNKNOWN || !is_out_of_memory) return verdict;
  /* Our own SAT solver needs less memory, and keeps to the pool's limit. */
  return ask_own_solver(pool, network, conflicts > INT_MAX ? UINT64_MAX : conflicts * STEPS_PER_CONFLICT, model);
}

Verdict sat_decide(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model) {
  Verdict verdict = ask_own_solver(pool, network, FIRST_STEPS + STEPS_PER_LITERAL * network->literals.count, model);
  if (verdict != VERDICT_UNKNOWN || !conflicts) return verdict;
  const EnumerationInputs inputs = bit_parallel_inputs(pool, network);
  const uint64_t equivalent = inputs.steps / STEPS_PER_CONFLICT;
  if (equivalent <= MIN(conflicts, (uint64_t)LONGEST_ENUMERATION)) {
    /* Before a long enumeration, CaDiCaL gets a quarter of that time, in case the question is easy for it. */
    if (equivalent > SHORT_ENUMERATION) verdict = ask_cadical(pool, network, equivalent / 4, model);
    if (verdict == VERDICT_UNKNOWN) verdict = bit_parallel_run(pool, network, &inputs, model);
  }
  return verdict == VERDICT_UNKNOWN ? ask_cadical(pool, network, conflicts, model) : verdict;
}
