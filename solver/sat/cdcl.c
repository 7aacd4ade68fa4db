/* Conflict-driven search for values of some variables: decisions by activity (VSIDS), saved phases and restarts. Most
 * calls succeed with the last model's values, so the heap of activities is built only after a first conflict. */
#include "solver/sat/internal.h"

static const double ACTIVITY_LIMIT = 1e100; /* activities are scaled down here, before they overflow */

static void put(Sat *sat, uint32_t position, uint32_t variable) {
  sat->heap.at[position] = variable;
  sat->positions[variable] = position;
}

static void sift_up(Sat *sat, uint32_t position, uint32_t variable) {
  for (; position && sat->activity[sat->heap.at[(position - 1) / 2]] < sat->activity[variable];
       position = (position - 1) / 2)
    put(sat, position, sat->heap.at[(position - 1) / 2]);
  put(sat, position, variable);
}

static void sift_down(Sat *sat, uint32_t position, uint32_t variable) {
  const uint32_t *heap = sat->heap.at;
  for (uint32_t child = 2 * position + 1; child < sat->heap.count; position = child, child = 2 * child + 1) {
    child += child + 1 < sat->heap.count && sat->activity[heap[child + 1]] > sat->activity[heap[child]];
    if (sat->activity[heap[child]] <= sat->activity[variable]) break;
    put(sat, position, heap[child]);
  }
  put(sat, position, variable);
}

void sat_bump(Sat *sat, uint32_t variable) {
  if (sat->increment > ACTIVITY_LIMIT) {
    for (uint32_t i = 0; i < sat->variable_count; i++)
      sat->activity[i] = sat->activity[i] < 1 / ACTIVITY_LIMIT ? 0 : sat->activity[i] / ACTIVITY_LIMIT;
    sat->increment /= ACTIVITY_LIMIT;
  }
  sat->activity[variable] += sat->increment;
  if (sat->positions[variable] < OUT_OF_HEAP) sift_up(sat, sat->positions[variable], variable);
}

/* The variables that the search may decide. A null list stands for all variables below `count`. */
typedef struct {
  const uint32_t *variables;
  uint32_t count;
} Scope;

static uint32_t scope_at(Scope scope, uint32_t i) { return scope.variables ? scope.variables[i] : i; }

static bool is_open(const Sat *sat, uint32_t variable) { return !sat->values[literal_of(variable, false)]; }

static uint32_t decide(Sat *sat, uint32_t variable, bool value) {
  PUSH(sat->pool, sat->starts, sat->trail_count);
  sat_assign(sat, literal_of(variable, !value), sat_level(sat), NONE);
  return sat_propagate(sat);
}

/* Puts the open variables in the heap. The others enter it when a backjump takes their values away. */
static void build_heap(Sat *sat, Scope scope) {
  RESERVE(sat->pool, sat->heap, scope.count);
  for (uint32_t i = 0; i < scope.count; i++) {
    const uint32_t variable = scope_at(scope, i);
    sat->phases[variable] = sat->model[variable];
    sat->positions[variable] = OUT_OF_HEAP;
    if (is_open(sat, variable)) sift_up(sat, (uint32_t)sat->heap.count++, variable);
  }
  sat->steps += scope.count;
}

/* Backtracks, saving the phases of the variables that lose their values and putting them back in the heap. */
static void backjump(Sat *sat, uint32_t level) {
  if (level >= sat_level(sat)) return;
  for (uint32_t i = sat->starts.at[level]; i < sat->trail_count; i++) {
    const uint32_t variable = literal_variable(sat->trail[i]);
    sat->phases[variable] = !literal_negated(sat->trail[i]);
    if (sat->positions[variable] == OUT_OF_HEAP) sift_up(sat, (uint32_t)sat->heap.count++, variable);
  }
  sat_backtrack(sat, level);
}

/* The most active open variable, or NONE. */
static uint32_t pop_open(Sat *sat) {
  while (sat->heap.count) {
    const uint32_t variable = sat->heap.at[0], last = POP(sat->heap);
    if (sat->heap.count) sift_down(sat, 0, last);
    sat->positions[variable] = OUT_OF_HEAP;
    sat->steps += 3;
    if (is_open(sat, variable)) return variable;
  }
  return NONE;
}

/* Restarts follow the Luby sequence, which `run` and `length` step through by reluctant doubling. */
static Verdict search(Sat *sat, uint32_t base, uint32_t conflict, uint64_t deadline) {
  uint64_t run = 1, length = 1, restart = sat->conflicts + sat->style.first_restart;
  for (;;) {
    if (conflict == NONE) {
      const uint32_t variable = sat->trail_count == sat->variable_count ? NONE : pop_open(sat);
      if (variable == NONE) return VERDICT_SATISFIABLE;
      if (sat->steps > deadline) return VERDICT_UNKNOWN;
      conflict = decide(sat, variable, sat->phases[variable]);
      continue;
    }
    uint32_t level = sat_learn(sat, conflict);
    if (sat->failed_level <= base) return VERDICT_UNSATISFIABLE;
    if (sat->conflicts >= restart) {
      const bool wraps = (run & -run) == length;
      run += wraps, length = wraps ? 1 : 2 * length;
      restart = sat->conflicts + RESTART_UNIT * length;
      level = base;
    }
    backjump(sat, MAX(level, base));
    conflict = sat_propagate(sat);
  }
}

Verdict sat_extend(Sat *sat, const uint32_t *variables, uint32_t count, uint64_t budget) {
  if (!sat_settle(sat)) return VERDICT_UNSATISFIABLE;
  const Scope scope = {variables, variables ? count : sat->variable_count};
  const uint32_t base = sat_level(sat);
  const uint64_t deadline = sat->steps + MIN(budget, UINT64_MAX / 2);
  uint32_t conflict = NONE;
  for (uint32_t i = 0; i < scope.count && conflict == NONE; i++) {
    const uint32_t variable = scope_at(scope, i);
    if (is_open(sat, variable)) conflict = decide(sat, variable, sat->model[variable]);
  }
  sat->steps += scope.count / 4;
  Verdict verdict = VERDICT_SATISFIABLE;
  if (conflict != NONE) {
    build_heap(sat, scope);
    verdict = search(sat, base, conflict, deadline);
    for (uint32_t i = 0; i < scope.count; i++) sat->positions[scope_at(scope, i)] = OUT_OF_SCOPE;
    sat->heap.count = 0;
  }
  for (uint32_t i = 0; verdict == VERDICT_SATISFIABLE && i < scope.count; i++)
    sat->model[scope_at(scope, i)] = sat->values[literal_of(scope_at(scope, i), false)] > 0;
  sat_backtrack(sat, base);
  return verdict;
}
