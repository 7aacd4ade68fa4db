#include "solver/engine/slicing/subproblem.h"

#include "common/random.h"

enum { MOST_TRIES = 24, FEWEST_TRIES = 2 };

/* The unit of a pace; and the most that a subproblem may take if it is not split, since no thread can help with it and
 * no checkpoint can keep a part of it. */
static const double UNIT_TICKS = 3e6, LONGEST_TICKS = 3e7;

/* The shares of a subproblem's expected time that go into its plan, and into the choice of its fork. */
static const double PLANNING_SHARE = 0.03, CHOOSING_SHARE = 0.03;

/* A short subproblem is tried if it takes as long as this many tries, and is split if this much of its time is left. */
static const double WORTH_TRIES = 16, WORTH_LEFT = 0.9;

Subproblem *subproblem_create(Pool *pool, Conditioned conditioned, Cube cube, Literal literal) {
  Literal *literals = NEW_RAW(pool, Literal, cube.count + 1);
  for (uint32_t i = 0; i < cube.count; i++) literals[i] = cube.at[i];
  literals[cube.count] = literal;
  Subproblem *subproblem = NEW(pool, Subproblem, 1);
  *subproblem =
      (Subproblem){.pool = pool, .conditioned = conditioned, .cube = {literals, cube.count + (literal != NONE)}};
  return subproblem;
}

double subproblem_dense_ticks(const Conditioned *conditioned, const Pace *pace) {
  return mpz_sgn(conditioned->scale) ? 1e9 * contraction_seconds(&conditioned->contraction, pace->real) : 0;
}

double subproblem_expected_ticks(const Conditioned *conditioned, const Pace *pace) {
  const double ticks = subproblem_dense_ticks(conditioned, pace);
  return ticks < UNIT_TICKS ? ticks : UNIT_TICKS * pow(ticks / UNIT_TICKS, pace->exponent);
}

double subproblem_exponent(double dense_ticks, double ticks) {
  return fmax(0.1, fmin(log(fmax(ticks / UNIT_TICKS, 1)) / log(fmax(dense_ticks / UNIT_TICKS, 2)), 1));
}

static double improve(Subproblem *subproblem, const Pace *pace) {
  Contraction *contraction = &subproblem->conditioned.contraction;
  const double ticks =
      fmin(PLANNING_SHARE * subproblem_expected_ticks(&subproblem->conditioned, pace), pace->most_effort);
  AnnealOptions options = {.moves = (uint64_t)(ticks / MOVE_TICKS), .seed = pace->seed, .chains = 1};
  for (uint32_t i = 0; i < subproblem->cube.count; i++)
    options.seed = scramble(options.seed + subproblem->cube.at[i] + 1);
  plan_anneal(subproblem->pool, &contraction->leaves, &contraction->plan, options);
  return ticks;
}

static Subproblem *children_of(const Subproblem *subproblem, const Split *fork, const Pace *pace) {
  const double expected[] = {subproblem_expected_ticks(&fork->sides[0], pace),
                             subproblem_expected_ticks(&fork->sides[1], pace)};
  Subproblem *children = NULL;
  for (uint32_t side = 0; side < 2; side++) {
    if (!mpz_sgn(fork->sides[side].scale)) {
      pool_close(fork->pools[side]);
      continue;
    }
    Subproblem *child =
        subproblem_create(fork->pools[side], fork->sides[side], subproblem->cube, literal_of(fork->index, side));
    child->share = subproblem->share * expected[side] / (expected[0] + expected[1]);
    child->next = children;
    children = child;
  }
  return children;
}

Growth subproblem_grow(Pool *pool, Subproblem *subproblem, const Pace *pace) {
  const Conditioned *conditioned = &subproblem->conditioned;
  Growth growth = {.ticks = improve(subproblem, pace)};
  const double dense = subproblem_dense_ticks(conditioned, pace), each = split_ticks(conditioned);
  if (dense < fmin(WORTH_TRIES * each, LONGEST_TICKS)) return growth;
  const double effort = fmin(CHOOSING_SHARE * subproblem_expected_ticks(conditioned, pace), pace->most_effort);
  const uint32_t tries = (uint32_t)fmin(FEWEST_TRIES + effort / each, MOST_TRIES);
  const Split fork = split_choose(pool, conditioned, tries);
  growth.ticks += (tries + 1) * each;
  if (fork.index == NONE) return growth;
  const double left = subproblem_dense_ticks(&fork.sides[0], pace) + subproblem_dense_ticks(&fork.sides[1], pace);
  growth.is_split = dense > LONGEST_TICKS || left < WORTH_LEFT * dense;
  if (growth.is_split)
    growth.children = children_of(subproblem, &fork, pace);
  else
    split_close(&fork);
  return growth;
}
