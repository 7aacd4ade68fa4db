#include "solver/engine/forward/walk.h"

#include <assert.h>

enum { MULTIPLICATION_TICKS = 30 };

Walk *walk_create(Pool *pool, const Conflicts *conflicts, bool is_real) {
  Walk *walk = NEW(pool, Walk, 1);
  *walk = (Walk){pool, checker_create(pool, conflicts), .is_real = is_real, .term = values_create(pool, 1)};
  walk->start = assignment_create(pool, &walk->checker);
  walk->has_models = checker_start(&walk->checker, walk->start);
  return walk;
}

/* The level at this depth, as a copy of the given assignment. */
static Assignment copy_to_level(Walk *walk, uint32_t depth, Assignment source) {
  if (depth == walk->levels.count)
    PUSH(walk->pool, walk->levels,
         (WalkLevel){assignment_create(walk->pool, &walk->checker), .sum = values_create(walk->pool, 1)});
  assignment_copy(&walk->checker, walk->levels.at[depth].assignment, source);
  return walk->levels.at[depth].assignment;
}

/* Sets the first level to the cube, and returns false on a conflict. */
static bool enter_cube(Walk *walk, Cube cube) {
  assert(!walk->depth);
  const Assignment assignment = copy_to_level(walk, 0, walk->start);
  bool is_consistent = walk->has_models;
  for (uint32_t i = 0; i < cube.count && is_consistent; i++)
    is_consistent = checker_assume(&walk->checker, assignment, cube.at[i]);
  return is_consistent;
}

void walk_start(Walk *walk, Cube cube) {
  walk->depth = enter_cube(walk, cube);
  walk->decisions.count = 0;
  words_append(walk->pool, &walk->decisions, cube.at, cube.count);
}

/* Adds the term to the last level's sum, times the weights of the literals that this level has made true. */
static void add_term(Walk *walk) {
  const Conflicts *conflicts = walk->checker.conflicts;
  const WalkLevel *level = &walk->levels.at[walk->depth - 1];
  for (uint32_t word = 0; conflicts->totals && word < conflicts->words; word++) {
    const uint64_t earlier = walk->depth > 1 ? level[-1].assignment.false_literals[word] : 0;
    for (uint64_t bits = level->assignment.false_literals[word] & ~earlier & conflicts->weighted[word]; bits;
         bits &= bits - 1) {
      value_multiply(walk->term, network_weight(conflicts->network, lowest_literal(word, bits) ^ 1));
      walk->checker.ticks += MULTIPLICATION_TICKS;
    }
  }
  value_add(level->sum, walk->term);
  walk->checker.ticks += MULTIPLICATION_TICKS;
}

/* Every clause is satisfied, so the open variables are free. */
static void add_models(Walk *walk) {
  const Conflicts *conflicts = walk->checker.conflicts;
  uint64_t doublings = 0;
  value_set_small(walk->term, 1);
  walk->term->is_real = walk->is_real;
  for (uint32_t word = 0; word < conflicts->words; word++)
    for (uint64_t bits = assignment_open(walk->levels.at[walk->depth - 1].assignment, word) & POSITIVE_BITS; bits;
         bits &= bits - 1) {
      const Literal literal = lowest_literal(word, bits);
      if (row_has(conflicts->weighted, literal))
        value_multiply(walk->term, conflicts->totals + literal_variable(literal));
      else
        doublings++;
    }
  value_double(walk->term, doublings);
  add_term(walk);
}

/* Hands the last level's sum to the level above, or to `sum` if there is none. */
static void leave_level(Walk *walk, Value *sum) {
  Value *own = walk->levels.at[--walk->depth].sum;
  if (value_is_zero(own)) return;
  value_swap(walk->term, own);
  value_set_small(own, 0);
  if (walk->depth)
    add_term(walk);
  else
    value_add(sum, walk->term);
}

static bool assume(Walk *walk, Literal literal) {
  PUSH(walk->pool, walk->decisions, literal);
  return checker_assume(&walk->checker, walk->levels.at[walk->depth - 1].assignment, literal);
}

static bool descend(Walk *walk, Literal literal) {
  copy_to_level(walk, walk->depth, walk->levels.at[walk->depth - 1].assignment);
  walk->levels.at[walk->depth++].decisions = walk->decisions.count;
  return assume(walk, literal);
}

/* Leaves levels until one can take its second branch. */
static void backtrack(Walk *walk, Value *sum) {
  do {
    leave_level(walk, sum);
    if (!walk->depth) return;
    assert(walk->decisions.at && walk->decisions.count > walk->levels.at[walk->depth].decisions);
    walk->decisions.count = walk->levels.at[walk->depth].decisions;
  } while (!assume(walk, walk->decisions.at[walk->decisions.count] ^ 1));
}

void walk_run(Walk *walk, uint64_t deadline, Value *sum) {
  while (walk->depth && walk->checker.ticks < deadline) {
    const Literal literal = checker_decide(&walk->checker, walk->levels.at[walk->depth - 1].assignment).literal;
    if (literal == NONE) add_models(walk);
    if (literal == NONE || !descend(walk, literal)) backtrack(walk, sum);
  }
}

/* The second branch of each level but the last is still open, and so is all of the last level. */
CubeStack walk_give_back(Walk *walk, Pool *pool, Value *sum) {
  CubeStack cubes = {0};
  for (uint32_t below = 1; below <= walk->depth; below++) {
    const bool is_last = below == walk->depth;
    const size_t shared = is_last ? walk->decisions.count : walk->levels.at[below].decisions;
    for (size_t i = 0; i < shared; i++) PUSH(pool, cubes, walk->decisions.at[i]);
    if (!is_last) PUSH(pool, cubes, walk->decisions.at[shared] ^ 1);
    PUSH(pool, cubes, (uint32_t)shared + !is_last);
  }
  while (walk->depth) leave_level(walk, sum);
  return cubes;
}

/* What it takes to hand a sum up through a step of a path. `weighed` counts the weighted literals so far. */
static double weighing_ticks(const Conflicts *conflicts, Assignment assignment, uint32_t *weighed) {
  const uint32_t before = *weighed;
  *weighed = 0;
  for (uint32_t word = 0; conflicts->totals && word < conflicts->words; word++)
    *weighed += (uint32_t)__builtin_popcountll(assignment.false_literals[word] & conflicts->weighted[word]);
  return MULTIPLICATION_TICKS * (1.0 + *weighed - before);
}

/* Each step of the path stands for both branches, so it tries both, and goes on with one that has no conflict. */
double walk_estimate(Walk *walk, Cube cube, Random *random, double limit) {
  Checker *checker = &walk->checker;
  uint64_t before = checker->ticks;
  bool is_consistent = enter_cube(walk, cube);
  const Assignment present = walk->levels.at[0].assignment, other = copy_to_level(walk, 1, present);
  double estimate = (double)(checker->ticks - before), paths = 1;
  double weighing = 0; /* is needed only if the path ends in a model */
  for (uint32_t weighed = 0; is_consistent && estimate < limit;) {
    before = checker->ticks;
    weighing += paths * weighing_ticks(checker->conflicts, present, &weighed);
    const Decision decision = checker_decide(checker, present);
    if (decision.literal == NONE) return estimate + paths * (double)(checker->ticks - before) + weighing;
    assignment_copy(checker, other, present);
    const bool has_first = checker_assume(checker, other, decision.literal);
    const bool has_second = checker_assume(checker, present, decision.literal ^ 1);
    estimate += paths * (double)(checker->ticks - before);
    const bool takes_first = has_first && (!has_second || random_below(random, decision.siblings) == 0);
    if (has_first && has_second) paths *= decision.siblings / (takes_first ? 1 : decision.siblings - 1.0);
    if (takes_first) assignment_copy(checker, present, other);
    is_consistent = has_first || has_second;
  }
  return estimate;
}

Choice walk_choose(Walk *walk, Cube cube) {
  if (!enter_cube(walk, cube)) return (Choice){NONE, 0};
  const Decision decision = checker_decide(&walk->checker, walk->levels.at[0].assignment);
  return (Choice){decision.literal, 1.0 / decision.siblings};
}
