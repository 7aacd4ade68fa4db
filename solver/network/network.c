/* Building a network, simple questions about it, and its split into connected components. */
#include "solver/network/network.h"

#include "common/random.h"
#include "common/sort.h"
#include "common/union_find.h"

#include <stdlib.h>
#include <string.h>

Network network_create(Pool *pool, uint32_t variable_count) {
  return (Network){.variable_count = variable_count, .roles = NEW(pool, uint8_t, variable_count)};
}

void network_add(Pool *pool, Network *network, const Literal *literals, size_t count) {
  if (network->literals.count + count >= NONE) fail(STATUS_MEMORY, "the network has more than 2^32 literals");
  words_append(pool, &network->literals, literals, count);
  PUSH(pool, network->ends, (uint32_t)network->literals.count);
}

void network_add_renumbered(Pool *pool, Network *network, Clause clause, const uint32_t *numbers) {
  network_add(pool, network, clause.at, clause.count);
  const Clause added = network_clause(network, network_clause_count(network) - 1);
  for (uint32_t i = 0; i < added.count; i++) added.at[i] = literal_renumber(numbers, added.at[i]);
  words_sort(added.at, added.count);
}

Network network_copy(Pool *pool, const Network *network) {
  Network copy = {.variable_count = network->variable_count,
                  .roles = COPY(pool, uint8_t, network->roles, network->variable_count)};
  const size_t literals = network->literals.count, clauses = network->ends.count;
  copy.literals = (Words){COPY(pool, Literal, network->literals.at, literals), literals, literals};
  copy.ends = (Words){COPY(pool, uint32_t, network->ends.at, clauses), clauses, clauses};
  if (!network->weights) return copy;
  copy.weights = NEW(pool, const Value *, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    if (!network->weights[variable]) continue;
    Value *pair = values_create(pool, 2);
    value_set(pair, network->weights[variable]);
    value_set(pair + 1, network->weights[variable] + 1);
    copy.weights[variable] = pair;
  }
  return copy;
}

bool network_has_existential(const Network *network) {
  return network->variable_count && memchr(network->roles, ROLE_EXISTENTIAL, network->variable_count);
}

bool network_has_negative_weight(const Network *network) {
  for (Literal literal = 0; network->weights && literal < 2 * network->variable_count; literal++)
    if (network_weight(network, literal) && value_may_cancel(network_weight(network, literal))) return true;
  return false;
}

bool network_is_complex(const Network *network) {
  for (Literal literal = 0; network->weights && literal < 2 * network->variable_count; literal++)
    if (network_weight(network, literal) && value_is_complex(network_weight(network, literal))) return true;
  return false;
}

static void weight_sum(const Network *network, uint32_t variable, Value *sum) {
  value_set_small(sum, 0);
  for (uint32_t side = 0; side < 2; side++) value_add(sum, network_weight(network, literal_of(variable, side)));
}

Value *network_weight_sums(Pool *pool, const Network *network) {
  Value *sums = NULL;
  for (uint32_t variable = 0; network->weights && variable < network->variable_count; variable++) {
    if (!network->weights[variable]) continue;
    if (!sums) sums = values_create(pool, network->variable_count);
    weight_sum(network, variable, sums + variable);
  }
  return sums;
}

void network_weigh_free(Pool *pool, const Network *network, Value *value) {
  Pool *scratch = pool_open(pool);
  bool *is_used = NEW(scratch, bool, network->variable_count);
  EACH (literal, network->literals) is_used[literal_variable(*literal)] = true;
  EACH (table, network->tables)
    for (uint32_t i = 0; i < table->rank; i++) is_used[table->at[i]] = true;
  Product product = product_create(scratch);
  Value *sum = values_create(scratch, 1);
  uint64_t doublings = 0;
  for (uint32_t i = 0; i < network->variable_count; i++) {
    if (is_used[i] || network->roles[i] != ROLE_PROJECTED) continue;
    const bool is_weighted = network_weight(network, literal_of(i, false));
    doublings += !is_weighted;
    if (is_weighted) weight_sum(network, i, sum), product_multiply(&product, sum);
  }
  value_multiply(value, product_value(&product));
  value_double(value, doublings);
  pool_close(scratch);
}

/* The order of the variables is kept, since it tells inputs from gates. */
void network_shuffle(Pool *pool, Network *network, uint64_t seed) {
  const Network given = *network;
  const uint32_t count = network_clause_count(&given);
  uint64_t *keys = NEW_RAW(pool, uint64_t, count);
  for (uint32_t c = 0; c < count; c++) keys[c] = key_of((uint32_t)scramble(seed + c), c);
  keys_sort(keys, count);
  network->literals = network->ends = (Words){0};
  for (uint32_t c = 0; c < count; c++) {
    const Clause clause = network_clause(&given, (uint32_t)keys[c]);
    network_add(pool, network, clause.at, clause.count);
  }
  EACH (literal, network->literals)
    if (!network_weight(network, *literal) && !network->tables.count)
      *literal ^= (Literal)(scramble(~seed + literal_variable(*literal)) & 1);
}

uint64_t network_bound_bits(const Network *network) {
  uint64_t bits = 0;
  for (uint32_t i = 0; i < network->variable_count; i++) {
    const Value *pair = network_weight(network, literal_of(i, false));
    bits += network->roles[i] == ROLE_PROJECTED;
    if (pair) bits += MAX(value_bound_bits(pair), value_bound_bits(pair + 1));
  }
  EACH (table, network->tables) bits += table_bound_bits(table);
  return bits;
}

/* For each variable, one variable that stands for its component, or NONE if it is in no clause or table. */
static uint32_t *find_roots(Pool *pool, const Network *network) {
  uint32_t *parents = NEW_RAW(pool, uint32_t, network->variable_count);
  memset(parents, 0xff, network->variable_count * sizeof *parents);
  EACH (literal, network->literals) parents[literal_variable(*literal)] = literal_variable(*literal);
  EACH (table, network->tables)
    for (uint32_t i = 0; i < table->rank; i++) parents[table->at[i]] = table->at[i];
  EACH (table, network->tables)
    for (uint32_t i = 1; i < table->rank; i++) {
      const uint32_t root = union_find_root(parents, table->at[0]);
      parents[union_find_root(parents, table->at[i])] = root;
    }
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    ensure(clause.count);
    const uint32_t root = union_find_root(parents, literal_variable(clause.at[0]));
    for (uint32_t i = 1; i < clause.count; i++)
      parents[union_find_root(parents, literal_variable(clause.at[i]))] = root;
  }
  for (uint32_t i = 0; i < network->variable_count; i++)
    if (parents[i] != NONE) parents[i] = union_find_root(parents, i);
  return parents;
}

static int compare_components(const void *left, const void *right) {
  const NetworkComponent *a = left, *b = right;
  if (a->network.variable_count != b->network.variable_count)
    return a->network.variable_count < b->network.variable_count ? -1 : 1;
  return a->origin[0] < b->origin[0] ? -1 : a->origin[0] > b->origin[0];
}

/* Gives each component its section of arrays that all share. The `room` of its vectors says how much it needs. */
static void share_arrays(Pool *pool, const Network *whole, NetworkComponents components) {
  uint8_t *roles = NEW_RAW(pool, uint8_t, whole->variable_count);
  uint32_t *origin = NEW_RAW(pool, uint32_t, whole->variable_count);
  const Value **weights = whole->weights ? NEW(pool, const Value *, whole->variable_count) : NULL;
  Literal *literals = NEW_RAW(pool, Literal, whole->literals.count);
  uint32_t *ends = NEW_RAW(pool, uint32_t, whole->ends.count);
  size_t variables = 0;
  EACH (component, components) {
    Network *part = &component->network;
    component->origin = origin + variables;
    part->roles = roles + variables;
    part->weights = weights ? weights + variables : NULL;
    part->literals.at = literals;
    part->ends.at = ends;
    variables += part->variable_count;
    literals += part->literals.room;
    ends += part->ends.room;
  }
}

NetworkComponents network_split(Pool *pool, const Network *network) {
  uint32_t *roots = find_roots(pool, network);
  uint32_t *numbers = NEW_RAW(pool, uint32_t, network->variable_count);
  uint32_t *places = NEW_RAW(pool, uint32_t, network->variable_count);
  NetworkComponents components = {0};
  RESERVE(pool, components, 1);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    if (roots[i] != i) continue;
    numbers[i] = (uint32_t)components.count;
    PUSH(pool, components, (NetworkComponent){0});
  }
  for (uint32_t i = 0; i < network->variable_count; i++)
    if (roots[i] != NONE) places[i] = components.at[numbers[roots[i]]].network.variable_count++;
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    Network *part = &components.at[numbers[roots[literal_variable(clause.at[0])]]].network;
    part->literals.room += clause.count;
    part->ends.room++;
  }
  share_arrays(pool, network, components);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    if (roots[i] == NONE) continue;
    const NetworkComponent *component = &components.at[numbers[roots[i]]];
    component->origin[places[i]] = i;
    component->network.roles[places[i]] = network->roles[i];
    if (network->weights && component->network.weights) component->network.weights[places[i]] = network->weights[i];
  }
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    Network *part = &components.at[numbers[roots[literal_variable(clause.at[0])]]].network;
    for (uint32_t i = 0; i < clause.count; i++)
      part->literals.at[part->literals.count++] = literal_renumber(places, clause.at[i]);
    part->ends.at[part->ends.count++] = (uint32_t)part->literals.count;
  }
  EACH (table, network->tables) {
    ensure(table->rank);
    const WeightTable own = {table->rank, NEW_RAW(pool, uint32_t, table->rank), table->entries};
    for (uint32_t i = 0; i < own.rank; i++) own.at[i] = places[table->at[i]];
    PUSH(pool, components.at[numbers[roots[table->at[0]]]].network.tables, own);
  }
  qsort(components.at, components.count, sizeof *components.at, compare_components);
  pool_free(roots);
  pool_free(numbers);
  pool_free(places);
  return components;
}
