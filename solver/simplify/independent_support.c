/* Finds an independent support: a set of variables that determines the others. Variables become "known" one by one, and
 * each is first tested for whether the known ones determine it. The test reads its own clauses, or is Padoa's: two
 * models that agree on the known variables cannot differ in this one. */
#include "solver/simplify/passes.h"

enum { QUERY_STEPS = 300000 }; /* the budget for one Padoa test: about 3 ms */

typedef struct {
  Pool *pool;
  Store *store;
  uint64_t deadline;
  EarnedBudget budget; /* for Padoa's test */
  uint8_t *known, *queued;
  uint32_t *unknown_counts; /* by clause: its variables that are not known */
  Words queue, core;
  Oracle *doubled; /* over two copies of the clauses, or null; the second copy's variables follow the first's */
} Support;

static void create_doubled(Support *support) {
  const Store *store = support->store;
  const uint32_t count = store->variable_count;
  Pool *scratch = pool_open(support->pool);
  const Network single = store_clauses(scratch, store);
  Packed both = {network_create(scratch, 2 * count), .guess = NEW_RAW(scratch, uint8_t, 2 * (size_t)count)};
  for (uint32_t copy = 0; copy < 2; copy++) {
    for (uint32_t variable = 0; variable < count; variable++)
      both.guess[copy * count + variable] = store->guess[variable];
    EACH (end, single.ends) PUSH(scratch, both.network.ends, *end + copy * (uint32_t)single.literals.count);
    EACH (literal, single.literals) PUSH(scratch, both.network.literals, *literal + 2 * copy * count);
  }
  Reconstruction *reconstruction = NEW(support->pool, Reconstruction, 1);
  reconstruction->pool = support->pool;
  Store *doubled = store_load(support->pool, &both, reconstruction, NULL);
  pool_close(scratch);
  support->doubled = oracle_create(support->pool, doubled, true);
  support->doubled->keeps_model = true;
}

/* The clause that holds unless the variable has this value in the first copy and the other in the second. */
static void agreement(const Support *support, uint32_t variable, bool value, Literal *clause) {
  clause[0] = literal_of(variable, value);
  clause[1] = literal_of(variable + support->store->variable_count, !value);
}

static void make_known(Support *support, uint32_t variable) {
  Store *store = support->store;
  support->known[variable] = true;
  for (uint32_t side = 0; side < 2; side++) {
    if (support->doubled) {
      Literal clause[2];
      agreement(support, variable, side, clause);
      store_add(support->doubled->store, clause, 2);
      sat_add(support->doubled->sat, clause, 2);
    }
    const List list = store_occurrences(store, literal_of(variable, side));
    store->steps += list.count;
    for (uint32_t i = 0; i < list.count; i++) {
      if (--support->unknown_counts[list.at[i]] != 1) continue;
      const Literal *last = store_clause(store, list.at[i]).at;
      while (support->known[literal_variable(*last)]) last++;
      if (!support->queued[literal_variable(*last)]) PUSH(support->pool, support->queue, literal_variable(*last));
      support->queued[literal_variable(*last)] = true;
    }
  }
}

/* Marks as defined, and makes known, every variable that its own clauses determine from the known ones. */
static void follow_gates(Support *support) {
  Store *store = support->store;
  for (size_t i = 0; i < support->queue.count && store_goes_on(store, support->deadline); i++) {
    const uint32_t variable = support->queue.at[i];
    support->queued[variable] = false;
    if (support->known[variable] || !define_locally(store, variable, support->known, &support->core)) continue;
    store->roles[variable] = ROLE_DEFINED;
    make_known(support, variable);
  }
  support->queue.count = 0;
}

static bool passes_padoa(Support *support, uint32_t variable) {
  Oracle *doubled = support->doubled;
  if (!doubled || support->store->steps > budget_deadline(&support->budget, support->store)) return false;
  const uint64_t before = doubled->store->steps;
  Literal clause[2];
  agreement(support, variable, true, clause);
  sat_settle(doubled->sat);
  const bool defined = oracle_implies(doubled, clause, 2, support->store->patience * QUERY_STEPS);
  oracle_goes_on(doubled, UINT64_MAX);
  support->store->steps += doubled->store->steps - before;
  support->store->changes += defined;
  return defined;
}

/* The order in which variables become known. Projected ones come first, so that what they were known to define needs no
 * test. Among them, those that look like a circuit's inputs come first. */
typedef enum { TIER_INPUT, TIER_PROJECTED, TIER_DEFINED, TIER_EXISTENTIAL, TIER_COUNT } Tier;

static Tier tier_of(Support *support, uint32_t variable) {
  Store *store = support->store;
  if (store->roles[variable] != ROLE_PROJECTED)
    return store->roles[variable] == ROLE_DEFINED ? TIER_DEFINED : TIER_EXISTENTIAL;
  return store_goes_on(store, support->deadline) && define_locally(store, variable, NULL, &support->core)
             ? TIER_PROJECTED
             : TIER_INPUT;
}

void find_support(Store *store, bool thorough, uint64_t budget) {
  Pool *pool = pool_open(store->pool);
  Support support = {.pool = pool,
                     .store = store,
                     .deadline = store->steps + budget,
                     .budget = budget_open(store, budget, store->variable_count),
                     .known = NEW(pool, uint8_t, store->variable_count),
                     .queued = NEW(pool, uint8_t, store->variable_count),
                     .unknown_counts = NEW_RAW(pool, uint32_t, store->entries.count)};
  for (size_t number = 0; number < store->entries.count; number++)
    support.unknown_counts[number] = store->entries.at[number].count;
  if (thorough) create_doubled(&support);
  Words tiers[TIER_COUNT] = {0};
  for (uint32_t variable = 0; variable < store->variable_count; variable++) {
    if (!store_degree(store, variable)) continue;
    if (store->weights[variable]) {
      make_known(&support, variable);
      continue;
    }
    Words *tier = &tiers[tier_of(&support, variable)];
    PUSH(pool, *tier, variable);
  }
  for (Tier tier = 0; tier < TIER_COUNT; tier++)
    EACH (variable, tiers[tier]) {
      if (tier != TIER_INPUT) follow_gates(&support);
      if (!store_goes_on(store, support.deadline)) break;
      if (support.known[*variable]) continue;
      if (tier != TIER_DEFINED && passes_padoa(&support, *variable)) store->roles[*variable] = ROLE_DEFINED;
      if (store->roles[*variable] != ROLE_EXISTENTIAL) make_known(&support, *variable);
    }
  pool_free(support.core.at);
  pool_close(pool);
}
