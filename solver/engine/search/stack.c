#include "solver/engine/search/stack.h"

#include <math.h>
#include <string.h>

Stack *stack_create(Pool *pool, Stack *parent) {
  Pool *own = pool_open(pool);
  Stack *stack = NEW(own, Stack, 1);
  stack->pool = own;
  stack->parent = parent;
  RESERVE(own, stack->components, 16);
  RESERVE(own, stack->cells, 64);
  RESERVE(own, stack->items, 64);
  return stack;
}

Frame *stack_push(Stack *stack, uint32_t component, Literal decision) {
  enum { TALLIES_AT_ONCE = 32 };
  if (stack->frames.count == stack->tallies.count) {
    Tally *tallies = (Tally *)values_create(stack->pool, 2 * (size_t)TALLIES_AT_ONCE);
    for (size_t i = 0; i < TALLIES_AT_ONCE; i++) PUSH(stack->pool, stack->tallies, tallies + i);
  }
  value_set_small(&stack->tallies.at[stack->frames.count]->sum, 0);
  PUSH(stack->pool, stack->frames,
       (Frame){.component = component,
               .decision = decision,
               .items = stack->items.count,
               .cells = stack->cells.count,
               .born = stack->ticks});
  return &LAST(stack->frames);
}

Stack *stack_add_helper(Pool *pool, Stack *stack, Frame *frame) {
  ensure(!frame->is_second && !frame->helper); /* or the second branch would be counted twice */
  Stack *helper = stack_create(pool, stack);
  Component component = stack->components.at[frame->component];
  helper->cells.count = component_end(&component) - component.start;
  RESERVE(helper->pool, helper->cells, helper->cells.count);
  memcpy(helper->cells.at, stack->cells.at + component.start, helper->cells.count * sizeof(Cell));
  component.start = 0;
  PUSH(helper->pool, helper->components, component);
  words_append(helper->pool, &helper->items, stack->items.at, frame->items);
  stack_push(helper, 0, frame->decision ^ 1)->is_second = true;
  return frame->helper = helper;
}

Stack *stack_of_cube(Pool *pool, const Occurrences *lists, Cube cube) {
  Stack *root = stack_create(pool, NULL);
  const Component whole = component_whole(root->pool, lists, &root->cells);
  PUSH(root->pool, root->components, whole);
  for (uint32_t i = 0; i < cube.count; i++)
    PUSH(root->pool, root->items, item_of(ITEM_LITERAL, literal_renumber(lists->places, cube.at[i])));
  stack_push(root, 0, NONE)->is_second = true;
  return root;
}

void stack_offer(Worker *worker, Stack *stack) {
  OpenCube *open = open_cube_create(pool_open(worker->pool), (Cube){0}, NONE);
  open->state = stack;
  worker->push(worker, open);
}

Stacks stack_roots(Pool *pool, const Work *work) {
  Stacks roots = {0};
  EACH (open, work->open) {
    Stack *root = (*open)->state;
    while (root && root->parent) root = root->parent;
    bool is_new = root;
    EACH (known, roots) is_new &= *known != root;
    if (is_new) PUSH(pool, roots, root);
  }
  return roots;
}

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
