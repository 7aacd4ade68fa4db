/* Removes clauses from the SAT solver: learned ones that are of little use, and given ones on request. */
#include "solver/sat/internal.h"

#include "common/sort.h"

#include <assert.h>

/* Loops over the places of the clauses that came after the given ones. */
#define EACH_ADDED(place, sat)                                                                                         \
  for (uint32_t place = (uint32_t)(sat)->given_words; (place) < (sat)->arena.count;                                    \
       (place) += CLAUSE_HEADER + sat_clause(sat, place)->count)

static bool satisfied_at_root(const Sat *sat, const ArenaClause *clause) {
  for (uint32_t i = 0; i < clause->count; i++)
    if (sat->values[clause->at[i]] > 0 && !sat->causes[literal_variable(clause->at[i])].level) return true;
  return false;
}

/* Marks as garbage three quarters of the learned clauses that went unused, and more, worst first, until the rest take
 * half of `learned_bytes`. Clauses that are satisfied at level 0 go too. */
static void mark_garbage(Sat *sat) {
  Keys candidates = {0}; /* the worst first */
  size_t idle = 0, words = 0;
  EACH_ADDED(place, sat) {
    ArenaClause *clause = sat_clause(sat, place);
    clause->garbage = satisfied_at_root(sat, clause);
    if (clause->garbage || !clause->learned) continue;
    const bool is_idle = !clause->life && clause->glue > CORE_GLUE;
    if (clause->life) clause->life--;
    idle += is_idle;
    words += CLAUSE_HEADER + clause->count;
    const uint32_t badness =
        (uint32_t)is_idle << 31 | MIN((uint32_t)clause->glue, 0x7fffU) << 16 | MIN(clause->count, 0xffffU);
    PUSH(sat->pool, candidates, key_of(~badness, place));
  }
  keys_sort(candidates.at, candidates.count);
  for (size_t i = 0; i < candidates.count && (i < idle - idle / 4 || words * sizeof(uint32_t) > sat->learned_bytes / 2);
       i++) {
    ArenaClause *clause = sat_clause(sat, (uint32_t)candidates.at[i]);
    clause->garbage = true;
    words -= CLAUSE_HEADER + clause->count;
  }
  pool_free(candidates.at);
}

static bool may_move(const Sat *sat, uint32_t reason) { return reason >= sat->given_words && reason < BINARY; }

static void protect(const Sat *sat, uint32_t *reason) { sat_clause(sat, *reason)->garbage = false; }

/* Replaces a clause's old place by its new one, which `resume` holds while the arena is compacted. */
static void forward(const Sat *sat, uint32_t *reason) { *reason = sat_clause(sat, *reason)->resume; }

static void each_reason(Sat *sat, void (*action)(const Sat *, uint32_t *)) {
  for (uint32_t i = 0; i < sat->trail_count; i++) {
    uint32_t *reason = &sat->causes[literal_variable(sat->trail[i])].reason;
    if (may_move(sat, *reason)) action(sat, reason);
  }
  EACH (late, sat->late)
    if (may_move(sat, late->reason)) action(sat, &late->reason);
  EACH (late, sat->pending)
    if (may_move(sat, late->reason)) action(sat, &late->reason);
}

static void forward_watches(Sat *sat, List *list) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < list->count; i += 2) {
    uint32_t place = list->at[i + 1];
    if (may_move(sat, place)) {
      if (sat_clause(sat, place)->garbage) continue;
      forward(sat, &place);
    }
    list->at[kept++] = list->at[i];
    list->at[kept++] = place;
  }
  list->count = kept;
}

void sat_reduce(Sat *sat) {
  sat->reductions++;
  sat->next_reduction =
      sat->conflicts + FIRST_REDUCTION + REDUCTION_GROWTH * MIN(sat->reductions, (uint64_t)MOST_GROWTHS);
  sat->steps += sat->variable_count + sat->arena.count / 4;
  mark_garbage(sat);
  each_reason(sat, protect);
  uint32_t end = (uint32_t)sat->given_words;
  EACH_ADDED(place, sat) {
    ArenaClause *clause = sat_clause(sat, place);
    clause->resume = end;
    if (!clause->garbage) end += CLAUSE_HEADER + clause->count;
  }
  each_reason(sat, forward);
  for (Literal literal = 0; literal < 2 * sat->variable_count; literal++) forward_watches(sat, &sat->watches[literal]);
  sat->learned_words = 0;
  for (size_t place = sat->given_words, words = 0; place < sat->arena.count; place += words) {
    ArenaClause *clause = sat_clause(sat, (uint32_t)place);
    words = (size_t)CLAUSE_HEADER + clause->count;
    if (clause->garbage) continue;
    if (clause->learned) sat->learned_words += words;
    ArenaClause *target = sat_clause(sat, clause->resume);
    clause->resume = 2;
    memmove(target, clause, words * sizeof(uint32_t));
  }
  sat->arena.count = end;
}

/* Removes the watch on `literal` of the clause at `place`, or of the binary clause with `other`. */
static void unwatch(Sat *sat, Literal literal, uint32_t place, Literal other) {
  List *list = &sat->watches[literal];
  assert(list->count >= 2);
  uint32_t i = list->count - 2;
  while (list->at[i + 1] != place || (place == BINARY && list->at[i] != other)) i -= 2;
  sat->steps += 1 + (list->count - i) / 16;
  list->count -= 2;
  memmove(list->at + i, list->at + list->count, 2 * sizeof *list->at);
}

static void detach(Sat *sat, const Literal *watched, uint32_t place) {
  unwatch(sat, watched[0], place, watched[1]);
  unwatch(sat, watched[1], place, watched[0]);
}

void sat_forget(Sat *sat) {
  EACH_ADDED(place, sat) detach(sat, sat_clause(sat, place)->at, place);
  sat->arena.count = sat->given_words;
  sat->learned_words = sat->pending.count = 0;
}

/* The place of the clause that has just the `count` marked literals and watches this one, or NONE. */
static uint32_t find_marked(Sat *sat, Literal literal, uint32_t count) {
  const List *list = &sat->watches[literal];
  sat->steps += 1 + list->count / 8;
  for (uint32_t i = 0; i < list->count; i += 2) {
    if (list->at[i + 1] == BINARY || !sat->marks[literal_variable(list->at[i])]) continue;
    const ArenaClause *clause = sat_clause(sat, list->at[i + 1]);
    uint32_t k = 0;
    while (k < clause->count && sat->marks[literal_variable(clause->at[k])] == 1 + literal_negated(clause->at[k])) k++;
    if (k == count && clause->count == count) return list->at[i + 1];
  }
  return NONE;
}

void sat_withdraw(Sat *sat, const Literal *literals, uint32_t count) {
  ensure(sat->forgetful && !sat_level(sat));
  if (count == 2) {
    detach(sat, literals, BINARY);
    return;
  }
  uint32_t place = NONE;
  for (uint32_t i = 0; i < count; i++) sat->marks[literal_variable(literals[i])] = 1 + literal_negated(literals[i]);
  for (uint32_t i = 0; i < count && place == NONE; i++) place = find_marked(sat, literals[i], count);
  for (uint32_t i = 0; i < count; i++) sat->marks[literal_variable(literals[i])] = 0;
  if (place == NONE) fail(STATUS_INTERNAL, "a clause to withdraw is not in the SAT solver");
  detach(sat, sat_clause(sat, place)->at, place);
}
