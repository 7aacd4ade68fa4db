/* Vivification: shortens clauses and removes redundant ones, by asking the oracle. Both take edges out of the graph,
 * and let more variables be eliminated. */
#include "solver/simplify/passes.h"

#include <string.h>

enum {
  LONGEST_TRIED = 200, /* trying each literal of a clause is quadratic in its length */
  QUERY_STEPS = 30000  /* the budget for one question: about 0.3 ms */
};

/* The living clauses with `shortest` to LONGEST_TRIED literals, longest first. */
static Keys longest_first(Pool *pool, const Store *store, uint32_t shortest) {
  Keys order = {0};
  for (uint32_t number = 0; number < store->entries.count; number++) {
    const uint32_t count = store->entries.at[number].count;
    if (!store_is_dead(store, number) && count >= shortest && count <= LONGEST_TRIED)
      PUSH(pool, order, key_of(LONGEST_TRIED - count, ~number));
  }
  keys_sort(order.at, order.count);
  return order;
}

/* The budget for the next question. A pass that has spent more than its share so far gets 0, which means propagation
 * alone, until it has caught up. */
static uint64_t query_budget(const Store *store, const EarnedBudget *earned, size_t done) {
  const uint64_t granted = budget_deadline(earned, store) - earned->start;
  return store->steps - earned->start <= granted / 2 + granted / 2 / earned->size * done ? store->patience * QUERY_STEPS
                                                                                         : 0;
}

/* Sets needed[i] if some model has no other true literal than the clause's i-th. */
static void find_needed(Oracle *oracle, Clause clause, bool *needed) {
  memset(needed, 0, clause.count * sizeof *needed);
  for (uint32_t word = 0; word < oracle->word_count; word++) {
    uint64_t once = 0, twice = 0;
    for (uint32_t i = 0; i < clause.count; i++) {
      twice |= once & oracle_samples(oracle, word, clause.at[i]);
      once |= oracle_samples(oracle, word, clause.at[i]);
    }
    for (uint32_t i = 0; i < clause.count; i++) needed[i] |= (oracle_samples(oracle, word, clause.at[i]) & ~twice) != 0;
    oracle->store->steps += clause.count / 2;
  }
}

void strengthen_clauses(Oracle *oracle, uint64_t budget) {
  Store *store = oracle->store;
  const Keys order = longest_first(oracle->pool, store, 3);
  const EarnedBudget earned = budget_open(store, budget, order.count);
  for (size_t done = 0; done < order.count && oracle_goes_on(oracle, budget_deadline(&earned, store)); done++) {
    const uint32_t number = ~(uint32_t)order.at[done];
    if (store_is_dead(store, number)) continue;
    const Clause clause = store_clause(store, number);
    Literal literals[LONGEST_TRIED];
    bool needed[LONGEST_TRIED];
    uint32_t count = clause.count;
    memcpy(literals, clause.at, count * sizeof *literals);
    find_needed(oracle, clause, needed);
    for (uint32_t i = count; i-- && count > 1 && oracle_goes_on(oracle, budget_deadline(&earned, store));) {
      if (needed[i]) continue;
      const Literal dropped = literals[i];
      literals[i] = literals[--count];
      if (!oracle_implies(oracle, literals, count, query_budget(store, &earned, done))) literals[count++] = dropped;
    }
    if (count == clause.count) continue;
    sat_add(oracle->sat, literals, count);
    sat_settle(oracle->sat);
    store_remove(store, number);
    store_add(store, literals, count);
    store_propagate(store);
    subsume_clauses(store, QUERY_STEPS);
  }
  pool_free(order.at);
  oracle_share_units(oracle);
}

/* The clause under test is withdrawn from the SAT solver, which also forgets all that it has learned. Only propagation
 * is used: a clause that takes search to derive helps the count's search more than its edges cost. */
void remove_redundant(Store *store, uint64_t budget) {
  Pool *pool = pool_open(store->pool);
  Oracle *oracle = oracle_create(pool, store, false);
  oracle->sat->forgetful = true;
  const Keys order = longest_first(pool, store, 2);
  const EarnedBudget earned = budget_open(store, budget, order.count);
  for (size_t done = 0; done < order.count && oracle_goes_on(oracle, budget_deadline(&earned, store)); done++) {
    const uint32_t number = ~(uint32_t)order.at[done];
    const Clause clause = store_clause(store, number);
    sat_withdraw(oracle->sat, clause.at, clause.count);
    if (oracle_implies(oracle, clause.at, clause.count, 0))
      store_remove(store, number);
    else
      sat_add(oracle->sat, clause.at, clause.count);
  }
  pool_close(pool);
}
