#include "solver/engine/search/stack.h"

#include <string.h>

Stack *stack_create(Pool *pool) {
  Pool *own = pool_open(pool);
  Stack *stack = NEW(own, Stack, 1);
  stack->pool = own;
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

Stack *stack_fork(Pool *pool, Stack *stack, Frame *frame) {
  Stack *helper = stack_create(pool);
  Component component = stack->components.at[frame->component];
  helper->cells.count = component_end(&component) - component.start;
  RESERVE(helper->pool, helper->cells, helper->cells.count);
  memcpy(helper->cells.at, stack->cells.at + component.start, helper->cells.count * sizeof(Cell));
  component.start = 0;
  PUSH(helper->pool, helper->components, component);
  RESERVE(helper->pool, helper->items, frame->items);
  memcpy(helper->items.at, stack->items.at, (helper->items.count = frame->items) * sizeof(uint32_t));
  stack_push(helper, 0, frame->decision ^ 1)->is_second = true;
  return frame->helper = helper;
}

/* Each branch counts for half of its component. Helpers are followed only a few levels down, so the recursion is
 * shallow.
 */
static double share_of(const Stack *stack, double whole) { // NOLINT(misc-no-recursion)
  double share = stack->is_done ? whole : 0;
  for (size_t f = 1; f < stack->frames.count && whole > 1e-6 && !stack->is_done; f++) {
    const Frame *frame = &stack->frames.at[f];
    whole /= 2;
    if (frame->is_second || frame->stage == STAGE_JOINING) share += whole;
    if (frame->helper) share += share_of(frame->helper, whole);
  }
  return share;
}

double stack_share(const Stack *stack) { return share_of(stack, 1); }
