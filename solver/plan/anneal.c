/* Simulated annealing of a contraction tree. A move rotates two neighbouring merges, and is accepted by the Metropolis
 * rule. A tensor's legs are a bit set here. To keep those sets short, a large tree is annealed in regions around its
 * costliest merges, each with its own numbering of the indices. */
#include "common/random.h"
#include "solver/algebra/simd.h"
#include "solver/plan/plan.h"

#include <string.h>

enum {
  REGION_INDICES = 768, /* a region stops growing here, at 12 words for each bit set */
  NEGLIGIBLE_BITS = 7   /* a merge over 2^7 times cheaper than the costliest starts no region */
};

/* Inverse temperatures, in sixteenths for each doubling of cost. */
enum { HOT = 24, WARM = 80, COLD = 200 };

/* A merge within a region: its children, the indices that they have between them, and the legs of the result. */
typedef struct {
  uint32_t of[2];
  uint16_t span, rank;
} RegionMerge;

/* A connected part of the tree. Its first `merge_count` nodes are its merges, and the rest are their other children. */
typedef struct {
  Words nodes; /* their numbers in the tree */
  uint32_t merge_count, words;
  RegionMerge *merges;
  uint64_t *legs;
  Random random;
} Region;

static inline double power_of_two(uint32_t exponent) {
  const uint64_t bits = (uint64_t)(1023 + exponent) << 52;
  double power = 0;
  memcpy(&power, &bits, sizeof power);
  return power;
}

/* About 2^16 log2(x) plus a constant, linear between powers of two. Unlike libm's, it is the same on every machine. */
static inline int64_t rough_log(double x) {
  int64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  return bits >> 36;
}

static inline double pair_cost(uint32_t lower_span, uint32_t lower_rank, uint32_t upper_span) {
  return power_of_two(lower_span) + ENTRY_COST * power_of_two(lower_rank) + power_of_two(upper_span);
}

/* Tries to turn ((a, b), c) into ((c, b), a). */
KERNEL void rotate(Region *region, uint32_t top, int64_t beta, uint32_t words) {
  const uint64_t random_bits = random_next(&region->random);
  RegionMerge *upper = &region->merges[top];
  const uint32_t side = (random_bits & 1) ^ (upper->of[random_bits & 1] >= region->merge_count),
                 middle = upper->of[side];
  if (middle >= region->merge_count) return;
  RegionMerge *lower = &region->merges[middle];
  const uint32_t pick = random_bits >> 1 & 1, a = lower->of[pick], b = lower->of[!pick], c = upper->of[!side];
  const uint64_t *legs = region->legs, *of_a = legs + (size_t)a * words, *of_b = legs + (size_t)b * words,
                 *of_c = legs + (size_t)c * words, *of_top = legs + (size_t)top * words;
  uint32_t span = 0, rank = 0, upper_span = 0;
  for (uint32_t w = 0; w < words; w++) {
    const uint64_t both = of_b[w] | of_c[w], needed = of_a[w] | of_top[w];
    span += (uint32_t)__builtin_popcountll(both);
    rank += (uint32_t)__builtin_popcountll(both & needed);
    upper_span += (uint32_t)__builtin_popcountll(needed);
  }
  const int64_t rise =
      rough_log(pair_cost(span, rank, upper_span)) - rough_log(pair_cost(lower->span, lower->rank, upper->span));
  const int64_t threshold = rough_log(0x1p32) - rough_log((double)(int64_t)(random_bits >> 32) + 1);
  if (rise * beta > 16 * threshold) return;
  for (uint32_t w = 0; w < words; w++)
    region->legs[(size_t)middle * words + w] = (of_b[w] | of_c[w]) & (of_a[w] | of_top[w]);
  lower->of[pick] = c;
  upper->of[!side] = a;
  lower->span = (uint16_t)span;
  lower->rank = (uint16_t)rank;
  upper->span = (uint16_t)upper_span;
}

/* Tries one rotation at each merge. */
KERNEL void try_rotations(Region *region, int64_t beta) {
  Region local = *region;
  for (uint32_t top = 0; top < local.merge_count; top++) rotate(&local, top, beta, local.words);
  region->random = local.random;
}

static void round_portable(Region *region, int64_t beta) { try_rotations(region, beta); }
TARGET_AVX2 static void round_avx2(Region *region, int64_t beta) { try_rotations(region, beta); }

static double region_cost(const Region *region) {
  double cost = 0;
  for (uint32_t j = 0; j < region->merge_count; j++)
    cost += power_of_two(region->merges[j].span) + ENTRY_COST * power_of_two(region->merges[j].rank);
  return cost;
}

typedef struct {
  Pool *pool;
  Tree *tree;
  const Shape *shape;
  uint32_t *parents, *locals; /* by node */
  bool *taken;                /* by merge */
  uint32_t *bits, *stamps;    /* by index: its bit in the region that `stamps` names */
  VECTOR(Region) regions;
} RegionBuilder;

/* Gives bits to a node's legs, and returns how many were new. */
static uint32_t number_legs(RegionBuilder *builder, uint32_t node, uint32_t stamp, uint32_t used) {
  const Set legs = sets_get(&builder->shape->legs, node);
  uint32_t added = 0;
  for (uint32_t i = 0; i < legs.count; i++) {
    if (builder->stamps[legs.at[i]] == stamp) continue;
    builder->stamps[legs.at[i]] = stamp;
    builder->bits[legs.at[i]] = used + added++;
  }
  return added;
}

static void fill_region(RegionBuilder *builder, Region *region) {
  const Tree *tree = builder->tree;
  region->merge_count = (uint32_t)region->nodes.count;
  region->merges = NEW_RAW(builder->pool, RegionMerge, region->merge_count);
  for (uint32_t j = 0; j < region->merge_count; j++) builder->locals[region->nodes.at[j]] = j;
  for (uint32_t j = 0; j < region->merge_count; j++) {
    const uint32_t node = region->nodes.at[j], merge = node - tree->leaf_count;
    region->merges[j].span = builder->shape->spans[merge];
    region->merges[j].rank = (uint16_t)sets_get(&builder->shape->legs, node).count;
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = tree->merges[merge].of[side], local = builder->locals[child];
      const bool is_inside = local < region->merge_count && region->nodes.at[local] == child;
      region->merges[j].of[side] = is_inside ? local : (uint32_t)region->nodes.count;
      if (!is_inside) PUSH(builder->pool, region->nodes, child);
    }
  }
  region->legs = NEW(builder->pool, uint64_t, region->nodes.count * region->words);
  for (size_t n = 0; n < region->nodes.count; n++) {
    const Set legs = sets_get(&builder->shape->legs, region->nodes.at[n]);
    for (uint32_t i = 0; i < legs.count; i++)
      region->legs[n * region->words + builder->bits[legs.at[i]] / 64] |= UINT64_C(1) << builder->bits[legs.at[i]] % 64;
  }
}

/* A heap key that puts costlier merges first. */
static uint64_t costliest_first(const RegionBuilder *builder, uint32_t node) {
  return key_of(WIDEST_TREE - builder->shape->spans[node - builder->tree->leaf_count], node);
}

static void grow_region(RegionBuilder *builder, uint32_t seed) {
  const uint32_t leaves = builder->tree->leaf_count, stamp = (uint32_t)builder->regions.count + 1;
  Region region = {0};
  Keys border = {0};
  uint32_t used = 0;
  keys_heap_push(builder->pool, &border, costliest_first(builder, seed));
  while (border.count) {
    const uint32_t node = (uint32_t)keys_heap_pop(&border);
    const Merge merge = builder->tree->merges[node - leaves];
    if (used >= REGION_INDICES) break;
    builder->taken[node - leaves] = true;
    PUSH(builder->pool, region.nodes, node);
    const uint32_t around[] = {merge.of[0], merge.of[1], builder->parents[node]};
    for (uint32_t i = 0; i < 3; i++) {
      if (i < 2) used += number_legs(builder, around[i], stamp, used);
      if (around[i] >= leaves && !builder->taken[around[i] - leaves])
        keys_heap_push(builder->pool, &border, costliest_first(builder, around[i]));
    }
  }
  pool_free(border.at);
  region.words = (used + 63) / 64;
  fill_region(builder, &region);
  PUSH(builder->pool, builder->regions, region);
}

static void cut_regions(RegionBuilder *builder) {
  const Tree *tree = builder->tree;
  const uint32_t merges = tree->leaf_count - 1;
  uint32_t widest = 0;
  for (uint32_t m = 0; m < merges; m++) {
    builder->parents[tree->merges[m].of[0]] = builder->parents[tree->merges[m].of[1]] = tree->leaf_count + m;
    widest = MAX(widest, builder->shape->spans[m]);
  }
  for (uint32_t below = 0; below <= NEGLIGIBLE_BITS; below++)
    for (uint32_t m = 0; m < merges; m++) {
      if (builder->taken[m] || builder->shape->spans[m] + below != widest) continue;
      pool_poll(builder->pool);
      grow_region(builder, tree->leaf_count + m);
    }
}

/* Cools the region round by round, and writes the best tree that it sees in the second half back into `tree`. */
static void anneal_region(Pool *pool, Tree *tree, Region *region, uint64_t rounds, bool from_hot) {
  void (*const run)(Region *, int64_t) = simd_best() < SIMD_AVX2 ? round_portable : round_avx2;
  const uint64_t first = from_hot ? HOT : WARM;
  double best = region_cost(region);
  for (uint64_t s = 1; s <= rounds; s++) {
    if (s % 16 == 0) pool_poll(pool);
    run(region, (int64_t)(s + 2 > rounds ? 8 * (uint64_t)COLD : first + (COLD - first) * s / rounds));
    if (s < rounds && (s % 16 || 2 * s < rounds)) continue;
    const double cost = region_cost(region);
    if (cost >= best) continue;
    best = cost;
    for (uint32_t j = 0; j < region->merge_count; j++)
      tree->merges[region->nodes.at[j] - tree->leaf_count] =
          (Merge){{region->nodes.at[region->merges[j].of[0]], region->nodes.at[region->merges[j].of[1]]}};
  }
}

void anneal_tree(Pool *pool, Tree *tree, const Shape *shape, AnnealOptions options, bool from_hot) {
  Pool *scratch = pool_open(pool);
  RegionBuilder builder = {.pool = scratch,
                           .tree = tree,
                           .shape = shape,
                           .parents = NEW(scratch, uint32_t, tree_node_count(tree)),
                           .locals = NEW(scratch, uint32_t, tree_node_count(tree)),
                           .taken = NEW(scratch, bool, tree->leaf_count),
                           .bits = NEW(scratch, uint32_t, shape->legs.index_count),
                           .stamps = NEW(scratch, uint32_t, shape->legs.index_count)};
  cut_regions(&builder);
  uint64_t merge_count = 1;
  EACH (region, builder.regions) merge_count += region->merge_count;
  EACH (region, builder.regions) {
    region->random.state = scramble(options.seed++);
    anneal_region(scratch, tree, region, options.moves / merge_count, from_hot);
  }
  tree_arrange(scratch, tree);
  pool_close(scratch);
}
