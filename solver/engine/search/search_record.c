/* The record "stacks" holds: the order, the numbering of the variables, the number of roots, each root with its helpers
 * in breadth-first order, and then the usual record of work with the cubes that are not begun. A recorded search also
 * has its d-DNNF before the roots, and each stack's nodes after them.
 *
 * Release 1.0.0 wrote the record "search", which counted its cubes one after another. It holds: the order, how many
 * cubes are finished, their sum, the numbering, and one root with its helpers. */
#include "solver/engine/search/search_record.h"

#include "solver/engine/search/dnnf_record.h"

#include <string.h>

static const char OLD_RECORD[] = "search";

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

static void write_tree(Record *record, Stack *root, Stacks *list) {
  PUSH(record->pool, *list, root);
  for (size_t i = list->count - 1; i < list->count; i++) write_one(record, list->at[i], list);
}

static void write_nodes(Record *record, const Stack *stack) {
  record_put(record, stack->node);
  EACH (frame, stack->frames) record_put(record, frame->first_node);
}

static uint32_t read_branch_node(Record *record, const Dnnf *dnnf) {
  const uint32_t node = record_get_below(record, dnnf_node_count(dnnf));
  record->is_bad |= node == NODE_ONE || dnnf_kind(dnnf, node) != NODE_BRANCH;
  return node;
}

/* Also checks the stack's items, which may be nodes only if there is a d-DNNF. */
static void read_nodes(Record *record, const Occurrences *lists, const Dnnf *dnnf, Stack *stack) {
  EACH (item, stack->items)
    record->is_bad |= dnnf ? !dnnf_has_item(dnnf, *item) : item_number(*item) >= 2 * lists->network.variable_count;
  if (!dnnf) return;
  stack->node = read_branch_node(record, dnnf);
  EACH (frame, stack->frames) frame->first_node = read_branch_node(record, dnnf);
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
  stack->has_arrival = stack->is_done = record_get(record);
  stack->items = record_get_words(record, stack->pool, NONE);
  read_components(lists, record, stack);
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    Frame *frame = stack_push(stack, record_get_below(record, stack->components.count), NONE);
    frame->decision = record_get_below(record, literals + 1) - 1;
    frame->stage = record_get_below(record, STAGE_JOINING + 1);
    frame->is_second = record_get(record);
    frame->items = record_get_below(record, stack->items.count + 1);
    frame->cells = record_get_below(record, stack->cells.count + 1);
    if (record_get(record)) PUSH(pool, *list, frame->helper = stack_create(pool, stack));
    record_get_value(record, &stack->tallies.at[stack->frames.count - 1]->sum);
    record_get_value(record, &stack->tallies.at[stack->frames.count - 1]->product);
  }
  record->is_bad = record->is_bad || !frames_fit(stack);
}

static void read_tree(Pool *pool, const Occurrences *lists, Record *record, Stacks *list) {
  Stack *root = stack_create(pool, NULL);
  PUSH(pool, *list, root);
  for (size_t i = list->count - 1; i < list->count && !record->is_bad; i++)
    read_one(pool, lists, record, list->at[i], list);
}

static void check_numbering(Record *record, const Occurrences *lists) {
  const uint32_t count = lists->network.variable_count, *origin = record_get_order(record, record->pool, count);
  record->is_bad |= !origin || memcmp(origin, lists->origin, count * sizeof *origin) != 0;
}

void search_record_write(Record *record, const uint32_t *order, const Occurrences *lists, const Dnnf *dnnf,
                         const Work *work) {
  const Stacks roots = stack_roots(record->pool, work);
  record_put_words(record, order, lists->network.variable_count);
  record_put_words(record, lists->origin, lists->network.variable_count);
  if (dnnf) dnnf_write(record, dnnf);
  record_put(record, roots.count);
  Stacks stacks = {0};
  EACH (root, roots) write_tree(record, *root, &stacks);
  for (size_t i = 0; dnnf && i < stacks.count; i++) write_nodes(record, stacks.at[i]);
  Work rest = {.sum = work->sum, .ticks = work->ticks};
  EACH (open, work->open)
    if (!(*open)->state) PUSH(record->pool, rest.open, *open);
  work_save(&rest, record);
}

const uint32_t *search_record_order(Pool *pool, const Instance *instance) {
  Record record;
  const bool is_found = section_load(instance->section, pool, SEARCH_RECORD, &record) ||
                        section_load(instance->section, pool, OLD_RECORD, &record);
  return is_found ? record_get_order(&record, pool, instance->network->variable_count) : NULL;
}

static bool read_record(Pool *pool, Record *record, const Occurrences *lists, Dnnf *dnnf, Worker *worker,
                        Stacks *stacks) {
  record_get_words(record, pool, NONE);
  check_numbering(record, lists);
  if (dnnf) dnnf_read(record, dnnf);
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--)
    read_tree(pool, lists, record, stacks);
  EACH (stack, *stacks) {
    read_nodes(record, lists, dnnf, *stack);
    if (dnnf) record->is_bad |= (*stack)->is_done && !(*stack)->parent;
  }
  return work_load(worker, &lists->network, record);
}

/* The cubes were taken from the top of the instance's stack of cubes. */
static bool read_old_record(Pool *pool, Record *record, const Occurrences *lists, CubeStack cubes, Worker *worker,
                            Stacks *stacks) {
  Value *sum = values_create(pool, 1);
  record_get_words(record, pool, NONE);
  uint64_t begun = (uint64_t)record_get_below(record, NONE) + 1;
  for (; begun && cubes.count; begun--) cube_pop(&cubes);
  record_get_value(record, sum);
  check_numbering(record, lists);
  read_tree(pool, lists, record, stacks);
  EACH (stack, *stacks) read_nodes(record, lists, NULL, *stack);
  if (record->is_bad || begun) return false;
  value_add(worker->sum, sum);
  worker_push_cubes(worker, cubes);
  return true;
}

bool search_record_read(Pool *pool, Instance *instance, const Occurrences *lists, Dnnf *dnnf, Worker *worker) {
  Record record;
  Stacks stacks = {0};
  const bool is_read = section_load(instance->section, pool, SEARCH_RECORD, &record)
                           ? read_record(pool, &record, lists, dnnf, worker, &stacks)
                           : !dnnf && section_load(instance->section, pool, OLD_RECORD, &record) &&
                                 read_old_record(pool, &record, lists, instance->cubes, worker, &stacks);
  if (dnnf && !is_read) dnnf_clear(dnnf);
  if (!is_read) return false;
  if (!stacks.count) instance->dnnf = dnnf;
  EACH (stack, stacks) {
    if (!(*stack)->is_done) stack_offer(worker, *stack);
    if ((*stack)->is_done && !(*stack)->parent) value_add(worker->sum, stack_value(*stack));
  }
  return true;
}
