/* The oracle's three ways to answer, from the cheapest: sampled models, repair of the latest model, and full search. */
#include "solver/simplify/oracle.h"

#include "common/random.h"

#include <assert.h>
#include <string.h>

enum {
  GRANTED_SHARE = 10, /* a pass gets a tenth of its budget at once */
  EARNING_RATE = 10   /* changes to a tenth of the things that a pass looks at earn all its budget */
};

enum {
  REPAIR_CONFLICTS = 20,           /* after this many, repair gives way to full search */
  MOST_SAMPLED_VARIABLES = 1 << 20 /* a larger network keeps two words of samples, to save memory */
};

Oracle *oracle_create(Pool *pool, Store *store, bool has_model) {
  ensure(store->unsatisfiable || !store->units.count); /* the SAT solver gets only the clauses */
  Oracle *oracle = NEW(pool, Oracle, 1);
  Network network = store_clauses(pool, store);
  network.variable_count += store->variable_count / 2 + 16; /* room for the selectors of oracle_defines */
  *oracle = (Oracle){.pool = pool,
                     .store = store,
                     .sat = sat_create(pool, &network),
                     .has_model = has_model,
                     .varies = NEW(pool, uint8_t, store->variable_count),
                     .next_selector = store->variable_count,
                     .stripped = NONE};
  pool_free(network.literals.at);
  pool_free(network.ends.at);
  memcpy(oracle->sat->model, store->guess, store->variable_count);
  return oracle;
}

bool oracle_goes_on(Oracle *oracle, uint64_t deadline) {
  oracle->store->steps += oracle->sat->steps - oracle->charged;
  oracle->charged = oracle->sat->steps;
  oracle->store->unsatisfiable |= oracle->sat->failed_level == 0;
  return store_goes_on(oracle->store, deadline);
}

EarnedBudget budget_open(const Store *store, uint64_t budget, uint64_t size) {
  return (EarnedBudget){store->steps, budget, store->changes, size + 1};
}

uint64_t budget_deadline(const EarnedBudget *budget, const Store *store) {
  const uint64_t earned =
      budget->budget * MIN(EARNING_RATE * (store->changes - budget->changes), budget->size) / budget->size;
  return budget->start + MIN(budget->budget, budget->budget / GRANTED_SHARE + earned);
}

void oracle_share_units(Oracle *oracle) {
  Store *store = oracle->store;
  store->unsatisfiable |= !sat_settle(oracle->sat);
  while (oracle->shared < oracle->sat->trail_count && !store->unsatisfiable) {
    const Literal unit = oracle->sat->trail[oracle->shared++];
    if (literal_variable(unit) < store->variable_count && store_has(store, literal_variable(unit)))
      store_fix(store, unit);
  }
  store_propagate(store);
}

/* Moves on to the next sample. A word starts as 64 copies of the latest model, so that only changes are written. The
 * first word, whose models lie far apart, is never reused. */
static void next_sample(Oracle *oracle) {
  const uint32_t count = oracle->store->variable_count;
  if (oracle->word_count && ++oracle->bit < 64) return;
  if (oracle->word_count < (count > MOST_SAMPLED_VARIABLES ? 2 : SAMPLE_WORDS)) {
    oracle->word = oracle->word_count++;
    oracle->samples[oracle->word] = NEW_RAW(oracle->pool, uint64_t, count);
  } else {
    oracle->word = oracle->word + 1 < oracle->word_count ? oracle->word + 1 : 1;
  }
  oracle->bit = 0;
  for (uint32_t variable = 0; variable < count; variable++)
    oracle->samples[oracle->word][variable] = -(uint64_t)oracle->store->guess[variable];
  oracle->store->steps += count / 8;
}

static void set_value(Oracle *oracle, uint32_t variable, bool value) {
  Store *store = oracle->store;
  if (variable >= store->variable_count || store->guess[variable] == value) return;
  store->guess[variable] = oracle->sat->model[variable] = value;
  oracle->varies[variable] = true;
  oracle->samples[oracle->word][variable] ^= UINT64_MAX << oracle->bit;
}

/* Searches over all the store's variables, and takes a model that it finds as the next sample. */
static Verdict search(Oracle *oracle, uint64_t budget) {
  Store *store = oracle->store;
  if (!oracle->everything) {
    oracle->everything = NEW_RAW(oracle->pool, uint32_t, store->variable_count);
    for (uint32_t variable = 0; variable < store->variable_count; variable++) oracle->everything[variable] = variable;
  }
  const Verdict verdict = sat_extend(oracle->sat, oracle->everything, store->variable_count, budget);
  if (verdict == VERDICT_SATISFIABLE && !oracle->keeps_model) {
    next_sample(oracle);
    for (uint32_t variable = 0; variable < store->variable_count; variable++)
      set_value(oracle, variable, oracle->sat->model[variable]);
  }
  memcpy(oracle->sat->model, store->guess, store->variable_count);
  return verdict;
}

void oracle_sample(Oracle *oracle, uint64_t budget) {
  const uint64_t deadline = oracle->store->steps + budget;
  Random random = {oracle->store->variable_count};
  if (!oracle->has_model) return;
  next_sample(oracle);
  for (uint32_t round = 1; round < 64 && oracle_goes_on(oracle, deadline); round++) {
    /* The order of the decisions matters as much as their values. */
    for (uint32_t i = 0; oracle->everything && i < oracle->store->variable_count; i++) {
      const uint32_t other = random_below(&random, i + 1), variable = oracle->everything[i];
      oracle->everything[i] = oracle->everything[other];
      oracle->everything[other] = variable;
    }
    for (uint32_t variable = 0; variable < oracle->store->variable_count; variable++)
      oracle->sat->model[variable] =
          oracle->varies[variable] ? random_below(&random, 2) > 0 : !oracle->store->guess[variable];
    search(oracle, budget / 4);
  }
}

/* Returns NONE if the clause holds, with the latest model's values for the open variables. Otherwise returns the open
 * literal that puts the fewest clauses at risk when made true, or IMAGE_FALSE if there is none. */
static Literal literal_to_set(Oracle *oracle, uint32_t number) {
  Store *store = oracle->store;
  const Clause clause = store_clause(store, number);
  const int8_t *values = oracle->sat->values;
  Literal best = IMAGE_FALSE;
  store->steps += 1 + clause.count / 4;
  for (uint32_t i = 0; i < clause.count; i++) {
    const Literal literal = clause.at[i];
    if (values[literal] < 0 || literal_variable(literal) == oracle->stripped) continue;
    if (values[literal] || store->guess[literal_variable(literal)] != literal_negated(literal)) return NONE;
    if (best == IMAGE_FALSE || store->counts[literal ^ 1] < store->counts[best ^ 1]) best = literal;
  }
  return best;
}

typedef enum { REPAIR_DONE, REPAIR_CONFLICT, REPAIR_STUCK } RepairState;

/* Makes all the clauses of a literal hold. Repair is stuck at a false clause that the store has and the SAT solver
 * lacks. */
static RepairState repair_clauses(Oracle *oracle, Literal literal) {
  EACH_OCCURRENCE (number, oracle->store, literal) {
    const Literal needed = literal_to_set(oracle, *number);
    if (needed == IMAGE_FALSE) return REPAIR_STUCK;
    if (needed != NONE && !sat_assume(oracle->sat, needed)) return REPAIR_CONFLICT;
  }
  return REPAIR_DONE;
}

/* Repairs the clauses that the trail from `start` on may have broken: those with a literal that is true in the latest
 * model and false on the trail. */
static RepairState repair_trail(Oracle *oracle, uint32_t start) {
  const Sat *sat = oracle->sat;
  const Store *store = oracle->store;
  RepairState state = REPAIR_DONE;
  for (uint32_t side = 0; side < 2 && oracle->stripped != NONE && state == REPAIR_DONE; side++)
    state = repair_clauses(oracle, literal_of(oracle->stripped, side));
  for (uint32_t i = start; i < sat->trail_count && state == REPAIR_DONE; i++) {
    const uint32_t variable = literal_variable(sat->trail[i]);
    if (variable < store->variable_count && store->guess[variable] == literal_negated(sat->trail[i]))
      state = repair_clauses(oracle, sat->trail[i] ^ 1);
  }
  return state;
}

/* Looks for a model under the SAT solver's assumptions, of which there is at least one. */
static Verdict repair(Oracle *oracle, uint64_t budget) {
  Sat *sat = oracle->sat;
  assert(sat_level(sat));
  const uint32_t base = sat_level(sat), start = sat->starts.at[0];
  const uint64_t deadline = oracle->store->steps + sat->steps + budget;
  RepairState state = repair_trail(oracle, start);
  for (uint32_t conflicts = 0; state == REPAIR_CONFLICT && conflicts < REPAIR_CONFLICTS; conflicts++) {
    while (!sat_settle(sat)) {
      if (sat->failed_level <= base) return VERDICT_UNSATISFIABLE;
      sat_backtrack(sat, sat->failed_level - 1);
    }
    if (oracle->store->steps + sat->steps > deadline) return VERDICT_UNKNOWN;
    state = repair_trail(oracle, start);
  }
  if (state != REPAIR_DONE) {
    sat_backtrack(sat, base);
    return search(oracle, budget);
  }
  if (oracle->keeps_model) return VERDICT_SATISFIABLE;
  next_sample(oracle);
  for (uint32_t i = start; i < sat->trail_count; i++)
    set_value(oracle, literal_variable(sat->trail[i]), !literal_negated(sat->trail[i]));
  return VERDICT_SATISFIABLE;
}

/* Ends a question: returns whether the assumptions are refuted, and undoes them. */
static bool conclude(Oracle *oracle, bool consistent, uint64_t budget) {
  const bool refuted = !consistent || (oracle->has_model && budget && repair(oracle, budget) == VERDICT_UNSATISFIABLE);
  sat_backtrack(oracle->sat, 0);
  if (oracle->sat->forgetful)
    sat_forget(oracle->sat);
  else
    sat_settle(oracle->sat);
  return refuted;
}

bool oracle_implies(Oracle *oracle, const Literal *literals, uint32_t count, uint64_t budget) {
  oracle->store->steps += oracle->word_count;
  for (uint32_t word = 0; word < oracle->word_count; word++) {
    uint64_t satisfied = 0;
    for (uint32_t i = 0; i < count && ~satisfied; i++) satisfied |= oracle_samples(oracle, word, literals[i]);
    if (~satisfied) return false;
  }
  bool consistent = true;
  for (uint32_t i = 0; i < count && consistent; i++) consistent = sat_assume(oracle->sat, literals[i] ^ 1);
  return conclude(oracle, consistent, budget);
}

bool oracle_saw_flip(Oracle *oracle, uint32_t variable) {
  Store *store = oracle->store;
  for (uint32_t word = 0; word < oracle->word_count; word++) {
    uint64_t flippable = UINT64_MAX;
    for (uint32_t side = 0; side < 2; side++) {
      const List list = store_occurrences(store, literal_of(variable, side));
      for (uint32_t i = 0; i < list.count && flippable; i++) {
        const Clause clause = store_clause(store, list.at[i]);
        uint64_t satisfied = 0;
        for (uint32_t k = 0; k < clause.count; k++)
          if (literal_variable(clause.at[k]) != variable) satisfied |= oracle_samples(oracle, word, clause.at[k]);
        store->steps += 1 + clause.count / 2;
        flippable &= satisfied;
      }
    }
    if (flippable) return true;
  }
  return false;
}

/* Asks whether the variable's clauses can all hold without it. They are added with a new selector variable in its
 * place, which switches them on for this question and off for good after it. */
bool oracle_defines(Oracle *oracle, uint32_t variable, uint64_t budget) {
  Store *store = oracle->store;
  if (oracle->next_selector == oracle->sat->variable_count) return false;
  const Literal off = literal_of(oracle->next_selector++, true);
  for (uint32_t side = 0; side < 2; side++)
    EACH_OCCURRENCE (number, store, literal_of(variable, side)) {
      const Clause clause = store_clause(store, *number);
      store->buffer.count = 0;
      for (uint32_t k = 0; k < clause.count; k++)
        PUSH(store->pool, store->buffer, literal_variable(clause.at[k]) == variable ? off : clause.at[k]);
      sat_add(oracle->sat, store->buffer.at, clause.count);
    }
  oracle->stripped = variable;
  const bool defined = conclude(oracle, sat_assume(oracle->sat, off ^ 1), budget);
  oracle->stripped = NONE;
  sat_add(oracle->sat, &off, 1);
  sat_settle(oracle->sat);
  oracle_goes_on(oracle, UINT64_MAX);
  return defined;
}
