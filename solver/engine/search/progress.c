#include "solver/engine/search/progress.h"

#include <math.h>

/* Shorter first branches are too many to note, and say little about long ones. */
enum { LEAST_NOTED_TICKS = 1 << 14 };

/* A factor of growth is the geometric mean over at least this many frames, if there are that many. */
enum { ENOUGH_FRAMES = 24 };

/* Helpers are followed only so many levels down, which keeps the recursion shallow. */
enum { DEEPEST_HELPER = 32 };

static uint32_t class_of(double ticks) { return (uint32_t)fmin(log2(fmax(ticks, 1)), GROWTH_CLASSES - 1); }

void growth_note(Growth *growth, uint64_t first_branch_ticks, uint64_t frame_ticks) {
  if (first_branch_ticks < LEAST_NOTED_TICKS) return;
  const uint32_t size_class = class_of((double)first_branch_ticks);
  growth->frames[size_class]++;
  growth->log_growth[size_class] += log((double)frame_ticks / (double)first_branch_ticks);
}

void growth_merge(Growth *growth, const Growth *other) {
  for (uint32_t size_class = 0; size_class < GROWTH_CLASSES; size_class++) {
    growth->frames[size_class] += other->frames[size_class];
    growth->log_growth[size_class] += other->log_growth[size_class];
  }
}

/* The expected cost of a second branch, from the frames whose first branches were about as long or, failing that, the
 * longest. Without any, it is that of the first. */
static Ticks second_branch_ticks(const Growth *growth, Ticks first) {
  double frames = 0, log_growth = 0;
  for (uint32_t size_class = MAX(class_of(first), class_of(LEAST_NOTED_TICKS)) + 1;
       size_class-- && frames < ENOUGH_FRAMES;) {
    frames += growth->frames[size_class];
    log_growth += growth->log_growth[size_class];
  }
  return frames > 0 ? first * expm1(log_growth / frames) : first;
}

/* The last frame is usually young. If not, the SAT solver is stuck in it, and is expected to need as long again. */
static Ticks ticks_left(const Stack *stack, const Growth *growth, uint32_t depth) { // NOLINT(misc-no-recursion)
  if (stack->is_done) return 0;
  const Frame *last = &LAST(stack->frames);
  /* Within the frames so far: what is left, and what their helpers have done. */
  Ticks left = last->stage == STAGE_FRESH ? (Ticks)(stack->ticks - last->born) : 0, helped = 0;
  for (size_t f = stack->frames.count; f--;) {
    const Frame *frame = &stack->frames.at[f];
    if (frame->is_second) continue;
    const Ticks second = second_branch_ticks(growth, (Ticks)(stack->ticks - frame->born) + helped + left);
    const Stack *helper = frame->helper;
    const bool has_begun = helper && helper->ticks && depth < DEEPEST_HELPER;
    left += has_begun ? ticks_left(helper, growth, depth + 1) : helper && helper->is_done ? 0 : second;
    helped += helper ? (Ticks)helper->ticks : 0;
  }
  return left;
}

Ticks stack_ticks_left(const Stack *stack, const Growth *growth) { return ticks_left(stack, growth, 0); }

/* A frame has at least its finished branches, and its present branch's product times what the next frame has. The
 * components that still wait in that branch are known to have models, and weights are whole numbers, so each of them
 * counts at least 1. */
static void add_finished(Pool *pool, const Stack *stack, Value *sum, uint32_t depth) { // NOLINT(misc-no-recursion)
  Value *bound = values_create(pool, 1);
  for (size_t f = stack->frames.count; f--;) {
    const Stack *helper = stack->frames.at[f].helper;
    value_multiply(bound, &stack->tallies.at[f]->product);
    value_add(bound, &stack->tallies.at[f]->sum);
    if (helper && depth < DEEPEST_HELPER) add_finished(pool, helper, bound, depth + 1);
  }
  value_add(sum, bound);
}

void stack_add_finished(Pool *pool, const Stack *stack, Value *sum) { add_finished(pool, stack, sum, 0); }
