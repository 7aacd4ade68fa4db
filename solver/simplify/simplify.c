/* Runs the passes in order, with the budgets of an effort level. Between runs, only the packed network and the
 * reconstruction stack are kept. */
#include "solver/simplify/simplify.h"

#include "solver/plan/arrangement.h"
#include "solver/sat/decide.h"
#include "solver/simplify/passes.h"

#include <string.h>

struct Simplifier {
  Pool *pool, *current; /* `current` holds the packed network or the store, whichever is in use */
  uint32_t without, given_count;
  const Parameters *parameters;
  Reconstruction reconstruction;
  Product factor;
  Literal *images;
  Packed packed;
  Store *store;                            /* during a run */
  uint64_t earlier_steps, earlier_changes; /* in this run's earlier stores */
  uint64_t patience;                       /* for its stores */
  bool has_run, unsatisfiable, satisfiable;
};

/* What an effort level allows. */
typedef struct {
  uint32_t rounds;      /* of the passes that ask the SAT solver */
  uint64_t steps;       /* the budget for all those rounds */
  uint64_t conflicts;   /* CaDiCaL's budget for finding a first model */
  uint64_t words;       /* word operations for one Gaussian elimination */
  bool removes_blocked; /* whether blocked clauses are removed */
  Bounds bounds;
  Ticks ticks, literal_ticks; /* what it is expected to take */
} EffortLevel;

static const EffortLevel EFFORT_LEVELS[] = {
    [EFFORT_LIGHT] = {.words = 1U << 26, .bounds = {.occurrences = 32}},
    [EFFORT_MEDIUM] = {.rounds = 3,
                       .steps = 20000000,
                       .words = 1U << 28,
                       .bounds = {.occurrences = 100, .growth = 4, .existential_growth = 4},
                       .ticks = 2e6,
                       .literal_ticks = 750},
    [EFFORT_FULL] = {.rounds = 10,
                     .steps = 250000000,
                     .conflicts = 30000,
                     .words = 1U << 30,
                     .removes_blocked = true,
                     .bounds = {.occurrences = 200, .growth = 16, .existential_growth = 32, .may_widen = true},
                     .ticks = 5e7,
                     .literal_ticks = 1500},
};

enum {
  LINEAR_ROUNDS = 3,     /* the most rounds of the passes without search */
  LEAST_STEPS = 1000000, /* the budget of a pass without search is this many steps, */
  LINEAR_STEPS = 10,     /* and this many more for each literal */
  SEARCH_STEPS = 25,     /* with a smaller budget per literal, setting up the SAT solver would use it all */
  PADOA_STEPS = 250      /* the same for Padoa's test, which needs two copies of the network */
};

static bool uses(const Simplifier *simplifier, Technique technique) {
  return !(simplifier->without & technique) && !simplifier->store->unsatisfiable;
}

static uint64_t spent(const Simplifier *simplifier) { return simplifier->earlier_steps + simplifier->store->steps; }

static uint64_t linear_budget(const Store *store) { return LEAST_STEPS + LINEAR_STEPS * store->literals.count; }

static void unpack(Simplifier *simplifier) {
  Pool *current = pool_open(simplifier->pool);
  simplifier->store = store_load(current, &simplifier->packed, &simplifier->reconstruction, &simplifier->factor);
  simplifier->store->patience = simplifier->patience;
  pool_close(simplifier->current);
  simplifier->current = current;
}

static void pack(Simplifier *simplifier) {
  Pool *current = pool_open(simplifier->pool);
  simplifier->earlier_steps += simplifier->store->steps;
  simplifier->earlier_changes += simplifier->store->changes;
  simplifier->unsatisfiable = simplifier->store->unsatisfiable;
  if (!simplifier->unsatisfiable)
    simplifier->packed = store_pack(current, simplifier->store, simplifier->images, simplifier->given_count);
  pool_close(simplifier->current);
  simplifier->current = current;
  simplifier->store = NULL;
}

/* Closes the gaps that removed variables and clauses have left. */
static void repack(Simplifier *simplifier) {
  if (simplifier->store->unsatisfiable) return;
  pack(simplifier);
  unpack(simplifier);
}

/* Copies the weights, which merging variables will change. A variable's two weights, if equal, move into the factor. */
static void copy_weights(Simplifier *simplifier, const Network *network) {
  size_t count = 0;
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    count += network->weights[variable] != NULL;
  Value *pair = values_create(simplifier->pool, 2 * count);
  const Value **weights = simplifier->packed.network.weights =
      NEW(simplifier->current, const Value *, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    const Value *given = network->weights[variable];
    if (variable % 256 == 255) pool_poll(simplifier->pool);
    if (given && value_equal(given, given + 1)) {
      product_multiply(&simplifier->factor, given);
    } else if (given) {
      value_set(pair, given);
      value_set(pair + 1, given + 1);
      weights[variable] = pair;
      pair += 2;
    }
  }
}

Simplifier *simplifier_create(Pool *pool, const Network *network, const Settings *settings) {
  const uint32_t count = network->variable_count;
  Simplifier *simplifier = NEW(pool, Simplifier, 1);
  *simplifier = (Simplifier){.pool = pool,
                             .current = pool_open(pool),
                             .without = settings->without,
                             .given_count = count,
                             .parameters = settings_parameters(settings),
                             .patience = 1,
                             .reconstruction = {.pool = pool, .name_count = count},
                             .factor = product_create(pool),
                             .images = NEW_RAW(pool, Literal, count),
                             .packed = {.network = *network}};
  simplifier->packed.kept = NEW(simplifier->current, uint8_t, count);
  for (uint32_t variable = 0; variable < count; variable++) simplifier->images[variable] = literal_of(variable, false);
  if (network->weights) copy_weights(simplifier, network);
  unpack(simplifier);
  return simplifier;
}

void simplifier_keep(Simplifier *simplifier, uint32_t variable, Keeping keeping) {
  ensure(!simplifier->has_run && simplifier->store->roles[variable] != ROLE_EXISTENTIAL);
  simplifier->store->kept[variable] |= (uint8_t)keeping;
}

/* Runs the passes that need no SAT solver. Returns whether they changed enough for another round to be worthwhile. */
static bool round_without_search(Simplifier *simplifier, const EffortLevel *level) {
  Store *store = simplifier->store;
  const uint64_t budget = linear_budget(store), before = store->changes;
  if (uses(simplifier, TECHNIQUE_EQUIVALENCE)) merge_cycles(store);
  const size_t entries = store->entries.count;
  if (uses(simplifier, TECHNIQUE_PARITY)) reduce_parities(store, level->words);
  if (uses(simplifier, TECHNIQUE_EQUIVALENCE) && store->entries.count > entries) merge_cycles(store);
  if (uses(simplifier, TECHNIQUE_VIVIFY)) subsume_clauses(store, budget);
  if (uses(simplifier, TECHNIQUE_ELIMINATE)) {
    if (store_has_existential(store)) find_support(store, false, budget);
    eliminate_variables(store, NULL, EFFORT_LEVELS[EFFORT_LIGHT].bounds, budget);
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

static void round_with_search(Simplifier *simplifier, const EffortLevel *level, bool has_model, uint64_t budget) {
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
  if (uses(simplifier, TECHNIQUE_ELIMINATE)) eliminate_variables(store, oracle, level->bounds, budget / 4);
  pool_close(pool);
  if (uses(simplifier, TECHNIQUE_VIVIFY)) remove_redundant(store, budget / 4);
}

static bool can_afford(const Store *store, uint64_t steps_per_literal, uint64_t budget) {
  return store->literals.count * steps_per_literal <= budget;
}

/* Finds the defined variables. Blocked clauses are removed after that, since an existential variable that loses a
 * clause may no longer be defined. */
static void settle_roles(Simplifier *simplifier, const EffortLevel *level, bool has_model) {
  Store *store = simplifier->store;
  const uint64_t budget = linear_budget(store);
  if (!simplifier->has_run || store->changes || simplifier->earlier_changes) find_support(store, false, budget);
  if (has_model && can_afford(store, PADOA_STEPS, level->steps)) find_support(store, true, level->steps / 8);
  if (!level->removes_blocked || !store_has_existential(store)) return;
  remove_blocked(store, budget);
  eliminate_variables(store, NULL, level->bounds, budget);
}

/* Returns whether the store's guess is a model. */
static bool prepare_search(Simplifier *simplifier, const EffortLevel *level) {
  Store *store = simplifier->store;
  if (uses(simplifier, TECHNIQUE_BACKBONE)) count_pigeons(store, level->steps / 16);
  if (store->unsatisfiable || !find_model(simplifier, level->conflicts)) return false;
  if (uses(simplifier, TECHNIQUE_ELIMINATE) && store_has_existential(store) &&
      can_afford(store, PADOA_STEPS, level->steps))
    find_support(store, true, level->steps / 4);
  return true;
}

/* The wider bounds of the full effort often take more than half of a circuit's gates, at little cost. Doing that first
 * lets the same budget answer far more of the questions to the SAT solver. Only the search for a model comes earlier,
 * since it may need the gates. */
static void shrink(Simplifier *simplifier, const EffortLevel *level) {
  eliminate_variables(simplifier->store, NULL, level->bounds, level->steps / 8);
  repack(simplifier);
}

static void run(Simplifier *simplifier, const EffortLevel *level) {
  if (!simplifier->has_run) {
    for (uint32_t round = 0; round < LINEAR_ROUNDS && round_without_search(simplifier, level); round++) continue;
    if (level->rounds) repack(simplifier);
  } else if (uses(simplifier, TECHNIQUE_PARITY)) {
    reduce_parities(simplifier->store, level->words);
  }
  const uint64_t deadline = spent(simplifier) + level->steps;
  const bool searches = level->rounds && can_afford(simplifier->store, SEARCH_STEPS, level->steps);
  bool has_model = searches && prepare_search(simplifier, level);
  if (level->bounds.may_widen && uses(simplifier, TECHNIQUE_SHRINK | TECHNIQUE_ELIMINATE)) shrink(simplifier, level);
  for (uint32_t round = 0; searches && round < level->rounds && spent(simplifier) < deadline; round++) {
    if (round) repack(simplifier);
    Store *store = simplifier->store;
    if (store->unsatisfiable || !store->clause_count) return;
    const uint32_t size = store->clause_count + store->variable_count;
    has_model = has_model || (round && find_model(simplifier, 0));
    round_with_search(simplifier, level, has_model, MIN(level->steps / 2, deadline - MIN(deadline, spent(simplifier))));
    if (store->changes) round_without_search(simplifier, level);
    if (store->changes <= size / 100) break;
  }
  if (uses(simplifier, TECHNIQUE_ELIMINATE)) settle_roles(simplifier, level, has_model);
}

/* A long clause would be a wide clique in the graph, but carries only one bit across a cut. No network is narrow that
 * is not several times as long as it is wide. */
static bool is_narrow(Pool *pool, const Network *network, uint32_t most_width) {
  enum { LONGEST_LOCAL_CLAUSE = 8, LEAST_ASPECT = 5 };
  uint32_t width = MIN(most_width, network->variable_count / LEAST_ASPECT);
  Network local = {.variable_count = network->variable_count};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    if (clause.count <= LONGEST_LOCAL_CLAUSE)
      network_add(pool, &local, clause.at, clause.count);
    else if (!width--)
      return false;
  }
  const Sets clauses = sets_of_clauses(pool, &local), graph = sets_neighbours(pool, &clauses);
  return arrangement_is_narrow(pool, &graph, width);
}

/* Whether the medium effort would leave some existential variable. */
static bool stays_projected(Pool *pool, const Simplifier *simplifier, const Network *network) {
  Simplifier *trial = simplifier_create(pool, network, &(Settings){.without = simplifier->without});
  run(trial, &EFFORT_LEVELS[EFFORT_MEDIUM]);
  return store_has_existential(trial->store);
}

/* The transfer engine sweeps a narrow network best with its existential variables. Eliminating them pays only if all
 * of them go, so that contraction applies. */
static bool suits_sweep(const Simplifier *simplifier) {
  Store *store = simplifier->store;
  const Parameters *parameters = simplifier->parameters;
  if (!uses(simplifier, TECHNIQUE_TRANSFER | TECHNIQUE_COMPRESS) || !store_has_existential(store) ||
      (double)store->literals.count > parameters->transfer_most_literals)
    return false;
  Pool *pool = pool_open(store->pool);
  Network network = store_clauses(pool, store);
  network.roles = store->roles;
  const bool holds = is_narrow(pool, &network, (uint32_t)parameters->transfer_narrow_width) &&
                     stays_projected(pool, simplifier, &network);
  pool_close(pool);
  return holds;
}

static Simplified run_level(Simplifier *simplifier, Pool *results, EffortLevel level) {
  bool is_swept = false;
  if (!simplifier->unsatisfiable) {
    if (!simplifier->store) unpack(simplifier);
    is_swept = level.rounds && suits_sweep(simplifier);
    if (is_swept) level.bounds = EFFORT_LEVELS[EFFORT_LIGHT].bounds;
    run(simplifier, &level);
    pack(simplifier);
    simplifier->has_run = true;
    simplifier->earlier_steps = simplifier->earlier_changes = 0;
  }
  if (simplifier->unsatisfiable) return (Simplified){.unsatisfiable = true};
  const Packed *packed = &simplifier->packed;
  Simplified result = {.network = network_copy(results, &packed->network),
                       .factor = values_create(results, 1),
                       .satisfiable = simplifier->satisfiable || !packed->network.ends.count,
                       .guess = COPY(results, uint8_t, packed->guess, packed->network.variable_count),
                       .is_narrow = is_swept,
                       .reconstruction.name_count = simplifier->reconstruction.name_count};
  const Words rules = simplifier->reconstruction.words;
  words_append(results, &result.reconstruction.words, rules.at, rules.count);
  words_append(results, &result.images, simplifier->images, simplifier->given_count);
  words_append(results, &result.names, packed->names, packed->network.variable_count);
  value_set(result.factor, product_value(&simplifier->factor));
  return result;
}

Simplified simplifier_run(Simplifier *simplifier, Pool *results, Effort effort) {
  return run_level(simplifier, results, EFFORT_LEVELS[effort]);
}

Simplified simplifier_deepen(Simplifier *simplifier, Pool *results, uint32_t depth) {
  EffortLevel level = EFFORT_LEVELS[EFFORT_FULL];
  level.rounds *= depth;
  level.steps *= depth;
  simplifier->patience = (uint64_t)depth * depth;
  if (simplifier->store) simplifier->store->patience = simplifier->patience;
  return run_level(simplifier, results, level);
}

uint8_t *simplified_extend(Pool *pool, const Simplified *simple, const uint8_t *values) {
  uint8_t *named = NEW(pool, uint8_t, simple->reconstruction.name_count);
  for (size_t variable = 0; variable < simple->names.count; variable++)
    named[simple->names.at[variable]] = values[variable];
  reconstruction_replay(&simple->reconstruction, named);
  return named;
}

Ticks effort_ticks(Effort effort, const Network *network, size_t components) {
  enum { COMPONENT_LITERALS = 100 }; /* setting up a component's count takes as long as so many literals */
  const EffortLevel *level = &EFFORT_LEVELS[effort];
  return level->ticks + level->literal_ticks * (double)(network->literals.count + COMPONENT_LITERALS * components);
}
