#include "solver/engine/slicing/subproblem.h"

#include "common/random.h"

/* A plan of this cost is too cheap to split. */
static const Ticks UNIT_TICKS = 3e6;

/* The shares of a subproblem's expected time that go into its plan, and into the choice of its split. */
static const double PLANNING_SHARE = 0.03, CHOOSING_SHARE = 0.03;

/* For a cheaper plan, a split is looked for if the plan takes as long as this many tries. It is kept if the two sides
 * together take less than the given share of the plan's time. */
static const double WORTH_TRIES = 16, WORTH_SHARE = 0.9;

Ticks subproblem_dense_ticks(const Conditioned *conditioned, const CostModel *model) {
  return conditioned_is_zero(conditioned) ? 0 : contraction_ticks(&conditioned->contraction, model->real);
}

Ticks subproblem_expected_ticks(const Conditioned *conditioned, const CostModel *model) {
  const Ticks ticks = subproblem_dense_ticks(conditioned, model);
  return ticks < UNIT_TICKS ? ticks : UNIT_TICKS * pow(ticks / UNIT_TICKS, model->exponent);
}

double cost_model_exponent(Ticks dense, Ticks expected) {
  return fmax(0.1, fmin(log(fmax(expected / UNIT_TICKS, 1)) / log(fmax(dense / UNIT_TICKS, 2)), 1));
}

static Ticks improve_plan(const OpenCube *open, const CostModel *model) {
  Conditioned *conditioned = &((Subproblem *)open->state)->conditioned;
  const Ticks ticks = fmin(PLANNING_SHARE * subproblem_expected_ticks(conditioned, model), model->most_planning);
  AnnealOptions options = {.moves = (uint64_t)(ticks / MOVE_TICKS), .seed = model->seed, .chains = 1};
  for (uint32_t i = 0; i < open->cube.count; i++) options.seed = scramble(options.seed + open->cube.at[i] + 1);
  plan_anneal(open->pool, &conditioned->contraction.leaves, &conditioned->contraction.plan, options);
  return ticks;
}

static void add_children(const OpenCube *open, const Split *split, const CostModel *model, Expansion *expansion) {
  const Ticks expected[] = {subproblem_expected_ticks(&split->sides[0], model),
                            subproblem_expected_ticks(&split->sides[1], model)};
  for (uint32_t side = 0; side < 2; side++) {
    if (conditioned_is_zero(&split->sides[side])) {
      pool_close(split->pools[side]);
      continue;
    }
    const Subproblem subproblem = {split->sides[side],
                                   ((Subproblem *)open->state)->share * expected[side] / (expected[0] + expected[1])};
    OpenCube *child = open_cube_create(split->pools[side], open->cube, literal_of(split->index, side));
    child->state = COPY(child->pool, Subproblem, &subproblem, 1);
    expansion->children[expansion->child_count++] = child;
  }
}

Expansion subproblem_expand(Pool *pool, const OpenCube *open, const CostModel *model) {
  const Conditioned *conditioned = &((Subproblem *)open->state)->conditioned;
  Expansion expansion = {.ticks = improve_plan(open, model)};
  const Ticks dense = subproblem_dense_ticks(conditioned, model), each_try = split_ticks(conditioned);
  if (dense < fmin(WORTH_TRIES * each_try, model->longest)) return expansion;
  const Ticks choosing = fmin(CHOOSING_SHARE * subproblem_expected_ticks(conditioned, model), model->most_planning);
  const uint32_t tries = split_tries(conditioned, choosing);
  const Split split = split_choose(pool, conditioned, tries);
  expansion.ticks += (tries + 1) * each_try;
  if (split.index == NONE) return expansion;
  const Ticks sides = subproblem_dense_ticks(&split.sides[0], model) + subproblem_dense_ticks(&split.sides[1], model);
  expansion.is_split = dense > model->longest || sides < WORTH_SHARE * dense;
  if (expansion.is_split)
    add_children(open, &split, model, &expansion);
  else
    split_close(&split);
  return expansion;
}
