/* The logic form has weights on inputs only, and one for each. Any other weight goes on a new input without a name,
 * which is required to equal the weighted bit and so adds no model. */
#include "frontend/circuit/weight.h"

#include "frontend/circuit/array.h"
#include "frontend/circuit/fraction.h"

#include <string.h>

static bool is_weight_call(const Circuit *circuit, const Syntax *node) {
  return node->kind == SYNTAX_CALL && !circuit->bindings[node->name].function &&
         strcmp(circuit_text(circuit, node), "weight") == 0;
}

/* Parts come before their node, so one pass from the end reaches from each call down to its divisions. */
void weight_mark_expressions(const Circuit *circuit, Program *program) {
  Syntax *const nodes = program->nodes.at;
  for (size_t i = program->nodes.count; i-- > 1;) {
    const Syntax *const node = nodes + i;
    uint32_t list = is_weight_call(circuit, node) && node->parts[0] ? nodes[node->parts[0]].next : 0;
    if (node->is_weight && node->kind == SYNTAX_ARRAY) list = node->parts[0];
    for (; list; list = nodes[list].next) nodes[list].is_weight = true;
    if (!node->is_weight) continue;
    const bool is_arithmetic = syntax_is_arithmetic(node->kind) || node->kind == SYNTAX_POWER;
    if (is_arithmetic || node->kind == SYNTAX_NEGATE || node->kind == SYNTAX_INDEX)
      nodes[node->parts[0]].is_weight = true;
    if (is_arithmetic || node->kind == SYNTAX_CHOICE) nodes[node->parts[1]].is_weight = true;
    if (node->kind == SYNTAX_CHOICE || node->kind == SYNTAX_COMPREHENSION) nodes[node->parts[2]].is_weight = true;
  }
}

static void add_factor(Circuit *circuit, const Syntax *call, Bit bit, Value of_false, Value of_true) {
  const Factor factor = {call, bit, pool_rationals(circuit->pool, 4)};
  fraction_to_gaussian(of_false, factor.of);
  fraction_to_gaussian(of_true, factor.of + 2);
  const bool is_complex = of_false.imaginary || of_true.imaginary;
  circuit->builder.logic->is_complex |= is_complex;
  for (mpq_srcptr of = factor.of; of < factor.of + 4; of += is_complex ? 1 : 2) {
    fraction_check_size(circuit, call, mpq_numref(of));
    circuit_charge(circuit, call, 4 * (1 + mpz_size(mpq_numref(of)) + mpz_size(mpq_denref(of))));
  }
  if (mpq_cmp_ui(factor.of, 1, 1) != 0 || mpq_cmp_ui(factor.of + 2, 1, 1) != 0 || is_complex)
    PUSH(circuit->pool, circuit->factors, factor);
}

/* The arguments after the first, with each table replaced by its numbers. */
static Values unpack_weights(Circuit *circuit, const Syntax *call, Values arguments) {
  Values weights = {0};
  const Value *argument = arguments.at + 1;
  EACH_NODE (node, circuit, circuit_node(circuit, circuit_part(circuit, call, 0)->next)) {
    if (!value_is_number(*argument) && !argument->is_table)
      CIRCUIT_FAIL(circuit, node, "a weight must be a number known at compile time, not a word");
    if (argument->is_rounded)
      CIRCUIT_FAIL(circuit, node,
                   "this weight comes from a division of whole numbers, which was rounded; for a fraction, write the "
                   "likes of 1.0 / 3");
    array_unpack(circuit, node, *argument++, &weights);
  }
  if (weights.count < 2)
    CIRCUIT_FAIL(circuit, call, "'weight' takes a weight for each value from 0 on, as in weight(x, 0.7, 0.3)");
  return weights;
}

/* A word of 3 bits takes 5 to 8 weights. With fewer, half of its values or more would be ruled out, likely by mistake.
 */
static Word weighted_word(Circuit *circuit, const Syntax *call, Value value, size_t count) {
  if (value_is_number(value)) value_to_integer(circuit, call, value, "the weighted value", 0, (int64_t)count - 1);
  if (value.is_signed) CIRCUIT_FAIL(circuit, call, "the weights are for the values from 0 on, but this word is signed");
  const Word word = value_to_word(circuit, call, value);
  const uint32_t width = 64 - (uint32_t)__builtin_clzll(count - 1);
  if (!value_is_number(value) && word.width != width)
    CIRCUIT_FAIL(
        circuit, call,
        "%zu weights are for a word of %u bit%s, but this one has %u; change its width with fit, or weigh a comparison",
        count, width, width == 1 ? "" : "s", word.width);
  return word;
}

Value weight_call(Circuit *circuit, const Syntax *call, Values arguments) {
  Logic *const logic = circuit->builder.logic;
  const Values weights = unpack_weights(circuit, call, arguments);
  const Word word = weighted_word(circuit, call, arguments.at[0], weights.count);
  const Value one = value_from_integer(circuit, call, 1);
  logic->task |= TASK_WMC;
  if (weights.count == 2 && circuit->guard == BIT_TRUE) {
    add_factor(circuit, call, word.bits[0], weights.at[0], weights.at[1]);
    return one;
  }
  for (uint32_t i = 0; i < weights.count; i++) {
    circuit_charge(circuit, call, word.width);
    const Bit has_value = word_equal(logic, word, value_to_word(circuit, call, value_from_integer(circuit, call, i)));
    add_factor(circuit, call, logic_and(logic, circuit->guard, has_value), one, weights.at[i]);
  }
  const Word count = value_to_word(circuit, call, value_from_integer(circuit, call, (long)weights.count));
  circuit_require(circuit, word_less(logic, word, count));
  return one;
}

static bool is_input(const Logic *logic, uint32_t node) { return node && node_is_input(logic->nodes.at[node]); }

Value weight_show(Circuit *circuit, const Syntax *call, Values arguments) {
  Logic *const logic = circuit->builder.logic;
  if (circuit->guard != BIT_TRUE)
    CIRCUIT_FAIL(circuit, call, "what is shown cannot depend on a condition that is a word");
  logic->task |= TASK_PMC;
  const Value *argument = arguments.at;
  EACH_NODE (node, circuit, circuit_part(circuit, call, 0)) {
    const Word word = argument++->word;
    circuit_charge(circuit, node, word.width);
    uint32_t i = 0;
    for (; i < word.width && is_input(logic, bit_node(word.bits[i])); i++)
      PUSH(logic->pool, logic->shown, bit_node(word.bits[i]));
    if (!i || i < word.width)
      CIRCUIT_FAIL(circuit, node,
                   "only inputs can be shown here; to count the values of a result, make it an output and name that "
                   "with --show");
  }
  return value_from_integer(circuit, call, 1);
}

static const char *name_of_input(const Circuit *circuit, uint32_t node) {
  EACH (signal, circuit->builder.logic->signals) {
    for (size_t i = 0; !signal->is_output && i < signal->wires.count; i++)
      if (bit_node(signal->wires.at[i]) == node)
        return signal->wires.count == 1 ? signal->name : pool_print(circuit->pool, "%s[%zu]", signal->name, i);
  }
  fail(STATUS_INTERNAL, "an input has no name");
}

/* A projected model gives values to the shown inputs alone, so those must decide its weight. */
static void check_factors_are_shown(const Circuit *circuit) {
  const Logic *const logic = circuit->builder.logic;
  uint32_t *const hidden = NEW(circuit->pool, uint32_t, logic->nodes.count); /* an input below it that is not shown */
  for (uint32_t node = 1; node < logic->nodes.count; node++) hidden[node] = node;
  EACH (node, logic->shown) hidden[*node] = 0;
  for (uint32_t node = 1; node < logic->nodes.count; node++) {
    const LogicNode gate = logic->nodes.at[node];
    if (!node_is_input(gate)) hidden[node] = MAX(hidden[bit_node(gate.left)], hidden[bit_node(gate.right)]);
  }
  EACH (factor, circuit->factors) {
    const uint32_t input = hidden[bit_node(factor->bit)];
    if (input)
      CIRCUIT_FAIL(circuit, factor->call, "this weight depends on the input %s, which is not shown",
                   text_quote(text_from(name_of_input(circuit, input))).text);
  }
}

void weight_finish(Circuit *circuit) {
  Logic *const logic = circuit->builder.logic;
  if (circuit->options->has_task) logic->task &= circuit->options->task;
  if (circuit->options->show.count) logic->task &= TASK_WMC; /* --show takes the place of the calls */
  if (!task_is_weighted(logic->task)) return;
  if (task_is_projected(logic->task)) check_factors_are_shown(circuit);
  bool *const has_weight = NEW(circuit->pool, bool, logic->nodes.count);
  EACH (factor, circuit->factors) {
    Bit bit = factor->bit;
    if (is_input(logic, bit_node(bit)) && !has_weight[bit_node(bit)]) {
      has_weight[bit_node(bit)] = true;
    } else {
      bit = logic_input_equal_to(logic, bit);
      PUSH(logic->pool, logic->shown, bit_node(bit));
    }
    const size_t flip = bit & 1 ? 2 : 0;
    logic_add_complex_weight(logic, bit_node(bit), factor->of + flip, factor->of + (2 - flip));
  }
}
