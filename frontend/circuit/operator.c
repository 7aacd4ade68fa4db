/* Binary operators. Where a result would not exist (an unsigned difference below 0, a division by 0), numbers give an
 * error, and words rule out the inputs on which it happens. One signed operand makes an operation signed. */
#include "frontend/circuit/circuit.h"

#include "frontend/circuit/signed.h"

bool operator_compares(SyntaxKind kind, int sign) {
  switch (kind) {
  case SYNTAX_LESS: return sign < 0;
  case SYNTAX_GREATER: return sign > 0;
  case SYNTAX_AT_MOST: return sign <= 0;
  case SYNTAX_AT_LEAST: return sign >= 0;
  case SYNTAX_EQUAL: return sign == 0;
  default: return sign != 0;
  }
}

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
  default: mpz_set_ui(result, operator_compares(kind, mpz_cmp(a, b))); break;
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
  Value shifted = {.difference = left ? value.difference : 0, .is_signed = value_has_sign(value)};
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

static Value apply_to_words(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  const Builder builder = circuit->builder;
  const bool is_signed = value_has_sign(left) || value_has_sign(right);
  if (is_signed && syntax_is_comparison(kind) && !left.is_signed && !right.is_signed)
    CIRCUIT_FAIL(circuit, node,
                 "an unsigned word is compared with a negative number; signed(x) reads x in two's complement");
  const Word a = (is_signed ? value_to_signed : value_to_word)(circuit, node, left);
  const Word b = (is_signed ? value_to_signed : value_to_word)(circuit, node, right);
  const uint64_t width = MAX(a.width, b.width);
  circuit_charge(circuit, node, syntax_is_bitwise(kind) ? width : ADDER_GATES * width);
  Value result = {.is_signed = is_signed && !syntax_is_comparison(kind)};
  if (kind == SYNTAX_SUBTRACT && !is_signed) {
    Bit borrow = BIT_FALSE;
    result.word = word_window(builder, word_subtract(builder, a, b, &borrow), 0, a.width);
    result.difference = difference_add(circuit, node, left, right, borrow);
    circuit_require(circuit, bit_not(borrow));
  } else if (kind == SYNTAX_ADD || kind == SYNTAX_SUBTRACT) {
    circuit_width(circuit, node, width + 1);
    result.word = (kind == SYNTAX_SUBTRACT ? signed_subtract : is_signed ? signed_add : word_add)(builder, a, b);
    result.difference = difference_join(circuit, left, right);
  } else if (kind == SYNTAX_MULTIPLY) {
    result.word = multiply(circuit, node, is_signed, a, b);
    result.difference = difference_join(circuit, left, right);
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
  return (Value){.word = {result.bits, width}, .is_signed = left.is_signed || right.is_signed};
}

Value operator_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  if ((kind == SYNTAX_DIVIDE || kind == SYNTAX_REMAINDER) && value_is_zero(right))
    CIRCUIT_FAIL(circuit, node, "division by 0");
  if (syntax_is_wrapping(kind)) return apply_wrapping(circuit, node, kind, left, right);
  if (value_is_number(left) && value_is_number(right)) return apply_to_numbers(circuit, node, kind, left, right);
  if (kind == SYNTAX_LEFT || kind == SYNTAX_RIGHT) return shift(circuit, node, kind == SYNTAX_LEFT, left, right);
  if ((kind == SYNTAX_EQUAL || kind == SYNTAX_UNEQUAL) && array_pairs_with(circuit, node, left, right))
    return value_from_truth(circuit, node, array_equal(circuit, node, left, right) ^ (kind == SYNTAX_UNEQUAL),
                            left.is_table && right.is_table);
  return apply_to_words(circuit, node, kind, left, right);
}
