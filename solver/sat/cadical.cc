#include "solver/sat/cadical.h"

#include <cadical.hpp>

#include <mutex>
#include <new>

struct Cadical : CaDiCaL::Learner {
  CaDiCaL::Solver solver;
  size_t clause_count = 0;
  uint64_t conflicts = 0;
  bool has_variables = false;

  bool learning(int /*size*/) override {
    conflicts++;
    return false;
  }
  void learn(int /*literal*/) override {}
};

namespace {

/* CaDiCaL cannot be asked for its memory while it solves. These sizes cover its tables, watches and occurrence lists,
 * and the second copy of the clauses that it makes when it collects garbage. */
constexpr size_t VARIABLE_BYTES = 256, CLAUSE_BYTES = 96, LITERAL_BYTES = 12;

class Guard : public CaDiCaL::Terminator {
public:
  explicit Guard(const CadicalJob &job) : job(job) {
    const size_t literals = job.clause_count ? job.ends[job.clause_count - 1] : 0;
    bytes = VARIABLE_BYTES * job.variable_count + CLAUSE_BYTES * job.clause_count + LITERAL_BYTES * literals;
  }
  bool terminate() override { return job.should_stop(job.context, bytes); }

private:
  const CadicalJob &job;
  size_t bytes;
};

/* The constructor writes to static tables of CaDiCaL's, so two threads must not be in it at once. */
Cadical *create_solver() {
  static std::mutex lock;
  const std::lock_guard<std::mutex> held(lock);
  return new Cadical;
}

/* Version 2.2, the first to define CADICAL_MAJOR, replaced `reserve`. */
void declare_variables(CaDiCaL::Solver &solver, int count) {
#ifdef CADICAL_MAJOR
  solver.declare_more_variables(count);
#else
  solver.reserve(count);
#endif
}

int solve(Cadical &own, Guard &guard, const CadicalJob &job, uint8_t *model) {
  CaDiCaL::Solver &solver = own.solver;
  if (!own.has_variables) {
    solver.set("quiet", 1);
    declare_variables(solver, static_cast<int>(job.variable_count));
    solver.connect_learner(&own);
    own.has_variables = true;
  }
  for (size_t &clause = own.clause_count; clause < job.clause_count; clause++) {
    if (clause % 4096 == 0 && guard.terminate()) return CADICAL_UNKNOWN;
    for (size_t i = clause ? job.ends[clause - 1] : 0; i < job.ends[clause]; i++) {
      const int variable = static_cast<int>(job.literals[i] / 2) + 1;
      solver.add(job.literals[i] % 2 ? -variable : variable);
    }
    solver.add(0);
  }
  solver.connect_terminator(&guard);
  solver.limit("conflicts", job.conflicts);
  const int answer = solver.solve();
  solver.disconnect_terminator();
  for (uint32_t variable = 0; answer == CADICAL_SATISFIABLE && variable < job.variable_count; variable++)
    model[variable] = solver.val(static_cast<int>(variable) + 1) > 0;
  return answer;
}

} // namespace

int cadical_run(Cadical **solver, const CadicalJob *job, uint8_t *model) {
  Guard guard(*job);
  if (guard.terminate()) return CADICAL_UNKNOWN;
  try {
    if (!*solver) *solver = create_solver();
    return solve(**solver, guard, *job, model);
  } catch (const std::bad_alloc &) {
    /* CaDiCaL is not exception safe: destroying it now could free a block twice. */
    *solver = nullptr;
    return CADICAL_OUT_OF_MEMORY;
  }
}

uint64_t cadical_conflicts(const Cadical *solver) { return solver ? solver->conflicts : 0; }

void cadical_free(Cadical *solver) { delete solver; }
