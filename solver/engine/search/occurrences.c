#include "solver/engine/search/occurrences.h"

#include "solver/plan/contraction_tree.h"
#include "solver/plan/order.h"

/* What an elimination order tells the search: variables near the middle of its tree split the network best. */
typedef struct {
  uint32_t *order;  /* no wider than the given one; it ends in the middle, and each subtree is a run */
  uint32_t *depths; /* by variable: how many separators come before its own */
  uint32_t width, deepest;
} Separators;

enum { MEASURING_STEPS = 30000000 };

static uint32_t *subtree_sizes(Pool *pool, const uint32_t *parents, const uint32_t *order, uint32_t count) {
  uint32_t *sizes = NEW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) {
    sizes[order[i]]++;
    if (parents[order[i]] != NONE) sizes[parents[order[i]]] += sizes[order[i]];
  }
  return sizes;
}

/* Turns round the path from the tree's centroid to its root. A variable on that path is in the bags from the first
 * place where a neighbour of its hangs, so the variables go in falling order of that place. */
static uint32_t *reroot(Pool *pool, const Sets *sets, const uint32_t *order) {
  const uint32_t count = sets->index_count, *parents = order_measure(pool, sets, order, 0).parents;
  const uint32_t *sizes = subtree_sizes(pool, parents, order, count);
  uint32_t *hangs = NEW(pool, uint32_t, count), *firsts = NEW_RAW(pool, uint32_t, count), length = 0;
  for (uint32_t i = 0; i < count; i++) {
    const bool is_on_path = 2 * (uint64_t)sizes[order[i]] > count;
    firsts[order[i]] = is_on_path ? hangs[order[i]] = length++ : NONE;
  }
  for (uint32_t i = count; i--;)
    if (firsts[order[i]] == NONE && parents[order[i]] != NONE) hangs[order[i]] = hangs[parents[order[i]]];
  for (uint32_t s = 0; s < sets_count(sets); s++) {
    const Set set = sets_get(sets, s);
    uint32_t lowest = NONE;
    for (uint32_t i = 0; i < set.count; i++) lowest = MIN(lowest, hangs[set.at[i]]);
    for (uint32_t i = 0; i < set.count; i++)
      if (firsts[set.at[i]] != NONE) firsts[set.at[i]] = MIN(firsts[set.at[i]], lowest);
  }
  uint64_t *keys = NEW_RAW(pool, uint64_t, count);
  for (uint32_t i = 0; i < count; i++) keys[i] = key_of(NONE - firsts[order[i]], i);
  keys_sort(keys, count);
  uint32_t *rerooted = NEW_RAW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) rerooted[i] = order[(uint32_t)keys[i]];
  return rerooted;
}

/* Down a long and narrow tree, a search would peel off one variable at a time, and each branch would list all the rest.
 * An order that halves the network again and again is up to twice as wide, but only logarithmically deep. */
static const uint32_t *balance(Pool *pool, const Sets *sets, const uint32_t *order) {
  enum { WIDEST = 6, LEAST_DEPTH = 256 };
  if (sets->index_count < LEAST_DEPTH) return order;
  const Elimination given = order_measure(pool, sets, order, MEASURING_STEPS);
  uint32_t *depths = NEW(pool, uint32_t, sets->index_count), deepest = 0;
  for (uint32_t i = sets->index_count; i--;)
    if (given.parents[order[i]] != NONE)
      depths[order[i]] = depths[given.parents[order[i]]] + 1, deepest = MAX(deepest, depths[order[i]]);
  if (given.width > WIDEST || deepest < (uint32_t)LEAST_DEPTH << given.width) return order;
  const Tree deep = tree_of_order(pool, sets, order), tree = tree_balanced(pool, &deep);
  const uint32_t *balanced = tree_order(pool, sets, &tree);
  return order_measure(pool, sets, balanced, MEASURING_STEPS).width <= 3 * given.width + 2 ? balanced : order;
}

static Separators separators_create(Pool *pool, const Network *network, const uint32_t *order) {
  const uint32_t count = network->variable_count;
  Separators separators = {.order = NEW_RAW(pool, uint32_t, count), .depths = NEW(pool, uint32_t, count)};
  Pool *scratch = pool_open(pool);
  const Sets sets = sets_of_clauses(scratch, network);
  order = reroot(scratch, &sets, balance(scratch, &sets, order));
  const Elimination tree = order_measure(scratch, &sets, order, MEASURING_STEPS);
  const uint32_t *sizes = subtree_sizes(scratch, tree.parents, order, count);
  /* Each variable's subtree takes the places just below it. */
  uint32_t *ends = NEW_RAW(scratch, uint32_t, count), end = count;
  for (uint32_t i = count; i--;) {
    const uint32_t v = order[i], parent = tree.parents[v];
    uint32_t *room = parent == NONE ? &end : &ends[parent];
    separators.order[ends[v] = *room - 1] = v;
    *room -= sizes[v];
    if (parent == NONE) continue;
    const bool shares_bag = sizes[parent] == sizes[v] + 1 && tree.sizes[v] == tree.sizes[parent] + 1;
    separators.depths[v] = separators.depths[parent] + !shares_bag;
    separators.deepest = MAX(separators.deepest, separators.depths[v]);
  }
  separators.width = tree.width;
  pool_close(scratch);
  return separators;
}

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
static void prioritise(Occurrences *lists, const Separators *separators) {
  const double count = lists->network.variable_count, slenderness = count / (separators->width + 1);
  const double weight = fmin(100 * exp(fmin(slenderness, 20)) / count, 1e7);
  for (uint32_t i = 0; i < lists->network.variable_count; i++)
    lists->priorities[i] =
        (float)(weight * (separators->deepest - separators->depths[lists->origin[i]]) / (separators->deepest + 1));
}

Occurrences occurrences_create(Pool *pool, const Network *network, const uint32_t *order) {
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
  prioritise(&lists, &separators);
  for (uint32_t i = 0; i < count; i++) {
    if (lists.network.roles[i] == ROLE_PROJECTED) bit_set(lists.projected, i);
    if (lists.network.roles[i] == ROLE_EXISTENTIAL) bit_set(lists.existential, i);
    if (network_weight(&lists.network, literal_of(i, false))) bit_set(lists.weighted, i);
  }
  pool_free(separators.depths);
  return lists;
}
