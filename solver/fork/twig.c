#include "solver/fork/twig.h"

#include "common/random.h"

enum { MOST_TRIES = 24, FEWEST_TRIES = 2 };

/* The unit of a pace; and the most that a twig may take if it is not split, since no thread can help with it and no
 * checkpoint can keep a part of it. */
static const double UNIT_TICKS = 3e6, LONGEST_TICKS = 3e7;

/* The shares of a twig's expected time that go into its plan, and into the choice of its fork. */
static const double PLANNING_SHARE = 0.03, CHOOSING_SHARE = 0.03;

/* A short twig is tried if it takes as long as this many tries, and is split if this much of its time is left. */
static const double WORTH_TRIES = 16, WORTH_LEFT = 0.9;

Twig *twig_create(Pool *pool, Narrowed narrowed, Cube cube, Literal literal) {
  Literal *literals = NEW_RAW(pool, Literal, cube.count + 1);
  for (uint32_t i = 0; i < cube.count; i++) literals[i] = cube.at[i];
  literals[cube.count] = literal;
  Twig *twig = NEW(pool, Twig, 1);
  *twig = (Twig){.pool = pool, .narrowed = narrowed, .cube = {literals, cube.count + (literal != NONE)}};
  return twig;
}

double twig_dense_ticks(const Narrowed *narrowed, const Pace *pace) {
  return mpz_sgn(narrowed->scale) ? 1e9 * contraction_seconds(&narrowed->contraction, pace->real) : 0;
}

double twig_expected_ticks(const Narrowed *narrowed, const Pace *pace) {
  const double ticks = twig_dense_ticks(narrowed, pace);
  return ticks < UNIT_TICKS ? ticks : UNIT_TICKS * pow(ticks / UNIT_TICKS, pace->exponent);
}

double twig_exponent(double dense_ticks, double ticks) {
  return fmax(0.1, fmin(log(fmax(ticks / UNIT_TICKS, 1)) / log(fmax(dense_ticks / UNIT_TICKS, 2)), 1));
}

static double improve(Twig *twig, const Pace *pace) {
  Contraction *contraction = &twig->narrowed.contraction;
  const double ticks = fmin(PLANNING_SHARE * twig_expected_ticks(&twig->narrowed, pace), pace->most_effort);
  Tuning tuning = {.moves = (uint64_t)(ticks / MOVE_TICKS), .seed = pace->seed, .chains = 1};
  for (uint32_t i = 0; i < twig->cube.count; i++) tuning.seed = scramble(tuning.seed + twig->cube.at[i] + 1);
  plan_anneal(twig->pool, &contraction->leaves, &contraction->plan, tuning);
  return ticks;
}

static Twig *heirs_of(const Twig *twig, const Fork *fork, const Pace *pace) {
  const double expected[] = {twig_expected_ticks(&fork->sides[0], pace), twig_expected_ticks(&fork->sides[1], pace)};
  Twig *heirs = NULL;
  for (uint32_t side = 0; side < 2; side++) {
    if (!mpz_sgn(fork->sides[side].scale)) {
      pool_close(fork->pools[side]);
      continue;
    }
    Twig *heir = twig_create(fork->pools[side], fork->sides[side], twig->cube, literal_of(fork->index, side));
    heir->share = twig->share * expected[side] / (expected[0] + expected[1]);
    heir->next = heirs;
    heirs = heir;
  }
  return heirs;
}

Growth twig_grow(Pool *pool, Twig *twig, const Pace *pace) {
  const Narrowed *narrowed = &twig->narrowed;
  Growth growth = {.ticks = improve(twig, pace)};
  const double dense = twig_dense_ticks(narrowed, pace), each = fork_ticks(narrowed);
  if (dense < fmin(WORTH_TRIES * each, LONGEST_TICKS)) return growth;
  const double effort = fmin(CHOOSING_SHARE * twig_expected_ticks(narrowed, pace), pace->most_effort);
  const uint32_t tries = (uint32_t)fmin(FEWEST_TRIES + effort / each, MOST_TRIES);
  const Fork fork = fork_choose(pool, narrowed, tries);
  growth.ticks += (tries + 1) * each;
  if (fork.index == NONE) return growth;
  const double left = twig_dense_ticks(&fork.sides[0], pace) + twig_dense_ticks(&fork.sides[1], pace);
  growth.is_split = dense > LONGEST_TICKS || left < WORTH_LEFT * dense;
  if (growth.is_split)
    growth.heirs = heirs_of(twig, &fork, pace);
  else
    fork_close(&fork);
  return growth;
}
