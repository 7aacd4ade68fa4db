#include "solver/engine/transfer/path.h"

#include "solver/engine/transfer/constraint_graph.h"
#include "solver/plan/order.h"

static Network renumber(Pool *pool, const Network *network, const uint32_t *places) {
  Network result = network_create(pool, network->variable_count);
  for (uint32_t i = 0; i < network->variable_count; i++) result.roles[places[i]] = network->roles[i];
  if (network->weights) result.weights = NEW(pool, const Value *, network->variable_count);
  for (uint32_t i = 0; network->weights && i < network->variable_count; i++)
    result.weights[places[i]] = network->weights[i];
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    ensure(network_clause(network, number).count);
    network_add_renumbered(pool, &result, network_clause(network, number), places);
  }
  return result;
}

/* Two tails are equal if they start with the same literal and go on with equal tails, so the last literals go first. */
static void name_tails(Pool *pool, Path *path, const Sets *occurrences) {
  Pool *scratch = pool_open(pool);
  const Literal *tails = path->tails.at;
  uint32_t *twins = NEW_RAW(scratch, uint32_t, path->tails.count); /* the first place with an equal tail */
  bool *is_clause = NEW(scratch, bool, path->tails.count);
  Keys sorted = {0};
  for (Literal literal = path_literal_count(path); literal--;) {
    const Set starts = sets_get(occurrences, literal);
    sorted.count = 0;
    for (const uint32_t *start = starts.at; start < starts.at + starts.count; start++)
      PUSH(scratch, sorted, key_of(tails[*start + 1] == NONE ? NONE : twins[*start + 1], *start));
    keys_sort(sorted.at, sorted.count);
    EACH (key, sorted) {
      const uint32_t start = (uint32_t)*key;
      twins[start] = key > sorted.at && *key >> 32 == key[-1] >> 32 ? twins[(uint32_t)key[-1]] : start;
      is_clause[twins[start]] |= !start || tails[start - 1] == NONE;
    }
  }
  path->demands = NEW_RAW(pool, Demand, path->tails.count);
  for (size_t start = 0; start < path->tails.count; start++) {
    const bool is_needed = tails[start] != NONE && tails[start + 1] != NONE && !is_clause[twins[start]];
    path->demands[start] = is_needed ? path_literal_count(path) + twins[start] : NONE;
  }
  pool_close(scratch);
}

Path *path_create(Pool *pool, const Network *network, const uint32_t *order, const uint32_t *widths) {
  Path *path = NEW(pool, Path, 1);
  path->places = order_places(pool, order, network->variable_count);
  path->widths = COPY(pool, uint32_t, widths, network->variable_count);
  path->network = renumber(pool, network, path->places);
  path->partners = binary_partners(pool, &path->network);
  Pool *scratch = pool_open(pool);
  Keys occurrences = {0}, holders = {0};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(&path->network, number);
    const uint32_t start = (uint32_t)path->tails.count;
    if (clause.count == 1) PUSH(pool, path->units, clause.at[0]);
    for (uint32_t i = 0; i < clause.count; i++) {
      PUSH(scratch, occurrences, key_of(clause.at[i], start + i));
      if (clause.count > 2) PUSH(scratch, holders, key_of(clause.at[i], start));
    }
    words_append(pool, &path->tails, clause.at, clause.count);
    PUSH(pool, path->tails, NONE);
  }
  const uint32_t literals = path_literal_count(path), starts = (uint32_t)path->tails.count;
  path->holders = sets_of_pairs(pool, holders, literals, starts);
  const Sets by_literal = sets_of_pairs(scratch, occurrences, literals, starts);
  name_tails(pool, path, &by_literal);
  pool_close(scratch);
  return path;
}
