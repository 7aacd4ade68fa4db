#include "solver/engine/search/searcher.h"

#include "solver/circuit/leaf.h"

/* What one step of the SAT solver takes, one step of the splitter, and the rest of a decision. */
enum { SAT_STEP_TICKS = 6, STEP_TICKS = 2, DECISION_TICKS = 1200 };

/* Up to this size, a table is filled sooner than it is looked up. */
enum { UNCACHED_TABLE = 8 };

/* The SAT solver's steps for one model, after which the search may pause and then gives it more. */
enum { FIRST_PATIENCE = 1000000 };

/* A component of one clause is recorded without search from this size on, since each branch would list all the rest. */
enum { LONG_CLAUSE = TABLE_VARIABLES + 1 };

void searcher_start(Pool *pool, Searcher *searcher) {
  const Parameters *parameters = searcher->parameters;
  searcher->sat = sat_create(pool, &searcher->lists->network);
  searcher->sat->style = (SatStyle){parameters->activity_decay, (uint32_t)parameters->witness_first_restart, true};
  searcher->most_learned = searcher->sat->learned_bytes;
  searcher->splitter = splitter_create(pool, searcher->lists, parameters);
  if (searcher->drops_blocked) searcher->splitter.blocked = blocked_create(pool, searcher->lists, !searcher->dnnf);
  if (searcher->drops_autarkies) searcher->splitter.autarky = autarky_create(pool, searcher->lists);
  searcher->found = values_create(pool, 2 * (size_t)log2(searcher->lists->network.variable_count + 1) + 5);
  searcher->small = (Small){&searcher->splitter, searcher->one,
                            searcher->uses_tables ? (uint32_t)parameters->small_table_variables : 0, .ticks = 0};
  searcher->handoff.real = searcher->one->is_real;
  searcher->patience = FIRST_PATIENCE;
}

uint64_t searcher_ticks(const Searcher *searcher) {
  return SAT_STEP_TICKS * searcher->sat->steps + STEP_TICKS * searcher->splitter.steps +
         DECISION_TICKS * searcher->decisions + searcher->handoff.ticks + searcher->small.ticks;
}

void searcher_report(Searcher *searcher, Statistics *statistics) {
  const Statistics now = {.decisions = searcher->decisions + searcher->small.decisions,
                          .conflicts = searcher->sat->conflicts,
                          .cache_hits = searcher->cache_hits,
                          .handoffs = searcher->handoff.count};
  statistics->decisions += now.decisions - searcher->reported.decisions;
  statistics->conflicts += now.conflicts - searcher->reported.conflicts;
  statistics->cache_hits += now.cache_hits - searcher->reported.cache_hits;
  statistics->handoffs += now.handoffs - searcher->reported.handoffs;
  searcher->reported = now;
}

static void assume_items(Sat *sat, const uint32_t *items, size_t count) {
  for (size_t i = 0; i < count && !sat_failed(sat); i++)
    if (item_kind(items[i]) == ITEM_LITERAL && sat->values[item_number(items[i])] <= 0)
      sat_assume(sat, item_number(items[i]));
}

/* The SAT solver may know more than the one that made the stack, and fail on the way. The components below that point
 * then truly have no models, and the failed SAT solver gives each of them 0. */
void searcher_enter(Searcher *searcher, Stack *stack) {
  Sat *sat = searcher->sat;
  sat_backtrack(sat, 0);
  assume_items(sat, stack->items.at, stack->frames.at[0].items);
  EACH (frame, stack->frames) {
    frame->level = sat_level(sat);
    if (frame->stage != STAGE_OPEN) continue;
    if (frame->decision != NONE) sat_assume(sat, frame->decision);
    const size_t end = frame == &LAST(stack->frames) ? stack->items.count : frame[1].items;
    assume_items(sat, stack->items.at + frame->items, end - frame->items);
  }
  EACH (component, stack->components) component->is_witnessed = false;
}

static Tally *top_tally(const Stack *stack) { return stack->tallies.at[stack->frames.count - 1]; }

/* Ends the top frame's branch, which has no model. */
static void give_up_branch(Stack *stack) {
  const Frame *frame = &LAST(stack->frames);
  value_set_small(&top_tally(stack)->product, 0);
  stack->components.count = frame->component + 1;
  stack->items.count = frame->items;
  PUSH(stack->pool, stack->items, item_of(ITEM_NODE, NODE_NOTHING));
}

/* Multiplies the top frame's branch by a component's value. Returns false if that ends the branch. Negative weights can
 * cancel, and the d-DNNF must still hold the siblings of such a component. */
static bool absorb(Searcher *searcher, Stack *stack, const Value *value, uint32_t node) {
  if (searcher->dnnf ? node == NODE_NOTHING : value_is_zero(value)) {
    give_up_branch(stack);
    return false;
  }
  value_multiply(&top_tally(stack)->product, value);
  if (searcher->dnnf) PUSH(stack->pool, stack->items, item_of(ITEM_NODE, node));
  return true;
}

/* Starts the product with the weights of what the split settled or freed. */
static void weigh_branch(Searcher *searcher, Stack *stack) {
  const Occurrences *lists = searcher->lists;
  const Splitter *splitter = &searcher->splitter;
  Value *product = &top_tally(stack)->product;
  uint64_t doublings = 0;
  value_set(product, searcher->one);
  RESERVE(stack->pool, stack->items, stack->items.count + splitter->assigned.count + splitter->free.count);
  EACH (literal, splitter->assigned) {
    const Value *weight = network_weight(&lists->network, *literal);
    stack->items.at[stack->items.count++] = item_of(ITEM_LITERAL, *literal);
    if (weight) value_multiply(product, weight);
  }
  EACH (variable, splitter->free) {
    if (!bit_is_set(lists->projected, *variable)) continue;
    if (searcher->dnnf) stack->items.at[stack->items.count++] = item_of(ITEM_FREE, *variable);
    if (bit_is_set(lists->weighted, *variable))
      value_multiply(product, lists->totals + *variable);
    else
      doublings++;
  }
  value_double(product, doublings);
}

static void remember(Searcher *searcher, const Stack *stack, const Component *component, const Value *value,
                     uint32_t node, uint64_t ticks) {
  if (!searcher->cache) return;
  component_pack(&searcher->splitter, stack->cells.at, component);
  cache_store(searcher->cache, searcher->splitter.key, value, node, ticks);
}

/* The listed component's variables, in the numbering of the given network. */
static Set listed_variables(Searcher *searcher) {
  searcher->recorded.count = 0;
  EACH (variable, searcher->splitter.variables)
    PUSH(searcher->splitter.pool, searcher->recorded, searcher->lists->origin[*variable]);
  return words_as_set(searcher->recorded);
}

static uint32_t record_table(Searcher *searcher) {
  if (!searcher->dnnf || value_is_zero(searcher->found)) return NODE_NOTHING;
  const Set variables = listed_variables(searcher);
  return dnnf_add_leaf(searcher->dnnf, NODE_TABLE, variables, searcher->small.table,
                       table_words(variables.count) * sizeof(uint64_t));
}

/* Sets `found` and the node, if the cache or a table has the component's value. */
static bool value_at_once(Searcher *searcher, const Stack *stack, const Component *component, uint32_t *node) {
  Splitter *splitter = &searcher->splitter;
  const bool has_table = searcher->uses_tables && component->size <= TABLE_VARIABLES && !component->has_weights;
  const bool is_cached = searcher->cache && !(has_table && component->size <= UNCACHED_TABLE);
  if (is_cached) {
    component_pack(splitter, stack->cells.at, component);
    const bool is_hit = cache_find(searcher->cache, splitter->key, searcher->found, node);
    searcher->cache_hits += is_hit;
    if (is_hit) return true;
  }
  if (!has_table) return false;
  small_load(&searcher->small, stack->cells.at, component);
  value_set_small(searcher->found, small_fill_table(&searcher->small));
  *node = record_table(searcher);
  if (is_cached) cache_store(searcher->cache, splitter->key, searcher->found, *node, 0);
  return true;
}

static Verdict witness(Searcher *searcher, const Stack *stack, Component *component) {
  if (component->is_witnessed) return VERDICT_SATISFIABLE;
  component_list(&searcher->splitter, stack->cells.at, component, false);
  const Verdict verdict =
      sat_extend(searcher->sat, searcher->splitter.variables.at, component->size, searcher->patience);
  component->is_witnessed = verdict == VERDICT_SATISFIABLE;
  return verdict;
}

/* Finds models for the components that wait. The largest goes first and needs none, but it is checked too while less
 * time has gone into such checks than into branches that came to nothing. */
static Verdict witness_components(Searcher *searcher, Stack *stack, const Frame *frame) {
  for (size_t p = frame->component + 1; p + 1 < stack->components.count; p++) {
    const Verdict verdict = witness(searcher, stack, &stack->components.at[p]);
    if (verdict != VERDICT_SATISFIABLE) return verdict;
  }
  Component *largest = &LAST(stack->components);
  if (largest->has_projected && searcher->checked > searcher->wasted) return VERDICT_SATISFIABLE;
  const uint64_t before = searcher->sat->steps;
  const Verdict verdict = witness(searcher, stack, largest);
  const uint64_t spent = SAT_STEP_TICKS * (searcher->sat->steps - before);
  if (largest->has_projected) *(verdict == VERDICT_SATISFIABLE ? &searcher->checked : &searcher->wasted) += spent;
  return verdict;
}

static void undo_branch(Searcher *searcher, Stack *stack, const Frame *frame) {
  assert(frame->level <= sat_level(searcher->sat));
  sat_backtrack(searcher->sat, frame->level);
  stack->components.count = frame->component + 1;
  stack->cells.count = frame->cells;
  stack->items.count = frame->items;
}

/* Takes out the components whose values are at hand, and puts the largest of the others last. False if one is zero. */
static bool sift_components(Searcher *searcher, Stack *stack, const Frame *frame) {
  Component *components = stack->components.at;
  size_t kept = frame->component + 1;
  for (size_t p = kept; p < stack->components.count; p++) {
    Component component = components[p];
    uint32_t node = NODE_NOTHING;
    if (value_at_once(searcher, stack, &component, &node)) {
      if (!absorb(searcher, stack, searcher->found, node)) return false;
      continue;
    }
    component.is_witnessed = !frame->is_second && components[frame->component].is_witnessed;
    const bool is_smaller = kept > frame->component + 1 && component.size < components[kept - 1].size;
    components[kept] = components[kept - 1];
    components[kept++ - is_smaller] = component;
  }
  stack->components.count = kept;
  return true;
}

#ifndef NDEBUG
/* Whether a split has lost no variable and found none twice. Blocked variables and autarkies go without a trace. */
static bool is_partition(const Searcher *searcher, const Stack *stack, const Frame *frame) {
  const Splitter *splitter = &searcher->splitter;
  size_t size = splitter->assigned.count + splitter->free.count;
  for (size_t p = frame->component + 1; p < stack->components.count; p++) size += stack->components.at[p].size;
  const uint32_t whole = stack->components.at[frame->component].size;
  return size == whole || (size < whole && (splitter->blocked || splitter->autarky));
}
#endif

static void open_branch(Searcher *searcher, Stack *stack, Frame *frame) {
  Sat *sat = searcher->sat;
  assert(stack->components.count == frame->component + 1 && stack->items.count == frame->items);
  frame->level = sat_level(sat);
  frame->stage = STAGE_OPEN;
  frame->branched = stack->ticks;
  if (!(frame->decision == NONE ? sat_settle(sat) : sat_assume(sat, frame->decision))) {
    give_up_branch(stack);
    return;
  }
  component_split(&searcher->splitter, sat->values, stack->components.at[frame->component], &stack->cells,
                  &stack->components);
  assert(is_partition(searcher, stack, frame));
  weigh_branch(searcher, stack);
  if (!sift_components(searcher, stack, frame) || stack->components.count == frame->component + 1) return;
  const Verdict verdict = witness_components(searcher, stack, frame);
  if (verdict == VERDICT_UNSATISFIABLE) give_up_branch(stack);
  searcher->patience = verdict == VERDICT_UNKNOWN ? searcher->patience + searcher->patience / 4 : FIRST_PATIENCE;
  if (verdict != VERDICT_UNKNOWN) return;
  /* The branch starts again later, with what the SAT solver has learned. */
  undo_branch(searcher, stack, frame);
  frame->stage = STAGE_FRESH;
}

/* Takes the last component off the stack, caches its value, and multiplies the branch by it. */
static void settle_component(Searcher *searcher, Stack *stack, const Value *value, uint32_t node, uint64_t ticks) {
  remember(searcher, stack, &LAST(stack->components), value, node, ticks);
  stack->components.count--;
  absorb(searcher, stack, value, node);
}

static bool contract_component(Searcher *searcher, Stack *stack, Classes *classes) {
  const uint64_t before = searcher_ticks(searcher);
  Contraction contraction;
  Pool *pool = handoff_contract(&searcher->handoff, &searcher->splitter, stack->cells.at, &LAST(stack->components),
                                classes, &contraction, searcher->found);
  if (!pool) return false;
  const bool is_recorded = searcher->dnnf && !value_is_zero(searcher->found);
  const uint32_t node = is_recorded
                            ? leaf_add(pool, searcher->dnnf, listed_variables(searcher), &contraction, searcher->found)
                            : NODE_NOTHING;
  pool_close(pool);
  settle_component(searcher, stack, searcher->found, node, searcher_ticks(searcher) - before);
  return true;
}

/* The small search keeps no record. */
static bool hand_off(Searcher *searcher, Stack *stack, Classes *classes) {
  if (!searcher->uses_handoff) return false;
  if (contract_component(searcher, stack, classes)) return true;
  const uint64_t before = searcher->small.ticks;
  if (searcher->dnnf ||
      !handoff_small(&searcher->handoff, &searcher->small, stack->cells.at, &LAST(stack->components), searcher->found))
    return false;
  settle_component(searcher, stack, searcher->found, NODE_NOTHING, searcher->small.ticks - before);
  return true;
}

/* Sets sums[0] to the weight of the assignments that satisfy a clause, and sums[1] to that of the one that does not. It
 * goes by halves, so that long numbers are seldom multiplied, and needs two further values for each level. */
// NOLINTNEXTLINE(misc-no-recursion)
static void weigh_clause(const Searcher *searcher, const Literal *literals, uint32_t count, Value *sums) {
  for (uint32_t side = 0; count == 1 && side < 2; side++) {
    const Value *weight = network_weight(&searcher->lists->network, *literals ^ side);
    value_set(sums + side, searcher->one);
    if (weight) value_multiply(sums + side, weight);
  }
  if (count == 1) return;
  Value *const later = sums + 2, *const term = sums + 4;
  weigh_clause(searcher, literals, count / 2, sums);
  weigh_clause(searcher, literals + count / 2, count - count / 2, later);
  value_set(term, sums);
  value_add(term, sums + 1);
  value_multiply(term, later);
  for (uint32_t side = 0; side < 2; side++) value_multiply(sums + side, later + 1);
  value_add(sums, term);
}

/* Settles the last component if it is a single long clause over projected variables. */
static bool record_clause(Searcher *searcher, Stack *stack) {
  const Component *component = &LAST(stack->components);
  const Occurrences *lists = searcher->lists;
  if (!searcher->dnnf || component->size < LONG_CLAUSE ||
      !component_is_one_clause(&searcher->splitter, stack->cells.at, component))
    return false;
  const Clause clause = network_clause(&lists->network, searcher->splitter.clauses.at[0]);
  searcher->recorded.count = 0;
  for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++)
    if (component_local(&searcher->splitter, literal_variable(*literal)) != NONE)
      PUSH(searcher->splitter.pool, searcher->recorded, *literal);
  weigh_clause(searcher, searcher->recorded.at, component->size, searcher->found);
  EACH (literal, searcher->recorded) *literal = literal_renumber(lists->origin, *literal);
  settle_component(searcher, stack, searcher->found,
                   dnnf_add_clause(searcher->dnnf, (Clause){searcher->recorded.at, component->size}), 0);
  return true;
}

static void open_component(Searcher *searcher, Stack *stack) {
  const Component *component = &LAST(stack->components);
  Splitter *splitter = &searcher->splitter;
  Classes classes = {0};
  if (!component->has_projected) {
    value_set_small(searcher->found, 1);
    settle_component(searcher, stack, searcher->found, NODE_ONE, DECISION_TICKS * (uint64_t)component->size);
  } else if (!record_clause(searcher, stack) && !hand_off(searcher, stack, &classes)) {
    const uint32_t variable = component_choose(splitter, searcher->sat, stack->cells.at, component);
    ensure(variable != NONE && !bit_is_set(searcher->lists->existential, variable));
    searcher->decisions++;
    stack_push(stack, (uint32_t)stack->components.count - 1, literal_of(variable, !searcher->sat->model[variable]))
        ->classes = classes;
  }
}

static uint32_t record_branch(Searcher *searcher, const Stack *stack, const Frame *frame) {
  const size_t count = stack->items.count - frame->items;
  if (!searcher->dnnf || (count && LAST(stack->items) == item_of(ITEM_NODE, NODE_NOTHING))) return NODE_NOTHING;
  RESERVE(searcher->splitter.pool, searcher->recorded, count);
  for (size_t i = 0; i < count; i++)
    searcher->recorded.at[i] = item_renumber(searcher->lists->origin, stack->items.at[frame->items + i]);
  return dnnf_add(searcher->dnnf, NODE_PRODUCT, (Set){searcher->recorded.at, (uint32_t)count});
}

static void close_frame(Searcher *searcher, Stack *stack, uint32_t second_node) {
  const Value *sum = &top_tally(stack)->sum;
  const Frame frame = POP(stack->frames);
  ensure(stack->frames.count && stack->components.count == frame.component + 1);
  const uint32_t node = dnnf_add_sum(searcher->dnnf, frame.first_node, second_node);
  growth_note(&searcher->growth, frame.branched - frame.born, stack->ticks - frame.born);
  if (searcher->uses_handoff) handoff_learn(&searcher->handoff, frame.classes, stack->ticks - frame.born);
  settle_component(searcher, stack, sum, node, stack->ticks - frame.born);
}

/* Returns true if that was the stack's own branch. */
static bool close_branch(Searcher *searcher, Stack *stack, Frame *frame) {
  Tally *tally = top_tally(stack);
  assert(frame->stage == STAGE_OPEN && stack->components.count == frame->component + 1);
  const uint32_t node = record_branch(searcher, stack, frame);
  if (value_is_zero(&tally->product) && stack->cells.count > frame->cells && stack->ticks > frame->branched)
    searcher->wasted += (stack->ticks - frame->branched) / 2;
  value_add(&tally->sum, &tally->product);
  undo_branch(searcher, stack, frame);
  if (stack->frames.count == 1) {
    stack->node = node;
    return true;
  }
  if (frame->is_second) {
    close_frame(searcher, stack, node);
  } else {
    frame->first_node = node;
    frame->decision ^= 1;
    frame->is_second = !frame->helper;
    frame->stage = frame->helper ? STAGE_JOINING : STAGE_FRESH;
  }
  return false;
}

void searcher_join(Searcher *searcher, Stack *stack) {
  Stack *helper = LAST(stack->frames).helper;
  ensure(LAST(stack->frames).stage == STAGE_JOINING && helper->is_done && helper->parent == stack);
  value_add(&top_tally(stack)->sum, stack_value(helper));
  LAST(stack->frames).branched = stack->ticks;
  stack->ticks += helper->ticks;
  const uint32_t node = helper->node;
  pool_close(helper->pool);
  close_frame(searcher, stack, node);
}

/* Learned clauses slow every decision down and help only with conflicts, so their room follows the ratio of the two. */
static void ration_learning(const Searcher *searcher) {
  Sat *sat = searcher->sat;
  const double ratio = (double)(sat->conflicts + 1) / (double)(searcher->decisions + 1);
  sat->learned_bytes =
      (size_t)fmin(searcher->parameters->learned_variable_bytes * (sat->variable_count + 50.0) * (1 + ratio),
                   (double)searcher->most_learned);
}

Halt searcher_run(Searcher *searcher, Stack *stack, uint64_t ticks) {
  ration_learning(searcher);
  const uint64_t start = searcher_ticks(searcher), own_start = stack->ticks;
  for (; stack->ticks - own_start < ticks; stack->ticks = own_start + searcher_ticks(searcher) - start) {
    Frame *frame = &LAST(stack->frames);
    if (frame->stage == STAGE_JOINING) return HALT_JOINING;
    if (frame->stage == STAGE_FRESH)
      open_branch(searcher, stack, frame);
    else if (stack->components.count > frame->component + 1)
      open_component(searcher, stack);
    else if (close_branch(searcher, stack, frame))
      return HALT_FINISHED;
  }
  return HALT_PAUSED;
}
