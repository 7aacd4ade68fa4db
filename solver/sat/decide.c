/* Decides satisfiability by trying the three solvers in turn, from the one that starts fastest. */
#include "solver/sat/decide.h"

#include "solver/simulate/simulation.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  FIRST_STEPS = 2000000,    /* our own solver's first try gets this budget, about 20 ms, */
  STEPS_PER_LITERAL = 10,   /* and this much more for each literal */
  STEPS_PER_CONFLICT = 5000 /* the steps that take as long as one conflict of CaDiCaL */
};

/* Costs of exhaustive simulation, in conflicts of CaDiCaL: a short one starts at once, and one longer than the longest
 * never does. Its cost is judged from so many guesses, and no larger network is looked at. */
enum {
  SHORT_SIMULATION = 4000,
  LONGEST_SIMULATION = 10000000,
  GUESSES = 16,
  MOST_DECIDED_INPUTS = 44,
  MOST_SIMULATED_LITERALS = 200000
};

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

/* Clause learning is weak on multipliers and hashes, where a few inputs determine all else. Before a long simulation,
 * CaDiCaL gets a quarter of that time, in case the question is easy for it. */
static Verdict ask_simulation(Pool *parent, const Network *given, uint64_t conflicts, uint8_t *model) {
  Pool *pool = pool_open(parent);
  Network network = network_create(pool, given->variable_count);
  network.literals = given->literals;
  network.ends = given->ends;
  Verdict verdict = VERDICT_UNKNOWN;
  const GateGraph *graph = gate_graph_recover(pool, &network, MOST_DECIDED_INPUTS, &(Ticks){0});
  const Simulation *simulation =
      graph ? simulation_create(pool, graph, (Cube){0}, &network, (SimulationOptions){.threads = 1}) : NULL;
  double cost = simulation ? 0 : INFINITY;
  Random random = {0};
  for (uint32_t i = 0; simulation && i < GUESSES; i++)
    cost += simulation_guess_ticks(simulation, &random) / GUESSES / CONFLICT_TICKS;
  if (cost <= fmin((double)conflicts, LONGEST_SIMULATION)) {
    if (cost > SHORT_SIMULATION) verdict = ask_cadical(pool, given, (uint64_t)cost / 4, model);
    if (verdict == VERDICT_UNKNOWN)
      verdict = simulation_find_model(simulation, model) ? VERDICT_SATISFIABLE : VERDICT_UNSATISFIABLE;
  }
  pool_close(pool);
  return verdict;
}

Verdict sat_decide(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model) {
  Verdict verdict = ask_own_solver(pool, network, FIRST_STEPS + STEPS_PER_LITERAL * network->literals.count, model);
  if (verdict != VERDICT_UNKNOWN || !conflicts) return verdict;
  if (network->literals.count <= MOST_SIMULATED_LITERALS) verdict = ask_simulation(pool, network, conflicts, model);
  return verdict == VERDICT_UNKNOWN ? ask_cadical(pool, network, conflicts, model) : verdict;
}
