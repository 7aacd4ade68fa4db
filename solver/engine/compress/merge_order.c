/* Plans the merge order. The tree is the best of a few elimination orders, annealed for longer the more it costs. */
#include "solver/engine/compress/merge_order.h"

#include "solver/plan/order.h"
#include "solver/plan/plan.h"

#include <assert.h>
#include <math.h>

enum {
  ORDER_STEPS = 1 << 24, /* the work allowed for finding one elimination order */
  COST_OF_MOVE = 256,    /* multiply-adds of the tree that justify one annealing move */
  MOST_MOVES = 1 << 22,  /* in the last and longest round of annealing */
  CHAINS = 2             /* independent annealing runs in each round */
};

/* Annealing cannot save a tree whose cost is this many times the limit, so it is not tried. */
static const double HOPELESS = 0x1p40;

static Plan plan_tree(Pool *pool, const Sets *leaves, double most_cost, const Settings *settings) {
  Plan best = {0};
  for (OrderRule rule = ORDER_FILL; rule <= ORDER_GIVEN; rule++) {
    const Tree tree = tree_of_order(pool, leaves, order_find(pool, leaves, rule, settings->seed, ORDER_STEPS));
    const Plan plan = plan_of_tree(pool, leaves, tree, (Words){0});
    if (rule == ORDER_FILL || plan.cost < best.cost) best = plan;
  }
  for (uint64_t moves = MOST_MOVES / 64;
       moves <= MOST_MOVES && best.cost < HOPELESS * most_cost && best.cost > COST_OF_MOVE * (double)moves; moves *= 4)
    plan_improve(pool, leaves, &best, (AnnealOptions){moves, settings->seed + moves, CHAINS, settings->team}, true);
  return best;
}

const MergeOrder *merge_order_plan(Pool *pool, Factors *factors, double most_cost, const Settings *settings) {
  Pool *scratch = pool_open(pool);
  const Sets leaves = sets_of_factors(scratch, factors);
  const Plan plan = plan_tree(scratch, &leaves, most_cost, settings);
  if (plan.cost > most_cost) {
    pool_close(scratch);
    return NULL;
  }
  const uint32_t size = plan.tree.leaf_count, nodes = tree_node_count(&plan.tree);
  const MergeOrder order = {size, NEW(pool, uint32_t, 2 * (size_t)size)};
  uint32_t *widths = NEW(scratch, uint32_t, nodes), *lefts = NEW(scratch, uint32_t, nodes);
  const Merge *merges = plan.tree.merges;
  for (uint32_t node = 0; node < nodes; node++)
    widths[node] = node < size ? 1 : widths[merges[node - size].of[0]] + widths[merges[node - size].of[1]];
  for (uint32_t step = size - 1; step-- > 0;) {
    const uint32_t *of = merges[step].of;
    lefts[of[0]] = lefts[size + step];
    lefts[of[1]] = lefts[of[0]] + widths[of[0]];
    order.steps[size + lefts[of[1]] - 1] = step;
  }
  for (size_t i = size; i-- > 1;) order.steps[i] = MAX(order.steps[2 * i], order.steps[2 * i + 1]);
  const Factor *before = COPY(scratch, Factor, factors->list.at, size);
  for (uint32_t leaf = 0; leaf < size; leaf++) factors->list.at[lefts[leaf]] = before[leaf];
  pool_close(scratch);
  return COPY(pool, MergeOrder, &order, 1);
}

/* The answer is the latest step among the gaps between the two factors. */
uint32_t merge_order_step(const MergeOrder *order, uint32_t first, uint32_t second) {
  assert(first < second && second < order->size);
  uint32_t step = 0;
  for (uint32_t low = order->size + first, high = order->size + second; low < high; low = (low + 1) / 2, high /= 2) {
    if (low % 2) step = MAX(step, order->steps[low]);
    if (high % 2) step = MAX(step, order->steps[high - 1]);
  }
  return step;
}
