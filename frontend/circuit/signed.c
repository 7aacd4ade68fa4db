/* Signed arithmetic, built on the unsigned: sums extend the sign, and products and quotients work on magnitudes. */
#include "frontend/circuit/signed.h"

#include "frontend/defines.h"

Word signed_from_number(Builder builder, mpz_srcptr number) {
  const uint32_t width = (uint32_t)integer_width(number, true);
  Bit *const bits = NEW_RAW(builder.pool, Bit, width), borrowed = BIT_FALSE;
  mpz_t magnitude;
  mpz_roinit_n(magnitude, mpz_limbs_read(number), (mp_size_t)mpz_size(number));
  /* Negation inverts every bit above the lowest 1. */
  for (uint32_t i = 0; i < width; i++) {
    const Bit bit = (Bit)mpz_tstbit(magnitude, i);
    bits[i] = bit ^ borrowed;
    borrowed |= bit && mpz_sgn(number) < 0;
  }
  return (Word){bits, width};
}

void signed_to_number(Word word, mpz_ptr number) {
  const Bit sign = signed_is_negative(word);
  mpz_set_ui(number, 0);
  for (uint32_t i = word.width; i-- > 0;)
    if (word.bits[i] != sign) mpz_setbit(number, i);
  if (sign) mpz_com(number, number);
}

Word signed_window(Builder builder, Word word, uint32_t start, uint32_t width) {
  if (start + width <= word.width) return (Word){word.bits + start, width};
  Bit *const bits = NEW_RAW(builder.pool, Bit, width);
  for (uint32_t i = 0; i < width; i++) bits[i] = word.bits[MIN(start + i, word.width - 1)];
  return (Word){bits, width};
}

static Word invert_if(Builder builder, Bit condition, Word word) {
  return word_bitwise(builder, logic_xor, word, signed_window(builder, (Word){&condition, 1}, 0, word.width));
}

/* Modulo 2 to the word's width. */
static Word negate_if(Builder builder, Bit condition, Word word) {
  Bit *const bits = NEW_RAW(builder.pool, Bit, word.width), any_below = BIT_FALSE;
  for (uint32_t i = 0; i < word.width; i++) {
    bits[i] = logic_xor(builder.logic, word.bits[i], logic_and(builder.logic, condition, any_below));
    any_below = logic_or(builder.logic, any_below, word.bits[i]);
  }
  return (Word){bits, word.width};
}

Word signed_magnitude(Builder builder, Word word) { return negate_if(builder, signed_is_negative(word), word); }

/* Adds 2^(width - 1), which keeps the order and leaves no value negative. */
static Word biased(Builder builder, Word word, uint32_t width) {
  Bit *const bits = COPY(builder.pool, Bit, signed_window(builder, word, 0, width).bits, width);
  bits[width - 1] = bit_not(bits[width - 1]);
  return (Word){bits, width};
}

Bit signed_less(Builder builder, Word a, Word b) {
  const uint32_t width = MAX(a.width, b.width);
  return word_less(builder.logic, biased(builder, a, width), biased(builder, b, width));
}

Word signed_add(Builder builder, Word a, Word b) {
  const uint32_t width = MAX(a.width, b.width) + 1;
  const Word sum = word_add(builder, signed_window(builder, a, 0, width), signed_window(builder, b, 0, width));
  return (Word){sum.bits, width};
}

Word signed_subtract(Builder builder, Word a, Word b) {
  const uint32_t width = MAX(a.width, b.width) + 1;
  Bit borrow = BIT_FALSE;
  return word_subtract(builder, signed_window(builder, a, 0, width), signed_window(builder, b, 0, width), &borrow);
}

static Bit signs_differ(Logic *logic, Word a, Word b) {
  return logic_xor(logic, signed_is_negative(a), signed_is_negative(b));
}

Word signed_multiply(Builder builder, Word a, Word b) {
  const Word left = signed_magnitude(builder, a), right = signed_magnitude(builder, b);
  const Word product = word_multiply(builder, left, right);
  return negate_if(builder, signs_differ(builder.logic, a, b), product);
}

Word signed_divide(Builder builder, Word a, Word b, Word *remainder) {
  const Word left = signed_magnitude(builder, a), right = signed_magnitude(builder, b);
  const Word quotient = word_divide(builder, left, right, remainder);
  *remainder = negate_if(builder, signed_is_negative(a), *remainder);
  return negate_if(builder, signs_differ(builder.logic, a, b), word_window(builder, quotient, 0, a.width + 1));
}

Word signed_shift(Builder builder, Word word, Word amount, bool left, uint32_t width) {
  if (left) return word_shift(builder, signed_window(builder, word, 0, width), amount, true, width);
  /* For a negative word, x >> n is ~(~x >> n). */
  const Bit sign = signed_is_negative(word);
  return invert_if(builder, sign, word_shift(builder, invert_if(builder, sign, word), amount, false, width));
}
