/* Builds contraction trees from elimination orders, renumbers them, and measures their tensors and costs. */
#include "solver/plan/contraction_tree.h"

#include "common/union_find.h"

#include <assert.h>
#include <math.h>

typedef struct {
  Tree tree;
  uint32_t nodes;
  uint32_t *parents, *sizes; /* by node: a union-find forest of the merges so far, and its leaves */
  Keys bucket;
} TreeBuilder;

/* Merges the bucket's two subtrees with the fewest leaves, until one is left. */
static void merge_bucket(Pool *pool, TreeBuilder *builder) {
  while (builder->bucket.count > 1) {
    const uint32_t a = (uint32_t)keys_heap_pop(&builder->bucket), b = (uint32_t)keys_heap_pop(&builder->bucket);
    const uint32_t node = builder->nodes++;
    builder->tree.merges[node - builder->tree.leaf_count] = (Merge){{b, a}};
    builder->parents[a] = builder->parents[b] = node;
    builder->sizes[node] = builder->sizes[a] + builder->sizes[b];
    keys_heap_push(pool, &builder->bucket, key_of(builder->sizes[node], node));
  }
  builder->bucket.count = 0;
}

Tree tree_of_order(Pool *pool, const Sets *leaves, const uint32_t *order) {
  const uint32_t count = sets_count(leaves);
  assert(count);
  TreeBuilder builder = {.tree = {count, NEW_RAW(pool, Merge, count)}, .nodes = count};
  Pool *scratch = pool_open(pool);
  const Sets holders = sets_transpose(scratch, leaves);
  uint32_t *stamps = NEW(scratch, uint32_t, 2 * (size_t)count);
  builder.parents = union_find_create(scratch, 2 * count);
  builder.sizes = NEW_RAW(scratch, uint32_t, 2 * (size_t)count);
  for (uint32_t leaf = 0; leaf < count; leaf++) builder.sizes[leaf] = 1;
  for (uint32_t place = 0; place < leaves->index_count; place++) {
    const Set held = sets_get(&holders, order[place]);
    if (place % 1024 == 1023) pool_poll(pool);
    for (uint32_t h = 0; h < held.count; h++) {
      const uint32_t node = union_find_root(builder.parents, held.at[h]);
      if (stamps[node] != place + 1) keys_heap_push(scratch, &builder.bucket, key_of(builder.sizes[node], node));
      stamps[node] = place + 1;
    }
    merge_bucket(scratch, &builder);
  }
  for (uint32_t node = 0; node < builder.nodes; node++)
    if (builder.parents[node] == node) keys_heap_push(scratch, &builder.bucket, key_of(builder.sizes[node], node));
  merge_bucket(scratch, &builder);
  tree_arrange(scratch, &builder.tree);
  pool_close(scratch);
  return builder.tree;
}

Tree tree_copy(Pool *pool, const Tree *tree) {
  return (Tree){tree->leaf_count, COPY(pool, Merge, tree->merges, tree->leaf_count - 1)};
}

void tree_arrange(Pool *pool, Tree *tree) {
  const uint32_t leaves = tree->leaf_count, merges = leaves - 1;
  if (!merges) return;
  Merge *old = COPY(pool, Merge, tree->merges, merges);
  uint32_t *downward = NEW(pool, uint32_t, 3 * (size_t)merges), *sizes = downward + merges, *numbers = sizes + merges;
  downward[0] = numbers[merges - 1] = merges - 1;
  for (uint32_t i = 0, found = 1; i < found; i++)
    for (uint32_t side = 0; side < 2; side++)
      if (old[downward[i]].of[side] >= leaves) downward[found++] = old[downward[i]].of[side] - leaves;
  for (uint32_t i = merges; i--;) {
    uint32_t *of = old[downward[i]].of;
    const uint32_t first = of[0] < leaves ? 0 : sizes[of[0] - leaves];
    const uint32_t second = of[1] < leaves ? 0 : sizes[of[1] - leaves];
    sizes[downward[i]] = first + second + 1;
    if (second > first) old[downward[i]] = (Merge){{of[1], of[0]}};
  }
  for (uint32_t i = 0; i < merges; i++) {
    Merge merge = old[downward[i]];
    uint32_t next = numbers[downward[i]] - 1;
    for (uint32_t side = 2; side--;) {
      if (merge.of[side] < leaves) continue;
      const uint32_t child = merge.of[side] - leaves;
      numbers[child] = next;
      merge.of[side] = leaves + next;
      next -= sizes[child];
    }
    tree->merges[numbers[downward[i]]] = merge;
  }
  pool_free(downward);
  pool_free(old);
}

Tree tree_with_leaves(Pool *pool, const Tree *tree, Words hosts) {
  const uint32_t old = tree->leaf_count, added = (uint32_t)hosts.count, leaves = old + added;
  Tree grown = {leaves, NEW_RAW(pool, Merge, leaves)};
  uint32_t *nodes = NEW_RAW(pool, uint32_t, tree_node_count(tree)); /* what has become of each old one */
  for (uint32_t node = 0; node < tree_node_count(tree); node++) nodes[node] = node < old ? node : node + 2 * added;
  for (uint32_t k = 0; k < added; k++) {
    grown.merges[k] = (Merge){{nodes[hosts.at[k]], old + k}};
    nodes[hosts.at[k]] = leaves + k;
  }
  for (uint32_t m = 0; m + 1 < old; m++)
    grown.merges[added + m] = (Merge){{nodes[tree->merges[m].of[0]], nodes[tree->merges[m].of[1]]}};
  pool_free(nodes);
  tree_arrange(pool, &grown);
  return grown;
}

Tree tree_balanced(Pool *pool, const Tree *tree) {
  const uint32_t leaves = tree->leaf_count;
  Tree balanced = {leaves, NEW_RAW(pool, Merge, leaves)};
  uint32_t *row = NEW_RAW(pool, uint32_t, leaves), count = 0, made = 0;
  for (const Merge *merge = tree->merges; merge + 1 < tree->merges + leaves; merge++)
    for (uint32_t side = 0; side < 2; side++)
      if (merge->of[side] < leaves) row[count++] = merge->of[side];
  for (; count > 1; count = (count + 1) / 2)
    for (uint32_t i = 0; i < count; i += 2) {
      if (i + 1 < count) balanced.merges[made] = (Merge){{row[i], row[i + 1]}};
      row[i / 2] = i + 1 < count ? leaves + made++ : row[i];
    }
  pool_free(row);
  tree_arrange(pool, &balanced);
  return balanced;
}

bool tree_is_sound(Pool *pool, const Tree *tree) {
  bool *used = NEW(pool, bool, tree_node_count(tree));
  for (uint32_t m = 0; m + 1 < tree->leaf_count; m++)
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = tree->merges[m].of[side];
      if (child >= tree->leaf_count + m || used[child]) return false;
      used[child] = true;
    }
  return true;
}

/* An index is summed over by the last merge that has it as a leg of a child. */
uint32_t *shape_summing_merges(Pool *pool, const Shape *shape, const Tree *tree) {
  uint32_t *merges = NEW(pool, uint32_t, shape->legs.index_count);
  for (uint32_t m = 0; m + 1 < tree->leaf_count; m++)
    for (uint32_t side = 0; side < 2; side++) {
      const Set legs = sets_get(&shape->legs, tree->merges[m].of[side]);
      for (uint32_t i = 0; i < legs.count; i++) merges[legs.at[i]] = m;
    }
  return merges;
}

uint32_t *tree_order(Pool *pool, const Sets *leaves, const Tree *tree) {
  Pool *scratch = pool_open(pool);
  const Shape shape = tree_shape(scratch, leaves, tree, (Words){0});
  const uint32_t *merges = shape_summing_merges(scratch, &shape, tree);
  uint32_t *order = NEW_RAW(pool, uint32_t, leaves->index_count);
  uint64_t *keys = NEW_RAW(scratch, uint64_t, leaves->index_count);
  for (uint32_t i = 0; i < leaves->index_count; i++) keys[i] = key_of(merges[i], i);
  keys_sort(keys, leaves->index_count);
  for (uint32_t i = 0; i < leaves->index_count; i++) order[i] = (uint32_t)keys[i];
  pool_close(scratch);
  return order;
}

double shape_merge_cost(const Shape *shape, const Tree *tree, uint32_t merge) {
  return ldexp(1, shape->spans[merge]) + ldexp(ENTRY_COST, (int)sets_get(&shape->legs, tree->leaf_count + merge).count);
}

/* Appends the legs of a merge's result, and returns its span. `held` says, beside each leg, how many of the index's
 * leaves lie below the node; an index is summed over once that is all of them. */
static uint32_t merge_legs(Sets *legs, uint32_t *held, const uint32_t *totals, Merge merge) {
  const uint32_t *const all = legs->members.at;
  uint32_t i = (uint32_t)(sets_get(legs, merge.of[0]).at - all), j = (uint32_t)(sets_get(legs, merge.of[1]).at - all);
  const uint32_t i_end = legs->ends.at[merge.of[0]], j_end = legs->ends.at[merge.of[1]];
  uint32_t span = 0;
  size_t count = legs->members.count;
  for (; i < i_end || j < j_end; span++) {
    const uint32_t a = i < i_end ? all[i] : NONE, b = j < j_end ? all[j] : NONE, index = MIN(a, b);
    held[count] = (a == index ? held[i++] : 0) + (b == index ? held[j++] : 0);
    legs->members.at[count] = index;
    count += held[count] < totals[index];
  }
  legs->ends.at[legs->ends.count++] = (uint32_t)(legs->members.count = count);
  return span;
}

Shape tree_shape(Pool *pool, const Sets *leaves, const Tree *tree, Words sliced) {
  Shape shape = {.legs.index_count = leaves->index_count, .spans = NEW_RAW(pool, uint8_t, tree->leaf_count)};
  Sets *legs = &shape.legs;
  uint32_t *totals = NEW(pool, uint32_t, leaves->index_count);
  Words held = {0};
  RESERVE(pool, legs->members, 3 * leaves->members.count);
  RESERVE(pool, held, legs->members.room);
  RESERVE(pool, legs->ends, tree_node_count(tree));
  EACH (index, leaves->members) totals[*index]++;
  EACH (index, sliced) totals[*index] = 0;
  for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
    const Set set = sets_get(leaves, leaf);
    for (uint32_t i = 0; i < set.count; i++) {
      held.at[legs->members.count] = 1;
      if (totals[set.at[i]]) legs->members.at[legs->members.count++] = set.at[i];
    }
    legs->ends.at[legs->ends.count++] = (uint32_t)legs->members.count;
  }
  for (uint32_t m = 0; m + 1 < tree->leaf_count && shape.cost < INFINITY; m++) {
    if (m % 4096 == 4095) pool_poll(pool);
    RESERVE(pool, legs->members, legs->members.count + 2 * (size_t)WIDEST_TREE);
    RESERVE(pool, held, legs->members.room);
    const uint32_t span = merge_legs(legs, held.at, totals, tree->merges[m]);
    const uint32_t rank = sets_get(legs, tree->leaf_count + m).count;
    shape.spans[m] = (uint8_t)span;
    shape.width = MAX(shape.width, rank);
    shape.entries += ldexp(1, (int)rank);
    shape.cost += span > WIDEST_TREE || legs->members.count > NONE / 2 ? INFINITY : shape_merge_cost(&shape, tree, m);
  }
  pool_free(totals);
  pool_free(held.at);
  return shape;
}

double *shape_work(Pool *pool, const Shape *shape, const Tree *tree) {
  double *work = NEW(pool, double, shape->legs.index_count);
  uint32_t *stamps = NEW(pool, uint32_t, shape->legs.index_count);
  for (uint32_t m = 0; m + 1 < tree->leaf_count; m++) {
    const double cost = shape_merge_cost(shape, tree, m);
    for (uint32_t side = 0; side < 2; side++) {
      const Set legs = sets_get(&shape->legs, tree->merges[m].of[side]);
      for (uint32_t i = 0; i < legs.count; i++) {
        work[legs.at[i]] += stamps[legs.at[i]] == m + 1 ? 0 : cost;
        stamps[legs.at[i]] = m + 1;
      }
    }
  }
  for (uint32_t i = 0; i < shape->legs.index_count; i++) work[i] /= shape->cost;
  pool_free(stamps);
  return work;
}
