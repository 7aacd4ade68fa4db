/* Each variable has a block of wires: its residents, and the stream wires of the constraints whose arc starts at it.
 * The blocks lie round the cylinder from the top down, which is the way that the stream goes.
 *
 * A clause is violated if all its negated literals x, y, z are 1. It takes the stream wires h, t, r, where the head h
 * is a copy of x. The resident y works t ^= hy, and the resident z works r ^= tz, and r must reach the output
 * unchanged. A longer clause has more t's, and a shorter one none. Clauses share a head if it meets their y's one after
 * another. An XOR takes a constant 1 and a copy of its first literal, to which the other literals' residents add
 * themselves.
 *
 * A literal is here twice its variable's rank, plus 1 if it is negated. */
#include "compiler/diagonal_plan.h"

#include "compiler/variable_order.h"

#include <assert.h>
#include <stdlib.h>

/* Residents may wait for a row while the blocks after theirs are laid, but only this many; then the stream is padded.
 */
enum { MOST_WAITING_RESIDENTS = 6 };

/* A constraint of two or more literals. */
typedef struct {
  uint32_t *literals, count; /* along its arc; negated, in a clause */
  bool is_parity;
  uint32_t reach; /* the distance from its first variable to its second */
  uint32_t head;  /* which of the copies of its first literal it uses */
} Chain;

typedef struct {
  Words stream;    /* from the bottom up */
  Words residents; /* two at most */
  Words copying;   /* the wires that make the copies, in their order on the input boundary; the variable comes first */
} Block;

typedef struct {
  Pool *pool;
  VariableOrder order;
  DiagonalPlan plan;
  VECTOR(Chain) chains;
  Block *blocks;     /* by rank */
  bool *is_required; /* by literal: a unit clause requires it */
  bool is_unsatisfiable;
  Words from_top; /* the wires laid so far */
} Planner;

static uint32_t add_wire(Planner *planner, Words *list, char input, uint32_t literal) {
  const uint32_t wire = (uint32_t)planner->plan.wires.count;
  if (wire % 65536 == 0) pool_poll(planner->pool);
  PUSH(planner->pool, planner->plan.wires, (DiagonalWire){.input = input, .output = '*', .literal = literal});
  PUSH(planner->pool, *list, wire);
  return wire;
}

static void add_chain(Planner *planner, const uint32_t *sorted, size_t count, size_t start, bool is_parity) {
  uint32_t *literals = NEW_RAW(planner->pool, uint32_t, count);
  for (size_t i = 0; i < count; i++) literals[i] = sorted[(start + i) % count] ^ !is_parity;
  const uint32_t reach = variable_order_distance(&planner->order, literals[0] / 2, literals[1] / 2);
  PUSH(planner->pool, planner->chains, (Chain){literals, (uint32_t)count, is_parity, reach, 0});
}

static void read_constraints(Planner *planner, const Logic *logic) {
  uint32_t *sorted = NEW(planner->pool, uint32_t, planner->order.count);
  for (size_t number = 0, count = 0; number < logic->constraints.count; number++) {
    const Bit *bits = logic_constraint_bits(logic, number, &count);
    const size_t start = count ? variable_order_arc(&planner->order, bits, count, sorted) : 0;
    if (count == 0) planner->is_unsatisfiable = true;
    if (count == 1) planner->is_required[sorted[0]] = true;
    if (count > 1) add_chain(planner, sorted, count, start, logic->constraints.at[number].is_parity);
  }
}

static int compare_chains(const void *left, const void *right) {
  const Chain *a = left, *b = right;
  const uint32_t keys[][2] = {{a->is_parity, b->is_parity},
                              {a->literals[0], b->literals[0]},
                              {a->head, b->head},
                              {a->reach, b->reach},
                              {a->count, b->count}};
  for (size_t i = 0; i < LENGTH(keys); i++)
    if (keys[i][0] != keys[i][1]) return keys[i][0] < keys[i][1] ? -1 : 1;
  for (size_t i = 1; i < a->count; i++)
    if (a->literals[i] != b->literals[i]) return a->literals[i] < b->literals[i] ? -1 : 1;
  return 0;
}

/* A head steps back to its next clause in a row without a resident, so it serves one clause at each variable. Leaves
 * the clauses of each head side by side, in the order of their reach. */
static void choose_heads(Planner *planner) {
  Chain *const chains = planner->chains.at;
  const size_t count = planner->chains.count;
  if (!count) return;
  qsort(chains, count, sizeof *chains, compare_chains);
  for (size_t i = 1; i < count; i++)
    if (chains[i].literals[0] == chains[i - 1].literals[0] && chains[i].reach == chains[i - 1].reach)
      chains[i].head = chains[i - 1].head + 1;
  qsort(chains, count, sizeof *chains, compare_chains);
}

/* The gates of one control must be added one after another. */
static void add_gate(Planner *planner, uint32_t control, uint32_t literal, uint32_t target) {
  DiagonalPlan *const plan = &planner->plan;
  Words *residents = &planner->blocks[literal / 2].residents;
  bool has_resident = false;
  EACH (wire, *residents) has_resident |= plan->wires.at[*wire].literal == literal;
  if (!has_resident) {
    add_wire(planner, residents, '0', literal);
    LAST(plan->wires).is_resident = true;
  }
  DiagonalWire *const wire = &plan->wires.at[control];
  if (wire->next_gate == wire->end_gate) wire->next_gate = wire->end_gate = (uint32_t)plan->gates.count;
  assert(wire->end_gate == plan->gates.count);
  wire->end_gate++;
  plan->wires.at[target].gates_awaited++;
  PUSH(planner->pool, plan->gates, (DiagonalGate){literal, target});
}

static void add_parity(Planner *planner, const Chain *chain) {
  Words *stream = &planner->blocks[chain->literals[0] / 2].stream;
  const uint32_t one = add_wire(planner, stream, '1', NO_LITERAL);
  const uint32_t sum = add_wire(planner, stream, '0', chain->literals[0]);
  planner->plan.wires.at[sum].output = '1';
  for (uint32_t i = 1; i < chain->count; i++) add_gate(planner, one, chain->literals[i], sum);
}

/* The clauses from `first` up to `end` share a head. Each r holds 1, so that it can also help to make the copies. */
static void add_clauses(Planner *planner, const Chain *first, const Chain *end) {
  Words *stream = &planner->blocks[first->literals[0] / 2].stream;
  const uint32_t head = add_wire(planner, stream, '0', first->literals[0]);
  for (const Chain *chain = first; chain < end; chain++) {
    for (uint32_t i = 2; i < chain->count; i++) add_wire(planner, stream, '0', NO_LITERAL);
    add_wire(planner, stream, '1', NO_LITERAL);
    LAST(planner->plan.wires).output = '1';
  }
  uint32_t wire = head + 1;
  for (const Chain *chain = first; chain < end; wire += chain++->count - 1)
    add_gate(planner, head, chain->literals[1], wire);
  wire = head + 1;
  for (const Chain *chain = first; chain < end; chain++, wire++)
    for (uint32_t i = 2; i < chain->count; i++, wire++) add_gate(planner, wire, chain->literals[i], wire + 1);
}

static void add_constraints(Planner *planner) {
  const Chain *const chains = planner->chains.at;
  for (size_t first = 0, end = 0; first < planner->chains.count; first = end) {
    const Chain *const chain = &chains[end++];
    if (chain->is_parity) {
      add_parity(planner, chain);
      continue;
    }
    while (end < planner->chains.count && !chains[end].is_parity && chains[end].literals[0] == chain->literals[0] &&
           chains[end].head == chain->head)
      end++;
    add_clauses(planner, chain, chains + end);
  }
}

/* Each copy is the product of the two wires below it, or its negation. Where these hold opposite literals, or the
 * variable is still alone, a wire with a 1 is put in between. */
static void add_copy(Planner *planner, Block *block, Words *ones, uint32_t copy) {
  const size_t count = block->copying.count;
  const uint32_t literal = planner->plan.wires.at[LAST(block->copying)].literal;
  if (count == 1 || planner->plan.wires.at[block->copying.at[count - 2]].literal == (literal ^ 1)) {
    const uint32_t one = ones->count ? POP(*ones) : add_wire(planner, &block->stream, '1', NO_LITERAL);
    PUSH(planner->pool, block->copying, one);
  }
  DiagonalWire *const wire = &planner->plan.wires.at[copy];
  wire->input = wire->literal == literal ? '0' : '1';
  wire->awaits_copy = true;
  PUSH(planner->pool, block->copying, copy);
}

static void plan_copies(Planner *planner, uint32_t rank) {
  Block *const block = &planner->blocks[rank];
  Pool *const pool = pool_open(planner->pool);
  Words wires = {0}, ones = {0}, by_sign[2] = {{0}};
  words_append(pool, &wires, block->stream.at, block->stream.count);
  words_append(pool, &wires, block->residents.at, block->residents.count);
  EACH (wire, wires) {
    assert(*wire < planner->plan.wires.count);
    const DiagonalWire *const held = &planner->plan.wires.at[*wire];
    if (held->literal != NO_LITERAL) PUSH(pool, by_sign[held->literal & 1], *wire);
    if (held->input == '1') PUSH(pool, ones, *wire);
  }
  const uint32_t variable = by_sign[0].count ? POP(by_sign[0]) : add_wire(planner, &block->stream, '0', 2 * rank);
  const bool *const is_required = &planner->is_required[2 * (size_t)rank];
  planner->plan.wires.at[variable].input = "*100"[is_required[0] + 2 * is_required[1]];
  planner->is_unsatisfiable |= is_required[0] && is_required[1];
  PUSH(planner->pool, block->copying, variable);
  EACH (wire, by_sign[1]) add_copy(planner, block, &ones, *wire);
  EACH (wire, by_sign[0]) add_copy(planner, block, &ones, *wire);
  pool_close(pool);
}

static void lay_padding(Planner *planner) { add_wire(planner, &planner->from_top, '0', NO_LITERAL); }

/* The residents that have no row yet. */
typedef struct {
  Words wires;
  size_t laid;     /* how many of `wires` have one */
  size_t last_row; /* of the last that was laid, counted from the top */
} Queue;

/* If the next position is the first of a row, lays the next resident there, unless a row must be left without one. The
 * top row never has one, which keeps the first variable's residents apart from the last one's. */
static void lay_resident(Planner *planner, Queue *queue) {
  if (planner->from_top.count % 3 != 2 || queue->laid == queue->wires.count) return;
  const size_t row = planner->from_top.count / 3;
  const DiagonalWire *const wires = planner->plan.wires.at;
  const uint32_t *const next = &queue->wires.at[queue->laid];
  const bool is_new_variable = !queue->laid || wires[next[0]].literal / 2 != wires[next[-1]].literal / 2;
  if (row == 0 || (is_new_variable && queue->laid && row == queue->last_row + 1)) return;
  PUSH(planner->pool, planner->from_top, *next);
  queue->laid++;
  queue->last_row = row;
}

/* A block's residents come after all stream wires of the blocks before, and one more wire, since a row has already
 * passed the wire right above its resident. */
static void lay_blocks(Planner *planner) {
  Queue queue = {0};
  for (Block *block = planner->blocks; block < planner->blocks + planner->order.count; block++) {
    if (!block->stream.count) add_wire(planner, &block->stream, '0', NO_LITERAL);
    for (size_t i = block->stream.count; i-- > 0; lay_resident(planner, &queue)) {
      PUSH(planner->pool, planner->from_top, block->stream.at[i]);
      if (i + 1 == block->stream.count)
        words_append(planner->pool, &queue.wires, block->residents.at, block->residents.count);
    }
    for (; queue.wires.count - queue.laid > MOST_WAITING_RESIDENTS; lay_resident(planner, &queue)) lay_padding(planner);
  }
  for (; queue.laid < queue.wires.count; lay_resident(planner, &queue)) lay_padding(planner);
  if (planner->is_unsatisfiable) {
    lay_padding(planner);
    LAST(planner->plan.wires).output = '1';
  }
  while (!planner->from_top.count || planner->from_top.count % 3) lay_padding(planner);
}

/* The wire from whose position all the others reach theirs soonest. A wire climbs twice as fast as it falls. */
static uint32_t central_wire(const DiagonalPlan *plan, Words wires) {
  uint32_t lowest = UINT32_MAX, highest = 0, best = wires.at[0], least_time = UINT32_MAX;
  EACH (wire, wires) {
    lowest = MIN(lowest, plan->wires.at[*wire].position);
    highest = MAX(highest, plan->wires.at[*wire].position);
  }
  EACH (wire, wires) {
    const uint32_t position = plan->wires.at[*wire].position, time = MAX(highest - position, 2 * (position - lowest));
    if (time < least_time) least_time = time, best = *wire;
  }
  return best;
}

/* On the input boundary, the wires that make a variable's copies lie side by side, in the place of one of them. */
static void lay_input(Planner *planner, uint32_t *inputs) {
  DiagonalPlan *const plan = &planner->plan;
  for (size_t i = 0; i < plan->wires.count; i++)
    plan->wires.at[planner->from_top.at[i]].position = (uint32_t)(plan->wires.count - 1 - i);
  bool *is_copying = NEW(planner->pool, bool, plan->wires.count);
  const Block **anchored = NEW(planner->pool, const Block *, plan->wires.count);
  for (const Block *block = planner->blocks; block < planner->blocks + planner->order.count; block++) {
    EACH (wire, block->copying) is_copying[*wire] = true;
    anchored[central_wire(plan, block->copying)] = block;
  }
  for (uint32_t position = 0; position < plan->wires.count; position++) {
    const uint32_t wire = planner->from_top.at[plan->wires.count - 1 - position];
    const Block *const block = anchored[wire];
    if (!is_copying[wire]) PUSH(planner->pool, plan->on_input, wire);
    if (!block) continue;
    inputs[planner->order.nodes[block - planner->blocks]] = (uint32_t)plan->on_input.count;
    words_append(planner->pool, &plan->on_input, block->copying.at, block->copying.count);
  }
  assert(plan->on_input.count == plan->wires.count);
}

DiagonalPlan diagonal_plan(Pool *pool, const Logic *logic, uint32_t *inputs) {
  Planner planner = {.pool = pool, .order = variable_order_find(pool, logic)};
  planner.blocks = NEW(pool, Block, planner.order.count);
  planner.is_required = NEW(pool, bool, 2 * (size_t)planner.order.count);
  read_constraints(&planner, logic);
  choose_heads(&planner);
  add_constraints(&planner);
  for (uint32_t rank = 0; rank < planner.order.count; rank++) plan_copies(&planner, rank);
  lay_blocks(&planner);
  assert(planner.from_top.count == planner.plan.wires.count);
  lay_input(&planner, inputs);
  return planner.plan;
}
