/* Where a result would not exist, as in a division by 0, numbers give an error, and words rule out the inputs on which
 * it happens. One signed operand makes an operation signed. */
#include "frontend/circuit/operator.h"

#include "frontend/circuit/assertion.h"
#include "frontend/circuit/form.h"
#include "frontend/circuit/fraction.h"
#include "frontend/circuit/signed.h"

static uint32_t shift_distance(const Circuit *circuit, const Syntax *node, Value value) {
  return (uint32_t)value_to_integer(circuit, node, value, "a shift", 0, LIMIT_WORD_BITS);
}

static Value apply_to_integers(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  mpz_ptr result = circuit->result;
  mpz_srcptr a = left.number, b = right.number;
  circuit->steps += mpz_size(a) / 2 + mpz_size(b) / 2;
  switch (kind) {
  case SYNTAX_AND: mpz_and(result, a, b); break;
  case SYNTAX_OR: mpz_ior(result, a, b); break;
  case SYNTAX_XOR: mpz_xor(result, a, b); break;
  case SYNTAX_ADD: mpz_add(result, a, b); break;
  case SYNTAX_SUBTRACT: mpz_sub(result, a, b); break;
  case SYNTAX_MULTIPLY: mpz_mul(result, a, b); break;
  case SYNTAX_DIVIDE: mpz_tdiv_q(result, a, b); break;
  case SYNTAX_REMAINDER: mpz_tdiv_r(result, a, b); break;
  case SYNTAX_LEFT: mpz_mul_2exp(result, a, shift_distance(circuit, node, right)); break;
  case SYNTAX_RIGHT: mpz_fdiv_q_2exp(result, a, shift_distance(circuit, node, right)); break;
  default: mpz_set_ui(result, syntax_comparison_holds(kind, mpz_cmp(a, b))); break;
  }
  return value_from_number(circuit, node, result);
}

static Value apply_to_numbers(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  const bool divides = kind == SYNTAX_DIVIDE;
  const bool is_exact = left.denominator || right.denominator || (divides && node->is_weight);
  Value result = (is_exact ? fraction_apply : apply_to_integers)(circuit, node, kind, left, right);
  const bool rounds = divides && !is_exact && !mpz_divisible_p(left.number, right.number);
  result.is_rounded = syntax_is_arithmetic(kind) && (rounds || left.is_rounded || right.is_rounded);
  return result;
}

static Value shift(Circuit *circuit, const Syntax *node, bool left, Value value, Value amount) {
  const Builder builder = circuit->builder;
  Value shifted = {.is_signed = value_has_sign(value), .is_difference = value.is_difference};
  const Word word = (shifted.is_signed ? value_to_signed : value_to_word)(circuit, node, value);
  if (value_is_number(amount)) {
    const uint32_t distance = shift_distance(circuit, node, amount);
    const uint32_t width = circuit_width(circuit, node, word.width + (left ? distance : 0));
    circuit_charge(circuit, node, width / 8);
    shifted.word = left                ? word_window(builder, word, -(int64_t)distance, width)
                   : shifted.is_signed ? signed_window(builder, word, distance, width)
                                       : word_window(builder, word, distance, width);
    mpz_set_ui(circuit->result, 0);
    mpz_setbit(circuit->result, distance);
    if (left) form_note(circuit, shifted, &(Addend){form_of(circuit, value), circuit->result}, 1);
    return shifted;
  }
  const Word distance = value_to_unsigned(circuit, node, amount);
  const uint32_t stages = MIN(distance.width, 32U);
  const uint32_t width = circuit_width(circuit, node, word.width + (left ? (UINT64_C(1) << stages) - 1 : 0));
  circuit_charge(circuit, node, (uint64_t)CHOICE_GATES * width * stages + distance.width);
  shifted.word = (shifted.is_signed ? signed_shift : word_shift)(builder, word, distance, left, width);
  return shifted;
}

static Bit less(Builder builder, bool is_signed, Word a, Word b) {
  return is_signed ? signed_less(builder, a, b) : word_less(builder.logic, a, b);
}

/* The operators that go bit by bit, and comparisons. */
static Word combine_bits(Builder builder, SyntaxKind kind, bool is_signed, Word a, Word b) {
  if (is_signed) {
    a = signed_window(builder, a, 0, MAX(a.width, b.width));
    b = signed_window(builder, b, 0, a.width);
  }
  switch (kind) {
  case SYNTAX_AND: return word_bitwise(builder, logic_and, a, b);
  case SYNTAX_OR: return word_bitwise(builder, logic_or, a, b);
  case SYNTAX_XOR: return word_bitwise(builder, logic_xor, a, b);
  case SYNTAX_LESS: return word_from_bit(builder, less(builder, is_signed, a, b));
  case SYNTAX_GREATER: return word_from_bit(builder, less(builder, is_signed, b, a));
  case SYNTAX_AT_MOST: return word_from_bit(builder, bit_not(less(builder, is_signed, b, a)));
  case SYNTAX_AT_LEAST: return word_from_bit(builder, bit_not(less(builder, is_signed, a, b)));
  default: return word_from_bit(builder, word_equal(builder.logic, a, b) ^ (kind == SYNTAX_UNEQUAL));
  }
}

/* The node that all bits of a word follow, as a plain bit. BIT_FALSE if there is none. */
static Bit only_variable(Word word) {
  Bit variable = BIT_FALSE;
  for (uint32_t i = 0; i < word.width; i++) {
    if (bit_is_constant(word.bits[i])) continue;
    if (variable && variable != (word.bits[i] & ~1U)) return BIT_FALSE;
    variable = word.bits[i] & ~1U;
  }
  return variable;
}

/* A word that follows one node, where that node has this value. */
static Word with_value(Builder builder, Word word, Bit value) {
  Bit *const bits = NEW_RAW(builder.pool, Bit, word.width);
  for (uint32_t i = 0; i < word.width; i++)
    bits[i] = bit_is_constant(word.bits[i]) ? word.bits[i] : (word.bits[i] & 1) ^ value;
  return (Word){bits, word.width};
}

/* A choice among four numbers. For two spins, which are 1 or -1, that takes one XOR. */
static Word multiply_two_valued(Builder builder, Word a, Word b) {
  Word rows[2], products[2];
  for (Bit x = 0; x < 2; x++) {
    for (Bit y = 0; y < 2; y++)
      products[y] = signed_multiply(builder, with_value(builder, a, x), with_value(builder, b, y));
    rows[x] = word_choose(builder, only_variable(b), products[1], products[0]);
  }
  return word_choose(builder, only_variable(a), rows[1], rows[0]);
}

static Word multiply(Circuit *circuit, const Syntax *node, bool is_signed, Word a, Word b) {
  circuit_width(circuit, node, a.width + b.width);
  circuit_charge(circuit, node, (ADDER_GATES + 1) * (uint64_t)a.width * b.width);
  if (is_signed && only_variable(a) && only_variable(b) && !circuit->builder.logic->is_flat)
    return multiply_two_valued(circuit->builder, a, b);
  return (is_signed ? signed_multiply : word_multiply)(circuit->builder, a, b);
}

static Word divide(Circuit *circuit, const Syntax *node, SyntaxKind kind, bool is_signed, Word a, Word b) {
  circuit_width(circuit, node, a.width + is_signed);
  circuit_charge(circuit, node, (ADDER_GATES + CHOICE_GATES) * (uint64_t)a.width * (b.width + 1));
  circuit_require(circuit, word_any(circuit->builder.logic, b));
  Word remainder;
  const Word quotient = (is_signed ? signed_divide : word_divide)(circuit->builder, a, b, &remainder);
  return kind == SYNTAX_DIVIDE ? quotient : remainder;
}

/* The difference of two unsigned words. The borrow is its sign bit, unless constant bits show that there is none. */
static Value subtract_unsigned(Circuit *circuit, const Syntax *node, Word a, Word b) {
  const Builder builder = circuit->builder;
  Bit borrow = BIT_FALSE;
  const Word low = word_subtract(builder, a, b, &borrow);
  if (borrow == BIT_FALSE) return (Value){.word = {low.bits, a.width}, .is_difference = true};
  const uint32_t width = circuit_width(circuit, node, low.width + 1);
  Bit *const bits = NEW_RAW(builder.pool, Bit, width);
  /* Without a borrow, the bits above a's are 0. A solver sees that at once if a gate says so. */
  for (uint32_t i = 0; i < low.width; i++)
    bits[i] = i < a.width ? low.bits[i] : logic_and(builder.logic, borrow, low.bits[i]);
  bits[low.width] = borrow;
  return (Value){.word = {bits, width}, .is_signed = true, .is_difference = true};
}

/* Notes a sum, a difference, or a product with a constant. */
static void note_linear(Circuit *circuit, SyntaxKind kind, Value result, Value left, Value right) {
  Form *const a = form_of(circuit, left), *const b = form_of(circuit, right);
  if (!a || !b) return;
  if (kind != SYNTAX_MULTIPLY)
    form_note(circuit, result, (Addend[]){{a, form_unit(false)}, {b, form_unit(kind == SYNTAX_SUBTRACT)}}, 2);
  else if (word_is_constant(a->word))
    form_note(circuit, result, &(Addend){b, a->least}, 1);
  else if (word_is_constant(b->word))
    form_note(circuit, result, &(Addend){a, b->least}, 1);
}

/* The greatest of some words is below a number if each of them is, and that says more about each. */
static Bit compare_choices(Circuit *circuit, const Syntax *node, SyntaxKind kind, const Form *extreme, Value number) {
  const Word bound = value_to_signed(circuit, node, number);
  Bit all = BIT_TRUE;
  EACH (choice, extreme->choices) {
    circuit_charge(circuit, node, ADDER_GATES * (uint64_t)MAX((*choice)->word.width, bound.width));
    const Bit holds = *combine_bits(circuit->builder, kind, true, (*choice)->word, bound).bits;
    assertion_note_comparison(circuit, holds, kind, form_value(*choice), number);
    all = logic_and(circuit->builder.logic, all, holds);
  }
  return all;
}

static Bit compare(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right, Bit by_gates) {
  const Form *const form = value_is_number(right) ? form_of(circuit, left) : NULL;
  const bool is_upper = kind == SYNTAX_LESS || kind == SYNTAX_AT_MOST;
  if (form && form->choices.count && kind < SYNTAX_EQUAL && form->is_greatest == is_upper)
    return compare_choices(circuit, node, kind, form, right);
  assertion_note_comparison(circuit, by_gates, kind, left, right);
  return by_gates;
}

static Value apply_to_words(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  const Builder builder = circuit->builder;
  const bool is_signed = value_has_sign(left) || value_has_sign(right);
  /* In C, x == -1 tests whether all bits are set. */
  if (is_signed && syntax_is_comparison(kind) && !left.is_signed && !right.is_signed && !left.is_difference &&
      !right.is_difference)
    CIRCUIT_FAIL(circuit, node,
                 "an unsigned word is compared with a negative number; signed(x) reads x in two's complement");
  const Word a = (is_signed ? value_to_signed : value_to_word)(circuit, node, left);
  const Word b = (is_signed ? value_to_signed : value_to_word)(circuit, node, right);
  const uint64_t width = MAX(a.width, b.width);
  circuit_charge(circuit, node, syntax_is_bitwise(kind) ? width : ADDER_GATES * width);
  if (syntax_is_comparison(kind)) {
    const Bit by_gates = *combine_bits(builder, kind, is_signed, a, b).bits;
    return value_from_truth(circuit, node, compare(circuit, node, kind, left, right, by_gates), false);
  }
  Value result = {.is_signed = is_signed, .is_difference = value_inherits_difference(left, right)};
  if (kind == SYNTAX_ADD || kind == SYNTAX_SUBTRACT) {
    if (kind == SYNTAX_SUBTRACT && !is_signed)
      result = subtract_unsigned(circuit, node, a, b);
    else
      result.word = (kind == SYNTAX_SUBTRACT ? signed_subtract : is_signed ? signed_add : word_add)(builder, a, b);
    note_linear(circuit, kind, result, left, right);
    const uint64_t left_width = a.width + left.padding, right_width = b.width + right.padding;
    const bool is_within_left = kind == SYNTAX_SUBTRACT && !result.is_signed;
    return form_shorten(circuit, node, result, is_within_left ? left_width : MAX(left_width, right_width) + 1);
  }
  if (kind == SYNTAX_MULTIPLY) {
    result.word = multiply(circuit, node, is_signed, a, b);
    note_linear(circuit, kind, result, left, right);
  } else if (kind == SYNTAX_DIVIDE || kind == SYNTAX_REMAINDER) {
    result.word = divide(circuit, node, kind, is_signed, a, b);
  } else {
    result.word = combine_bits(builder, kind, is_signed, a, b);
  }
  return result;
}

/* Works modulo 2 to the width of the wider word. */
static Value apply_wrapping(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  const uint32_t width = MAX(left.word.width, right.word.width);
  if (!width) CIRCUIT_FAIL(circuit, node, "two numbers have no width to wrap at; write wrap(NUMBER, WIDTH)");
  circuit_charge(circuit, node, (uint64_t)ADDER_GATES * width);
  const Word a = value_wrap(circuit, node, left, width), b = value_wrap(circuit, node, right, width);
  Bit borrow = BIT_FALSE;
  const Word result = kind == SYNTAX_WRAPPING_ADD        ? word_add(circuit->builder, a, b)
                      : kind == SYNTAX_WRAPPING_SUBTRACT ? word_subtract(circuit->builder, a, b, &borrow)
                                                         : multiply(circuit, node, false, a, b);
  const Value wrapped = {.word = {result.bits, width},
                         .is_signed = left.is_signed || right.is_signed,
                         .is_difference = value_inherits_difference(left, right)};
  note_linear(circuit, kind - SYNTAX_WRAPPING_ADD + SYNTAX_ADD, wrapped, left, right);
  return wrapped;
}

/* Squares the base again and again, and multiplies the squares at which the exponent has a 1. Where the exponent is a
 * number, its bits are constants and pick the squares at compile time. */
static Value raise_to(Circuit *circuit, const Syntax *node, Value base, Word exponent, bool is_number) {
  const Value one = value_from_integer(circuit, node, 1);
  Value product = one;
  bool is_empty = true;
  for (uint32_t i = 0; i < exponent.width; i++) {
    circuit_charge(circuit, node, 0);
    if (i) base = operator_apply(circuit, node, SYNTAX_MULTIPLY, base, base);
    if (is_number && exponent.bits[i] == BIT_FALSE) continue;
    const Value factor = is_number ? base : value_choose(circuit, node, exponent.bits[i], base, one);
    product = is_empty ? factor : operator_apply(circuit, node, SYNTAX_MULTIPLY, product, factor);
    is_empty = false;
  }
  return product;
}

static Value power(Circuit *circuit, const Syntax *node, Value base, Value exponent) {
  if (!value_is_number(base)) value_to_word(circuit, node, base); /* refuses an array */
  if (!value_is_number(exponent))
    return raise_to(circuit, node, base, value_to_unsigned(circuit, node, exponent), false);
  if (exponent.imaginary || (exponent.denominator && !mpz_divisible_p(exponent.number, exponent.denominator)))
    CIRCUIT_FAIL(circuit, node, "an exponent must be a whole number");
  const bool is_negative = value_has_sign(exponent);
  if (is_negative && !value_is_number(base)) CIRCUIT_FAIL(circuit, node, "a word's exponent may not be negative");
  mpz_abs(circuit->result, exponent.number);
  if (exponent.denominator) mpz_divexact(circuit->result, circuit->result, exponent.denominator);
  Value result = raise_to(circuit, node, base, word_from_number(circuit->builder, circuit->result), true);
  if (!value_is_number(base))
    return value_is_number(result) ? value_from_truth(circuit, node, BIT_TRUE, false) : result;
  if (is_negative && value_is_zero(base)) CIRCUIT_FAIL(circuit, node, "division by 0");
  /* A power of a fraction is a fraction, also with the exponent 0. */
  if (is_negative || base.denominator)
    result = fraction_apply(circuit, node, is_negative ? SYNTAX_DIVIDE : SYNTAX_MULTIPLY,
                            value_from_integer(circuit, node, 1), result);
  result.is_rounded = base.is_rounded || exponent.is_rounded;
  return result;
}

Value operator_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  if ((kind == SYNTAX_DIVIDE || kind == SYNTAX_REMAINDER) && value_is_zero(right))
    CIRCUIT_FAIL(circuit, node, "division by 0");
  if (kind != SYNTAX_ADD && kind != SYNTAX_SUBTRACT && !syntax_is_comparison(kind)) {
    left = form_widen(circuit, node, left);
    right = form_widen(circuit, node, right);
  }
  if (kind == SYNTAX_POWER) return power(circuit, node, left, right);
  if (syntax_is_wrapping(kind)) return apply_wrapping(circuit, node, kind, left, right);
  if (value_is_number(left) && value_is_number(right)) return apply_to_numbers(circuit, node, kind, left, right);
  if (kind == SYNTAX_LEFT || kind == SYNTAX_RIGHT) return shift(circuit, node, kind == SYNTAX_LEFT, left, right);
  return apply_to_words(circuit, node, kind, left, right);
}

Value operator_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise) {
  const Value chosen = value_choose(circuit, node, condition, then, otherwise);
  form_note_choice(circuit, chosen, condition, then, otherwise);
  uint64_t width = chosen.word.width;
  const Value sides[] = {then, otherwise};
  for (const Value *side = sides; side < sides + LENGTH(sides); side++)
    if (side->padding) width = MAX(width, side->word.width + side->padding + (chosen.is_signed && !side->is_signed));
  return form_shorten(circuit, node, chosen, width);
}

Value operator_apply_unary(Circuit *circuit, const Syntax *node, Value operand) {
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
    const Value difference = form_widen(circuit, node, operator_apply(circuit, node, SYNTAX_SUBTRACT, zero, operand));
    Value negative = difference;
    negative.word.width = operand.word.width + 1;
    return form_note_wrapped(circuit, negative, difference);
  }
  if (value_is_number(operand))
    CIRCUIT_FAIL(circuit, node, "a number has no width to invert; give it one with fit(NUMBER, WIDTH)");
  circuit_charge(circuit, node, operand.word.width / 8);
  return (Value){.word = word_not(circuit->builder, value_to_word(circuit, node, operand)),
                 .is_signed = operand.is_signed,
                 .is_difference = operand.is_difference};
}
