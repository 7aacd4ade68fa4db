/* The pigeonhole principle, which resolution can prove only at exponential length. Take k clauses without a common
 * literal, the pigeons, whose literals all lie in h holes: sets of literals of which at most one is true. If k > h
 * there is no model. If k = h, each pigeon has exactly one true literal, and so has each hole, where it is a pigeon's.
 * The clauses that say so add no edge to the graph. A set of pigeons and holes is grown greedily from each clause. */
#include "solver/simplify/passes.h"

enum {
  MOST_HOLES = 64,      /* bounds the work for one set, and keeps its counts within a byte */
  LEAST_PIGEONS = 4,    /* clause learning copes with fewer */
  MOST_CANDIDATES = 256 /* literals that are considered for one hole */
};

typedef struct {
  Pool *pool;
  Store *store;
  List *excluded;  /* by literal: those that a binary clause forbids together with it */
  uint8_t *holes;  /* by literal: its hole, from 1 */
  uint8_t *taken;  /* by literal: it is a pigeon's */
  uint8_t *inside; /* by clause: how many of its literals are in holes */
  uint8_t *seeded; /* by clause: it is a pigeon of a finished set, so no set is grown from it */
  uint32_t hole_count;
  Words in_holes, pigeons, nearby; /* the literals in holes; the pigeons; the clauses with a literal in a hole */
} Pigeonholes;

static void list_exclusions(Pigeonholes *set) {
  const Store *store = set->store;
  ListArena list_arena = {.pool = set->pool};
  set->excluded = NEW(set->pool, List, 2 * (size_t)store->variable_count);
  for (uint32_t number = 0; number < store->entries.count; number++) {
    const Clause clause = store_clause(store, number);
    if (store_is_dead(store, number) || clause.count != 2) continue;
    list_push(&list_arena, &set->excluded[clause.at[0] ^ 1], clause.at[1] ^ 1);
    list_push(&list_arena, &set->excluded[clause.at[1] ^ 1], clause.at[0] ^ 1);
  }
}

static void mark_excluded(Pigeonholes *set, Literal literal, bool mark) {
  const List *excluded = &set->excluded[literal];
  for (uint32_t i = 0; i < excluded->count; i++) set->store->marks[excluded->at[i]] = mark;
  set->store->steps += 1 + excluded->count / 4;
}

static void put_in_hole(Pigeonholes *set, Literal literal) {
  Store *store = set->store;
  set->holes[literal] = (uint8_t)set->hole_count;
  PUSH(set->pool, set->in_holes, literal);
  const List list = store_occurrences(store, literal);
  store->steps += list.count;
  for (uint32_t i = 0; i < list.count; i++) {
    const uint32_t count = store->entries.at[list.at[i]].count;
    if (count <= MOST_HOLES && !set->inside[list.at[i]]++) PUSH(set->pool, set->nearby, list.at[i]);
  }
}

/* Counts the candidates that this literal excludes. With `keep`, also moves them to the front. */
static uint32_t count_excluded(Pigeonholes *set, Literal literal, Literal *candidates, uint32_t count, bool keep) {
  uint32_t kept = 0;
  mark_excluded(set, literal, true);
  for (uint32_t i = 0; i < count; i++) {
    if (!set->store->marks[candidates[i]]) continue;
    if (keep) candidates[kept] = candidates[i];
    kept++;
  }
  mark_excluded(set, literal, false);
  set->store->steps += count / 4;
  return kept;
}

/* Makes a new hole around a pigeon's literal. Its second literal is the one that leaves the most candidates. */
static void add_hole(Pigeonholes *set, Literal literal) {
  Literal candidates[MOST_CANDIDATES];
  uint32_t count = 0, best = 0;
  const List *excluded = &set->excluded[literal];
  for (uint32_t i = 0; i < excluded->count && count < MOST_CANDIDATES; i++)
    if (!set->holes[excluded->at[i]] && !set->taken[excluded->at[i]]) candidates[count++] = excluded->at[i];
  set->hole_count++;
  put_in_hole(set, literal);
  for (uint32_t i = 0, most = 0; i < count && most + 1 < count; i++) {
    const uint32_t left = count_excluded(set, candidates[i], candidates, count, false);
    if (left > most) most = left, best = i;
  }
  for (; count; best = 0) {
    const Literal next = candidates[best];
    put_in_hole(set, next);
    count = count_excluded(set, next, candidates, count, true);
  }
}

/* Returns false if there would be too many holes. */
static bool add_pigeon(Pigeonholes *set, uint32_t number) {
  const Clause clause = store_clause(set->store, number);
  if (set->hole_count + clause.count - set->inside[number] > MOST_HOLES) return false;
  PUSH(set->pool, set->pigeons, number);
  for (uint32_t i = 0; i < clause.count; i++) set->taken[clause.at[i]] = true;
  for (uint32_t i = 0; i < clause.count; i++)
    if (!set->holes[clause.at[i]]) add_hole(set, clause.at[i]);
  return true;
}

/* The clause that needs the fewest new holes, of those that have half their literals in holes; or NONE. */
static uint32_t next_pigeon(Pigeonholes *set) {
  uint32_t best = NONE, least = NONE;
  set->store->steps += set->nearby.count;
  EACH (number, set->nearby) {
    const Clause clause = store_clause(set->store, *number);
    const uint32_t outside = clause.count - set->inside[*number],
                   cost = outside * MOST_HOLES + MOST_HOLES - clause.count;
    if (2 * outside > clause.count || cost >= least) continue;
    uint32_t i = 0;
    while (i < clause.count && !set->taken[clause.at[i]]) i++;
    if (i == clause.count) best = *number, least = cost;
  }
  return best;
}

/* Lists the clauses that follow from as many pigeons as holes. */
static void conclude(Pigeonholes *set, Network *implied) {
  Store *store = set->store;
  EACH (number, set->pigeons) {
    const Clause clause = store_clause(store, *number);
    set->seeded[*number] = true;
    for (uint32_t i = 0; i < clause.count; i++) {
      mark_excluded(set, clause.at[i], true);
      for (uint32_t k = 0; k < i; k++)
        if (!store->marks[clause.at[k]])
          network_add(set->pool, implied, (Literal[]){clause.at[i] ^ 1, clause.at[k] ^ 1}, 2);
      mark_excluded(set, clause.at[i], false);
    }
  }
  store->buffer.count = 0;
  for (size_t i = 0; i < set->in_holes.count; i++) {
    const Literal literal = set->in_holes.at[i];
    if (set->taken[literal])
      PUSH(store->pool, store->buffer, literal);
    else
      network_add(set->pool, implied, &(Literal){literal ^ 1}, 1);
    if (i + 1 < set->in_holes.count && set->holes[set->in_holes.at[i + 1]] == set->holes[literal]) continue;
    network_add(set->pool, implied, store->buffer.at, store->buffer.count);
    store->buffer.count = 0;
  }
}

static void grow_set(Pigeonholes *set, uint32_t seed, Network *implied) {
  for (uint32_t number = seed; number != NONE && add_pigeon(set, number);) {
    number = next_pigeon(set);
    if (set->pigeons.count < set->hole_count) continue;
    if (number != NONE && set->inside[number] == store_clause(set->store, number).count)
      set->store->unsatisfiable = true;
    else if (set->pigeons.count >= LEAST_PIGEONS)
      conclude(set, implied);
    break;
  }
  EACH (literal, set->in_holes) set->holes[*literal] = set->taken[*literal] = 0;
  EACH (number, set->nearby) set->inside[*number] = 0;
  set->in_holes.count = set->pigeons.count = set->nearby.count = set->hole_count = 0;
}

static bool may_seed(const Pigeonholes *set, uint32_t number) {
  const Clause clause = store_clause(set->store, number);
  if (store_is_dead(set->store, number) || set->seeded[number] || clause.count < 3) return false;
  for (uint32_t i = 0; i < clause.count; i++)
    if (set->excluded[clause.at[i]].count < 2) return false;
  return true;
}

void count_pigeons(Store *store, uint64_t budget) {
  const uint64_t deadline = store->steps + budget;
  Pool *pool = pool_open(store->pool);
  Pigeonholes set = {.pool = pool,
                     .store = store,
                     .holes = NEW(pool, uint8_t, 2 * (size_t)store->variable_count),
                     .taken = NEW(pool, uint8_t, 2 * (size_t)store->variable_count),
                     .inside = NEW(pool, uint8_t, store->entries.count),
                     .seeded = NEW(pool, uint8_t, store->entries.count)};
  Network implied = {0};
  list_exclusions(&set);
  for (uint32_t number = 0; number < store->entries.count && store_goes_on(store, deadline); number++)
    if (may_seed(&set, number)) grow_set(&set, number, &implied);
  for (uint32_t number = 0; number < network_clause_count(&implied) && store_goes_on(store, UINT64_MAX); number++) {
    const Clause clause = network_clause(&implied, number);
    store_add(store, clause.at, clause.count);
  }
  pool_close(pool);
  store_propagate(store);
}
