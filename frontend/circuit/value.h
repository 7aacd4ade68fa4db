/* Numbers and words, and the conversions between them. In each function, `node` is the place for errors. */
#ifndef FRONTEND_CIRCUIT_VALUE_H
#define FRONTEND_CIRCUIT_VALUE_H

#include "frontend/circuit/circuit.h"

static inline bool value_is_number(Value value) { return !value.word.bits; }
static inline bool value_is_zero(Value value) {
  return value_is_number(value) && !mpz_sgn(value.number) && !(value.imaginary && mpq_sgn(value.imaginary));
}
static inline bool value_is_array(Value value) { return value.shape.rank > 0; }
static inline Value value_from_word(Word word) { return (Value){.word = word}; }

/* The number of words in an array, through all of its dimensions. */
uint32_t shape_size(Shape shape);
void shape_append(const Circuit *circuit, const Syntax *node, Shape *shape, uint32_t length);
bool shape_equal(Shape a, Shape b);
/* Such as "an array of 4 x 3", for a message. */
const char *shape_name(const Circuit *circuit, Shape shape);

Value value_from_number(Circuit *circuit, const Syntax *node, mpz_srcptr number);
/* The same, with the denominator of `like`, and rounded if that is. */
Value value_with_number(Circuit *circuit, const Syntax *node, Value like, mpz_srcptr number);
Value value_from_integer(Circuit *circuit, const Syntax *node, long number);
Value value_copy(Pool *pool, Value value);
void value_free(Value value);
/* Whether a value is a signed word or a negative number. */
bool value_has_sign(Value value);
/* Value.is_difference for a word that is computed from these two. */
bool value_inherits_difference(Value a, Value b);
/* Fails on a fraction, or a table of them. */
void value_refuse_fraction(const Circuit *circuit, const Syntax *node, Value value);
/* The bits of a word. A number becomes as wide as it needs, and may not be negative. */
Word value_to_word(Circuit *circuit, const Syntax *node, Value value);
/* The same value in two's complement, for which an unsigned word needs one more bit. */
Word value_to_signed(Circuit *circuit, const Syntax *node, Value value);
/* The same value as an unsigned word. Inputs on which it is negative are ruled out. */
Word value_to_unsigned(Circuit *circuit, const Syntax *node, Value value);
/* The bits of a word or an array, for a use that depends on their number. Of all numbers, it takes only 0 and 1. */
Word value_to_sized_word(Circuit *circuit, const Syntax *node, Value value);
/* The value modulo 2 to the width. */
Word value_wrap(Circuit *circuit, const Syntax *node, Value value, uint32_t width);
Bit value_to_truth(Circuit *circuit, const Syntax *node, Value value);
Value value_from_truth(Circuit *circuit, const Syntax *node, Bit truth, bool is_number);
/* A number from `least` to `most`; `what` names it in a message. */
int64_t value_to_integer(const Circuit *circuit, const Syntax *node, Value value, const char *what, int64_t least,
                         int64_t most);
/* `condition ? then : otherwise`, on words and numbers. */
Value value_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise);
/* The bits that a word or number has once it is assigned to `place`. Fails if it may not fit. */
Word value_convert(Circuit *circuit, const Syntax *node, Value value, Value place);

#endif
