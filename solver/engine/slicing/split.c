#include "solver/engine/slicing/split.h"

/* Trying one index takes LEAF_TICKS for each tensor. */
enum { LEAF_TICKS = 250, FEWEST_TRIES = 2, MOST_TRIES = 24 };

/* Beside the share of the work that an index takes part in, each of its tensors counts this much. */
static const double HOLDER_SCORE = 0.1;

/* Later splits bring a plan's cost down to about this power, and further by so many bits for each leg that is gone. */
static const double COST_EXPONENT = 0.6, BITS_PER_LEG = 0.06;

Ticks split_ticks(const Conditioned *conditioned) {
  return (double)LEAF_TICKS * conditioned->contraction.plan.tree.leaf_count;
}

uint32_t split_tries(const Conditioned *conditioned, Ticks ticks) {
  return (uint32_t)fmin(FEWEST_TRIES + ticks / split_ticks(conditioned), MOST_TRIES);
}

/* What the two sides are expected to cost, in arbitrary units. */
static double burden(const Split *split, const Contraction *before) {
  double sum = 0;
  for (uint32_t side = 0; side < 2; side++) {
    const Contraction *after = &split->sides[side].contraction;
    if (conditioned_is_zero(&split->sides[side])) continue;
    const double lost = (double)(before->leaves.members.count - after->leaves.members.count);
    sum += pow(after->plan.cost, COST_EXPONENT) * exp2(-BITS_PER_LEG * lost);
  }
  return sum;
}

/* How promising each index looks before it is tried. One that is no variable of the network scores below zero. */
static double *first_scores(Pool *pool, const Conditioned *conditioned, const Sets *holders) {
  const Contraction *contraction = &conditioned->contraction;
  const Shape shape = tree_shape(pool, &contraction->leaves, &contraction->plan.tree, (Words){0});
  double *scores = shape_work(pool, &shape, &contraction->plan.tree);
  for (uint32_t i = 0; i < contraction->leaves.index_count; i++)
    scores[i] = conditioned->origin[i] < contraction->network->variable_count
                    ? scores[i] + HOLDER_SCORE * sets_get(holders, i).count
                    : -1;
  return scores;
}

static uint32_t take_best(double *scores, uint32_t count) {
  uint32_t best = NONE;
  for (uint32_t i = 0; i < count; i++)
    if (scores[i] > (best == NONE ? 0 : scores[best])) best = i;
  if (best != NONE) scores[best] = -1;
  return best;
}

Split split_choose(Pool *pool, const Conditioned *conditioned, uint32_t tries) {
  const Contraction *contraction = &conditioned->contraction;
  Pool *scratch = pool_open(pool);
  const Sets holders = sets_transpose(scratch, &contraction->leaves);
  double *scores = first_scores(scratch, conditioned, &holders), least = INFINITY;
  Split best = {.index = NONE};
  for (uint32_t index = 0; tries && (index = take_best(scores, contraction->leaves.index_count)) != NONE; tries--) {
    Split split = {.index = conditioned->origin[index]};
    for (uint32_t side = 0; side < 2; side++) {
      split.pools[side] = pool_open(pool);
      split.sides[side] =
          condition(split.pools[side], conditioned, &holders, (Cube){&(Literal){literal_of(index, side)}, 1});
    }
    const double own = burden(&split, contraction);
    split_close(own < least ? &best : &split);
    if (own < least) best = split;
    least = MIN(least, own);
  }
  pool_close(scratch);
  return best;
}

void split_close(const Split *split) {
  for (uint32_t side = 0; side < 2; side++) pool_close(split->pools[side]);
}
