/* Finds the backbone (the literals that are true in every model) and pairs of literals that are equal in every model,
 * by probing and by asking the oracle. */
#include "solver/simplify/passes.h"

enum {
  BACKBONE_SHARE = 8,      /* one hard question may take an eighth of the budget */
  QUERY_STEPS = 50000,     /* the budget for an easy question: about half a millisecond */
  MOST_LITERALS_READ = 200 /* literals read in search of partners for one variable */
};

static bool is_open(const Oracle *oracle, uint32_t variable) {
  return store_degree(oracle->store, variable) && !oracle->sat->values[literal_of(variable, false)];
}

/* Lists what a literal implies, itself first. If that leads to a conflict, adds its negation and returns false. */
static bool probe(Oracle *oracle, Literal literal, Words *implied) {
  Sat *sat = oracle->sat;
  const uint32_t start = sat->trail_count;
  const bool consistent = sat_assume(sat, literal);
  implied->count = 0;
  for (uint32_t i = start; consistent && i < sat->trail_count; i++)
    if (literal_variable(sat->trail[i]) < oracle->store->variable_count) PUSH(oracle->pool, *implied, sat->trail[i]);
  sat_backtrack(sat, 0);
  if (!consistent) sat_add(sat, &(Literal){literal ^ 1}, 1);
  sat_settle(sat);
  return consistent;
}

void probe_variables(Oracle *oracle, bool merge, uint64_t budget) {
  Store *store = oracle->store;
  const uint64_t deadline = store->steps + budget;
  Words sides[2] = {0}, pairs = {0};
  for (uint32_t variable = 0; variable < store->variable_count && oracle_goes_on(oracle, deadline); variable++) {
    const Literal positive = literal_of(variable, false);
    if (!is_open(oracle, variable) || !probe(oracle, positive, &sides[0]) || !probe(oracle, positive + 1, &sides[1]))
      continue;
    EACH (literal, sides[0]) store->marks[*literal] = true;
    EACH (literal, sides[1]) {
      if (store->marks[*literal]) sat_add(oracle->sat, literal, 1);
      if (!merge || !store->marks[*literal ^ 1] || literal_variable(*literal) <= variable) continue;
      PUSH(oracle->pool, pairs, positive + 1);
      PUSH(oracle->pool, pairs, *literal);
    }
    EACH (literal, sides[0]) store->marks[*literal] = false;
    sat_settle(oracle->sat);
  }
  store_merge(store, &pairs);
  oracle_share_units(oracle);
}

/* A first round with a small budget for each question gets the easy answers, which often settle the hard ones. */
void find_backbone(Oracle *oracle, uint64_t budget) {
  Store *store = oracle->store;
  const EarnedBudget earned = budget_open(store, budget, store->variable_count);
  const uint64_t query_budgets[] = {QUERY_STEPS, budget / BACKBONE_SHARE};
  oracle_share_units(oracle);
  for (size_t round = 0; round < LENGTH(query_budgets) && oracle->has_model; round++)
    for (uint32_t variable = 0; variable < store->variable_count; variable++) {
      const Literal literal = literal_of(variable, !store->guess[variable]);
      if (!oracle_goes_on(oracle, budget_deadline(&earned, store))) return;
      if (oracle->varies[variable] || !is_open(oracle, variable)) continue;
      if (oracle_implies(oracle, &literal, 1, query_budgets[round])) sat_add(oracle->sat, &literal, 1);
      oracle_share_units(oracle);
    }
}

/* Appends the neighbours of a variable that are not marked yet, and marks them. */
static void list_neighbours(Oracle *oracle, uint32_t variable, Words *near, uint32_t *read) {
  Store *store = oracle->store;
  for (uint32_t side = 0; side < 2; side++) {
    const List list = store_occurrences(store, literal_of(variable, side));
    for (uint32_t i = 0; i < list.count && *read < MOST_LITERALS_READ; i++) {
      const Clause clause = store_clause(store, list.at[i]);
      for (uint32_t k = 0; k < clause.count && *read < MOST_LITERALS_READ; k++, ++*read) {
        if (store->slots[literal_variable(clause.at[k])]) continue;
        store->slots[literal_variable(clause.at[k])] = 1;
        PUSH(oracle->pool, *near, literal_variable(clause.at[k]));
      }
    }
  }
}

static bool prove_equal(Oracle *oracle, Literal a, Literal b) {
  for (uint32_t word = 0; word < oracle->word_count; word++)
    if (oracle_samples(oracle, word, a) != oracle_samples(oracle, word, b)) return false;
  const Literal clauses[2][2] = {{a, b ^ 1}, {a ^ 1, b}};
  for (uint32_t i = 0; i < 2; i++) {
    if (!oracle_implies(oracle, clauses[i], 2, oracle->store->patience * QUERY_STEPS)) return false;
    sat_add(oracle->sat, clauses[i], 2);
    sat_settle(oracle->sat);
  }
  return true;
}

/* Compares each variable with its neighbours and theirs, which covers two gates on the same inputs. Each merge is made
 * at once, so that the gates that read those two become neighbours in turn. */
void merge_neighbours(Oracle *oracle, uint64_t budget) {
  Store *store = oracle->store;
  const EarnedBudget earned = budget_open(store, budget, store->variable_count);
  Words near = {0};
  for (uint32_t variable = 0; variable < store->variable_count && oracle->has_model; variable++) {
    if (!oracle_goes_on(oracle, budget_deadline(&earned, store))) break;
    if (!is_open(oracle, variable)) continue;
    uint32_t read = 0;
    near.count = 0;
    list_neighbours(oracle, variable, &near, &read);
    for (size_t i = 0, first_ring = near.count; i < first_ring && read < MOST_LITERALS_READ; i++)
      list_neighbours(oracle, near.at[i], &near, &read);
    EACH (other, near) store->slots[*other] = 0;
    store->steps += read;
    EACH (other, near) {
      Literal pair[2] = {literal_of(variable, store->guess[variable]), literal_of(*other, store->guess[*other])};
      if (*other == variable || !is_open(oracle, *other) || !prove_equal(oracle, pair[0], pair[1])) continue;
      store_merge(store, &(Words){pair, 2, 2});
      if (!is_open(oracle, variable)) break;
    }
  }
  oracle_share_units(oracle);
}
