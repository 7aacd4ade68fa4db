/* Inputs and outputs become signals of the logic form as well as variables. */
#include "frontend/circuit/declaration.h"

#include "frontend/circuit/array.h"
#include "frontend/circuit/form.h"
#include "frontend/circuit/fraction.h"

#include <string.h>

static Value value_of_define(Circuit *circuit, const Syntax *node, const Define *define) {
  if (!define->is_list)
    return define->is_fraction ? fraction_from_rational(circuit, node, define->value)
                               : value_from_number(circuit, node, mpq_numref(define->value));
  Values items = {0};
  EACH (item, define->items) {
    const Value value = value_of_define(circuit, node, item);
    PUSH(circuit->builder.pool, items, value);
  }
  return array_from_items(circuit, node, items);
}

bool declaration_find_define(Circuit *circuit, const Syntax *node, Value *value) {
  const char *const name = circuit_text(circuit, node);
  const Define *const given = defines_take(circuit->defines, text_from(name));
  if (!given && !node->parts[0])
    CIRCUIT_FAIL(circuit, node, "this parameter has no value; give it one with -D %.100s=VALUE", name);
  if (!given) return false;
  *value = value_of_define(circuit, node, given);
  return true;
}

void declaration_param(Circuit *circuit, const Syntax *node, Value value) {
  if (!value_is_number(value) && !value.is_table)
    CIRCUIT_FAIL(circuit, node, "a parameter is a number or a list known at compile time; use 'let' for words");
  scope_declare(circuit, node, value);
}

/* Each word of an array is a signal of its own: a[0][0], a[0][1], ... */
static const char *signal_name(const Circuit *circuit, const Syntax *node, Shape shape, uint32_t position) {
  const char *indices = "";
  for (uint32_t level = shape.rank; level-- > 0; position /= shape.lengths[level])
    indices = pool_print(circuit->builder.pool, "[%u]%s", position % shape.lengths[level], indices);
  return pool_print(circuit->builder.pool, "%s%s", circuit_text(circuit, node), indices);
}

/* Returns false unless the output is a sum that is worth keeping whole. */
static bool add_sum_signal(Circuit *circuit, const char *name, Value word) {
  Form *const form = form_of(circuit, word);
  if (!form || !form->addends.count) return false;
  form->is_examined = true;
  Expansion sum;
  if (!form_expand(circuit, &(Addend){form, form_unit(false)}, 1, &sum) || !form_is_worth_keeping(circuit, &sum))
    return false;
  logic_add_sum_signal(circuit->builder.logic, name, sum.terms.at, sum.terms.count, sum.constant);
  logic_widen_sum_signal(circuit->builder.logic, word.word.width);
  return true;
}

static void add_signals(Circuit *circuit, const Syntax *node, Variable *variable) {
  const Value value = form_widen(circuit, node, variable->value);
  array_refuse_list(circuit, node, value);
  value_refuse_fraction(circuit, node, value);
  const Word word = value_is_array(value)
                        ? value.word
                        : (value_has_sign(value) ? value_to_signed : value_to_word)(circuit, node, value);
  const uint32_t count = shape_size(value.shape), width = word.width / count;
  variable->is_signal = true;
  for (uint32_t item = 0; item < count; item++) {
    const char *const name = signal_name(circuit, node, value.shape, item);
    circuit_charge(circuit, node, width + strlen(name));
    const Value own = {.word = {word.bits + item * width, width}, .is_signed = value_has_sign(value)};
    if (node->kind != SYNTAX_OUTPUT || !add_sum_signal(circuit, name, own))
      logic_add_signal(circuit->builder.logic, name, node->kind == SYNTAX_OUTPUT, own.word.bits, width);
    LAST(circuit->builder.logic->signals).is_signed = own.is_signed;
  }
}

/* A value with the shape, width and sign that a declaration states, but no bits yet. The last size is the width. */
static Value read_sizes(Circuit *circuit, const Syntax *node, Values sizes) {
  Value sized = {.word.width = 1, .is_signed = node->is_signed};
  EACH_NODE (size, circuit, circuit_part(circuit, node, node->kind == SYNTAX_LET)) {
    const uint32_t number =
        (uint32_t)value_to_integer(circuit, size, *sizes.at++, size->next ? "a length" : "a width", 1, LIMIT_WORD_BITS);
    sized.word.width = circuit_width(circuit, node, (uint64_t)sized.word.width * number);
    if (size->next) shape_append(circuit, size, &sized.shape, number);
  }
  return sized;
}

void declaration_input(Circuit *circuit, const Syntax *node, Values sizes) {
  Value value = read_sizes(circuit, node, sizes);
  circuit_charge(circuit, node, value.word.width);
  value.word = word_input(circuit->builder, value.word.width);
  add_signals(circuit, node, scope_declare(circuit, node, value));
}

void declaration_output(Circuit *circuit, const Syntax *node, Variable *variable) {
  if (variable->is_signal)
    CIRCUIT_FAIL(circuit, node, "%s is an input or an output already", circuit_name(circuit, node).text);
  add_signals(circuit, node, variable);
}

/* With `let t[3] = [5, 6, 7]`, the sizes only state the array's lengths. Otherwise the last of them is a width. */
static bool states_lengths(Value sized, Value array) {
  if (sized.is_signed || sized.shape.rank + 1 != array.shape.rank) return false;
  Shape shape = sized.shape;
  shape.lengths[shape.rank++] = sized.word.width / shape_size(sized.shape);
  return shape_equal(shape, array.shape);
}

void declaration_let(Circuit *circuit, const Syntax *node, Values sizes, Value value) {
  if (!sizes.count) {
    if (node->is_signed) CIRCUIT_FAIL(circuit, node, "'let signed' needs a width, as in let signed x[8] = 0");
    scope_declare(circuit, node, value);
    return;
  }
  array_refuse_list(circuit, node, value);
  value = form_widen(circuit, node, value);
  Value sized = read_sizes(circuit, node, sizes);
  if (states_lengths(sized, value)) {
    sized = value;
  } else if (value_is_array(value) && !shape_equal(sized.shape, value.shape)) {
    CIRCUIT_FAIL(circuit, node, "the value is %s, which does not match the sizes of %s",
                 shape_name(circuit, value.shape), circuit_name(circuit, node).text);
  } else {
    sized.word = array_convert(circuit, node, value, sized);
  }
  scope_declare(circuit, node, sized)->has_sizes = true;
}
