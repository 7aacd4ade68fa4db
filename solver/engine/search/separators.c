#include "solver/engine/search/separators.h"

#include "solver/plan/contraction_tree.h"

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

Separators separators_create(Pool *pool, const Network *network, const uint32_t *order) {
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
