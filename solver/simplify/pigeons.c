/* The pigeonhole principle, which resolution can prove only at exponential length. Take k clauses without a common
 * literal, the pigeons, whose literals all lie in h holes: sets of literals of which at most one is true. If k > h
 * there is no model. If k = h, each pigeon has just one true literal, and each hole has one, which is a pigeon's. The
 * clauses that say so add no edge to the graph. Flocks are grown greedily from each clause. */
#include "solver/simplify/passes.h"

enum {
  MOST_HOLES = 64,
  LEAST_PIGEONS = 4, /* clause learning copes with fewer */
  MOST_RIVALS = 256  /* literals that are considered for one hole */
};

typedef struct {
  Pool *pool;
  Store *store;
  List *rivals;    /* by literal: those that a binary clause keeps from being true with it */
  uint8_t *holes;  /* by literal: its hole, from 1 */
  uint8_t *taken;  /* by literal: it is a pigeon's */
  uint8_t *inside; /* by clause: how many of its literals are in holes */
  uint8_t *seeded; /* by clause */
  uint32_t hole_count;
  Words housed, pigeons, nearby;
} Flock;

static void list_rivals(Flock *flock) {
  const Store *store = flock->store;
  ListArena list_arena = {.pool = flock->pool};
  flock->rivals = NEW(flock->pool, List, 2 * (size_t)store->variable_count);
  for (uint32_t number = 0; number < store->entries.count; number++) {
    const Clause clause = store_clause(store, number);
    if (store_is_dead(store, number) || clause.count != 2) continue;
    list_push(&list_arena, &flock->rivals[clause.at[0] ^ 1], clause.at[1] ^ 1);
    list_push(&list_arena, &flock->rivals[clause.at[1] ^ 1], clause.at[0] ^ 1);
  }
}

static void mark_rivals(Flock *flock, Literal literal, bool mark) {
  const List *rivals = &flock->rivals[literal];
  for (uint32_t i = 0; i < rivals->count; i++) flock->store->marks[rivals->at[i]] = mark;
  flock->store->ticks += 1 + rivals->count / 4;
}

static void house(Flock *flock, Literal literal) {
  Store *store = flock->store;
  flock->holes[literal] = (uint8_t)flock->hole_count;
  PUSH(flock->pool, flock->housed, literal);
  const List list = store_occurrences(store, literal);
  store->ticks += list.count;
  for (uint32_t i = 0; i < list.count; i++) {
    const uint32_t count = store->entries.at[list.at[i]].count;
    if (count <= MOST_HOLES && !flock->inside[list.at[i]]++) PUSH(flock->pool, flock->nearby, list.at[i]);
  }
}

/* Keeps the candidates that are rivals of this literal, or just counts them. */
static uint32_t condition(Flock *flock, Literal literal, Literal *candidates, uint32_t count, bool keep) {
  uint32_t kept = 0;
  mark_rivals(flock, literal, true);
  for (uint32_t i = 0; i < count; i++) {
    if (!flock->store->marks[candidates[i]]) continue;
    if (keep) candidates[kept] = candidates[i];
    kept++;
  }
  mark_rivals(flock, literal, false);
  flock->store->ticks += count / 4;
  return kept;
}

/* A new hole around a pigeon's literal. Its second literal is the one that leaves the most to choose from. */
static void dig_hole(Flock *flock, Literal literal) {
  Literal candidates[MOST_RIVALS];
  uint32_t count = 0, best = 0;
  const List *rivals = &flock->rivals[literal];
  for (uint32_t i = 0; i < rivals->count && count < MOST_RIVALS; i++)
    if (!flock->holes[rivals->at[i]] && !flock->taken[rivals->at[i]]) candidates[count++] = rivals->at[i];
  flock->hole_count++;
  house(flock, literal);
  for (uint32_t i = 0, most = 0; i < count && most + 1 < count; i++) {
    const uint32_t left = condition(flock, candidates[i], candidates, count, false);
    if (left > most) most = left, best = i;
  }
  for (; count; best = 0) {
    const Literal next = candidates[best];
    house(flock, next);
    count = condition(flock, next, candidates, count, true);
  }
}

/* Returns false if there would be too many holes. */
static bool add_pigeon(Flock *flock, uint32_t number) {
  const Clause clause = store_clause(flock->store, number);
  if (flock->hole_count + clause.count - flock->inside[number] > MOST_HOLES) return false;
  PUSH(flock->pool, flock->pigeons, number);
  for (uint32_t i = 0; i < clause.count; i++) flock->taken[clause.at[i]] = true;
  for (uint32_t i = 0; i < clause.count; i++)
    if (!flock->holes[clause.at[i]]) dig_hole(flock, clause.at[i]);
  return true;
}

/* The clause that needs the fewest new holes, of those that have half their literals in holes; or NONE. */
static uint32_t next_pigeon(Flock *flock) {
  uint32_t best = NONE, least = NONE;
  flock->store->ticks += flock->nearby.count;
  EACH (number, flock->nearby) {
    const Clause clause = store_clause(flock->store, *number);
    const uint32_t outside = clause.count - flock->inside[*number],
                   cost = outside * MOST_HOLES + MOST_HOLES - clause.count;
    if (2 * outside > clause.count || cost >= least) continue;
    uint32_t i = 0;
    while (i < clause.count && !flock->taken[clause.at[i]]) i++;
    if (i == clause.count) best = *number, least = cost;
  }
  return best;
}

/* Lists the clauses that follow from as many pigeons as holes. */
static void conclude(Flock *flock, Network *implied) {
  Store *store = flock->store;
  EACH (number, flock->pigeons) {
    const Clause clause = store_clause(store, *number);
    flock->seeded[*number] = true;
    for (uint32_t i = 0; i < clause.count; i++) {
      mark_rivals(flock, clause.at[i], true);
      for (uint32_t k = 0; k < i; k++)
        if (!store->marks[clause.at[k]])
          network_add(flock->pool, implied, (Literal[]){clause.at[i] ^ 1, clause.at[k] ^ 1}, 2);
      mark_rivals(flock, clause.at[i], false);
    }
  }
  store->buffer.count = 0;
  for (size_t i = 0; i < flock->housed.count; i++) {
    const Literal literal = flock->housed.at[i];
    if (flock->taken[literal])
      PUSH(store->pool, store->buffer, literal);
    else
      network_add(flock->pool, implied, &(Literal){literal ^ 1}, 1);
    if (i + 1 < flock->housed.count && flock->holes[flock->housed.at[i + 1]] == flock->holes[literal]) continue;
    network_add(flock->pool, implied, store->buffer.at, store->buffer.count);
    store->buffer.count = 0;
  }
}

static void grow_flock(Flock *flock, uint32_t seed, Network *implied) {
  for (uint32_t number = seed; number != NONE && add_pigeon(flock, number);) {
    number = next_pigeon(flock);
    if (flock->pigeons.count < flock->hole_count) continue;
    if (number != NONE && flock->inside[number] == store_clause(flock->store, number).count)
      flock->store->unsatisfiable = true;
    else if (flock->pigeons.count >= LEAST_PIGEONS)
      conclude(flock, implied);
    break;
  }
  EACH (literal, flock->housed) flock->holes[*literal] = flock->taken[*literal] = 0;
  EACH (number, flock->nearby) flock->inside[*number] = 0;
  flock->housed.count = flock->pigeons.count = flock->nearby.count = flock->hole_count = 0;
}

static bool may_seed(const Flock *flock, uint32_t number) {
  const Clause clause = store_clause(flock->store, number);
  if (store_is_dead(flock->store, number) || flock->seeded[number] || clause.count < 3) return false;
  for (uint32_t i = 0; i < clause.count; i++)
    if (flock->rivals[clause.at[i]].count < 2) return false;
  return true;
}

void count_pigeons(Store *store, uint64_t budget) {
  const uint64_t deadline = store->ticks + budget;
  Pool *pool = pool_open(store->pool);
  Flock flock = {.pool = pool,
                 .store = store,
                 .holes = NEW(pool, uint8_t, 2 * (size_t)store->variable_count),
                 .taken = NEW(pool, uint8_t, 2 * (size_t)store->variable_count),
                 .inside = NEW(pool, uint8_t, store->entries.count),
                 .seeded = NEW(pool, uint8_t, store->entries.count)};
  Network implied = {0};
  list_rivals(&flock);
  for (uint32_t number = 0; number < store->entries.count && store_goes_on(store, deadline); number++)
    if (may_seed(&flock, number)) grow_flock(&flock, number, &implied);
  for (uint32_t number = 0; number < network_clause_count(&implied) && store_goes_on(store, UINT64_MAX); number++) {
    const Clause clause = network_clause(&implied, number);
    store_add(store, clause.at, clause.count);
  }
  pool_close(pool);
  store_propagate(store);
}
