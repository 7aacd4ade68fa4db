/* A search in a checkpoint: its elimination order, and the decisions and finished values of its stacks.
 *
 * The record is in the network's own numbering, and holds nothing of the way in which a search stores components. It
 * has the number of roots, and then each root with its helpers in breadth-first order. A stack is
 *
 *   whether it is done | its ticks | its node | its items | the number of its components | their owners | its frames
 *
 * The components of a stack are nested or disjoint. A variable's owner is 1 plus the last component that has it, or 0.
 * A component's clauses follow from its variables and from the literals among the items. */
#include "solver/engine/search/stack.h"

static void write_stack(Record *record, const Occurrences *lists, const Stack *stack, Stacks *list) {
  const uint64_t head[] = {stack->is_done, stack->ticks, stack->node, stack->items.count};
  for (size_t i = 0; i < LENGTH(head); i++) record_put(record, head[i]);
  EACH (item, stack->items) record_put(record, item_renumber(lists->origin, *item));
  uint32_t *owners = NEW(record->pool, uint32_t, lists->network.variable_count), owner = 0;
  EACH (component, stack->components) {
    const Cell *cells = stack->cells.at + component->start;
    owner++;
    for (const Cell *cell = cells; cell < cells + component->variable_cells; cell++)
      for (uint64_t bits = cell->bits; bits; bits &= bits - 1)
        owners[lists->origin[lowest_bit(cell->word, bits)]] = owner;
  }
  record_put(record, stack->components.count);
  record_put_words(record, owners, lists->network.variable_count);
  record_put(record, stack->frames.count);
  EACH (frame, stack->frames) {
    const uint64_t fields[] = {
        frame->component,  frame->decision == NONE ? 0 : literal_renumber(lists->origin, frame->decision) + 1,
        frame->stage,      frame->is_second,
        frame->items,      frame->helper != NULL,
        frame->first_node, frame->born};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
    if (frame->helper) PUSH(record->pool, *list, frame->helper);
    record_put_value(record, &stack->tallies.at[frame - stack->frames.at]->sum);
    record_put_value(record, &stack->tallies.at[frame - stack->frames.at]->product);
  }
}

void search_record_write(Record *record, const Occurrences *lists, const Work *work) {
  const Stacks roots = stack_roots(record->pool, work);
  record_put(record, roots.count);
  EACH (root, roots) {
    Stacks list = {0};
    PUSH(record->pool, list, *root);
    for (size_t i = 0; i < list.count; i++) write_stack(record, lists, list.at[i], &list);
  }
}

/* Builds the components of one stack. They are counted from 1 here, as owners are. */
typedef struct {
  Pool *pool;
  const Stack *stack;
  uint32_t *owners; /* by the search's variable */
  bool *is_frame;   /* by component: a frame counts it, so that all later ones lie within it */
  Cells *cells;     /* by component */
} Rebuilder;

static void add_bit(const Rebuilder *rebuilder, uint32_t owner, bool is_first, uint32_t bit, bool is_shortened) {
  Cells *cells = &rebuilder->cells[owner];
  if (is_first || LAST(*cells).word != bit / 64) PUSH(rebuilder->pool, *cells, (Cell){0, 0, bit / 64});
  LAST(*cells).bits |= UINT64_C(1) << bit % 64;
  LAST(*cells).shortened |= (uint64_t)is_shortened << bit % 64;
}

/* Adds a variable or a clause to its owner, and to the frames around that. A clause is shortened in the components that
 * lie within `outermost`, the least owner of its variables. */
static void add_member(const Rebuilder *rebuilder, uint32_t owner, uint32_t bit, uint32_t outermost,
                       const uint32_t *before) {
  EACH (frame, rebuilder->stack->frames) {
    const uint32_t own = frame->component + 1;
    if (own > owner) break;
    add_bit(rebuilder, own, rebuilder->cells[own].count == before[own], bit, outermost < own);
  }
  if (owner && !rebuilder->is_frame[owner])
    add_bit(rebuilder, owner, rebuilder->cells[owner].count == before[owner], bit, outermost < owner);
}

/* A clause lies in a component if each of its literals is either inside or false. */
static void add_clauses(const Rebuilder *rebuilder, const Occurrences *lists, const uint32_t *variable_cells) {
  bool *is_false = NEW(rebuilder->pool, bool, 2 * (size_t)lists->network.variable_count);
  EACH (item, rebuilder->stack->items)
    if (item_kind(*item) == ITEM_LITERAL) is_false[item_number(*item) ^ 1] = true;
  for (uint32_t number = 0; number < lists->long_count; number++) {
    const Clause clause = network_clause(&lists->network, number);
    uint32_t owner = NONE, outermost = NONE, innermost = 0;
    for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++) {
      const uint32_t own = rebuilder->owners[literal_variable(*literal)];
      if (!is_false[*literal]) owner = MIN(owner, own);
      outermost = MIN(outermost, own);
      innermost = MAX(innermost, own);
    }
    add_member(rebuilder, MIN(owner, innermost), number, outermost, variable_cells);
  }
}

static void rebuild_components(Pool *parent, const Occurrences *lists, Words stored, uint32_t count, Stack *stack) {
  Pool *pool = pool_open(parent);
  const Rebuilder rebuilder = {pool, stack, NEW_RAW(pool, uint32_t, stored.count), NEW(pool, bool, count + 1),
                               NEW(pool, Cells, count + 1)};
  uint32_t *variable_cells = NEW(pool, uint32_t, count + 1);
  EACH (frame, stack->frames) rebuilder.is_frame[frame->component + 1] = true;
  for (uint32_t i = 0; i < stored.count; i++)
    add_member(&rebuilder, rebuilder.owners[i] = stored.at[lists->origin[i]], i, NONE, variable_cells);
  for (uint32_t c = 1; c <= count; c++) variable_cells[c] = (uint32_t)rebuilder.cells[c].count;
  add_clauses(&rebuilder, lists, variable_cells);
  for (uint32_t c = 1; c <= count; c++) {
    Component component = {stack->cells.count, variable_cells[c],
                           .clause_cells = (uint32_t)rebuilder.cells[c].count - variable_cells[c]};
    EACH (cell, rebuilder.cells[c]) PUSH(stack->pool, stack->cells, *cell);
    component_describe(lists, stack->cells.at, &component);
    PUSH(stack->pool, stack->components, component);
  }
  EACH (frame, stack->frames) frame->cells = component_end(&stack->components.at[frame->component]);
  pool_close(pool);
}

/* Whether the frames rest on one another as a search leaves them. */
static bool frames_fit(const Stack *stack, uint32_t components) {
  EACH (frame, stack->frames) {
    const bool is_first = frame == stack->frames.at, is_last = frame == &LAST(stack->frames);
    if (is_first ? frame->component != 0 || !frame->is_second
                 : frame->component <= frame[-1].component || frame->items < frame[-1].items || frame->decision == NONE)
      return false;
    if (frame->helper ? frame->is_second : frame->stage == STAGE_JOINING) return false;
    if (frame->stage != STAGE_OPEN && (!is_last || components != frame->component + 1)) return false;
  }
  return stack->frames.count;
}

static void read_stack(Record *record, Pool *pool, const Occurrences *lists, const Dnnf *dnnf, Stack *stack,
                       Stacks *list) {
  const uint32_t variables = lists->network.variable_count, nodes = dnnf ? dnnf_node_count(dnnf) : 1;
  stack->has_arrival = stack->is_done = record_get(record);
  stack->ticks = record_get(record);
  stack->node = record_get_below(record, nodes);
  stack->items = record_get_words(record, stack->pool, NONE);
  EACH (item, stack->items) {
    record->is_bad |= !dnnf_has_item(dnnf, &lists->network, *item);
    *item = record->is_bad ? ITEM_TRUE : item_renumber(lists->places, *item);
  }
  const uint32_t components = record_get_below(record, variables + 2);
  const Words owners = record_get_words(record, record->pool, components + 1);
  for (uint32_t left = record_get_below(record, components + 1); left && !record->is_bad; left--) {
    Frame *frame = stack_push(stack, record_get_below(record, components), NONE);
    const uint32_t decision = record_get_below(record, 2 * (uint64_t)variables + 1);
    frame->decision = decision ? literal_renumber(lists->places, decision - 1) : NONE;
    frame->stage = record_get_below(record, STAGE_JOINING + 1);
    frame->is_second = record_get(record);
    frame->items = record_get_below(record, stack->items.count + 1);
    if (record_get(record)) PUSH(pool, *list, frame->helper = stack_create(pool, stack));
    frame->first_node = record_get_below(record, nodes);
    const uint64_t born = record_get(record);
    frame->born = MIN(born, stack->ticks);
    frame->branched = stack->ticks;
    record_get_value(record, &stack->tallies.at[stack->frames.count - 1]->sum);
    record_get_value(record, &stack->tallies.at[stack->frames.count - 1]->product);
  }
  record->is_bad = record->is_bad || owners.count != variables || !frames_fit(stack, components);
  if (!record->is_bad) rebuild_components(pool, lists, owners, components, stack);
}

void search_record_read(Record *record, Pool *pool, const Occurrences *lists, Worker *worker) {
  Stacks list = {0};
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    PUSH(pool, list, stack_create(pool, NULL));
    for (size_t i = list.count - 1; i < list.count && !record->is_bad; i++)
      read_stack(record, pool, lists, worker->dnnf, list.at[i], &list);
  }
  for (size_t i = 0; i < list.count && !record->is_bad; i++) {
    if (!list.at[i]->is_done)
      stack_offer(worker, list.at[i]);
    else if (!list.at[i]->parent)
      worker_add(worker, stack_value(list.at[i]), list.at[i]->node);
  }
}
