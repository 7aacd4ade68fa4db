/* Stacks in a checkpoint. A helper is named by its place in the list, and comes after the stack that it helps. */
#include "solver/engine/search/stack.h"

static void write_one(Record *record, const Stack *stack, Stacks *list) {
  record_put(record, stack->is_done);
  record_put_words(record, stack->items.at, stack->items.count);
  record_put(record, stack->cells.count);
  EACH (cell, stack->cells) {
    const uint64_t fields[] = {cell->bits, cell->shortened, cell->word};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
  }
  record_put(record, stack->components.count);
  EACH (component, stack->components) {
    const uint64_t fields[] = {component->start, component->variable_cells, component->clause_cells};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
  }
  record_put(record, stack->frames.count);
  EACH (frame, stack->frames) {
    const uint64_t fields[] = {frame->component, frame->decision + 1, frame->stage,         frame->is_second,
                               frame->items,     frame->cells,        frame->helper != NULL};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
    if (frame->helper) PUSH(record->pool, *list, frame->helper);
    record_put_value(record, &stack->tallies.at[frame - stack->frames.at]->sum);
    record_put_value(record, &stack->tallies.at[frame - stack->frames.at]->product);
  }
}

void stack_write(Record *record, Stack *root) {
  Stacks list = {0};
  PUSH(record->pool, list, root);
  for (size_t i = 0; i < list.count; i++) write_one(record, list.at[i], &list);
}

/* Whether the cells are ascending words, none empty, of a set of `limit` bits. */
static bool cells_fit(const Cell *cells, uint32_t count, uint32_t limit) {
  for (uint32_t i = 0; i < count; i++) {
    if (!cells[i].bits || (i && cells[i].word <= cells[i - 1].word)) return false;
    if (64 * (uint64_t)cells[i].word + 63 - (uint64_t)__builtin_clzll(cells[i].bits) >= limit) return false;
  }
  return true;
}

static void read_components(const Occurrences *lists, Record *record, Stack *stack) {
  for (uint32_t left = record_get_below(record, record->bytes.count); left; left--) {
    Cell cell = {.bits = record_get(record)};
    cell.shortened = record_get(record);
    cell.word = record_get_below(record, NONE);
    PUSH(stack->pool, stack->cells, cell);
  }
  for (uint32_t left = record_get_below(record, record->bytes.count); left; left--) {
    Component component = {.start = record_get_below(record, stack->cells.count + 1)};
    component.variable_cells = record_get_below(record, stack->cells.count + 1 - component.start);
    component.clause_cells =
        record_get_below(record, stack->cells.count + 1 - component.start - component.variable_cells);
    const Cell *cells = stack->cells.at + component.start;
    record->is_bad |= !cells_fit(cells, component.variable_cells, lists->network.variable_count) ||
                      !cells_fit(cells + component.variable_cells, component.clause_cells, lists->long_count);
    for (uint32_t i = component.variable_cells; i < component.variable_cells + component.clause_cells; i++)
      record->is_bad |= (cells[i].shortened & ~cells[i].bits) != 0;
    if (record->is_bad) return;
    component_describe(lists, stack->cells.at, &component);
    PUSH(stack->pool, stack->components, component);
  }
}

/* Whether the frames rest on one another, and on the stacks, as a search leaves them. */
static bool frames_fit(const Stack *stack) {
  size_t component = 0;
  EACH (frame, stack->frames) {
    const bool is_first = frame == stack->frames.at, is_last = frame == &LAST(stack->frames);
    if (is_first ? frame->component != 0 || !frame->is_second
                 : frame->component <= frame[-1].component || frame->items < frame[-1].items ||
                       frame->cells < frame[-1].cells || frame->decision == NONE)
      return false;
    if (frame->helper ? frame->is_second : frame->stage == STAGE_JOINING) return false;
    if (frame->stage != STAGE_OPEN && (!is_last || stack->components.count != frame->component + 1)) return false;
    for (; component <= frame->component; component++)
      if (component_end(&stack->components.at[component]) > frame->cells) return false;
  }
  return stack->frames.count;
}

static void read_one(Pool *pool, const Occurrences *lists, Record *record, Stack *stack, Stacks *list) {
  const uint64_t literals = 2 * (uint64_t)lists->network.variable_count;
  stack->is_done = record_get(record);
  stack->items = record_get_words(record, stack->pool, 4 * literals);
  read_components(lists, record, stack);
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    Frame *frame = stack_push(stack, record_get_below(record, stack->components.count), NONE);
    frame->decision = record_get_below(record, literals + 1) - 1;
    frame->stage = record_get_below(record, STAGE_JOINING + 1);
    frame->is_second = record_get(record);
    frame->items = record_get_below(record, stack->items.count + 1);
    frame->cells = record_get_below(record, stack->cells.count + 1);
    if (record_get(record)) PUSH(pool, *list, frame->helper = stack_create(pool));
    record_get_value(record, &stack->tallies.at[stack->frames.count - 1]->sum);
    record_get_value(record, &stack->tallies.at[stack->frames.count - 1]->product);
  }
  record->is_bad = record->is_bad || !frames_fit(stack);
}

Stacks stack_read(Pool *pool, const Occurrences *lists, Record *record) {
  Stacks list = {0};
  Stack *root = stack_create(pool);
  PUSH(pool, list, root);
  for (size_t i = 0; i < list.count && !record->is_bad; i++) read_one(pool, lists, record, list.at[i], &list);
  if (record->is_bad) list.count = 0;
  return list;
}
