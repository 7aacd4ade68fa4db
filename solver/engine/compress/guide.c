/* The tree is the best of a few elimination orders, annealed for a time that follows its cost. */
#include "solver/engine/compress/guide.h"

#include "solver/plan/order.h"
#include "solver/plan/plan.h"

#include <math.h>

enum {
  ORDER_STEPS = 1 << 24,
  COST_OF_MOVE = 256, /* an annealing move is granted for each so many multiply-adds */
  MOST_MOVES = 1 << 22,
  CHAINS = 2
};

/* Annealing is not tried on a tree that is this many times too dear. */
static const double HOPELESS = 0x1p40;

static Plan plan_tree(Pool *pool, const Sets *leaves, double dearest, const Settings *settings) {
  Plan best = {0};
  for (OrderRule rule = ORDER_FILL; rule <= ORDER_GIVEN; rule++) {
    const Tree tree = tree_of_order(pool, leaves, order_find(pool, leaves, rule, settings->seed, ORDER_STEPS));
    const Plan plan = plan_of_tree(pool, leaves, tree, (Words){0});
    if (rule == ORDER_FILL || plan.cost < best.cost) best = plan;
  }
  for (uint64_t moves = MOST_MOVES / 64;
       moves <= MOST_MOVES && best.cost < HOPELESS * dearest && best.cost > COST_OF_MOVE * (double)moves; moves *= 4)
    plan_improve(pool, leaves, &best, (AnnealOptions){moves, settings->seed + moves, CHAINS, settings->team}, true);
  return best;
}

const Guide *guide_plan(Pool *pool, Factors *factors, double dearest, const Settings *settings) {
  Pool *scratch = pool_open(pool);
  const Sets leaves = sets_of_factors(scratch, factors);
  const Plan plan = plan_tree(scratch, &leaves, dearest, settings);
  if (plan.cost > dearest) {
    pool_close(scratch);
    return NULL;
  }
  const uint32_t size = plan.tree.leaf_count, nodes = tree_node_count(&plan.tree);
  const Guide guide = {size, NEW(pool, uint32_t, 2 * (size_t)size)};
  uint32_t *widths = NEW(scratch, uint32_t, nodes), *lefts = NEW(scratch, uint32_t, nodes);
  const Merge *merges = plan.tree.merges;
  for (uint32_t node = 0; node < nodes; node++)
    widths[node] = node < size ? 1 : widths[merges[node - size].of[0]] + widths[merges[node - size].of[1]];
  for (uint32_t step = size - 1; step-- > 0;) {
    const uint32_t *of = merges[step].of;
    lefts[of[0]] = lefts[size + step];
    lefts[of[1]] = lefts[of[0]] + widths[of[0]];
    guide.steps[size + lefts[of[1]] - 1] = step;
  }
  for (size_t i = size; i-- > 1;) guide.steps[i] = MAX(guide.steps[2 * i], guide.steps[2 * i + 1]);
  const Factor *before = COPY(scratch, Factor, factors->list.at, size);
  for (uint32_t leaf = 0; leaf < size; leaf++) factors->list.at[lefts[leaf]] = before[leaf];
  pool_close(scratch);
  return COPY(pool, Guide, &guide, 1);
}

uint32_t guide_step(const Guide *guide, uint32_t first, uint32_t second) {
  uint32_t step = 0;
  for (uint32_t low = guide->size + first, high = guide->size + second; low < high; low = (low + 1) / 2, high /= 2) {
    if (low % 2) step = MAX(step, guide->steps[low]);
    if (high % 2) step = MAX(step, guide->steps[high - 1]);
  }
  return step;
}
