#include "solver/network/translate.h"

#include "common/walk.h"
#include "solver/network/gates.h"

#include <string.h>

/* What is known of a node. */
enum { MUST_HOLD = 1, MUST_FAIL = 2, NEEDED = 4, EXISTENTIAL = 8 };

/* Clauses are first written over nodes, and renumbered once it is known which nodes they need. */
typedef struct {
  Pool *pool, *scratch;
  Gates gates;
  uint8_t *flags;
  uint32_t *stamps; /* by literal: the node whose clause last met it */
  uint64_t budget;  /* of gates to open: a gate that many clauses share must not be copied into them all */
  Words open, clause;
  Network network;
} Tracer;

static void require(Tracer *tracer, Literal literal) {
  tracer->flags[literal_variable(literal)] |= literal_negated(literal) ? MUST_FAIL : MUST_HOLD;
}

static void emit(Tracer *tracer, const Literal *literals, size_t count) {
  for (size_t i = 0; i < count; i++) tracer->flags[literal_variable(literals[i])] |= NEEDED;
  network_add(tracer->pool, &tracer->network, literals, count);
}

/* A tree of ANDs that must fail is one clause. */
static void emit_failing_tree(Tracer *tracer, uint32_t root) {
  const Gate *nodes = tracer->gates.nodes.at;
  tracer->open.count = tracer->clause.count = 0;
  PUSH(tracer->scratch, tracer->open, nodes[root].b);
  PUSH(tracer->scratch, tracer->open, nodes[root].a);
  while (tracer->open.count) {
    const Literal literal = POP(tracer->open);
    const Gate gate = nodes[literal_variable(literal)];
    if (tracer->stamps[literal ^ 1] == root) return;
    if (tracer->stamps[literal] == root) continue;
    const bool is_leaf = tracer->flags[literal_variable(literal)] & NEEDED || literal_negated(literal);
    tracer->stamps[literal] = root;
    if (is_leaf || !gate_is_and(gate) || !tracer->budget) {
      PUSH(tracer->scratch, tracer->clause, literal ^ 1);
      continue;
    }
    tracer->budget--;
    PUSH(tracer->scratch, tracer->open, gate.b);
    PUSH(tracer->scratch, tracer->open, gate.a);
  }
  emit(tracer, tracer->clause.at, tracer->clause.count);
}

static void emit_definition(Tracer *tracer, Literal out, Gate gate) {
  if (gate_is_and(gate)) {
    emit(tracer, (Literal[]){gate.a, out ^ 1}, 2);
    emit(tracer, (Literal[]){gate.b, out ^ 1}, 2);
    emit(tracer, (Literal[]){gate.a ^ 1, gate.b ^ 1, out}, 3);
    return;
  }
  for (uint32_t a = 0; a < 2; a++)
    for (uint32_t b = 0; b < 2; b++) emit(tracer, (Literal[]){gate.b ^ b, gate.a ^ a, out ^ a ^ b ^ 1}, 3);
}

/* Every node that reads this one is done. */
static void emit_node(Tracer *tracer, uint32_t node) {
  const Gate gate = tracer->gates.nodes.at[node];
  const uint8_t flags = tracer->flags[node];
  const Literal holds = literal_of(node, false), fails = literal_of(node, true);
  if (gate_is_and(gate) && flags & MUST_HOLD) {
    require(tracer, gate.a);
    require(tracer, gate.b);
  }
  if (gate_is_and(gate) && !(flags & NEEDED)) {
    if (flags & MUST_FAIL) emit_failing_tree(tracer, node);
    return;
  }
  if (flags & MUST_HOLD) emit(tracer, &holds, 1);
  if (flags & MUST_FAIL) emit(tracer, &fails, 1);
  if (flags && gate.a != gate.b) emit_definition(tracer, holds, gate);
}

static void renumber(Tracer *tracer, size_t inputs) {
  Network *network = &tracer->network;
  uint32_t *variables = tracer->stamps;
  network->roles = NEW_RAW(tracer->pool, uint8_t, tracer->gates.nodes.count);
  for (uint32_t node = 1; node < tracer->gates.nodes.count; node++) {
    const Gate gate = tracer->gates.nodes.at[node];
    if (node > inputs && !(tracer->flags[node] & NEEDED)) continue;
    tracer->flags[node] |=
        (tracer->flags[literal_variable(gate.a)] | tracer->flags[literal_variable(gate.b)]) & EXISTENTIAL;
    const Role visible = node > inputs ? ROLE_DEFINED : ROLE_PROJECTED;
    network->roles[network->variable_count] = (uint8_t)(tracer->flags[node] & EXISTENTIAL ? ROLE_EXISTENTIAL : visible);
    variables[node] = network->variable_count++;
  }
  network->roles = pool_resize(tracer->pool, network->roles, network->variable_count, 1);
  EACH (literal, network->literals)
    *literal = literal_of(variables[literal_variable(*literal)], literal_negated(*literal));
}

/* Turns each pair of weights into coprime integers, and moves what they share into the scale. */
static void weigh(Pool *pool, const Layout *layout, const uint32_t *wire_variables, Translation *trace) {
  mpz_ptr integers = pool_integers(pool, 2 * layout->weights.count + 1), common = integers++;
  mpz_ptr numerator = mpq_numref(trace->scale), denominator = mpq_denref(trace->scale);
  EACH (weight, layout->weights) {
    const char fixed = layout->input[weight->wire];
    const mpq_srcptr one = weight->of + (fixed != '0'), zero = weight->of + (fixed == '1');
    pool_poll(pool);
    if (mpq_equal(one, zero)) {
      mpz_mul(numerator, numerator, mpq_numref(one));
      mpz_mul(denominator, denominator, mpq_denref(one));
      continue;
    }
    mpz_lcm(common, mpq_denref(one), mpq_denref(zero));
    mpz_mul(denominator, denominator, common);
    mpz_divexact(integers, common, mpq_denref(one));
    mpz_mul(integers, integers, mpq_numref(one));
    mpz_divexact(integers + 1, common, mpq_denref(zero));
    mpz_mul(integers + 1, integers + 1, mpq_numref(zero));
    mpz_gcd(common, integers, integers + 1);
    mpz_mul(numerator, numerator, common);
    mpz_divexact(integers, integers, common);
    mpz_divexact(integers + 1, integers + 1, common);
    if (!trace->network.weights) trace->network.weights = NEW(pool, mpz_srcptr, trace->network.variable_count);
    trace->network.weights[wire_variables[weight->wire]] = integers;
    integers += 2;
  }
  mpq_canonicalize(trace->scale);
}

Translation translate_layout(Pool *pool, const Layout *layout) {
  Tracer tracer = {.pool = pool, .scratch = pool_open(pool)};
  tracer.gates = gates_of(tracer.scratch, layout);
  tracer.flags = NEW(tracer.scratch, uint8_t, tracer.gates.nodes.count);
  tracer.stamps = NEW(tracer.scratch, uint32_t, 2 * tracer.gates.nodes.count);
  tracer.budget = 2 * tracer.gates.toffolis;
  Translation trace = {.scale = pool_rationals(pool, 1)};
  uint32_t *wire_variables = NEW_RAW(tracer.scratch, uint32_t, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) {
    if (layout->output[wire] != '*') require(&tracer, tracer.gates.outputs[wire] ^ (layout->output[wire] == '0'));
    wire_variables[wire] = (uint32_t)trace.wires.count;
    if (layout->input[wire] == '*') PUSH(pool, trace.wires, wire);
  }
  if (tracer.flags[0] & MUST_HOLD) emit(&tracer, NULL, 0);
  for (uint32_t node = (uint32_t)tracer.gates.nodes.count; --node;) {
    if (node % 4096 == 0) pool_poll(pool);
    emit_node(&tracer, node);
  }
  if (task_is_projected(layout->task)) {
    memset(tracer.flags + 1, EXISTENTIAL, trace.wires.count);
    EACH (wire, layout->shown) {
      if (layout->input[*wire] == '*') tracer.flags[1 + wire_variables[*wire]] = 0;
    }
  }
  renumber(&tracer, trace.wires.count);
  trace.network = tracer.network;
  mpq_set_ui(trace.scale, 1, 1);
  if (task_is_weighted(layout->task)) weigh(pool, layout, wire_variables, &trace);
  pool_close(tracer.scratch);
  return trace;
}

char *translation_model(Pool *pool, const Layout *layout, const Translation *trace, const uint8_t *values) {
  const size_t size = layout_wires(layout) + 1;
  char *model = COPY(pool, char, layout->input, size);
  for (size_t i = 0; i < trace->wires.count; i++) model[trace->wires.at[i]] = values[i] ? '1' : '0';
  Pool *scratch = pool_open(pool);
  char *output = COPY(scratch, char, model, size);
  layout_run(scratch, layout, false, output);
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (layout->output[wire] != '*' && layout->output[wire] != output[wire])
      fail(STATUS_INTERNAL, "a model failed its check on output wire %u", wire);
  pool_close(scratch);
  return model;
}
