/* Subsumption, which removes or shortens a clause by one other clause, and the removal of blocked clauses. */
#include "solver/simplify/passes.h"

enum {
  MOST_OCCURRENCES = 2000, /* longer lists are not searched */
  MOST_LENGTH_RATIO = 128, /* nor is a long clause read for each of many short ones */
  MOST_PARTNERS = 100      /* a literal whose negation is in more clauses is not tested for blocking */
};

static void set_marks(Store *store, uint32_t number, bool mark) {
  const Clause clause = store_clause(store, number);
  for (uint32_t i = 0; i < clause.count; i++) store->marks[clause.at[i]] = mark;
  store->steps += clause.count / 4;
}

/* Compares a clause with the `count` marked literals. If they subsume it, pushes its number and NONE onto `found`. If
 * they do but for one opposite literal, pushes its number and that literal, which it can lose. */
static void compare(Store *store, uint32_t number, uint32_t count, Words *found) {
  const Clause clause = store_clause(store, number);
  uint32_t same = 0, opposite = 0;
  Literal loser = NONE;
  store->steps += 1 + clause.count / 4;
  for (uint32_t i = 0; i < clause.count; i++) {
    same += store->marks[clause.at[i]];
    if (store->marks[clause.at[i] ^ 1]) opposite++, loser = clause.at[i];
  }
  if (opposite > 1 || same + opposite < count) return;
  PUSH(store->pool, *found, number);
  PUSH(store->pool, *found, loser);
}

static void find_subsumed(Store *store, uint32_t number, Words *found) {
  const Entry entry = store->entries.at[number];
  const Clause clause = store_clause(store, number);
  uint32_t rarest = literal_variable(clause.at[0]);
  for (uint32_t i = 1; i < clause.count; i++)
    if (store_degree(store, literal_variable(clause.at[i])) < store_degree(store, rarest))
      rarest = literal_variable(clause.at[i]);
  if (store_degree(store, rarest) > MOST_OCCURRENCES) return;
  set_marks(store, number, true);
  for (uint32_t side = 0; side < 2; side++) {
    const List list = store_occurrences(store, literal_of(rarest, side));
    store->steps += list.count / 2;
    for (uint32_t i = 0; i < list.count; i++) {
      const Entry *other = &store->entries.at[list.at[i]];
      if (!(entry.signature & ~other->signature) && other->count >= entry.count && list.at[i] != number &&
          other->count / MOST_LENGTH_RATIO < entry.count)
        compare(store, list.at[i], entry.count, found);
    }
  }
  set_marks(store, number, false);
}

void subsume_clauses(Store *store, uint64_t budget) {
  const uint64_t deadline = store->steps + budget;
  Words found = {0};
  while (store->subsumed_upto < store->entries.count && store_goes_on(store, deadline)) {
    const uint32_t number = store->subsumed_upto++;
    if (store_is_dead(store, number)) continue;
    found.count = 0;
    find_subsumed(store, number, &found);
    for (size_t i = 0; i < found.count; i += 2) {
      store_remove(store, found.at[i]);
      if (found.at[i + 1] == NONE) continue;
      const Clause clause = store_clause(store, found.at[i]);
      store->buffer.count = 0;
      for (uint32_t k = 0; k < clause.count; k++)
        if (clause.at[k] != found.at[i + 1]) PUSH(store->pool, store->buffer, clause.at[k]);
      store_add(store, store->buffer.at, store->buffer.count);
    }
    store_propagate(store);
  }
  pool_free(found.at);
}

/* Whether each resolvent of the marked clause on this literal is a tautology. */
static bool is_blocked(Store *store, Literal literal) {
  EACH_OCCURRENCE (number, store, literal ^ 1) {
    const Clause partner = store_clause(store, *number);
    uint32_t k = 0;
    while (k < partner.count && (partner.at[k] == (literal ^ 1) || !store->marks[partner.at[k] ^ 1])) k++;
    store->steps += 2 + k / 4;
    if (k == partner.count) return false;
  }
  return true;
}

void remove_blocked(Store *store, uint64_t budget) {
  const uint64_t deadline = store->steps + budget;
  for (uint64_t before = UINT64_MAX; before != store->changes;) {
    before = store->changes;
    for (uint32_t number = (uint32_t)store->entries.count; number-- && store_goes_on(store, deadline);) {
      if (store_is_dead(store, number)) continue;
      const Clause clause = store_clause(store, number);
      set_marks(store, number, true);
      for (uint32_t i = 0; i < clause.count && !store_is_dead(store, number); i++) {
        const Literal literal = clause.at[i];
        if (store->roles[literal_variable(literal)] != ROLE_EXISTENTIAL || store->counts[literal ^ 1] > MOST_PARTNERS ||
            !is_blocked(store, literal))
          continue;
        reconstruction_record(store->reconstruction, store->names, RULE_CLAUSE, literal, clause);
        store_remove(store, number);
      }
      set_marks(store, number, false);
    }
  }
}
