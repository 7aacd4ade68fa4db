/* On numbers alone, all built-in functions but `wrap` and `fit` give a number. */
#include "frontend/circuit/builtin.h"

#include "frontend/circuit/array.h"
#include "frontend/circuit/assertion.h"
#include "frontend/circuit/form.h"
#include "frontend/circuit/fraction.h"
#include "frontend/circuit/operator.h"
#include "frontend/circuit/signed.h"
#include "frontend/circuit/weight.h"

#include <assert.h>
#include <string.h>

/* The bits of a word, of a number that is not negative, or of all the words of an array. */
static Word all_bits(Circuit *circuit, const Syntax *call, Value value) {
  return (value_is_array(value) ? value_to_sized_word : value_to_word)(circuit, call, value);
}

static Value popcount(Circuit *circuit, const Syntax *call, Values arguments) {
  const Value value = arguments.at[0];
  const Word word = all_bits(circuit, call, value);
  if (value_is_number(value)) return value_from_integer(circuit, call, (long)mpz_popcount(value.number));
  circuit_charge(circuit, call, (uint64_t)ADDER_GATES * word.width);
  const Value count = value_from_word(word_popcount(circuit->builder, word));
  Addend *const bits = NEW_RAW(circuit->builder.pool, Addend, word.width);
  for (uint32_t i = 0; i < word.width; i++)
    bits[i] = (Addend){form_of(circuit, value_from_word((Word){word.bits + i, 1})), form_unit(false)};
  form_note(circuit, count, bits, word.width);
  return count;
}

static Value parity(Circuit *circuit, const Syntax *call, Values arguments) {
  const Word word = all_bits(circuit, call, arguments.at[0]);
  circuit_charge(circuit, call, word.width);
  Bit sum = BIT_FALSE;
  for (uint32_t i = 0; i < word.width; i++) sum = logic_xor(circuit->builder.logic, sum, word.bits[i]);
  return value_from_truth(circuit, call, sum, value_is_number(arguments.at[0]));
}

static Value width_of(Circuit *circuit, const Syntax *call, Values arguments) {
  const Value value = arguments.at[0];
  const bool is_negative = value_is_number(value) && value_has_sign(value);
  return value_from_integer(circuit, call, (is_negative ? value_to_signed : all_bits)(circuit, call, value).width);
}

static Value length_of(Circuit *circuit, const Syntax *call, Values arguments) {
  if (!value_is_array(arguments.at[0]))
    CIRCUIT_FAIL(circuit, call, "'length' takes an array; the number of a word's bits is width(x)");
  return value_from_integer(circuit, call, arguments.at[0].shape.lengths[0]);
}

static uint32_t asked_width(Circuit *circuit, const Syntax *call, Value value) {
  const uint32_t width = (uint32_t)value_to_integer(circuit, call, value, "a width", 1, LIMIT_WORD_BITS);
  circuit_charge(circuit, call, width / 8);
  return width;
}

static Value wrap(Circuit *circuit, const Syntax *call, Values arguments) {
  const Word word = value_wrap(circuit, call, arguments.at[0], asked_width(circuit, call, arguments.at[1]));
  return form_note_wrapped(circuit, value_from_word(word), arguments.at[0]);
}

static Value fit(Circuit *circuit, const Syntax *call, Values arguments) {
  const Builder builder = circuit->builder;
  const uint32_t width = asked_width(circuit, call, arguments.at[1]);
  const bool is_signed = value_has_sign(arguments.at[0]);
  const Word word = (is_signed ? value_to_signed : value_to_word)(circuit, call, arguments.at[0]);
  const Word fitted = is_signed ? signed_window(builder, word, 0, width) : word_window(builder, word, 0, width);
  if (word.width > width) {
    if (value_is_number(arguments.at[0]))
      CIRCUIT_FAIL(circuit, call, "this number needs %u bits, and does not fit in %u", word.width, width);
    /* The program may not know that its difference is signed, and would lose the upper half of the values. */
    if (is_signed && arguments.at[0].is_difference)
      CIRCUIT_FAIL(circuit, call,
                   "a difference could be fitted with a sign or without; write fit(signed(x), %u), or else assert x >= "
                   "0 and write fit(unsigned(x), %u)",
                   width, width);
    /* The bits that are dropped must be zeros, or copies of the sign. */
    Word excess = word_window(builder, word, width, word.width - width);
    if (is_signed)
      excess = word_bitwise(builder, logic_xor, excess, signed_window(builder, fitted, width, excess.width));
    circuit_require(circuit, bit_not(value_to_truth(circuit, call, value_from_word(excess))));
  }
  const Value result = {.word = fitted, .is_signed = is_signed, .is_difference = arguments.at[0].is_difference};
  return form_note_wrapped(circuit, result, arguments.at[0]);
}

/* The same bits of a word, or of each word of an array, read another way. */
static Value reinterpret(Circuit *circuit, const Syntax *call, Value value, bool is_signed) {
  if (value_is_number(value) || value.is_table)
    CIRCUIT_FAIL(circuit, call, "a number has no width, and so no sign bit; give it one with wrap(NUMBER, WIDTH)");
  return (Value){.word = value.word, .shape = value.shape, .is_signed = is_signed};
}

static Value as_signed(Circuit *circuit, const Syntax *call, Values arguments) {
  return reinterpret(circuit, call, arguments.at[0], true);
}

static Value as_unsigned(Circuit *circuit, const Syntax *call, Values arguments) {
  return reinterpret(circuit, call, arguments.at[0], false);
}

static Value absolute(Circuit *circuit, const Syntax *call, Values arguments) {
  const Value value = arguments.at[0];
  if (value_is_number(value)) {
    fraction_refuse_complex(circuit, call, value);
    mpz_abs(circuit->result, value.number);
    return value_with_number(circuit, call, value, circuit->result);
  }
  const Word word = value_to_word(circuit, call, value);
  circuit_charge(circuit, call, (uint64_t)CHOICE_GATES * word.width);
  return value_from_word(value.is_signed ? signed_magnitude(circuit->builder, word) : word);
}

/* The remainder from 0 to m - 1. Inputs on which m is not positive are ruled out. */
static Value modulo(Circuit *circuit, const Syntax *call, Values arguments) {
  const Builder builder = circuit->builder;
  const Value value = arguments.at[0], modulus = arguments.at[1];
  EACH (argument, arguments) value_refuse_fraction(circuit, call, *argument);
  if (value_is_number(modulus) && mpz_sgn(modulus.number) <= 0)
    CIRCUIT_FAIL(circuit, call, "a modulus must be positive");
  if (value_is_number(value) && value_is_number(modulus)) {
    circuit_charge(circuit, call, mpz_size(value.number));
    mpz_mod(circuit->result, value.number, modulus.number);
    return value_from_number(circuit, call, circuit->result);
  }
  const Word divisor = value_to_unsigned(circuit, call, modulus);
  const bool is_signed = value_has_sign(value);
  const Word word = (is_signed ? value_to_signed : value_to_word)(circuit, call, value);
  const Value magnitude = value_from_word(is_signed ? signed_magnitude(builder, word) : word);
  const Value remainder = operator_apply(circuit, call, SYNTAX_REMAINDER, magnitude, value_from_word(divisor));
  const Word rest = word_window(builder, remainder.word, 0, divisor.width);
  if (!is_signed) return value_from_word(rest);
  Bit borrow = BIT_FALSE;
  const Bit is_mirrored = logic_and(builder.logic, signed_is_negative(word), word_any(builder.logic, rest));
  return value_from_word(word_choose(builder, is_mirrored, word_subtract(builder, divisor, rest, &borrow), rest));
}

static Value rotate(Circuit *circuit, const Syntax *call, Values arguments, bool left) {
  const Value value = arguments.at[0];
  const Word word = (value_is_array(value) ? value_to_word : value_to_sized_word)(circuit, call, value);
  const int64_t distance = value_to_integer(circuit, call, arguments.at[1], "a rotation", 0, INT32_MAX) % word.width;
  circuit_charge(circuit, call, word.width / 4);
  const Word twice = word_join(circuit->builder, word, word);
  return value_from_word(word_window(circuit->builder, twice, left ? word.width - distance : distance, word.width));
}

static Value rotate_left(Circuit *circuit, const Syntax *call, Values arguments) {
  return rotate(circuit, call, arguments, true);
}

static Value rotate_right(Circuit *circuit, const Syntax *call, Values arguments) {
  return rotate(circuit, call, arguments, false);
}

/* The arguments, with each array replaced by its words or numbers. One word alone is surely a mistake. */
static Values unpack_all(Circuit *circuit, const Syntax *call, Values arguments) {
  if (arguments.count == 1 && !value_is_array(arguments.at[0]))
    CIRCUIT_FAIL(circuit, call, "%s takes an array, or several values", circuit_name(circuit, call).text);
  Values list = {0};
  EACH (argument, arguments) array_unpack(circuit, call, *argument, &list);
  return list;
}

static Value distinct(Circuit *circuit, const Syntax *call, Values arguments) {
  const Values list = unpack_all(circuit, call, arguments);
  Bit all = BIT_TRUE;
  bool is_number = true;
  for (size_t i = 0; i < list.count; i++) {
    is_number = is_number && value_is_number(list.at[i]);
    for (size_t j = 0; j < i; j++) {
      circuit_charge(circuit, call, 1);
      const Value differ = operator_apply(circuit, call, SYNTAX_UNEQUAL, list.at[j], list.at[i]);
      all = logic_and(circuit->builder.logic, all, value_to_truth(circuit, call, differ));
    }
  }
  assertion_note_distinct(circuit, all, list);
  return value_from_truth(circuit, call, all, is_number);
}

/* Adds neighbours in pairs, so that the width grows with the logarithm of their number. */
static Value sum(Circuit *circuit, const Syntax *call, Values arguments) {
  const Values list = unpack_all(circuit, call, arguments);
  if (!list.count) return value_from_integer(circuit, call, 0);
  for (size_t stride = 1; stride < list.count; stride *= 2)
    for (size_t i = 0; i + stride < list.count; i += 2 * stride)
      list.at[i] = operator_apply(circuit, call, SYNTAX_ADD, list.at[i], list.at[i + stride]);
  return list.at[0];
}

/* The least value if `beats` is `<`, and the greatest if it is `>`. */
static Value extreme(Circuit *circuit, const Syntax *call, Values arguments, SyntaxKind beats) {
  const Values list = unpack_all(circuit, call, arguments);
  assert(list.at && list.count > 0);
  Value best = list.at[0];
  for (size_t i = 1; i < list.count; i++) {
    const Value wins = operator_apply(circuit, call, beats, list.at[i], best);
    const Bit truth = value_to_truth(circuit, call, wins);
    if (!value_is_number(wins))
      best = value_choose(circuit, call, truth, list.at[i], best);
    else if (truth)
      best = list.at[i];
  }
  Form *const form = value_is_number(best) ? NULL : form_of(circuit, best);
  if (!form || form->choices.count) return best;
  form->is_greatest = beats == SYNTAX_GREATER;
  EACH (item, list) {
    Form *const choice = form_of(circuit, *item);
    PUSH(circuit->pool, form->choices, choice);
    if (choice) continue;
    form->choices.count = 0;
    break;
  }
  return best;
}

static Value minimum(Circuit *circuit, const Syntax *call, Values arguments) {
  return extreme(circuit, call, arguments, SYNTAX_LESS);
}

static Value maximum(Circuit *circuit, const Syntax *call, Values arguments) {
  return extreme(circuit, call, arguments, SYNTAX_GREATER);
}

/* The table ends with a null name. */
static const Builtin builtins[] = {
    {.name = "popcount", .arguments = 1, .apply = popcount},
    {.name = "parity", .arguments = 1, .apply = parity},
    {.name = "width", .arguments = 1, .apply = width_of},
    {.name = "length", .arguments = 1, .takes_lists = true, .apply = length_of},
    {.name = "wrap", .arguments = 2, .apply = wrap},
    {.name = "fit", .arguments = 2, .apply = fit},
    {.name = "signed", .arguments = 1, .apply = as_signed},
    {.name = "unsigned", .arguments = 1, .apply = as_unsigned},
    {.name = "abs", .arguments = 1, .apply = absolute},
    {.name = "mod", .arguments = 2, .apply = modulo},
    {.name = "rotl", .arguments = 2, .apply = rotate_left},
    {.name = "rotr", .arguments = 2, .apply = rotate_right},
    {.name = "distinct", .arguments = 1, .takes_more = true, .takes_lists = true, .apply = distinct},
    {.name = "sum", .arguments = 1, .takes_more = true, .takes_lists = true, .apply = sum},
    {.name = "min", .arguments = 1, .takes_more = true, .apply = minimum},
    {.name = "max", .arguments = 1, .takes_more = true, .apply = maximum},
    {.name = "weight", .arguments = 2, .takes_more = true, .is_statement = true, .apply = weight_call},
    {.name = "show", .takes_more = true, .is_statement = true, .apply = weight_show},
    {0},
};

const Builtin *builtin_find(const Circuit *circuit, const Syntax *call) {
  const Names *const names = &circuit->program->names;
  Nearest nearest = {.wanted = names_text(names, call->name)};
  for (const Builtin *builtin = builtins; builtin->name; builtin++)
    if (strcmp(builtin->name, nearest.wanted.at) == 0) return builtin;
  for (const Builtin *builtin = builtins; builtin->name; builtin++) nearest_offer(&nearest, text_from(builtin->name));
  for (uint32_t name = 0; name < names->ends.count; name++)
    if (circuit->bindings[name].function) nearest_offer(&nearest, names_text(names, name));
  CIRCUIT_FAIL(circuit, call, "there is no function %s%s", circuit_name(circuit, call).text,
               nearest_hint(circuit->pool, &nearest));
}
