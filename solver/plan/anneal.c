/* Tensors are bit sets here. To keep those short, a large tree is annealed in regions around its dearest merges, each
 * with its own numbering of the indices. */
#include "solver/plan/anneal.h"

#include "common/random.h"
#include "solver/algebra/simd.h"

#include <string.h>

enum { REGION_INDICES = 768, NEGLIGIBLE_BITS = 7 };

/* Inverse temperatures, in sixteenths for each doubling of cost. */
enum { HOT = 24, WARM = 80, COLD = 200 };

typedef struct {
  uint32_t of[2];
  uint16_t span, rank;
} Joint;

/* Its nodes are its merges, the first `joint_count`, and then the tensors that hang below them. */
typedef struct {
  Words nodes; /* their numbers in the tree */
  uint32_t joint_count, words;
  Joint *joints;
  uint64_t *legs;
  Random random;
} Region;

static inline double power_of_two(uint32_t exponent) {
  const uint64_t bits = (uint64_t)(1023 + exponent) << 52;
  double power = 0;
  memcpy(&power, &bits, sizeof power);
  return power;
}

/* 2^16 log2(x) and a constant, linear between powers of two: unlike libm's, it is the same on every machine. */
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
  const uint64_t dice = random_next(&region->random);
  Joint *upper = &region->joints[top];
  const uint32_t side = (dice & 1) ^ (upper->of[dice & 1] >= region->joint_count), middle = upper->of[side];
  if (middle >= region->joint_count) return;
  Joint *lower = &region->joints[middle];
  const uint32_t pick = dice >> 1 & 1, a = lower->of[pick], b = lower->of[!pick], c = upper->of[!side];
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
  const int64_t luck = rough_log(0x1p32) - rough_log((double)(int64_t)(dice >> 32) + 1);
  if (rise * beta > 16 * luck) return;
  for (uint32_t w = 0; w < words; w++)
    region->legs[(size_t)middle * words + w] = (of_b[w] | of_c[w]) & (of_a[w] | of_top[w]);
  lower->of[pick] = c;
  upper->of[!side] = a;
  lower->span = (uint16_t)span;
  lower->rank = (uint16_t)rank;
  upper->span = (uint16_t)upper_span;
}

KERNEL void sweep(Region *region, int64_t beta) {
  Region local = *region;
  for (uint32_t top = 0; top < local.joint_count; top++) rotate(&local, top, beta, local.words);
  region->random = local.random;
}

static void sweep_portable(Region *region, int64_t beta) { sweep(region, beta); }
TARGET_AVX2 static void sweep_avx2(Region *region, int64_t beta) { sweep(region, beta); }

static double region_cost(const Region *region) {
  double cost = 0;
  for (uint32_t j = 0; j < region->joint_count; j++)
    cost += power_of_two(region->joints[j].span) + ENTRY_COST * power_of_two(region->joints[j].rank);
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
} Cutter;

/* Gives bits to a node's legs, and returns how many were new. */
static uint32_t number_legs(Cutter *cutter, uint32_t node, uint32_t stamp, uint32_t used) {
  const Set legs = sets_get(&cutter->shape->legs, node);
  uint32_t added = 0;
  for (uint32_t i = 0; i < legs.count; i++) {
    if (cutter->stamps[legs.at[i]] == stamp) continue;
    cutter->stamps[legs.at[i]] = stamp;
    cutter->bits[legs.at[i]] = used + added++;
  }
  return added;
}

static void fill_region(Cutter *cutter, Region *region) {
  const Tree *tree = cutter->tree;
  region->joint_count = (uint32_t)region->nodes.count;
  region->joints = NEW_RAW(cutter->pool, Joint, region->joint_count);
  for (uint32_t j = 0; j < region->joint_count; j++) cutter->locals[region->nodes.at[j]] = j;
  for (uint32_t j = 0; j < region->joint_count; j++) {
    const uint32_t node = region->nodes.at[j], merge = node - tree->leaf_count;
    region->joints[j].span = cutter->shape->spans[merge];
    region->joints[j].rank = (uint16_t)sets_get(&cutter->shape->legs, node).count;
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = tree->merges[merge].of[side], local = cutter->locals[child];
      const bool is_joint = local < region->joint_count && region->nodes.at[local] == child;
      region->joints[j].of[side] = is_joint ? local : (uint32_t)region->nodes.count;
      if (!is_joint) PUSH(cutter->pool, region->nodes, child);
    }
  }
  region->legs = NEW(cutter->pool, uint64_t, region->nodes.count * region->words);
  for (size_t n = 0; n < region->nodes.count; n++) {
    const Set legs = sets_get(&cutter->shape->legs, region->nodes.at[n]);
    for (uint32_t i = 0; i < legs.count; i++)
      region->legs[n * region->words + cutter->bits[legs.at[i]] / 64] |= UINT64_C(1) << cutter->bits[legs.at[i]] % 64;
  }
}

static uint64_t dearest_first(const Cutter *cutter, uint32_t node) {
  return key_of(WIDEST_TREE - cutter->shape->spans[node - cutter->tree->leaf_count], node);
}

static void grow_region(Cutter *cutter, uint32_t seed) {
  const uint32_t leaves = cutter->tree->leaf_count, stamp = (uint32_t)cutter->regions.count + 1;
  Region region = {0};
  Keys border = {0};
  uint32_t used = 0;
  keys_heap_push(cutter->pool, &border, dearest_first(cutter, seed));
  while (border.count) {
    const uint32_t node = (uint32_t)keys_heap_pop(&border);
    const Merge merge = cutter->tree->merges[node - leaves];
    if (used >= REGION_INDICES) break;
    cutter->taken[node - leaves] = true;
    PUSH(cutter->pool, region.nodes, node);
    const uint32_t around[] = {merge.of[0], merge.of[1], cutter->parents[node]};
    for (uint32_t i = 0; i < 3; i++) {
      if (i < 2) used += number_legs(cutter, around[i], stamp, used);
      if (around[i] >= leaves && !cutter->taken[around[i] - leaves])
        keys_heap_push(cutter->pool, &border, dearest_first(cutter, around[i]));
    }
  }
  pool_free(border.at);
  region.words = (used + 63) / 64;
  fill_region(cutter, &region);
  PUSH(cutter->pool, cutter->regions, region);
}

static void cut_regions(Cutter *cutter) {
  const Tree *tree = cutter->tree;
  const uint32_t merges = tree->leaf_count - 1;
  uint32_t widest = 0;
  for (uint32_t m = 0; m < merges; m++) {
    cutter->parents[tree->merges[m].of[0]] = cutter->parents[tree->merges[m].of[1]] = tree->leaf_count + m;
    widest = MAX(widest, cutter->shape->spans[m]);
  }
  for (uint32_t below = 0; below <= NEGLIGIBLE_BITS; below++)
    for (uint32_t m = 0; m < merges; m++) {
      if (cutter->taken[m] || cutter->shape->spans[m] + below != widest) continue;
      pool_poll(cutter->pool);
      grow_region(cutter, tree->leaf_count + m);
    }
}

static void anneal_region(Pool *pool, Tree *tree, Region *region, uint64_t sweeps, bool from_hot) {
  void (*const run)(Region *, int64_t) = simd_best() < SIMD_AVX2 ? sweep_portable : sweep_avx2;
  const uint64_t first = from_hot ? HOT : WARM;
  double best = region_cost(region);
  for (uint64_t s = 1; s <= sweeps; s++) {
    if (s % 16 == 0) pool_poll(pool);
    run(region, (int64_t)(s + 2 > sweeps ? 8 * (uint64_t)COLD : first + (COLD - first) * s / sweeps));
    if (s < sweeps && (s % 16 || 2 * s < sweeps)) continue;
    const double cost = region_cost(region);
    if (cost >= best) continue;
    best = cost;
    for (uint32_t j = 0; j < region->joint_count; j++)
      tree->merges[region->nodes.at[j] - tree->leaf_count] =
          (Merge){{region->nodes.at[region->joints[j].of[0]], region->nodes.at[region->joints[j].of[1]]}};
  }
}

void anneal_tree(Pool *pool, Tree *tree, const Shape *shape, Annealing annealing) {
  Pool *scratch = pool_open(pool);
  Cutter cutter = {.pool = scratch,
                   .tree = tree,
                   .shape = shape,
                   .parents = NEW(scratch, uint32_t, tree_node_count(tree)),
                   .locals = NEW(scratch, uint32_t, tree_node_count(tree)),
                   .taken = NEW(scratch, bool, tree->leaf_count),
                   .bits = NEW(scratch, uint32_t, shape->legs.index_count),
                   .stamps = NEW(scratch, uint32_t, shape->legs.index_count)};
  cut_regions(&cutter);
  uint64_t joints = 1;
  EACH (region, cutter.regions) joints += region->joint_count;
  EACH (region, cutter.regions) {
    region->random.state = scramble(annealing.seed++);
    anneal_region(scratch, tree, region, annealing.moves / joints, annealing.from_hot);
  }
  tree_arrange(scratch, tree);
  pool_close(scratch);
}
