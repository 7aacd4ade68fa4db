/* Literals that are true in every model, and pairs of literals that are equal in every model. */
#include "solver/simplify/passes.h"

enum {
  BACKBONE_SHARE = 8, /* one question may take this fraction of the budget */
  SWEEP_TICKS = 50000,
  SWEEP_REACH = 200 /* literals read in search of partners for one variable */
};

static bool is_open(const Oracle *oracle, uint32_t variable) {
  return store_degree(oracle->store, variable) && !oracle->sat->values[literal_of(variable, false)];
}

/* Lists what a literal implies, itself first. Returns false, having learned better, if it fails. */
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

void probe_variables(Oracle *oracle, bool merge, uint64_t ticks) {
  Store *store = oracle->store;
  const uint64_t deadline = store->ticks + ticks;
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

/* A first round with a small allowance gets the easy answers, which often settle the hard ones. */
void find_backbone(Oracle *oracle, uint64_t ticks) {
  Store *store = oracle->store;
  const Budget budget = budget_open(store, ticks, store->variable_count);
  const uint64_t allowances[] = {SWEEP_TICKS, ticks / BACKBONE_SHARE};
  oracle_share_units(oracle);
  for (size_t round = 0; round < LENGTH(allowances) && oracle->has_model; round++)
    for (uint32_t variable = 0; variable < store->variable_count; variable++) {
      const Literal literal = literal_of(variable, !store->guess[variable]);
      if (!oracle_goes_on(oracle, budget_deadline(&budget, store))) return;
      if (oracle->varies[variable] || !is_open(oracle, variable)) continue;
      if (oracle_implies(oracle, &literal, 1, allowances[round])) sat_add(oracle->sat, &literal, 1);
      oracle_share_units(oracle);
    }
}

/* Appends the neighbours of a variable that are not marked yet, and marks them. */
static void reach_out(Oracle *oracle, uint32_t variable, Words *near, uint32_t *effort) {
  Store *store = oracle->store;
  for (uint32_t side = 0; side < 2; side++) {
    const List list = store_occurrences(store, literal_of(variable, side));
    for (uint32_t i = 0; i < list.count && *effort < SWEEP_REACH; i++) {
      const Clause clause = store_clause(store, list.at[i]);
      for (uint32_t k = 0; k < clause.count && *effort < SWEEP_REACH; k++, ++*effort) {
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
    if (!oracle_implies(oracle, clauses[i], 2, SWEEP_TICKS)) return false;
    sat_add(oracle->sat, clauses[i], 2);
    sat_settle(oracle->sat);
  }
  return true;
}

/* Partners are neighbours and their neighbours, such as two gates on the same inputs. Each merge is made at once, which
 * brings the gates that read those two together in turn. */
void merge_neighbours(Oracle *oracle, uint64_t ticks) {
  Store *store = oracle->store;
  const Budget budget = budget_open(store, ticks, store->variable_count);
  Words near = {0};
  for (uint32_t variable = 0; variable < store->variable_count && oracle->has_model; variable++) {
    if (!oracle_goes_on(oracle, budget_deadline(&budget, store))) break;
    if (!is_open(oracle, variable)) continue;
    uint32_t effort = 0;
    near.count = 0;
    reach_out(oracle, variable, &near, &effort);
    for (size_t i = 0, first_ring = near.count; i < first_ring && effort < SWEEP_REACH; i++)
      reach_out(oracle, near.at[i], &near, &effort);
    EACH (other, near) store->slots[*other] = 0;
    store->ticks += effort;
    EACH (other, near) {
      Literal pair[2] = {literal_of(variable, store->guess[variable]), literal_of(*other, store->guess[*other])};
      if (*other == variable || !is_open(oracle, *other) || !prove_equal(oracle, pair[0], pair[1])) continue;
      store_merge(store, &(Words){pair, 2, 2});
      if (!is_open(oracle, variable)) break;
    }
  }
  oracle_share_units(oracle);
}
