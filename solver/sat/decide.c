#include "solver/sat/decide.h"

#include "solver/sat/cadical.h"
#include "solver/sat/sieve.h"

#include <limits.h>
#include <string.h>

enum { FIRST_TICKS = 2000000, TICKS_PER_LITERAL = 10, TICKS_PER_CONFLICT = 5000 };

/* In the conflicts that CaDiCaL would get through meanwhile. */
enum { SHORT_SIEVE = 4000, LONGEST_SIEVE = 10000000 };

typedef struct {
  Pool *pool;
  Failure failure;
  bool too_large;
} Watchdog;

static void poll(void *pool) { pool_poll(pool); }

static bool should_stop(void *context, size_t bytes) {
  Watchdog *watchdog = context;
  watchdog->too_large |= bytes > pool_room(watchdog->pool) / 2;
  return watchdog->too_large || watchdog->failure.status || attempt(poll, watchdog->pool, &watchdog->failure);
}

static Verdict ask_engine(Pool *parent, const Network *network, uint64_t ticks, uint8_t *model) {
  Pool *pool = pool_open(parent);
  Sat *sat = sat_create(pool, network);
  memcpy(sat->model, model, network->variable_count);
  const Verdict verdict = sat_extend(sat, NULL, 0, ticks);
  memcpy(model, sat->model, network->variable_count);
  pool_close(pool);
  return verdict;
}

static Verdict ask_cadical(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model) {
  Watchdog watchdog = {.pool = pool};
  const CadicalJob job = {.literals = network->literals.at,
                          .ends = network->ends.at,
                          .clause_count = network->ends.count,
                          .variable_count = network->variable_count,
                          .conflicts = conflicts > INT_MAX ? -1 : (int)conflicts,
                          .should_stop = should_stop,
                          .context = &watchdog};
  const int answer = cadical_run(&job, model);
  if (watchdog.failure.status) fail_again(&watchdog.failure);
  if (answer == CADICAL_SATISFIABLE) return VERDICT_SATISFIABLE;
  if (answer == CADICAL_UNSATISFIABLE) return VERDICT_UNSATISFIABLE;
  if (answer == CADICAL_UNKNOWN && !watchdog.too_large) return VERDICT_UNKNOWN;
  /* Our own SAT solver needs less memory, and keeps to the pool's limit. */
  return ask_engine(pool, network, conflicts > INT_MAX ? UINT64_MAX : conflicts * TICKS_PER_CONFLICT, model);
}

Verdict sat_decide(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model) {
  Verdict verdict = ask_engine(pool, network, FIRST_TICKS + TICKS_PER_LITERAL * network->literals.count, model);
  if (verdict != VERDICT_UNKNOWN || !conflicts) return verdict;
  const SievePlan plan = sieve_plan(pool, network);
  const uint64_t equivalent = plan.ticks / TICKS_PER_CONFLICT;
  if (equivalent <= MIN(conflicts, (uint64_t)LONGEST_SIEVE)) {
    /* Before a long sieve, CaDiCaL gets a part of that time, in case the question is easy for it. */
    if (equivalent > SHORT_SIEVE) verdict = ask_cadical(pool, network, equivalent / 4, model);
    if (verdict == VERDICT_UNKNOWN) verdict = sieve_run(pool, network, &plan, model);
  }
  return verdict == VERDICT_UNKNOWN ? ask_cadical(pool, network, conflicts, model) : verdict;
}
