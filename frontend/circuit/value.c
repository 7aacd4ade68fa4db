/* Makes, copies and converts numbers and words. */
#include "frontend/circuit/value.h"

#include "frontend/circuit/signed.h"

#include <inttypes.h>
#include <string.h>

uint32_t shape_size(Shape shape) {
  uint32_t size = 1;
  for (uint32_t level = 0; level < shape.rank; level++) size *= shape.lengths[level];
  return size;
}

void shape_append(const Circuit *circuit, const Syntax *node, Shape *shape, uint32_t length) {
  if (shape->rank == LIMIT_DIMENSIONS)
    CIRCUIT_FAIL(circuit, node, "the array has more dimensions than the limit of %d", LIMIT_DIMENSIONS);
  shape->lengths[shape->rank++] = length;
}

bool shape_equal(Shape a, Shape b) {
  return a.rank == b.rank && memcmp(a.lengths, b.lengths, a.rank * sizeof *a.lengths) == 0;
}

const char *shape_name(const Circuit *circuit, Shape shape) {
  if (!shape.rank) return "a single value";
  const char *name = pool_print(circuit->builder.pool, "an array of %u", shape.lengths[0]);
  for (uint32_t level = 1; level < shape.rank; level++)
    name = pool_print(circuit->builder.pool, "%s x %u", name, shape.lengths[level]);
  return name;
}

static void copy_number(Pool *pool, mpz_srcptr number, mpz_ptr view) {
  const size_t size = mpz_size(number);
  mp_limb_t *const limbs = NEW(pool, mp_limb_t, size + 1);
  if (size) mpn_copyi(limbs, mpz_limbs_read(number), (mp_size_t)size);
  mpz_roinit_n(view, limbs, mpz_sgn(number) * (mp_size_t)size);
}

Value value_from_number(Circuit *circuit, const Syntax *node, mpz_srcptr number) {
  circuit_width(circuit, node, mpz_sizeinbase(number, 2));
  circuit->steps += mpz_size(number) / 2;
  Value value = {0};
  copy_number(circuit->builder.pool, number, value.number);
  return value;
}

Value value_with_number(Circuit *circuit, const Syntax *node, Value like, mpz_srcptr number) {
  Value value = value_from_number(circuit, node, number);
  value.denominator = like.denominator;
  value.is_rounded = like.is_rounded;
  return value;
}

Value value_from_integer(Circuit *circuit, const Syntax *node, long number) {
  mpz_set_si(circuit->result, number);
  return value_from_number(circuit, node, circuit->result);
}

Value value_copy(Pool *pool, Value value) {
  if (value_is_number(value))
    copy_number(pool, value.number, value.number);
  else
    value.word.bits = COPY(pool, Bit, value.word.bits, value.word.width);
  return value;
}

void value_free(Value value) {
  pool_free(value_is_number(value) ? (void *)mpz_limbs_read(value.number) : (void *)value.word.bits);
}

bool value_has_sign(Value value) { return value_is_number(value) ? mpz_sgn(value.number) < 0 : value.is_signed; }

bool value_inherits_difference(Value a, Value b) {
  return (a.is_difference || b.is_difference) && (a.is_difference || !value_has_sign(a)) &&
         (b.is_difference || !value_has_sign(b));
}

void value_refuse_fraction(const Circuit *circuit, const Syntax *node, Value value) {
  if (value.denominator)
    CIRCUIT_FAIL(circuit, node, "a fraction is used where a whole number or a word is needed; it can only be a weight");
}

Word value_to_word(Circuit *circuit, const Syntax *node, Value value) {
  value_refuse_fraction(circuit, node, value);
  if (value_is_array(value))
    CIRCUIT_FAIL(circuit, node, "%s is used as a word; select an item, or write {ARRAY} for all of its bits",
                 shape_name(circuit, value.shape));
  if (!value_is_number(value)) return value.word;
  if (mpz_sgn(value.number) < 0)
    CIRCUIT_FAIL(circuit, node, "a negative number is used as an unsigned word; its bits are wrap(NUMBER, WIDTH)");
  circuit_charge(circuit, node, mpz_sizeinbase(value.number, 2) / 8);
  return word_from_number(circuit->builder, value.number);
}

Word value_to_signed(Circuit *circuit, const Syntax *node, Value value) {
  value_refuse_fraction(circuit, node, value);
  const Word word =
      value_is_number(value) ? signed_from_number(circuit->builder, value.number) : value_to_word(circuit, node, value);
  const uint32_t width = circuit_width(circuit, node, word.width + !(value_is_number(value) || value.is_signed));
  circuit_charge(circuit, node, width / 8);
  return word_window(circuit->builder, word, 0, width);
}

Word value_to_unsigned(Circuit *circuit, const Syntax *node, Value value) {
  const Word word = value_to_word(circuit, node, value);
  if (!value.is_signed) return word;
  circuit_require(circuit, bit_not(signed_is_negative(word)));
  return (Word){word.bits, MAX(word.width - 1, 1U)};
}

Word value_to_sized_word(Circuit *circuit, const Syntax *node, Value value) {
  if (value_is_array(value) && !value.is_table) return value.word;
  if (value.is_table)
    CIRCUIT_FAIL(circuit, node, "a table's numbers have no width; give them one with let NAME[LENGTH][WIDTH] = TABLE");
  const Word word = value_to_word(circuit, node, value);
  if (value_is_number(value) && word.width > 1)
    CIRCUIT_FAIL(circuit, node, "a number has no width; give it one with fit(NUMBER, WIDTH)");
  return word;
}

Word value_wrap(Circuit *circuit, const Syntax *node, Value value, uint32_t width) {
  value_refuse_fraction(circuit, node, value);
  if (value_is_number(value)) {
    mpz_fdiv_r_2exp(circuit->result, value.number, width);
    value = value_from_number(circuit, node, circuit->result);
  }
  const Word word = value_to_word(circuit, node, value);
  return value.is_signed ? signed_window(circuit->builder, word, 0, width)
                         : word_window(circuit->builder, word, 0, width);
}

Bit value_to_truth(Circuit *circuit, const Syntax *node, Value value) {
  if (value_is_number(value)) return !value_is_zero(value);
  circuit_charge(circuit, node, value.word.width);
  return word_any(circuit->builder.logic, value_to_word(circuit, node, value));
}

Value value_from_truth(Circuit *circuit, const Syntax *node, Bit truth, bool is_number) {
  return is_number ? value_from_integer(circuit, node, truth) : value_from_word(word_from_bit(circuit->builder, truth));
}

int64_t value_to_integer(const Circuit *circuit, const Syntax *node, Value value, const char *what, int64_t least,
                         int64_t most) {
  value_refuse_fraction(circuit, node, value);
  if (!value_is_number(value))
    CIRCUIT_FAIL(circuit, node, "%s must be a number known at compile time, not %s", what,
                 value_is_array(value) ? "an array" : "a word");
  if (!mpz_fits_slong_p(value.number))
    CIRCUIT_FAIL(circuit, node, "%s must lie within the limits %" PRId64 " and %" PRId64, what, least, most);
  const int64_t number = mpz_get_si(value.number);
  if (number < least || number > most)
    CIRCUIT_FAIL(circuit, node, "%s must lie within the limits %" PRId64 " and %" PRId64 ", but is %" PRId64, what,
                 least, most, number);
  return number;
}

Value value_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise) {
  Value chosen = {.is_signed = value_has_sign(then) || value_has_sign(otherwise),
                  .is_difference = value_inherits_difference(then, otherwise)};
  Word a = (chosen.is_signed ? value_to_signed : value_to_word)(circuit, node, then);
  Word b = (chosen.is_signed ? value_to_signed : value_to_word)(circuit, node, otherwise);
  const uint32_t width = MAX(a.width, b.width);
  circuit_charge(circuit, node, CHOICE_GATES * (uint64_t)width);
  if (chosen.is_signed) {
    a = signed_window(circuit->builder, a, 0, width);
    b = signed_window(circuit->builder, b, 0, width);
  }
  chosen.word = word_choose(circuit->builder, condition, a, b);
  return chosen;
}

Word value_convert(Circuit *circuit, const Syntax *node, Value value, Value place) {
  const bool is_signed = place.is_signed && !value_is_array(place);
  if (value.is_signed && !is_signed && !value_is_array(value))
    CIRCUIT_FAIL(circuit, node, "%s",
                 value.is_difference
                     ? "a difference can be negative, but is assigned to unsigned bits; use -% or wrap, or 'let signed'"
                     : "a signed word is assigned to unsigned bits; convert it with wrap or unsigned");
  const Word word = (is_signed ? value_to_signed : value_to_word)(circuit, node, value);
  const uint32_t width = place.word.width;
  if (word.width > width)
    CIRCUIT_FAIL(circuit, node, "%u bits%s do not fit in %u; narrow them with wrap or fit", word.width,
                 is_signed ? ", the sign included," : "", width);
  return is_signed ? signed_window(circuit->builder, word, 0, width) : word_window(circuit->builder, word, 0, width);
}
