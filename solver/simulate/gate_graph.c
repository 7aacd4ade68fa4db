/* Follows a determination. A variable that is no input gets the value that its ready clauses force, and the check that
 * they do not force both. So every clause either defines a variable or is checked. */
#include "solver/simulate/gate_graph.h"

#include "solver/simulate/determination.h"

enum { LITERAL_TICKS = 30 };

typedef struct {
  Pool *pool;
  const Network *network;
  GateBuilder builder;
  GateGraph graph;
  Words ready[2];  /* the clauses that may force the step's literal, and its negation */
  Words operands;  /* gates */
  bool *is_marked; /* by literal */
} Recovery;

/* It has the constant and so many inputs. */
static GateBuilder builder_with_inputs(Pool *pool, size_t inputs) {
  GateBuilder builder = {.pool = pool, .first_gate = 1 + inputs};
  while (builder.gates.nodes.count < builder.first_gate) PUSH(pool, builder.gates.nodes, (Gate){0});
  return builder;
}

static void add_check(Pool *pool, GateGraph *graph, Literal check) {
  if (check != GATE_TRUE) PUSH(pool, graph->checks, check);
}

/* The table with this operand fixed, which then no longer depends on it. */
static uint64_t cofactor(uint64_t table, uint32_t operand, bool value) {
  const uint64_t half = (value ? table >> (1U << operand) : table) & ~table_column(operand);
  return half | half << (1U << operand);
}

/* Gates for a truth table over the first `count` operands. An operand that one gate can take off goes first, and
 * otherwise the last one, by Davio's expansion. */
// NOLINTNEXTLINE(misc-no-recursion)
static Literal synthesize(GateBuilder *builder, const Literal *operands, uint32_t count, uint64_t table) {
  if (!table || !~table) return table ? GATE_TRUE : GATE_FALSE;
  uint32_t last = 0;
  for (uint32_t i = 0; i < count; i++) last = cofactor(table, i, false) != table ? i : last;
  for (uint32_t i = last + 1; i--;) {
    const uint64_t sides[] = {cofactor(table, i, false), cofactor(table, i, true)};
    if (sides[0] == ~sides[1]) return gate_xor(builder, operands[i], synthesize(builder, operands, count, sides[0]));
    for (uint32_t side = 0; side < 2; side++) {
      if (sides[side] && ~sides[side]) continue;
      const Literal rest = synthesize(builder, operands, count, sides[!side] ^ sides[side]);
      return gate_and(builder, operands[i] ^ side, rest) ^ (sides[side] != 0);
    }
  }
  const uint64_t low = cofactor(table, last, false);
  const Literal change = synthesize(builder, operands, count, low ^ cofactor(table, last, true));
  const Literal rest = synthesize(builder, operands, count, low);
  return gate_xor(builder, rest, gate_and(builder, operands[last], change));
}

static Literal value_of(const Recovery *recovery, Literal literal) {
  return recovery->graph.values.at[literal_variable(literal)] ^ literal_negated(literal);
}

/* Lists the nodes that the ready clauses read, in order. Returns false if they are too many for a table. */
static bool list_operands(Recovery *recovery, uint32_t variable) {
  recovery->operands.count = 0;
  for (size_t side = 0; side < 2; side++)
    EACH (number, recovery->ready[side]) {
      const Clause clause = network_clause(recovery->network, *number);
      for (const Literal *at = clause.at; at < clause.at + clause.count; at++) {
        const Literal node = value_of(recovery, *at) & ~1U;
        if (literal_variable(*at) == variable || set_has(words_as_set(recovery->operands), node)) continue;
        if (recovery->operands.count == FACTOR_RANK) return false;
        PUSH(recovery->pool, recovery->operands, node);
      }
    }
  words_sort(recovery->operands.at, recovery->operands.count);
  return true;
}

/* Where some of these clauses force the literal, as a table over the operands. */
static uint64_t forcing_table(const Recovery *recovery, Words clauses, Literal literal) {
  uint64_t table = 0;
  EACH (number, clauses) {
    const Clause clause = network_clause(recovery->network, *number);
    uint64_t forces = UINT64_MAX;
    for (const Literal *at = clause.at; at < clause.at + clause.count; at++) {
      if (*at == literal) continue;
      const Literal value = value_of(recovery, *at);
      uint32_t place = 0;
      while (recovery->operands.at[place] != (value & ~1U)) place++;
      forces &= literal_negated(value) ? table_column(place) : ~table_column(place);
    }
    table |= forces;
  }
  return table;
}

static void define_by_table(Recovery *recovery, Literal literal) {
  const uint64_t holds = forcing_table(recovery, recovery->ready[0], literal);
  const uint64_t clash = holds & forcing_table(recovery, recovery->ready[1], literal ^ 1);
  const Set operands = words_as_set(recovery->operands);
  recovery->graph.values.at[literal_variable(literal)] =
      synthesize(&recovery->builder, operands.at, operands.count, holds) ^ literal_negated(literal);
  add_check(recovery->pool, &recovery->graph, synthesize(&recovery->builder, operands.at, operands.count, ~clash));
}

/* Where all literals of the clause are false, other than `spared`. */
static Literal failing_gate(Recovery *recovery, uint32_t number, Literal spared) {
  const Clause clause = network_clause(recovery->network, number);
  recovery->operands.count = 0;
  for (const Literal *at = clause.at; at < clause.at + clause.count; at++)
    if (*at != spared) PUSH(recovery->pool, recovery->operands, value_of(recovery, *at ^ 1));
  words_sort(recovery->operands.at, recovery->operands.count);
  Literal all = GATE_TRUE;
  EACH (operand, recovery->operands) all = gate_and(&recovery->builder, all, *operand);
  return all;
}

static void mark_clause(Recovery *recovery, uint32_t number, bool is_marked) {
  const Clause clause = network_clause(recovery->network, number);
  for (uint32_t i = 0; i < clause.count; i++) recovery->is_marked[clause.at[i]] = is_marked;
}

/* Whether the clause can never force its literal while one of the others forces the negation. That is so if it clashes
 * with each of them in a second variable. */
static bool is_blocked(Recovery *recovery, uint32_t number, Words others) {
  enum { MOST_OTHERS = 64 };
  bool holds = others.count <= MOST_OTHERS;
  mark_clause(recovery, number, true);
  for (size_t k = 0; holds && k < others.count; k++) {
    const Clause other = network_clause(recovery->network, others.at[k]);
    uint32_t clashes = 0;
    for (uint32_t i = 0; i < other.count && clashes < 2; i++) clashes += recovery->is_marked[other.at[i] ^ 1];
    holds = clashes == 2;
  }
  mark_clause(recovery, number, false);
  return holds;
}

/* The literal holds just where the clauses of one side force it. Those of the other side are checked. */
static void define_by_clauses(Recovery *recovery, Step step) {
  const bool side = step.kind == STEP_DEFINED && recovery->ready[1].count < recovery->ready[0].count;
  const Literal literal = step.literal ^ side;
  Literal is_spared = GATE_TRUE;
  EACH (number, recovery->ready[side])
    is_spared = gate_and(&recovery->builder, is_spared, failing_gate(recovery, *number, literal) ^ 1);
  recovery->graph.values.at[literal_variable(literal)] = is_spared ^ !literal_negated(literal);
  EACH (number, recovery->ready[!side])
    if (!is_blocked(recovery, *number, recovery->ready[side]))
      add_check(recovery->pool, &recovery->graph, failing_gate(recovery, *number, NONE) ^ 1);
}

static void add_input(Recovery *recovery, uint32_t variable) {
  PUSH(recovery->pool, recovery->graph.inputs, variable);
  recovery->graph.values.at[variable] = literal_of((uint32_t)recovery->graph.inputs.count, false);
  for (size_t side = 0; side < 2; side++)
    EACH (number, recovery->ready[side])
      add_check(recovery->pool, &recovery->graph, failing_gate(recovery, *number, NONE) ^ 1);
}

static GateGraph follow(Pool *pool, const Network *network, const Determination *determination) {
  const size_t count = network->variable_count;
  Recovery recovery = {pool, network, builder_with_inputs(pool, determination->input_count),
                       .graph.values = {NEW(pool, Literal, count), count, count},
                       .is_marked = NEW(pool, bool, 2 * count)};
  uint32_t *known = NEW(pool, uint32_t, network_clause_count(network)); /* by clause: its variables so far */
  EACH (step, determination->steps) {
    if ((step - determination->steps.at) % 1024 == 1023) pool_poll(pool);
    for (uint32_t side = 0; side < 2; side++) {
      const Set list = sets_get(&determination->occurrences, step->literal ^ side);
      recovery.ready[side].count = 0;
      for (const uint32_t *number = list.at; number < list.at + list.count; number++)
        if (++known[*number] == network_clause(network, *number).count) PUSH(pool, recovery.ready[side], *number);
    }
    if (step->kind == STEP_INPUT)
      add_input(&recovery, literal_variable(step->literal));
    else if (list_operands(&recovery, literal_variable(step->literal)))
      define_by_table(&recovery, step->literal);
    else
      define_by_clauses(&recovery, *step);
  }
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    ensure(known[number] == network_clause(network, number).count);
    if (!known[number]) add_check(pool, &recovery.graph, GATE_FALSE);
  }
  recovery.graph.gates = recovery.builder.gates;
  return recovery.graph;
}

const GateGraph *gate_graph_recover(Pool *pool, const Network *network, uint32_t most_inputs, Ticks *ticks) {
  Pool *own = pool_open(pool);
  const Determination determination = determination_find(own, network, MIN(most_inputs, (uint32_t)MOST_INPUTS));
  *ticks += determination.ticks;
  if (determination.steps.count < network->variable_count) {
    pool_close(own);
    return NULL;
  }
  *ticks += LITERAL_TICKS * (Ticks)network->literals.count;
  const GateGraph graph = follow(own, network, &determination);
  return COPY(own, GateGraph, &graph, 1);
}

static Literal image_of(const Literal *images, Literal gate) {
  return images[literal_variable(gate)] ^ literal_negated(gate);
}

GateGraph gate_graph_restrict(Pool *pool, const GateGraph *graph, Cube cube) {
  if (!cube.count) return *graph;
  GateGraph rest = {0};
  Literal *images = NEW_RAW(pool, Literal, graph->gates.nodes.count);
  images[0] = GATE_FALSE;
  for (size_t i = 0; i < graph->inputs.count; i++) {
    const Literal positive = literal_of(graph->inputs.at[i], false);
    const bool is_true = set_has((Set){cube.at, cube.count}, positive);
    const bool is_open = !is_true && !set_has((Set){cube.at, cube.count}, positive ^ 1);
    if (is_open) PUSH(pool, rest.inputs, graph->inputs.at[i]);
    images[1 + i] = is_open ? literal_of((uint32_t)rest.inputs.count, false) : is_true ? GATE_TRUE : GATE_FALSE;
  }
  GateBuilder builder = builder_with_inputs(pool, rest.inputs.count);
  for (size_t node = 1 + graph->inputs.count; node < graph->gates.nodes.count; node++) {
    const Gate gate = graph->gates.nodes.at[node];
    images[node] =
        (gate_is_and(gate) ? gate_and : gate_xor)(&builder, image_of(images, gate.a), image_of(images, gate.b));
  }
  rest.gates = builder.gates;
  RESERVE(pool, rest.values, graph->values.count);
  EACH (value, graph->values) PUSH(pool, rest.values, image_of(images, *value));
  EACH (check, graph->checks) add_check(pool, &rest, image_of(images, *check));
  for (const Literal *at = cube.at; at < cube.at + cube.count; at++) {
    add_check(pool, &rest, image_of(rest.values.at, *at));
    rest.values.at[literal_variable(*at)] = literal_negated(*at) ? GATE_FALSE : GATE_TRUE;
  }
  pool_free(images);
  return rest;
}

void gate_graph_write(Record *record, const GateGraph *graph) {
  record_put_words(record, graph->inputs.at, graph->inputs.count);
  record_put(record, graph->gates.nodes.count - 1 - graph->inputs.count);
  for (const Gate *gate = graph->gates.nodes.at + 1 + graph->inputs.count; gate <= &LAST(graph->gates.nodes); gate++)
    record_put(record, gate->a), record_put(record, gate->b);
  record_put_words(record, graph->values.at, graph->values.count);
  record_put_words(record, graph->checks.at, graph->checks.count);
}

GateGraph gate_graph_read(Record *record, uint32_t variable_count) {
  Pool *pool = record->pool;
  GateGraph graph = {.inputs = record_get_distinct(record, pool, variable_count)};
  graph.gates = builder_with_inputs(pool, graph.inputs.count).gates;
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    const Literal a = record_get_below(record, 2 * graph.gates.nodes.count);
    PUSH(pool, graph.gates.nodes, (Gate){a, record_get_below(record, 2 * graph.gates.nodes.count)});
  }
  graph.values = record_get_words(record, pool, 2 * graph.gates.nodes.count);
  graph.checks = record_get_words(record, pool, 2 * graph.gates.nodes.count);
  record->is_bad |= graph.inputs.count > MOST_INPUTS || graph.values.count != variable_count;
  return graph;
}
