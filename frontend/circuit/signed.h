/* Arithmetic on words that are read in two's complement. Results are wide enough never to overflow. */
#ifndef FRONTEND_CIRCUIT_SIGNED_H
#define FRONTEND_CIRCUIT_SIGNED_H

#include "frontend/word.h"

static inline Bit signed_is_negative(Word word) { return word.bits[word.width - 1]; }

/* As wide as the number needs. */
Word signed_from_number(Builder builder, mpz_srcptr number);
void signed_to_number(Word word, mpz_ptr number);
/* `width` bits from bit `start` on. Past its width, a word repeats its sign. */
Word signed_window(Builder builder, Word word, uint32_t start, uint32_t width);
/* The absolute value, as an unsigned word of the same width. */
Word signed_magnitude(Builder builder, Word word);

Bit signed_less(Builder builder, Word a, Word b);
/* One bit wider than the wider operand. */
Word signed_add(Builder builder, Word a, Word b);
Word signed_subtract(Builder builder, Word a, Word b);
/* As wide as both operands together. */
Word signed_multiply(Builder builder, Word a, Word b);
/* Returns the quotient, rounded towards zero and one bit wider than a. The remainder has the sign of a. With a divisor
 * of 0, both results mean nothing. */
Word signed_divide(Builder builder, Word a, Word b, Word *remainder);
/* Shifts by an unsigned word, within `width` bits. A shift to the right rounds down. */
Word signed_shift(Builder builder, Word word, Word amount, bool left, uint32_t width);

#endif
