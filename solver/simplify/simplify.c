/* The order of the passes, and their budgets. Between runs only a packed network and the history are kept. */
#include "solver/simplify/simplify.h"

#include "solver/sat/decide.h"
#include "solver/simplify/passes.h"

#include <string.h>

struct Simplifier {
  Pool *pool, *stage; /* the stage holds the packed network or the store */
  uint32_t without, given_count;
  History history;
  mpz_ptr factor;
  Literal *images;
  Packed packed;
  Store *store;                            /* during a run */
  uint64_t earlier_ticks, earlier_changes; /* in this run's earlier stores */
  bool has_run, unsatisfiable, satisfiable;
};

typedef struct {
  uint32_t rounds;    /* of search */
  uint64_t ticks;     /* for all of those */
  uint64_t conflicts; /* for CaDiCaL */
  uint64_t words;     /* for Gaussian elimination */
  bool blocks;        /* removes blocked clauses */
  Bounds bounds;
} Plan;

static const Plan PLANS[] = {
    [EFFORT_LIGHT] = {.words = 1U << 26, .bounds = {.occurrences = 32}},
    [EFFORT_MEDIUM] = {.rounds = 3,
                       .ticks = 20000000,
                       .words = 1U << 28,
                       .bounds = {.occurrences = 100, .growth = 4, .existential_growth = 4}},
    [EFFORT_FULL] = {.rounds = 10,
                     .ticks = 250000000,
                     .conflicts = 30000,
                     .words = 1U << 30,
                     .blocks = true,
                     .bounds = {.occurrences = 200, .growth = 16, .existential_growth = 32, .may_widen = true}},
};

enum {
  LINEAR_ROUNDS = 3,
  LEAST_TICKS = 1000000, /* a pass without search may take this many, */
  LINEAR_TICKS = 10,     /* and this many more for each literal */
  SEARCH_TICKS = 25,     /* with less of a budget for each literal, setting up the search would eat it all */
  PADOA_TICKS = 250      /* the same for two copies of the network */
};

static bool uses(const Simplifier *simplifier, Technique technique) {
  return !(simplifier->without & technique) && !simplifier->store->unsatisfiable;
}

static uint64_t spent(const Simplifier *simplifier) { return simplifier->earlier_ticks + simplifier->store->ticks; }

static uint64_t linear_budget(const Store *store) { return LEAST_TICKS + LINEAR_TICKS * store->literals.count; }

static void unpack(Simplifier *simplifier) {
  Pool *stage = pool_open(simplifier->pool);
  simplifier->store = store_load(stage, &simplifier->packed, &simplifier->history, simplifier->factor);
  pool_close(simplifier->stage);
  simplifier->stage = stage;
}

static void pack(Simplifier *simplifier) {
  Pool *stage = pool_open(simplifier->pool);
  simplifier->earlier_ticks += simplifier->store->ticks;
  simplifier->earlier_changes += simplifier->store->changes;
  simplifier->unsatisfiable = simplifier->store->unsatisfiable;
  if (!simplifier->unsatisfiable)
    simplifier->packed = store_pack(stage, simplifier->store, simplifier->images, simplifier->given_count);
  pool_close(simplifier->stage);
  simplifier->stage = stage;
  simplifier->store = NULL;
}

/* Closes the gaps that removed variables and clauses have left. */
static void repack(Simplifier *simplifier) {
  if (simplifier->store->unsatisfiable) return;
  pack(simplifier);
  unpack(simplifier);
}

/* Takes its own copy of the weights. Two equal ones are a factor. */
static void copy_weights(Simplifier *simplifier, const Network *network) {
  size_t count = 0;
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    count += network->weights[variable] != NULL;
  mpz_ptr pair = pool_integers(simplifier->pool, 2 * count);
  mpz_srcptr *weights = simplifier->packed.network.weights =
      NEW(simplifier->stage, mpz_srcptr, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    const mpz_srcptr given = network->weights[variable];
    if (variable % 256 == 255) pool_poll(simplifier->pool);
    if (given && !mpz_cmp(given, given + 1)) {
      mpz_mul(simplifier->factor, simplifier->factor, given);
    } else if (given) {
      mpz_set(pair, given);
      mpz_set(pair + 1, given + 1);
      weights[variable] = pair;
      pair += 2;
    }
  }
}

Simplifier *simplifier_create(Pool *pool, const Network *network, uint32_t kept, const Settings *settings) {
  const uint32_t count = network->variable_count;
  Simplifier *simplifier = NEW(pool, Simplifier, 1);
  *simplifier = (Simplifier){.pool = pool,
                             .stage = pool_open(pool),
                             .without = settings->without,
                             .given_count = count,
                             .history = {.pool = pool, .name_count = count},
                             .factor = pool_integers(pool, 1),
                             .images = NEW_RAW(pool, Literal, count),
                             .packed = {.network = *network}};
  mpz_set_ui(simplifier->factor, 1);
  simplifier->packed.kept = NEW_RAW(simplifier->stage, uint8_t, count);
  for (uint32_t variable = 0; variable < count; variable++) {
    simplifier->images[variable] = literal_of(variable, false);
    simplifier->packed.kept[variable] = variable < kept && network->roles[variable] != ROLE_EXISTENTIAL;
  }
  if (network->weights) copy_weights(simplifier, network);
  unpack(simplifier);
  return simplifier;
}

/* Returns whether a round of these passes removed much. */
static bool round_without_search(Simplifier *simplifier, const Plan *plan) {
  Store *store = simplifier->store;
  const uint64_t budget = linear_budget(store), before = store->changes;
  if (uses(simplifier, TECHNIQUE_EQUIVALENCE)) merge_cycles(store);
  const size_t entries = store->entries.count;
  if (uses(simplifier, TECHNIQUE_PARITY)) reduce_parities(store, plan->words);
  if (uses(simplifier, TECHNIQUE_EQUIVALENCE) && store->entries.count > entries) merge_cycles(store);
  if (uses(simplifier, TECHNIQUE_VIVIFY)) subsume_clauses(store, budget);
  if (uses(simplifier, TECHNIQUE_ELIMINATE)) {
    if (store_has_existential(store)) find_support(store, false, budget);
    eliminate_variables(store, NULL, PLANS[EFFORT_LIGHT].bounds, budget);
  }
  return store->changes - before > store->clause_count / 16;
}

/* Makes the store's guess a model, if one can be found. */
static bool find_model(Simplifier *simplifier, uint64_t conflicts) {
  Store *store = simplifier->store;
  Pool *pool = pool_open(store->pool);
  const Network network = store_clauses(pool, store);
  const Verdict verdict = sat_decide(pool, &network, conflicts, store->guess);
  pool_close(pool);
  store->unsatisfiable |= verdict == VERDICT_UNSATISFIABLE;
  simplifier->satisfiable |= verdict == VERDICT_SATISFIABLE;
  return verdict == VERDICT_SATISFIABLE;
}

static void round_with_search(Simplifier *simplifier, const Plan *plan, bool has_model, uint64_t budget) {
  Store *store = simplifier->store;
  Pool *pool = pool_open(store->pool);
  Oracle *oracle = oracle_create(pool, store, has_model);
  if (uses(simplifier, TECHNIQUE_BACKBONE))
    probe_variables(oracle, uses(simplifier, TECHNIQUE_EQUIVALENCE), budget / 8);
  oracle_sample(oracle, budget / 16);
  if (uses(simplifier, TECHNIQUE_BACKBONE)) find_backbone(oracle, budget / 2);
  if (uses(simplifier, TECHNIQUE_EQUIVALENCE)) merge_neighbours(oracle, budget / 8);
  if (uses(simplifier, TECHNIQUE_VIVIFY)) {
    subsume_clauses(store, linear_budget(store));
    strengthen_clauses(oracle, budget / 4);
  }
  if (uses(simplifier, TECHNIQUE_ELIMINATE)) eliminate_variables(store, oracle, plan->bounds, budget / 4);
  pool_close(pool);
  if (uses(simplifier, TECHNIQUE_VIVIFY)) remove_redundant(store, budget / 4);
}

static bool can_afford(const Store *store, uint64_t ticks_per_literal, uint64_t budget) {
  return store->literals.count * ticks_per_literal <= budget;
}

/* Blocked clauses go last, since an existential variable that loses one is no longer defined. */
static void settle_roles(Simplifier *simplifier, const Plan *plan, bool has_model) {
  Store *store = simplifier->store;
  const uint64_t budget = linear_budget(store);
  if (!simplifier->has_run || store->changes || simplifier->earlier_changes) find_support(store, false, budget);
  if (has_model && can_afford(store, PADOA_TICKS, plan->ticks)) find_support(store, true, plan->ticks / 8);
  if (!plan->blocks || !store_has_existential(store)) return;
  remove_blocked(store, budget);
  eliminate_variables(store, NULL, plan->bounds, budget);
}

/* Returns whether the store's guess is a model. */
static bool prepare_search(Simplifier *simplifier, const Plan *plan) {
  Store *store = simplifier->store;
  if (uses(simplifier, TECHNIQUE_BACKBONE)) count_pigeons(store, plan->ticks / 16);
  if (store->unsatisfiable || !find_model(simplifier, plan->conflicts)) return false;
  if (uses(simplifier, TECHNIQUE_ELIMINATE) && store_has_existential(store) &&
      can_afford(store, PADOA_TICKS, plan->ticks))
    find_support(store, true, plan->ticks / 4);
  return true;
}

static void run(Simplifier *simplifier, const Plan *plan) {
  if (!simplifier->has_run) {
    for (uint32_t round = 0; round < LINEAR_ROUNDS && round_without_search(simplifier, plan); round++) continue;
    if (plan->rounds) repack(simplifier);
  } else if (uses(simplifier, TECHNIQUE_PARITY)) {
    reduce_parities(simplifier->store, plan->words);
  }
  const uint64_t deadline = spent(simplifier) + plan->ticks;
  const bool searches = plan->rounds && can_afford(simplifier->store, SEARCH_TICKS, plan->ticks);
  bool has_model = searches && prepare_search(simplifier, plan);
  for (uint32_t round = 0; searches && round < plan->rounds && spent(simplifier) < deadline; round++) {
    if (round) repack(simplifier);
    Store *store = simplifier->store;
    if (store->unsatisfiable || !store->clause_count) return;
    const uint32_t size = store->clause_count + store->variable_count;
    has_model = has_model || (round && find_model(simplifier, 0));
    round_with_search(simplifier, plan, has_model, MIN(plan->ticks / 2, deadline - MIN(deadline, spent(simplifier))));
    if (store->changes) round_without_search(simplifier, plan);
    if (store->changes <= size / 100) break;
  }
  if (uses(simplifier, TECHNIQUE_ELIMINATE)) settle_roles(simplifier, plan, has_model);
}

static Network copy_network(Pool *pool, const Network *network) {
  Network copy = {.variable_count = network->variable_count,
                  .roles = COPY(pool, uint8_t, network->roles, network->variable_count)};
  const size_t literals = network->literals.count, clauses = network->ends.count;
  copy.literals = (Words){COPY(pool, Literal, network->literals.at, literals), literals, literals};
  copy.ends = (Words){COPY(pool, uint32_t, network->ends.at, clauses), clauses, clauses};
  if (!network->weights) return copy;
  copy.weights = NEW(pool, mpz_srcptr, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    if (!network->weights[variable]) continue;
    mpz_ptr pair = pool_integers(pool, 2);
    mpz_set(pair, network->weights[variable]);
    mpz_set(pair + 1, network->weights[variable] + 1);
    copy.weights[variable] = pair;
  }
  return copy;
}

Simplified simplifier_run(Simplifier *simplifier, Pool *results, Effort effort) {
  if (!simplifier->unsatisfiable) {
    if (!simplifier->store) unpack(simplifier);
    run(simplifier, &PLANS[effort]);
    pack(simplifier);
    simplifier->has_run = true;
    simplifier->earlier_ticks = simplifier->earlier_changes = 0;
  }
  if (simplifier->unsatisfiable) return (Simplified){.unsatisfiable = true};
  const Packed *packed = &simplifier->packed;
  const Simplified result = {.network = copy_network(results, &packed->network),
                             .factor = pool_integers(results, 1),
                             .images = COPY(results, Literal, simplifier->images, simplifier->given_count),
                             .satisfiable = simplifier->satisfiable || !packed->network.ends.count,
                             .guess = COPY(results, uint8_t, packed->guess, packed->network.variable_count)};
  mpz_set(result.factor, simplifier->factor);
  return result;
}

void simplifier_extend(const Simplifier *simplifier, const uint8_t *simple_values, uint8_t *values) {
  uint8_t *named = NEW(simplifier->pool, uint8_t, simplifier->history.name_count);
  for (uint32_t variable = 0; variable < simplifier->packed.network.variable_count; variable++)
    named[simplifier->packed.names[variable]] = simple_values[variable];
  history_replay(&simplifier->history, named);
  if (simplifier->given_count) memcpy(values, named, simplifier->given_count);
  pool_free(named);
}
