/* Three rules make a table smaller. A variable that it does not depend on is dropped. One that only it has is summed
 * out. And one that has the same value in all entries other than 0 is fixed.
 *
 * Together they prune a Bayesian network's barren nodes: summing out a child leaves a constant, which drops the
 * parents, which may then be barren in turn. */
#include "solver/simplify/tables.h"

#include "solver/plan/decomposition.h"

/* Finds the clauses that lie within a table's variables. */
typedef struct {
  const Network *network;
  Sets holders;    /* by variable: its clauses */
  bool *is_dead;   /* by clause */
  uint8_t *places; /* by variable: 0, or one more than its position in the table at hand */
  uint8_t *units;  /* by literal: whether a table has fixed it to true */
} Scope;

/* What the clauses say of one table. */
typedef struct {
  bool *is_spare;  /* by entry: they rule it out */
  uint32_t shared; /* the positions whose variables are in clauses that reach outside the table */
} Context;

static Scope scope_create(Pool *pool, const Network *network) {
  Sets variables = {network->variable_count, .ends = network->ends};
  EACH (literal, network->literals) PUSH(pool, variables.members, literal_variable(*literal));
  return (Scope){network, sets_transpose(pool, &variables), NEW(pool, bool, network->ends.count),
                 NEW(pool, uint8_t, network->variable_count), NEW(pool, uint8_t, 2 * (size_t)network->variable_count)};
}

/* Marks the entries that have `pattern` at the positions in `mask`. */
static void rule_out(const WeightTable *table, bool *is_spare, uint32_t mask, uint32_t pattern) {
  const uint32_t loose = (uint32_t)(table_size(table) - 1) & ~mask;
  uint32_t rest = 0;
  do is_spare[rest | pattern] = true;
  while ((rest = (rest - loose) & loose));
}

static Context context_of(Pool *pool, const Scope *scope, const WeightTable *table) {
  Context context = {.is_spare = NEW(pool, bool, table_size(table))};
  for (uint32_t i = 0; i < table->rank; i++) scope->places[table->at[i]] = (uint8_t)(i + 1);
  for (uint32_t i = 0; i < table->rank; i++) {
    const Set held = sets_get(&scope->holders, table->at[i]);
    for (uint32_t negated = 0; negated < 2; negated++)
      if (scope->units[literal_of(table->at[i], negated)]) rule_out(table, context.is_spare, 1U << i, negated << i);
    for (const uint32_t *number = held.at; number < held.at + held.count; number++) {
      if (scope->is_dead[*number]) continue;
      const Clause clause = network_clause(scope->network, *number);
      uint32_t mask = 0, pattern = 0, inside = 0;
      for (; inside < clause.count && scope->places[literal_variable(clause.at[inside])]; inside++) {
        const uint32_t bit = 1U << (scope->places[literal_variable(clause.at[inside])] - 1);
        mask |= bit;
        pattern |= literal_negated(clause.at[inside]) ? bit : 0;
      }
      if (inside < clause.count)
        context.shared |= 1U << i;
      else if (mask >> i == 1)
        rule_out(table, context.is_spare, mask, pattern);
    }
  }
  for (uint32_t i = 0; i < table->rank; i++) scope->places[table->at[i]] = 0;
  return context;
}

Network tables_lower(Pool *pool, const Network *network) {
  Pool *scratch = pool_open(pool);
  const Scope scope = scope_create(scratch, network);
  bool **is_spare = NEW_RAW(scratch, bool *, network->tables.count);
  for (size_t t = 0; t < network->tables.count; t++)
    is_spare[t] = context_of(scratch, &scope, &network->tables.at[t]).is_spare;
  const Network lowered = network_without_tables(pool, network, is_spare);
  pool_close(scratch);
  return lowered;
}

typedef struct {
  Pool *pool;
  Scope scope;
  WeightTables tables;
  Sets holders;      /* by variable: the tables that had it at first */
  uint32_t *degrees; /* by variable: the tables that have it now */
  bool may_sum;
  bool *is_waiting; /* by table */
  Words waiting;
} Pruner;

static void wake_holders(Pruner *pruner, uint32_t variable) {
  const Set held = sets_get(&pruner->holders, variable);
  for (const uint32_t *number = held.at; number < held.at + held.count; number++) {
    if (!pruner->is_waiting[*number]) PUSH(pruner->pool, pruner->waiting, *number);
    pruner->is_waiting[*number] = true;
  }
}

/* The entry of a table in which this position has the value 0, and whose other positions spell `rest`. */
static uint32_t widen(uint32_t rest, uint32_t position) { return rest + (rest >> position << position); }

static void remove_position(Pruner *pruner, WeightTable *table, uint32_t position) {
  const uint32_t variable = table->at[position];
  memmove(table->at + position, table->at + position + 1, (--table->rank - position) * sizeof *table->at);
  if (--pruner->degrees[variable] == 1 && pruner->may_sum) wake_holders(pruner, variable);
}

static bool depends_on(const WeightTable *table, const bool *is_spare, uint32_t position) {
  for (uint32_t rest = 0; rest < table_size(table) / 2; rest++) {
    const uint32_t low = widen(rest, position), high = low | 1U << position;
    if (!is_spare[low] && !is_spare[high] && !entries_equal(table->entries[low], table->entries[high])) return true;
  }
  return false;
}

static void drop(Pruner *pruner, WeightTable *table, bool *is_spare, uint32_t position) {
  for (uint32_t rest = 0; rest < table_size(table) / 2; rest++) {
    const uint32_t low = widen(rest, position), high = low | 1U << position;
    table->entries[rest] = table->entries[is_spare[low] ? high : low];
    is_spare[rest] = is_spare[low] && is_spare[high];
  }
  remove_position(pruner, table, position);
}

/* The variable's clauses go with it, since the zeros hold them. It stays as an existential variable in no clause. */
static void sum_out(Pruner *pruner, WeightTable *table, uint32_t position) {
  const uint32_t variable = table->at[position];
  const mpq_srcptr *const entries = table->entries;
  size_t count = 0;
  for (uint32_t rest = 0; rest < table_size(table) / 2; rest++)
    count += entries[widen(rest, position)] && entries[widen(rest, position) | 1U << position];
  mpq_ptr sum = pool_rationals(pruner->pool, count);
  for (uint32_t rest = 0; rest < table_size(table) / 2; rest++) {
    const mpq_srcptr low = entries[widen(rest, position)], high = entries[widen(rest, position) | 1U << position];
    table->entries[rest] = low ? low : high;
    if (!low || !high) continue;
    mpz_add(mpq_numref(sum), mpq_numref(low), mpq_numref(high));
    table->entries[rest] = sum++;
  }
  const Set held = sets_get(&pruner->scope.holders, variable);
  for (uint32_t h = 0; h < held.count; h++) pruner->scope.is_dead[held.at[h]] = true;
  memset(pruner->scope.units + literal_of(variable, false), 0, 2);
  pruner->scope.network->roles[variable] = ROLE_EXISTENTIAL;
  remove_position(pruner, table, position);
}

static void fix_forced(Pruner *pruner, const WeightTable *table) {
  uint32_t seen[2] = {0, 0}; /* the positions that are 1, and those that are 0, in some entry that is not 0 */
  for (uint32_t e = 0; e < table_size(table); e++)
    if (table->entries[e]) seen[0] |= e, seen[1] |= ~e;
  for (uint32_t i = 0; i < table->rank; i++) {
    const Literal literal = literal_of(table->at[i], seen[1] >> i & 1);
    if (!((seen[0] ^ seen[1]) >> i & 1) || pruner->scope.units[literal]) continue;
    pruner->scope.units[literal] = true;
    wake_holders(pruner, table->at[i]);
  }
}

/* Summing takes clauses away, and with them some spare entries, so nothing is dropped until the next call. */
static void prune(Pruner *pruner, uint32_t number) {
  WeightTable *table = &pruner->tables.at[number];
  const Context context = context_of(pruner->pool, &pruner->scope, table);
  const uint32_t rank = table->rank;
  for (size_t e = 0; e < table_size(table); e++)
    if (context.is_spare[e]) table->entries[e] = NULL;
  fix_forced(pruner, table);
  for (uint32_t i = rank; pruner->may_sum && i--;)
    if (pruner->degrees[table->at[i]] == 1 && !(context.shared >> i & 1) &&
        !network_weight(pruner->scope.network, literal_of(table->at[i], false)))
      sum_out(pruner, table, i);
  for (uint32_t i = table->rank == rank ? rank : 0; i--;)
    if (!depends_on(table, context.is_spare, i)) drop(pruner, table, context.is_spare, i);
  pool_free(context.is_spare);
  if (table->rank == rank || pruner->is_waiting[number]) return;
  pruner->is_waiting[number] = true;
  PUSH(pruner->pool, pruner->waiting, number);
}

/* Divides the entries by their greatest common divisor, and multiplies the product by that. */
static void extract_factor(Pool *pool, const WeightTable *table, Value *common, Product *product) {
  value_set_small(common, 0);
  for (size_t e = 0; e < table_size(table) && mpz_cmp_ui(common->digits, 1) != 0; e++)
    if (table->entries[e]) mpz_gcd(common->digits, common->digits, mpq_numref(table->entries[e]));
  product_multiply(product, common);
  if (!table->rank || mpz_cmp_ui(common->digits, 1) <= 0) return;
  mpq_ptr quotients = pool_rationals(pool, table_size(table));
  for (size_t e = 0; e < table_size(table); e++) {
    if (!table->entries[e]) continue;
    mpz_divexact(mpq_numref(quotients + e), mpq_numref(table->entries[e]), common->digits);
    table->entries[e] = quotients + e;
  }
}

/* Leaves the living clauses in the network. A simplified network has no unit clause, so each unit becomes a table. */
static void rewrite_clauses(Pool *pool, const Scope *scope, Network *network) {
  const Network given = *network;
  network->literals = network->ends = (Words){0};
  for (uint32_t c = 0; c < network_clause_count(&given); c++)
    if (!scope->is_dead[c]) network_add(pool, network, network_clause(&given, c).at, network_clause(&given, c).count);
  mpq_ptr one = pool_rationals(pool, 1);
  mpq_set_ui(one, 1, 1);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++) {
    if (!scope->units[literal]) continue;
    PUSH(pool, network->tables, table_create(pool, &(uint32_t){literal_variable(literal)}, 1));
    LAST(network->tables).entries[!literal_negated(literal)] = one;
  }
  pool_free(given.literals.at);
  pool_free(given.ends.at);
}

_Static_assert(IMAGE_TRUE == (uint32_t)TABLE_TRUE && IMAGE_FALSE == (uint32_t)TABLE_FALSE, "images are literals");

static Pruner pruner_create(Pool *pool, const Simplified *simple, WeightTables given, bool may_sum) {
  const uint32_t count = simple->network.variable_count;
  Pruner pruner = {pool, scope_create(pool, &simple->network), .degrees = NEW(pool, uint32_t, count), may_sum,
                   memset(NEW_RAW(pool, bool, given.count), true, given.count)};
  Sets variables = {.index_count = count};
  EACH (table, given) {
    Literal images[TABLE_RANK];
    for (uint32_t i = 0; i < table->rank; i++) ensure((images[i] = simple->images.at[table->at[i]]) <= IMAGE_FALSE);
    PUSH(pool, pruner.waiting, (uint32_t)pruner.tables.count);
    PUSH(pool, pruner.tables, table_substitute(pool, table, images));
    words_append(pool, &variables.members, LAST(pruner.tables).at, LAST(pruner.tables).rank);
    PUSH(pool, variables.ends, (uint32_t)variables.members.count);
  }
  EACH (variable, variables.members) pruner.degrees[*variable]++;
  pruner.holders = sets_transpose(pool, &variables);
  return pruner;
}

/* What defines a variable may be summed out, so all count as projected. */
void tables_carry_over(Pool *pool, Simplified *simple, WeightTables given, bool may_sum) {
  Pool *scratch = pool_open(pool);
  Network *network = &simple->network;
  ensure(!network_has_existential(network));
  memset(network->roles, ROLE_PROJECTED, network->variable_count);
  Pruner pruner = pruner_create(scratch, simple, given, may_sum);
  while (pruner.waiting.count) {
    pool_poll(scratch);
    pruner.is_waiting[LAST(pruner.waiting)] = false;
    prune(&pruner, POP(pruner.waiting));
  }
  Product product = product_create(scratch);
  Value *common = values_create(scratch, 1);
  EACH (table, pruner.tables) {
    extract_factor(scratch, table, common, &product);
    if (table->rank) PUSH(pool, network->tables, table_copy(pool, table));
  }
  value_multiply(simple->factor, product_value(&product));
  rewrite_clauses(pool, &pruner.scope, network);
  simple->satisfiable = false;
  if (value_is_zero(simple->factor)) *simple = (Simplified){.unsatisfiable = true};
  pool_close(scratch);
}

/* About the number of weighted variables that lowering the tables adds. */
static double count_values(const Network *network) {
  double count = 0;
  EACH (table, network->tables) {
    mpq_srcptr last = NULL;
    for (size_t e = 0; e < table_size(table); e++) {
      count += last && table->entries[e] && !entries_equal(last, table->entries[e]);
      if (table->entries[e]) last = table->entries[e];
    }
  }
  return count;
}

/* The more variables lowering adds to each of the tables' own, the less the other engines can do with the clauses, and
 * the longer a contraction may take. */
bool tables_suit_contraction(Pool *pool, const Network *network, const Settings *settings) {
  static const double PLANNING_SHARE = 1.0 / 64, MOST_PLANNING_GAIN = 1e4;
  static const Ticks MOST_PLANNING_TICKS = 1e9;
  if (settings->method != METHOD_AUTO || settings->engines || !settings_use(settings, TECHNIQUE_CONTRACT)) return false;
  Pool *scratch = pool_open(pool);
  Network tables = network_create(scratch, network->variable_count);
  tables.tables = network->tables;
  double variables = 1;
  const NetworkComponents components = network_split(scratch, &tables);
  EACH (component, components) variables += component->network.variable_count;
  const double values = count_values(network);
  const Ticks allowed =
      settings_parameters(settings)->table_value_ticks * (variables + values) * (1 + values / variables);
  Decomposition decomposition = decomposition_create(scratch, network, true, (AnnealOptions){.chains = 1}, 0);
  const Ticks first = decomposition_ticks(&decomposition, settings_contract_in_doubles(settings));
  if (first > allowed && first < MOST_PLANNING_GAIN * allowed)
    decomposition_improve(&decomposition, fmin(PLANNING_SHARE * allowed, MOST_PLANNING_TICKS));
  const bool suits = decomposition_ticks(&decomposition, settings_contract_in_doubles(settings)) <= allowed;
  pool_close(scratch);
  return suits;
}
