/* Evaluates expressions. A number as a condition picks its branch, and the other is never looked at. A word as a
 * condition has both branches built, each under its own guard. */
#include "frontend/circuit/circuit.h"

#include <string.h>

Value expression_evaluate_part(Circuit *circuit, const Syntax *node, int part) {
  return expression_evaluate(circuit, circuit_part(circuit, node, part));
}

static Value evaluate_guarded(Circuit *circuit, const Syntax *node, int part, Bit condition) {
  const Bit outer = circuit->guard;
  circuit->guard = logic_and(circuit->builder.logic, outer, condition);
  const Value value = expression_evaluate_part(circuit, node, part);
  circuit->guard = outer;
  return value;
}

static Value evaluate_connective(Circuit *circuit, const Syntax *node, Value left) {
  const Bit is_or = node->kind == SYNTAX_EITHER, goes_on = value_to_truth(circuit, node, left) ^ is_or;
  if (value_is_number(left) && !goes_on) return value_from_integer(circuit, node, is_or);
  const Value right = evaluate_guarded(circuit, node, 1, goes_on);
  const Bit truth = logic_and(circuit->builder.logic, goes_on, value_to_truth(circuit, node, right) ^ is_or) ^ is_or;
  return value_from_truth(circuit, node, truth, value_is_number(left) && value_is_number(right));
}

static Value evaluate_operator(Circuit *circuit, const Syntax *node, Value left) {
  const Value right = expression_evaluate_part(circuit, node, 1);
  warning_check_operand(circuit, node, right);
  difference_check_operands(circuit, node, left, right);
  return operator_apply(circuit, node, node->kind, left, right);
}

/* a + b + c + ... leans to the left, and is taken in a loop so that its length is no nesting. */
static Value evaluate_chain(Circuit *circuit, const Syntax *node) {
  const size_t base = circuit->chain.count;
  for (; syntax_is_binary(node->kind); node = circuit_part(circuit, node, 0))
    PUSH(circuit->pool, circuit->chain, circuit_index(circuit, node));
  Value value = expression_evaluate(circuit, node);
  while (circuit->chain.count > base) {
    node = circuit->program->nodes.at + POP(circuit->chain);
    if (node->kind == SYNTAX_BOTH || node->kind == SYNTAX_EITHER)
      value = evaluate_connective(circuit, node, value);
    else
      value = evaluate_operator(circuit, node, value);
  }
  return value;
}

static Value evaluate_choice(Circuit *circuit, const Syntax *node) {
  const Value condition = expression_evaluate_part(circuit, node, 0);
  const Bit truth = value_to_truth(circuit, node, condition);
  if (value_is_number(condition)) return expression_evaluate_part(circuit, node, truth ? 1 : 2);
  const Value then = evaluate_guarded(circuit, node, 1, truth);
  return value_choose(circuit, node, truth, then, evaluate_guarded(circuit, node, 2, bit_not(truth)));
}

static Value evaluate_unary(Circuit *circuit, const Syntax *node) {
  const Value operand = expression_evaluate_part(circuit, node, 0);
  if (node->kind == SYNTAX_NOT)
    return value_from_truth(circuit, node, bit_not(value_to_truth(circuit, node, operand)), value_is_number(operand));
  if (node->kind == SYNTAX_NEGATE && value_is_number(operand) && operand.imaginary)
    return operator_apply(circuit, node, SYNTAX_SUBTRACT, value_from_integer(circuit, node, 0), operand);
  if (node->kind == SYNTAX_NEGATE && value_is_number(operand)) {
    mpz_neg(circuit->result, operand.number);
    return value_with_number(circuit, node, operand, circuit->result);
  }
  if (node->kind == SYNTAX_NEGATE) {
    const Value zero = {.word = word_from_bit(circuit->builder, BIT_FALSE), .is_signed = true};
    Value negative = operator_apply(circuit, node, SYNTAX_SUBTRACT, zero, operand);
    negative.word.width = operand.word.width + 1;
    return negative;
  }
  if (value_is_number(operand))
    CIRCUIT_FAIL(circuit, node, "a number has no width to invert; give it one with fit(NUMBER, WIDTH)");
  circuit_charge(circuit, node, operand.word.width / 8);
  return (Value){.word = word_not(circuit->builder, value_to_word(circuit, node, operand)),
                 .is_signed = operand.is_signed};
}

static Value evaluate_join(Circuit *circuit, const Syntax *node) {
  Pool *const pool = circuit->builder.pool;
  VECTOR(Word) items = {0};
  uint32_t width = 0;
  EACH_NODE (item, circuit, circuit_part(circuit, node, 0)) {
    const Word word = value_to_sized_word(circuit, item, expression_evaluate(circuit, item));
    width = circuit_width(circuit, node, width + word.width);
    PUSH(pool, items, word);
  }
  circuit_charge(circuit, node, width / 8);
  Bit *const bits = NEW_RAW(pool, Bit, width), *low = bits + width;
  EACH (item, items) memcpy(low -= item->width, item->bits, item->width * sizeof *bits);
  return value_from_word((Word){bits, width});
}

static Value evaluate_array(Circuit *circuit, const Syntax *node) {
  Values items = {0};
  if (node->kind == SYNTAX_COMPREHENSION)
    statement_loop(circuit, node, &items);
  else
    EACH_NODE (item, circuit, circuit_part(circuit, node, 0))
      PUSH(circuit->builder.pool, items, expression_evaluate(circuit, item));
  return array_from_items(circuit, node, items);
}

static Value evaluate_literal(Circuit *circuit, const Syntax *node) {
  const Text digits = names_text(&circuit->program->names, node->name);
  circuit->steps += digits.size / 16;
  if (!number_parse(circuit->pool, digits, circuit->result))
    CIRCUIT_FAIL(circuit, node, "%s is not a number such as 12, 0xc or 0b1100", scope_name(circuit, node).text);
  return value_from_number(circuit, node, circuit->result);
}

Value expression_evaluate(Circuit *circuit, const Syntax *node) {
  scope_descend(circuit, node);
  Value value;
  switch (node->kind) {
  case SYNTAX_NUMBER: value = evaluate_literal(circuit, node); break;
  case SYNTAX_FRACTION: value = fraction_evaluate_literal(circuit, node); break;
  case SYNTAX_NAME: value = scope_find(circuit, node)->value; break;
  case SYNTAX_CALL: value = call_evaluate(circuit, node, true); break;
  case SYNTAX_JOIN: value = evaluate_join(circuit, node); break;
  case SYNTAX_ARRAY:
  case SYNTAX_COMPREHENSION: value = evaluate_array(circuit, node); break;
  case SYNTAX_INDEX:
  case SYNTAX_SLICE:
  case SYNTAX_FIELD: value = selection_read(circuit, node); break;
  case SYNTAX_CHOICE: value = evaluate_choice(circuit, node); break;
  case SYNTAX_NOT:
  case SYNTAX_INVERT:
  case SYNTAX_NEGATE: value = evaluate_unary(circuit, node); break;
  default: value = evaluate_chain(circuit, node); break;
  }
  scope_ascend(circuit);
  return value;
}
