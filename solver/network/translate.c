/* Writes the layout's gates as clauses, from the outputs back to the inputs. A gate gets a variable only if a clause
 * needs it. */
#include "solver/network/translate.h"

#include "common/walk.h"
#include "solver/network/gates.h"

#include <string.h>

/* The flags of a node: the outputs require it to be true, or false; a clause mentions it; it depends on an existential
 * input. */
enum { MUST_HOLD = 1, MUST_FAIL = 2, NEEDED = 4, EXISTENTIAL = 8 };

/* Clauses are first written over nodes, and renumbered once it is known which nodes they need. */
typedef struct {
  Pool *pool, *scratch;
  Gates gates;
  uint8_t *flags;
  uint32_t *stamps;         /* by literal: the node whose clause last met it */
  uint64_t expansions_left; /* of a gate into a clause; keeps shared gates from being copied into every clause */
  Words open, clause;
  Network network;
} Translator;

static void require(Translator *translator, Literal literal) {
  translator->flags[literal_variable(literal)] |= literal_negated(literal) ? MUST_FAIL : MUST_HOLD;
}

static void emit(Translator *translator, const Literal *literals, size_t count) {
  for (size_t i = 0; i < count; i++) translator->flags[literal_variable(literals[i])] |= NEEDED;
  network_add(translator->pool, &translator->network, literals, count);
}

/* Writes a tree of AND gates that must be false as one clause: one of its leaves is false. */
static void emit_failing_tree(Translator *translator, uint32_t root) {
  const Gate *nodes = translator->gates.nodes.at;
  translator->open.count = translator->clause.count = 0;
  PUSH(translator->scratch, translator->open, nodes[root].b);
  PUSH(translator->scratch, translator->open, nodes[root].a);
  while (translator->open.count) {
    const Literal literal = POP(translator->open);
    const Gate gate = nodes[literal_variable(literal)];
    if (translator->stamps[literal ^ 1] == root) return;
    if (translator->stamps[literal] == root) continue;
    const bool is_leaf = translator->flags[literal_variable(literal)] & NEEDED || literal_negated(literal);
    translator->stamps[literal] = root;
    if (is_leaf || !gate_is_and(gate) || !translator->expansions_left) {
      PUSH(translator->scratch, translator->clause, literal ^ 1);
      continue;
    }
    translator->expansions_left--;
    PUSH(translator->scratch, translator->open, gate.b);
    PUSH(translator->scratch, translator->open, gate.a);
  }
  emit(translator, translator->clause.at, translator->clause.count);
}

static void emit_definition(Translator *translator, Literal out, Gate gate) {
  if (gate_is_and(gate)) {
    emit(translator, (Literal[]){gate.a, out ^ 1}, 2);
    emit(translator, (Literal[]){gate.b, out ^ 1}, 2);
    emit(translator, (Literal[]){gate.a ^ 1, gate.b ^ 1, out}, 3);
    return;
  }
  for (uint32_t a = 0; a < 2; a++)
    for (uint32_t b = 0; b < 2; b++) emit(translator, (Literal[]){gate.b ^ b, gate.a ^ a, out ^ a ^ b ^ 1}, 3);
}

/* Writes the clauses of a node. All the nodes that read it must have been written. */
static void emit_node(Translator *translator, uint32_t node) {
  const Gate gate = translator->gates.nodes.at[node];
  const uint8_t flags = translator->flags[node];
  const Literal holds = literal_of(node, false), fails = literal_of(node, true);
  if (gate_is_and(gate) && flags & MUST_HOLD) {
    require(translator, gate.a);
    require(translator, gate.b);
  }
  if (gate_is_and(gate) && !(flags & NEEDED)) {
    if (flags & MUST_FAIL) emit_failing_tree(translator, node);
    return;
  }
  if (flags & MUST_HOLD) emit(translator, &holds, 1);
  if (flags & MUST_FAIL) emit(translator, &fails, 1);
  if (flags && gate.a != gate.b) emit_definition(translator, holds, gate);
}

/* Leaves each needed node's variable in `stamps`. */
static void renumber(Translator *translator, size_t inputs) {
  Network *network = &translator->network;
  uint32_t *variables = translator->stamps;
  network->roles = NEW_RAW(translator->pool, uint8_t, translator->gates.nodes.count);
  for (uint32_t node = 1; node < translator->gates.nodes.count; node++) {
    const Gate gate = translator->gates.nodes.at[node];
    if (node > inputs && !(translator->flags[node] & NEEDED)) continue;
    translator->flags[node] |=
        (translator->flags[literal_variable(gate.a)] | translator->flags[literal_variable(gate.b)]) & EXISTENTIAL;
    const Role visible = node > inputs ? ROLE_DEFINED : ROLE_PROJECTED;
    network->roles[network->variable_count] =
        (uint8_t)(translator->flags[node] & EXISTENTIAL ? ROLE_EXISTENTIAL : visible);
    variables[node] = network->variable_count++;
  }
  network->roles = pool_resize(translator->pool, network->roles, network->variable_count, 1);
  EACH (literal, network->literals) *literal = literal_renumber(variables, *literal);
}

/* Sets `integer` to the rational times a multiple of its denominator. */
static void scale_up(mpz_ptr integer, mpq_srcptr rational, mpz_srcptr multiple) {
  mpz_divexact(integer, multiple, mpq_denref(rational));
  mpz_mul(integer, integer, mpq_numref(rational));
}

void weight_to_integers(const Weight *weight, Value *numerators, mpz_ptr denominator) {
  mpz_lcm(denominator, mpq_denref(weight->of), mpq_denref(weight->of + 1));
  for (size_t value = 0; weight->imaginary && value < 2; value++)
    mpz_lcm(denominator, denominator, mpq_denref(weight->imaginary + value));
  for (size_t value = 0; value < 2; value++) {
    value_set_small(numerators + value, 0);
    scale_up(numerators[value].digits, weight->of + value, denominator);
    if (weight->imaginary) scale_up(numerators[value].imaginary, weight->imaginary + value, denominator);
  }
}

/* Divides two values, of which one is not zero, by the largest integer that divides all their parts. */
static void divide_by_common(Value *pair, mpz_ptr common) {
  const mpz_ptr parts[] = {pair[0].digits, pair[1].digits, pair[0].imaginary, pair[1].imaginary};
  mpz_set_ui(common, 0);
  for (size_t i = 0; i < LENGTH(parts); i++) mpz_gcd(common, common, parts[i]);
  for (size_t i = 0; i < LENGTH(parts); i++)
    if (mpz_sgn(parts[i])) mpz_divexact(parts[i], parts[i], common);
}

/* Turns each pair of weights into coprime integers, and moves what they share into the scale. */
static void translate_weights(Pool *pool, const Layout *layout, const uint32_t *wire_variables,
                              Translation *translation) {
  Value *pair = values_create(pool, 2 * layout->weights.count);
  Pool *scratch = pool_open(pool);
  Product numerator = product_create(scratch), denominator = product_create(scratch);
  Value *common = values_create(scratch, 1);
  EACH (weight, layout->weights) {
    const char fixed = layout->input[weight->wire];
    pool_poll(pool);
    weight_to_integers(weight, pair, common->digits);
    product_multiply(&denominator, common);
    if (fixed != '*' || value_equal(pair, pair + 1)) {
      product_multiply(&numerator, pair + (fixed == '1'));
      continue;
    }
    value_swap(pair, pair + 1); /* a network has the weight of the positive literal first */
    divide_by_common(pair, common->digits);
    product_multiply(&numerator, common);
    if (!translation->network.weights)
      translation->network.weights = NEW(pool, const Value *, translation->network.variable_count);
    translation->network.weights[wire_variables[weight->wire]] = pair;
    pair += 2;
  }
  value_to_gaussian(product_value(&numerator), translation->scale);
  for (mpq_ptr part = translation->scale; part < translation->scale + 2; part++) {
    mpq_set_den(part, product_value(&denominator)->digits);
    mpq_canonicalize(part);
  }
  pool_close(scratch);
}

static void translate_tables(Pool *pool, const Layout *layout, const uint32_t *wire_variables, Network *network) {
  EACH (table, layout->tables) {
    Literal literals[TABLE_RANK];
    for (uint32_t i = 0; i < table->rank; i++) {
      const char fixed = layout->input[table->at[i]];
      literals[i] = fixed == '*' ? literal_of(wire_variables[table->at[i]], false) : TABLE_TRUE + (fixed == '0');
    }
    pool_poll(pool);
    PUSH(pool, network->tables, table_substitute(pool, table, literals));
  }
}

Translation translate_layout(Pool *pool, const Layout *layout) {
  Translation translation = translate_observing(pool, layout, (Words){0});
  translation.network = network_without_tables(pool, &translation.network, NULL);
  return translation;
}

Translation translate_observing(Pool *pool, const Layout *layout, Words observed) {
  Translator translator = {.pool = pool, .scratch = pool_open(pool)};
  translator.gates = gates_of(translator.scratch, layout);
  translator.flags = NEW(translator.scratch, uint8_t, translator.gates.nodes.count);
  translator.stamps = NEW(translator.scratch, uint32_t, 2 * translator.gates.nodes.count);
  translator.expansions_left = 2 * translator.gates.toffolis;
  Translation translation = {.scale = pool_rationals(pool, 2)};
  uint32_t *wire_variables = NEW_RAW(translator.scratch, uint32_t, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) {
    if (layout->output[wire] != '*')
      require(&translator, translator.gates.outputs[wire] ^ (layout->output[wire] == '0'));
    wire_variables[wire] = (uint32_t)translation.wires.count;
    if (layout->input[wire] == '*') PUSH(pool, translation.wires, wire);
  }
  EACH (wire, observed) translator.flags[literal_variable(translator.gates.outputs[*wire])] |= NEEDED;
  if (translator.flags[0] & MUST_HOLD) emit(&translator, NULL, 0);
  for (uint32_t node = (uint32_t)translator.gates.nodes.count; --node;) {
    if (node % 4096 == 0) pool_poll(pool);
    emit_node(&translator, node);
  }
  if (task_is_projected(layout->task)) {
    memset(translator.flags + 1, EXISTENTIAL, translation.wires.count);
    EACH (wire, layout->shown) {
      if (layout->input[*wire] == '*') translator.flags[1 + wire_variables[*wire]] = 0;
    }
  }
  renumber(&translator, translation.wires.count);
  EACH (wire, observed) {
    const Literal gate = translator.gates.outputs[*wire];
    PUSH(pool, translation.outputs,
         gate <= GATE_TRUE ? OUTPUT_FALSE + gate : literal_renumber(translator.stamps, gate));
  }
  translation.network = translator.network;
  translate_tables(pool, layout, wire_variables, &translation.network);
  mpq_set_ui(translation.scale, 1, 1);
  if (task_is_weighted(layout->task)) translate_weights(pool, layout, wire_variables, &translation);
  pool_close(translator.scratch);
  return translation;
}

char *translation_model(Pool *pool, const Layout *layout, const Translation *translation, const uint8_t *values) {
  char *model = COPY(pool, char, layout->input, layout_wires(layout) + 1);
  for (size_t i = 0; i < translation->wires.count; i++) model[translation->wires.at[i]] = values[i] ? '1' : '0';
  layout_check_model(pool, layout, model);
  return model;
}
