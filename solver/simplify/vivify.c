/* Shorter clauses and fewer clauses, by asking the oracle. Both take edges out of the graph, and let more variables be
 * eliminated. */
#include "solver/simplify/passes.h"

#include <string.h>

enum {
  LONGEST_TRIED = 200, /* trying each literal of a clause is quadratic in its length */
  QUERY_TICKS = 30000
};

/* The living clauses of these lengths, longest first. */
static Keys longest_first(Pool *pool, const Store *store, uint32_t shortest) {
  Keys order = {0};
  for (uint32_t number = 0; number < store->entries.count; number++) {
    const uint32_t count = store->entries.at[number].count;
    if (!store_is_dead(store, number) && count >= shortest && count <= LONGEST_TRIED)
      PUSH(pool, order, keyed(LONGEST_TRIED - count, ~number));
  }
  keys_sort(order.at, order.count);
  return order;
}

/* Spreads a budget over a pass: one that is behind its schedule asks by propagation alone until it has caught up. */
static uint64_t allowance(const Store *store, const Budget *budget, size_t done) {
  const uint64_t granted = budget_deadline(budget, store) - budget->start;
  return store->ticks - budget->start <= granted / 2 + granted / 2 / budget->size * done ? QUERY_TICKS : 0;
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
    oracle->store->ticks += clause.count / 2;
  }
}

void strengthen_clauses(Oracle *oracle, uint64_t ticks) {
  Store *store = oracle->store;
  const Keys order = longest_first(oracle->pool, store, 3);
  const Budget budget = budget_open(store, ticks, order.count);
  for (size_t done = 0; done < order.count && oracle_goes_on(oracle, budget_deadline(&budget, store)); done++) {
    const uint32_t number = ~(uint32_t)order.at[done];
    if (store_is_dead(store, number)) continue;
    const Clause clause = store_clause(store, number);
    Literal literals[LONGEST_TRIED];
    bool needed[LONGEST_TRIED];
    uint32_t count = clause.count;
    memcpy(literals, clause.at, count * sizeof *literals);
    find_needed(oracle, clause, needed);
    for (uint32_t i = count; i-- && count > 1 && oracle_goes_on(oracle, budget_deadline(&budget, store));) {
      if (needed[i]) continue;
      const Literal dropped = literals[i];
      literals[i] = literals[--count];
      if (!oracle_implies(oracle, literals, count, allowance(store, &budget, done))) literals[count++] = dropped;
    }
    if (count == clause.count) continue;
    sat_add(oracle->sat, literals, count);
    sat_settle(oracle->sat);
    store_remove(store, number);
    store_add(store, literals, count);
    store_propagate(store);
    subsume_clauses(store, QUERY_TICKS);
  }
  pool_free(order.at);
  oracle_share_units(oracle);
}

/* A clause under test is out of the SAT solver, which forgets all that it learned with it. Only propagation is asked: a
 * clause that takes search to derive is worth more to the count's search than its edges cost. */
void remove_redundant(Store *store, uint64_t ticks) {
  Pool *pool = pool_open(store->pool);
  Oracle *oracle = oracle_create(pool, store, false);
  oracle->sat->forgetful = true;
  const Keys order = longest_first(pool, store, 2);
  const Budget budget = budget_open(store, ticks, order.count);
  for (size_t done = 0; done < order.count && oracle_goes_on(oracle, budget_deadline(&budget, store)); done++) {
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
