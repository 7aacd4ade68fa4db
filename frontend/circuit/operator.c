/* Where a result would not exist, as in a division by 0, numbers give an error, and words rule out the inputs on which
 * it happens. One signed operand makes an operation signed. */
#include "frontend/circuit/operator.h"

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

static Word multiply(Circuit *circuit, const Syntax *node, bool is_signed, Word a, Word b) {
  circuit_width(circuit, node, a.width + b.width);
  circuit_charge(circuit, node, (ADDER_GATES + 1) * (uint64_t)a.width * b.width);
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
  if (kind == SYNTAX_SUBTRACT && !is_signed) return subtract_unsigned(circuit, node, a, b);
  if (syntax_is_comparison(kind)) return value_from_word(combine_bits(builder, kind, is_signed, a, b));
  Value result = {.is_signed = is_signed, .is_difference = value_inherits_difference(left, right)};
  if (kind == SYNTAX_ADD || kind == SYNTAX_SUBTRACT) {
    circuit_width(circuit, node, width + 1);
    result.word = (kind == SYNTAX_SUBTRACT ? signed_subtract : is_signed ? signed_add : word_add)(builder, a, b);
  } else if (kind == SYNTAX_MULTIPLY) {
    result.word = multiply(circuit, node, is_signed, a, b);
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
  return (Value){.word = {result.bits, width},
                 .is_signed = left.is_signed || right.is_signed,
                 .is_difference = value_inherits_difference(left, right)};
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
  if (kind == SYNTAX_POWER) return power(circuit, node, left, right);
  if (syntax_is_wrapping(kind)) return apply_wrapping(circuit, node, kind, left, right);
  if (value_is_number(left) && value_is_number(right)) return apply_to_numbers(circuit, node, kind, left, right);
  if (kind == SYNTAX_LEFT || kind == SYNTAX_RIGHT) return shift(circuit, node, kind == SYNTAX_LEFT, left, right);
  return apply_to_words(circuit, node, kind, left, right);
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
    Value negative = operator_apply(circuit, node, SYNTAX_SUBTRACT, zero, operand);
    negative.word.width = operand.word.width + 1;
    return negative;
  }
  if (value_is_number(operand))
    CIRCUIT_FAIL(circuit, node, "a number has no width to invert; give it one with fit(NUMBER, WIDTH)");
  circuit_charge(circuit, node, operand.word.width / 8);
  return (Value){.word = word_not(circuit->builder, value_to_word(circuit, node, operand)),
                 .is_signed = operand.is_signed,
                 .is_difference = operand.is_difference};
}
