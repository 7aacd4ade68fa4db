#include "solver/engine/search/stack.h"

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
  Stack *helper = stack_create(pool, stack);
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
