/* The one kind of number that engines hand to the scheduler: an exact integer or Gaussian integer, or a floating-point
 * number with an exponent of any size. Only the kernels below it and this file need to know how it is stored. */
#ifndef SOLVER_ALGEBRA_VALUE_H
#define SOLVER_ALGEBRA_VALUE_H

#include "solver/algebra/real.h"

/* Stands for (digits + imaginary * i) * 2^shift. The shift of an exact value is 0. A value of the real field (which
 * means floating point, and may have an imaginary part) keeps the leading 64 to 128 bits of its larger part, and
 * whatever is computed from it is of that field too. */
typedef struct {
  mpz_t digits, imaginary;
  int64_t shift;
  bool is_real;
} Value;

/* Exact zeros, which are cleared with the pool. */
Value *values_create(Pool *pool, size_t count);
/* Frees them before their pool does. They may be null. */
void values_free(Value *values);
/* One value, which starts as a small whole number. */
Value *value_create(Pool *pool, uint64_t small, bool is_real);

static inline bool value_is_complex(const Value *value) { return mpz_sgn(value->imaginary) != 0; }
static inline bool value_is_zero(const Value *value) { return !mpz_sgn(value->digits) && !value_is_complex(value); }
/* Whether it is negative or complex, so that adding it may cancel other terms. */
static inline bool value_may_cancel(const Value *value) {
  return mpz_sgn(value->digits) < 0 || value_is_complex(value);
}
/* For exact values. */
bool value_equal(const Value *a, const Value *b);
/* A proven bound for an exact value: its absolute value is below 2^bits. */
uint64_t value_bound_bits(const Value *value);

static inline void value_set_small(Value *value, uint64_t small) {
  mpz_set_ui(value->digits, small);
  if (value_is_complex(value)) mpz_set_ui(value->imaginary, 0);
  value->shift = 0;
}

static inline void value_set(Value *value, const Value *source) {
  mpz_set(value->digits, source->digits);
  if (value_is_complex(value) || value_is_complex(source)) mpz_set(value->imaginary, source->imaginary);
  value->shift = source->shift;
  value->is_real = source->is_real;
}

static inline void value_swap(Value *a, Value *b) {
  const Value first = *a;
  *a = *b;
  *b = first;
}

/* Makes it zero, and frees its digits. */
void value_release(Value *value);

/* The nearest whole number to each part, of which the smaller is kept to the precision of the larger. */
void value_set_complex(Value *value, Real real, Real imaginary);
/* An upper bound on the absolute value of an exact value, within 2^-46 of it in proportion. */
Real value_magnitude(const Value *value);
/* Keeps any fraction, by a negative shift. A whole number gets the shift 0. */
void value_set_unrounded(Value *value, Real real);
/* The value is not complex. */
void value_to_rational(const Value *value, mpq_ptr rational);
/* Sets two rationals, as in common/gaussian.h. */
void value_to_gaussian(const Value *value, mpq_ptr number);

void value_add(Value *value, const Value *term);
/* For exact values. */
void value_subtract(Value *value, const Value *term);
void value_multiply(Value *value, const Value *factor);
void value_multiply_small(Value *value, uint64_t factor);
/* Makes an exact value the larger of the two. */
void value_raise(Value *value, const Value *other);
/* Multiplies by 2^times. */
void value_double(Value *value, uint64_t times);

/* Sets `digit` to that at this place of a number in base 2^bits, whose digits are below 2^(bits - 1) in magnitude. */
void signed_digit(mpz_srcptr number, uint64_t bits, uint64_t place, mpz_ptr digit);

/* A product of many values. Factors of like size are multiplied first, so that it costs little more than its last
 * multiplication, where taking them one by one would cost the square of their number. */
typedef struct {
  Value *parts; /* each is over twice as long as the next */
  size_t count;
} Product;

/* It is 1. */
Product product_create(Pool *pool);
void product_multiply(Product *product, const Value *factor);
/* Valid until the next factor. */
const Value *product_value(Product *product);

/* A value in a few bytes, for tables within this process. Packing needs at most value_packed_size bytes. Both return
 * the end of the bytes. */
size_t value_packed_size(const Value *value);
uint8_t *value_pack(uint8_t *to, const Value *value);
const uint8_t *value_unpack(const uint8_t *from, Value *value);

#endif
