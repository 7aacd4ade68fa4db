#include "solver/engine/search/occurrences.h"

/* `sets` is given up. Its members are ascending, and may repeat. */
static BitSets compress(Pool *pool, Sets sets) {
  const uint32_t count = sets_count(&sets);
  BitSets result = {NEW_RAW(pool, Chunk, sets.members.count), NEW(pool, uint32_t, (size_t)count + 1)};
  uint32_t used = 0;
  for (uint32_t s = 0; s < count; s++) {
    const Set set = sets_get(&sets, s);
    for (uint32_t i = 0; i < set.count; i++) {
      if (!i || set.at[i] / 64 != set.at[i - 1] / 64) result.chunks[used++] = (Chunk){0, set.at[i] / 64};
      result.chunks[used - 1].bits |= UINT64_C(1) << set.at[i] % 64;
    }
    result.starts[s + 1] = used;
  }
  result.chunks = pool_resize(pool, result.chunks, used, sizeof(Chunk));
  pool_free(sets.members.at);
  pool_free(sets.ends.at);
  return result;
}

/* Long clauses go first, in the order of their lowest variables, and literals are ascending. */
static void renumber(Pool *pool, const Network *network, Occurrences *lists) {
  const uint32_t count = network_clause_count(network);
  Network *own = &lists->network;
  *own = network_create(pool, network->variable_count);
  own->weights = network->weights ? NEW(pool, const Value *, network->variable_count) : NULL;
  for (uint32_t i = 0; i < network->variable_count; i++) {
    own->roles[i] = network->roles[lists->origin[i]];
    if (own->weights) own->weights[i] = network->weights[lists->origin[i]];
  }
  uint64_t *keys = NEW_RAW(pool, uint64_t, count);
  for (uint32_t c = 0; c < count; c++) {
    const Clause clause = network_clause(network, c);
    uint32_t lowest = NONE;
    for (uint32_t i = 0; clause.count > 2 && i < clause.count; i++)
      lowest = MIN(lowest, lists->places[literal_variable(clause.at[i])]);
    keys[c] = key_of(lowest, c);
    lists->long_count += clause.count > 2;
  }
  keys_sort(keys, count);
  RESERVE(pool, own->literals, network->literals.count);
  RESERVE(pool, own->ends, count);
  for (uint32_t c = 0; c < count; c++)
    network_add_renumbered(pool, own, network_clause(network, (uint32_t)keys[c]), lists->places);
  pool_free(keys);
}

static void list_binaries(Pool *pool, Occurrences *lists) {
  const uint32_t variables = lists->network.variable_count;
  Keys edges = {0}, pairs = {0}, arrows = {0};
  for (uint32_t c = lists->long_count; c < network_clause_count(&lists->network); c++) {
    const Clause clause = network_clause(&lists->network, c);
    if (clause.count < 2) continue;
    for (size_t side = 0; side < 2; side++) {
      PUSH(pool, edges, key_of(literal_variable(clause.at[side]), literal_variable(clause.at[!side])));
      PUSH(pool, arrows, key_of(clause.at[side], clause.at[!side]));
      lists->degrees[literal_variable(clause.at[side])]++;
    }
    PUSH(pool, pairs, key_of(clause.at[0], clause.at[1]));
  }
  lists->neighbours = compress(pool, sets_of_pairs(pool, edges, variables, variables));
  lists->binaries = sets_of_pairs(pool, arrows, 2 * variables, 2 * variables);
  lists->partners = sets_of_pairs(pool, pairs, 2 * variables, 2 * variables);
}

static void list_clauses(Pool *pool, Occurrences *lists) {
  const Network *network = &lists->network;
  const uint32_t count = lists->long_count, total = count ? network->ends.at[count - 1] : 0;
  Sets sets = {2 * network->variable_count,
               {COPY(pool, uint32_t, network->literals.at, total), total, total},
               {COPY(pool, uint32_t, network->ends.at, count), count, count}};
  lists->satisfied = compress(pool, sets_transpose(pool, &sets));
  sets.index_count = network->variable_count;
  EACH (member, sets.members) lists->degrees[ *member = literal_variable(*member)]++;
  lists->holders = compress(pool, sets_transpose(pool, &sets));
  lists->members = compress(pool, sets);
}

/* The narrower the network is for its size, the more its separators count against frequencies and conflicts. */
static void prioritise(Occurrences *lists, const Separators *separators, const Parameters *parameters) {
  const double count = lists->network.variable_count, slenderness = count / (separators->width + 1);
  const double weight = fmin(parameters->branching_separator_weight * exp(fmin(slenderness, 20)) / count, 1e7);
  for (uint32_t i = 0; i < lists->network.variable_count; i++)
    lists->priorities[i] =
        (float)(weight * (separators->deepest - separators->depths[lists->origin[i]]) / (separators->deepest + 1));
}

Occurrences occurrences_create(Pool *pool, const Network *network, const uint32_t *order,
                               const Parameters *parameters) {
  const uint32_t count = network->variable_count;
  const Separators separators = separators_create(pool, network, order);
  Occurrences lists = {.origin = separators.order,
                       .places = order_places(pool, separators.order, count),
                       .projected = NEW(pool, uint64_t, bit_words(count)),
                       .existential = NEW(pool, uint64_t, bit_words(count)),
                       .weighted = NEW(pool, uint64_t, bit_words(count)),
                       .priorities = NEW_RAW(pool, float, count),
                       .degrees = NEW(pool, uint32_t, count)};
  renumber(pool, network, &lists);
  lists.totals = network_weight_sums(pool, &lists.network);
  pool_poll(pool);
  list_binaries(pool, &lists);
  list_clauses(pool, &lists);
  prioritise(&lists, &separators, parameters);
  for (uint32_t i = 0; i < count; i++) {
    if (lists.network.roles[i] == ROLE_PROJECTED) bit_set(lists.projected, i);
    if (lists.network.roles[i] == ROLE_EXISTENTIAL) bit_set(lists.existential, i);
    if (network_weight(&lists.network, literal_of(i, false))) bit_set(lists.weighted, i);
  }
  pool_free(separators.depths);
  return lists;
}
