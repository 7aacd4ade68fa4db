/* The store holds the network while it is being simplified: clauses that come and go, and for each literal the list of
 * clauses that it occurs in. A clause never changes; a shorter one takes its place under a new number. A removed clause
 * is "dead". Work is counted in the SAT solver's steps. */
#ifndef SOLVER_SIMPLIFY_CLAUSE_STORE_H
#define SOLVER_SIMPLIFY_CLAUSE_STORE_H

#include "common/short_lists.h"
#include "common/sort.h"
#include "solver/simplify/reconstruction.h"
#include "solver/simplify/simplify.h"

/* A network without dead clauses or removed variables, and what the simplifier knows of each variable. */
typedef struct {
  Network network; /* its weights belong to the simplifier, which multiplies them in place */
  uint32_t *names; /* by variable: its name on the reconstruction stack */
  uint8_t *kept;   /* by variable: 0 if it may be eliminated, or else a set of Keepings */
  uint8_t *guess;  /* a model, or close to one */
} Packed;

/* A clause of the store. */
typedef struct {
  uint32_t start, count;
  uint32_t signature;                /* a bit for each variable, modulo 32 */
  uint32_t dead : 1, falsified : 31; /* `falsified` counts its false literals during propagation */
} Entry;

typedef struct {
  Pool *pool;
  Reconstruction *reconstruction;
  Product *factor;
  bool unsatisfiable;
  uint64_t steps, next_poll;
  uint64_t patience; /* the factor on the budget of each question to an oracle */
  uint64_t changes;  /* variables removed or found to be defined, and clauses removed or shortened */

  uint32_t variable_count;
  uint8_t *roles, *kept, *guess;
  const Value **weights;
  uint32_t *names;
  Literal *fates; /* by variable: its positive literal until it is removed, then an equal literal or an IMAGE_ */
  uint8_t *is_dirty;
  Words dirty; /* variables whose clauses changed since elimination last looked at them */

  Words literals;
  VECTOR(Entry) entries;
  uint32_t clause_count;  /* of those that live */
  uint32_t subsumed_upto; /* earlier clauses have been tried against the others */
  ListArena list_arena;
  List *occurrences; /* by literal; may still list dead clauses */
  uint32_t *counts;  /* by literal, of living clauses */
  Words units;       /* literals that are fixed, but not yet propagated */

  /* Scratch space for any pass. Marks (by literal) and slots (by variable) must be zero again after each use. */
  uint8_t *marks;
  uint32_t *slots;
  Words buffer;
} Store;

/* Builds a store in `pool`, and propagates its units. */
Store *store_load(Pool *pool, const Packed *packed, Reconstruction *reconstruction, Product *factor);
/* The living clauses, with the store's numbering and without roles or weights. */
Network store_clauses(Pool *pool, const Store *store);
/* Renumbers the variables that are left, and brings `images`, which are literals of the store, up to date. */
Packed store_pack(Pool *pool, Store *store, Literal *images, uint32_t image_count);
/* Appends projected variables, and returns the first. */
uint32_t store_grow(Store *store, uint32_t count);

static inline bool store_has(const Store *store, uint32_t variable) {
  return store->fates[variable] == literal_of(variable, false);
}

static inline uint32_t store_degree(const Store *store, uint32_t variable) {
  return store->counts[literal_of(variable, false)] + store->counts[literal_of(variable, true)];
}

/* Whether the variable may be summed out, once it is known to be defined. */
static inline bool store_may_eliminate(const Store *store, uint32_t variable) {
  return !store->kept[variable] && !store->weights[variable];
}

static inline bool store_is_dead(const Store *store, uint32_t number) { return store->entries.at[number].dead; }

/* Valid until the next clause is added. */
static inline Clause store_clause(const Store *store, uint32_t number) {
  return (Clause){store->literals.at + store->entries.at[number].start, store->entries.at[number].count};
}

/* Counts a step, and tells whether a pass that is to end at `deadline` steps may go on. */
static inline bool store_goes_on(Store *store, uint64_t deadline) {
  if (++store->steps >= store->next_poll) {
    store->next_poll = store->steps + (1U << 17); /* about a millisecond */
    pool_poll(store->pool);
  }
  return !store->unsatisfiable && store->steps < deadline;
}

/* The living clauses with this literal. Valid until the next clause is added. */
List store_occurrences(Store *store, Literal literal);
/* `number` points at the number of each of them in turn. */
#define EACH_OCCURRENCE(number, store, literal)                                                                        \
  for (List number##_list = store_occurrences(store, literal); number##_list.count; number##_list.count = 0)           \
    EACH (number, number##_list)
/* Adds a clause. The literals have distinct variables, and lie outside the store's own clauses. */
void store_add(Store *store, const Literal *literals, size_t count);
void store_remove(Store *store, uint32_t number);
/* Makes a literal true, which the clauses must imply. Call store_propagate before reading clauses again. */
void store_fix(Store *store, Literal literal);
void store_propagate(Store *store);
/* Takes pairs of literals that the clauses make equal, and keeps one variable of each class. */
void store_merge(Store *store, const Words *pairs);
/* Removes a variable with its clauses. The caller then adds what they implied for the others. */
void store_eliminate(Store *store, uint32_t variable);
bool store_has_existential(const Store *store);

#endif
