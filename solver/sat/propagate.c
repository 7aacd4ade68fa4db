/* The SAT solver's clauses, trail and unit propagation over two watched literals. */
#include "solver/sat/internal.h"

#include <assert.h>
#include <string.h>

enum {
  POLL_STEPS = 1 << 18,    /* between two checks of the pool's limits: a few milliseconds */
  LEARNED_BYTES = 16 << 20 /* the default limit on learned clauses */
};

static inline void watch(Sat *sat, Literal literal, Literal blocker, uint32_t clause) {
  List *list = &sat->watches[literal];
  if (list->count == list->room) list_grow(&sat->list_arena, list);
  list->at[list->count] = blocker;
  list->at[list->count + 1] = clause;
  list->count += 2;
}

uint32_t sat_attach(Sat *sat, const Literal *literals, uint32_t count, uint32_t glue) {
  uint32_t place = BINARY;
  if (count > 2 || (glue && sat->forgetful)) {
    const size_t words = (size_t)CLAUSE_HEADER + count;
    if (sat->arena.count + words >= BINARY) fail(STATUS_MEMORY, "out of memory: too many clauses for the search");
    RESERVE(sat->pool, sat->arena, sat->arena.count + words);
    place = (uint32_t)sat->arena.count;
    sat->arena.count += words;
    ArenaClause *clause = sat_clause(sat, place);
    *clause = (ArenaClause){.count = count, .resume = 2, .glue = glue & 0xfffffff, .life = 1, .learned = glue > 0};
    memcpy(clause->at, literals, count * sizeof *literals);
    if (glue) sat->learned_words += words;
  }
  watch(sat, literals[0], literals[1], place);
  watch(sat, literals[1], literals[0], place);
  return place == BINARY ? BINARY | literals[1] : place;
}

/* The position of an unwatched literal that is not false, or 0. */
static inline uint32_t find_watch(const int8_t *values, const ArenaClause *clause) {
  for (uint32_t k = clause->resume; k < clause->count; k++)
    if (values[clause->at[k]] >= 0) return k;
  for (uint32_t k = 2; k < clause->resume; k++)
    if (values[clause->at[k]] >= 0) return k;
  return 0;
}

/* Visits the clauses that watch a literal which has become false. */
static inline uint32_t visit(Sat *sat, Literal falsified, uint32_t level) {
  const int8_t *const values = sat->values;
  uint32_t *const arena = sat->arena.at;
  List *const list = &sat->watches[falsified];
  if (!list->count) return NONE;
  uint32_t *read = list->at, *write = read, conflict = NONE;
  const uint32_t *const end = read + list->count;
  uint64_t steps = 1 + list->count / 8;
  while (read != end) {
    const Literal blocker = write[0] = read[0];
    const uint32_t place = write[1] = read[1];
    read += 2, write += 2;
    if (values[blocker] > 0) continue;
    if (place == BINARY) {
      if (values[blocker] < 0) {
        sat->binary_conflict[0] = falsified, sat->binary_conflict[1] = blocker;
        conflict = BINARY;
        break;
      }
      sat_assign(sat, blocker, level, BINARY | falsified);
      continue;
    }
    steps++;
    ArenaClause *const clause = (ArenaClause *)(arena + place);
    const Literal other = clause->at[0] ^ clause->at[1] ^ falsified;
    write[-2] = other;
    if (values[other] > 0) continue;
    const uint32_t found = find_watch(values, clause);
    if (found) {
      const Literal next = clause->at[found];
      clause->resume = found;
      clause->at[0] = other, clause->at[1] = next, clause->at[found] = falsified;
      watch(sat, next, other, place);
      write -= 2;
      steps++;
    } else if (values[other] < 0) {
      conflict = place;
      break;
    } else {
      sat_assign(sat, other, level, place);
    }
  }
  while (read != end) *write++ = *read++;
  list->count = (uint32_t)(write - list->at);
  sat->steps += steps;
  return conflict;
}

/* Puts the pending literals on the trail. If one is false already, stops and returns its reason as the conflict. */
static uint32_t place_pending(Sat *sat) {
  const uint32_t level = sat_level(sat);
  for (; sat->pending.count; sat->pending.count--) {
    LateLiteral late = LAST(sat->pending);
    sat->steps++;
    if (sat->values[late.literal] < 0) {
      if (late.reason < BINARY) return late.reason;
      sat->binary_conflict[0] = late.literal;
      sat->binary_conflict[1] = late.reason == NONE ? late.literal : late.reason ^ BINARY;
      return BINARY;
    }
    if (!sat->values[late.literal]) sat_assign(sat, late.literal, late.reason == NONE ? 0 : level, late.reason);
    late.placed = level;
    if (late.level < level) PUSH(sat->pool, sat->late, late);
  }
  return NONE;
}

uint32_t sat_propagate(Sat *sat) {
  if (sat->steps >= sat->next_poll) {
    sat->next_poll = sat->steps + POLL_STEPS;
    pool_poll(sat->pool);
  }
  const uint32_t level = sat_level(sat), before = sat->propagated;
  uint32_t conflict = sat->pending.count ? place_pending(sat) : NONE;
  while (conflict == NONE && sat->propagated < sat->trail_count)
    conflict = visit(sat, sat->trail[sat->propagated++] ^ 1, level);
  sat->steps += 1 + sat->propagated - before;
  return conflict;
}

bool sat_settle(Sat *sat) {
  if (sat_failed(sat)) return false;
  const uint32_t conflict = sat_propagate(sat);
  if (conflict != NONE) sat_learn(sat, conflict);
  return conflict == NONE;
}

bool sat_assume(Sat *sat, Literal literal) {
  PUSH(sat->pool, sat->starts, sat->trail_count);
  if (sat_failed(sat)) return false;
  if (sat->values[literal] < 0) sat->failed_level = sat_level(sat);
  if (!sat->values[literal]) sat_assign(sat, literal, sat_level(sat), NONE);
  return sat_settle(sat);
}

void sat_backtrack(Sat *sat, uint32_t level) {
  if (level >= sat_level(sat)) return;
  const uint32_t start = sat->starts.at[level];
  for (uint32_t i = start; i < sat->trail_count; i++) memset(sat->values + (sat->trail[i] & ~1U), 0, 2);
  sat->trail_count = start;
  sat->propagated = MIN(sat->propagated, start);
  sat->starts.count = level;
  if (sat->failed_level > level) sat->failed_level = NONE;
  size_t kept = 0;
  EACH (late, sat->pending)
    if (late->level <= level) sat->pending.at[kept++] = *late;
  sat->pending.count = kept;
  for (; sat->late.count && LAST(sat->late).placed > level; sat->late.count--)
    if (LAST(sat->late).level <= level) PUSH(sat->pool, sat->pending, LAST(sat->late));
}

static void add(Sat *sat, const Literal *literals, uint32_t count, uint32_t glue) {
  if (count == 1) {
    PUSH(sat->pool, sat->pending, (LateLiteral){literals[0], NONE, 0, 0});
    return;
  }
  assert(!sat_level(sat));
  sat->lemma.count = 0;
  for (uint32_t i = 0; i < count; i++) {
    if (sat->values[literals[i]] > 0) return;
    if (!sat->values[literals[i]]) PUSH(sat->pool, sat->lemma, literals[i]);
  }
  sat->steps += 2 + count;
  if (!sat->lemma.count) sat->failed_level = 0;
  if (sat->lemma.count == 1) PUSH(sat->pool, sat->pending, (LateLiteral){sat->lemma.at[0], NONE, 0, 0});
  if (sat->lemma.count > 1) sat_attach(sat, sat->lemma.at, (uint32_t)sat->lemma.count, glue);
  if (sat->forgetful) sat->given_words = sat->arena.count;
}

void sat_add(Sat *sat, const Literal *literals, uint32_t count) { add(sat, literals, count, 0); }

/* Its glue is above CORE_GLUE, so a reduction drops it unless this solver uses it. */
void sat_import(Sat *sat, const Literal *literals, uint32_t count) { add(sat, literals, count, CORE_GLUE + 1); }

/* Sizes the arena and the watch lists for the given clauses. */
static void make_room(Sat *sat, const Network *network) {
  size_t words = 0;
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    if (clause.count > 2) words += (size_t)CLAUSE_HEADER + clause.count;
    if (clause.count > 1) sat->watches[clause.at[0]].room += 2, sat->watches[clause.at[1]].room += 2;
  }
  RESERVE(sat->pool, sat->arena, words);
  list_arena_reserve(&sat->list_arena, sat->watches, 2 * (size_t)sat->variable_count);
}

Sat *sat_create(Pool *pool, const Network *network) {
  const size_t count = network->variable_count;
  if (count >= BINARY / 2) fail(STATUS_MEMORY, "out of memory: too many variables for the search");
  Sat *sat = NEW(pool, Sat, 1);
  *sat = (Sat){.variable_count = network->variable_count,
               .values = NEW(pool, int8_t, 2 * count),
               .trail = NEW_RAW(pool, Literal, count),
               .activity = NEW(pool, double, count),
               .increment = 1,
               .style = {0.95, RESTART_UNIT, false},
               .is_awaited = NEW(pool, uint8_t, count),
               .model = NEW(pool, uint8_t, count),
               .learned_bytes = MIN((size_t)LEARNED_BYTES, pool_room(pool) / 16),
               .pool = pool,
               .list_arena = {.pool = pool},
               .watches = NEW(pool, List, 2 * count),
               .causes = NEW_RAW(pool, Cause, count),
               .failed_level = NONE,
               .phases = NEW(pool, uint8_t, count),
               .marks = NEW(pool, uint8_t, count),
               .positions = NEW_RAW(pool, uint32_t, count),
               .next_reduction = FIRST_REDUCTION};
  memset(sat->positions, 0xff, count * sizeof *sat->positions);
  make_room(sat, network);
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    sat_add(sat, clause.at, clause.count);
    if (number % POLL_STEPS == POLL_STEPS - 1) pool_poll(pool);
  }
  sat->given_words = sat->arena.count;
  sat_settle(sat);
  return sat;
}
