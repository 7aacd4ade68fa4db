#include "solver/algebra/value.h"

#include "common/varint.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A real value keeps this many of GMP's limbs. */
enum { REAL_LIMBS = 2 };

typedef struct {
  size_t count;
  Value at[];
} Values;

static void clear_values(void *block) {
  Values *values = block;
  for (size_t i = 0; i < values->count; i++) mpz_clears(values->at[i].digits, values->at[i].imaginary, NULL);
}

Value *values_create(Pool *pool, size_t count) {
  Values *values = pool_resource(pool, sizeof(Values) + count * sizeof(Value), clear_values);
  for (; values->count < count; values->count++) {
    mpz_init(values->at[values->count].digits);
    mpz_init(values->at[values->count].imaginary);
  }
  return values->at;
}

void values_free(Value *values) {
  if (values) pool_free((char *)values - offsetof(Values, at));
}

Value *value_create(Pool *pool, uint64_t small, bool is_real) {
  Value *value = values_create(pool, 1);
  value_set_small(value, small);
  value->is_real = is_real;
  return value;
}

bool value_equal(const Value *a, const Value *b) {
  ensure(!a->shift && !b->shift);
  return !mpz_cmp(a->digits, b->digits) && !mpz_cmp(a->imaginary, b->imaginary);
}

uint64_t value_bound_bits(const Value *value) {
  const uint64_t bits = mpz_sizeinbase(value->digits, 2);
  return value_is_complex(value) ? MAX(bits, mpz_sizeinbase(value->imaginary, 2)) + 1 : bits;
}

static size_t limbs_of(const Value *value) { return MAX(mpz_size(value->digits), mpz_size(value->imaginary)); }

static void round_if_real(Value *value) {
  if (!value->is_real) return;
  const size_t limbs = limbs_of(value);
  if (limbs <= REAL_LIMBS) return;
  const uint64_t dropped = (limbs - REAL_LIMBS) * (uint64_t)GMP_NUMB_BITS;
  mpz_tdiv_q_2exp(value->digits, value->digits, dropped);
  if (value_is_complex(value)) mpz_tdiv_q_2exp(value->imaginary, value->imaginary, dropped);
  value->shift += (int64_t)dropped;
}

/* The whole number nearest to real / 2^shift. */
static double scaled(Real real, int64_t shift) {
  return round(ldexp(real.mantissa, (int)MAX(real.exponent - shift, -2)));
}

void value_set_complex(Value *value, Real real, Real imaginary) {
  value->shift = MAX(MAX(real.exponent, imaginary.exponent) - 64, 0);
  mpz_set_d(value->digits, scaled(real, value->shift));
  if (imaginary.mantissa != 0 || value_is_complex(value)) mpz_set_d(value->imaginary, scaled(imaginary, value->shift));
  value->is_real = true;
}

void value_release(Value *value) {
  mpz_clears(value->digits, value->imaginary, NULL);
  mpz_inits(value->digits, value->imaginary, NULL);
  value->shift = 0;
}

/* Cutting the parts to doubles and the operations on them err by less than 2^-50 together. */
Real value_magnitude(const Value *value) {
  const Real real = real_of_integer(value->digits), imaginary = real_of_integer(value->imaginary);
  const int64_t exponent = MAX(real.exponent, imaginary.exponent);
  const double a = ldexp(real.mantissa, (int)MAX(real.exponent - exponent, -99));
  const double b = ldexp(imaginary.mantissa, (int)MAX(imaginary.exponent - exponent, -99));
  return real_of(sqrt(a * a + b * b) * (1 + 0x1p-48), exponent);
}

/* Sets `to` to digits * 2^bits, rounded towards zero. */
static void shift_digits(mpz_ptr to, mpz_srcptr digits, int64_t bits) {
  (bits > 0 ? mpz_mul_2exp : mpz_tdiv_q_2exp)(to, digits, (mp_bitcnt_t)llabs(bits));
}

void value_set_unrounded(Value *value, Real real) {
  value_set_small(value, 0);
  if (real.mantissa == 0) return;
  const int64_t exponent = real.exponent - 53;
  mpz_set_d(value->digits, ldexp(real.mantissa, 53));
  value->shift = MIN(exponent + (int64_t)mpz_scan1(value->digits, 0), 0);
  shift_digits(value->digits, value->digits, exponent - value->shift);
}

static void part_to_rational(mpz_srcptr part, int64_t shift, mpq_ptr rational) {
  mpq_set_z(rational, part);
  (shift < 0 ? mpq_div_2exp : mpq_mul_2exp)(rational, rational, (mp_bitcnt_t)llabs(shift));
}

void value_to_rational(const Value *value, mpq_ptr rational) {
  ensure(!value_is_complex(value));
  part_to_rational(value->digits, value->shift, rational);
}

void value_to_gaussian(const Value *value, mpq_ptr number) {
  part_to_rational(value->digits, value->shift, number);
  part_to_rational(value->imaginary, value->shift, number + 1);
}

/* Sets `sum` to sum * 2^sum_bits + term * 2^term_bits. */
static void add_shifted(mpz_ptr sum, int64_t sum_bits, mpz_srcptr term, int64_t term_bits) {
  mpz_t aligned;
  mpz_init(aligned);
  shift_digits(aligned, term, term_bits);
  shift_digits(sum, sum, sum_bits);
  mpz_add(sum, sum, aligned);
  mpz_clear(aligned);
}

void value_add(Value *value, const Value *term) {
  value->is_real |= term->is_real;
  if (value->shift == term->shift) {
    mpz_add(value->digits, value->digits, term->digits);
    if (value_is_complex(term)) mpz_add(value->imaginary, value->imaginary, term->imaginary);
  } else if (value_is_zero(value)) {
    value_set(value, term);
  } else if (!value_is_zero(term)) {
    /* A shift 64 below the larger one keeps enough bits of the other value, even if the larger has few digits. */
    const int64_t shift = MAX(MAX(value->shift, term->shift) - 64, MIN(value->shift, term->shift));
    add_shifted(value->digits, value->shift - shift, term->digits, term->shift - shift);
    if (value_is_complex(value) || value_is_complex(term))
      add_shifted(value->imaginary, value->shift - shift, term->imaginary, term->shift - shift);
    value->shift = shift;
  }
}

void value_subtract(Value *value, const Value *term) {
  ensure(!value->shift && !term->shift);
  mpz_sub(value->digits, value->digits, term->digits);
  if (value_is_complex(term)) mpz_sub(value->imaginary, value->imaginary, term->imaginary);
}

static void multiply_complex(Value *value, const Value *factor) {
  assert(value != factor);
  mpz_t cross;
  mpz_init(cross);
  mpz_mul(cross, value->imaginary, factor->imaginary);
  mpz_mul(value->imaginary, value->imaginary, factor->digits);
  mpz_addmul(value->imaginary, value->digits, factor->imaginary);
  mpz_mul(value->digits, value->digits, factor->digits);
  mpz_sub(value->digits, value->digits, cross);
  mpz_clear(cross);
}

void value_multiply(Value *value, const Value *factor) {
  value->shift += factor->shift;
  value->is_real |= factor->is_real;
  if (value_is_complex(factor)) {
    multiply_complex(value, factor);
  } else {
    mpz_mul(value->digits, value->digits, factor->digits);
    if (value_is_complex(value)) mpz_mul(value->imaginary, value->imaginary, factor->digits);
  }
  round_if_real(value);
}

void value_multiply_small(Value *value, uint64_t factor) {
  mpz_mul_ui(value->digits, value->digits, factor);
  if (value_is_complex(value)) mpz_mul_ui(value->imaginary, value->imaginary, factor);
  round_if_real(value);
}

void value_raise(Value *value, const Value *other) {
  if (mpz_cmp(other->digits, value->digits) > 0) value_set(value, other);
}

void value_double(Value *value, uint64_t times) {
  if (!times) return;
  mpz_mul_2exp(value->digits, value->digits, times);
  if (value_is_complex(value)) mpz_mul_2exp(value->imaginary, value->imaginary, times);
}

/* Lower digits that are negative together have borrowed from this one, which shows in their highest bit. */
void signed_digit(mpz_srcptr number, uint64_t bits, uint64_t place, mpz_ptr digit) {
  const uint64_t start = place * bits;
  const size_t size = mpz_size(number), first = MIN(start / GMP_NUMB_BITS, size);
  mpz_t view;
  mpz_roinit_n(view, mpz_limbs_read(number) + first, (mp_size_t)MIN(bits / GMP_NUMB_BITS + 2, size - first));
  mpz_tdiv_q_2exp(digit, view, start % GMP_NUMB_BITS);
  (mpz_tstbit(digit, bits - 1) ? mpz_cdiv_r_2exp : mpz_fdiv_r_2exp)(digit, digit, bits);
  mpz_roinit_n(view, mpz_limbs_read(number), (mp_size_t)size);
  if (start && mpz_tstbit(view, start - 1)) mpz_add_ui(digit, digit, 1);
  if (mpz_sgn(number) < 0) mpz_neg(digit, digit);
}

Product product_create(Pool *pool) {
  enum { MOST_PARTS = 40 };
  const Product product = {values_create(pool, MOST_PARTS), 1};
  value_set_small(product.parts, 1);
  return product;
}

static void multiply_last_parts(Product *product) {
  product->count--;
  value_multiply(product->parts + product->count - 1, product->parts + product->count);
}

void product_multiply(Product *product, const Value *factor) {
  enum { SHORT_LIMBS = 16 };
  Value *last = product->parts + product->count++;
  value_set(last, factor);
  for (; product->count > 1 && limbs_of(last - 1) <= 2 * limbs_of(last) + SHORT_LIMBS; last--)
    multiply_last_parts(product);
}

const Value *product_value(Product *product) {
  while (product->count > 1) multiply_last_parts(product);
  return product->parts;
}

/* A packed value starts with a varint. If that is even, it is twice a small exact value, and nothing follows. Otherwise
 * it holds these flags, and the shift, the real part and any imaginary part follow. */
enum { PACKED_LONG = 1, PACKED_REAL = 2, PACKED_COMPLEX = 4 };

size_t value_packed_size(const Value *value) {
  return 1 + 3 * (size_t)VARINT_BYTES + (mpz_size(value->digits) + mpz_size(value->imaginary)) * sizeof(mp_limb_t);
}

static uint8_t *pack_integer(uint8_t *to, mpz_srcptr integer) {
  const size_t limbs = mpz_size(integer);
  to = varint_put(to, 2 * limbs + (mpz_sgn(integer) < 0));
  memcpy(to, mpz_limbs_read(integer), limbs * sizeof(mp_limb_t));
  return to + limbs * sizeof(mp_limb_t);
}

static const uint8_t *unpack_integer(const uint8_t *from, mpz_ptr integer) {
  const uint64_t head = varint_get(&from), limbs = head / 2;
  memcpy(mpz_limbs_write(integer, (mp_size_t)MAX(limbs, 1)), from, limbs * sizeof(mp_limb_t));
  mpz_limbs_finish(integer, head % 2 ? -(mp_size_t)limbs : (mp_size_t)limbs);
  return from + limbs * sizeof(mp_limb_t);
}

uint8_t *value_pack(uint8_t *to, const Value *value) {
  if (!value->shift && !value_may_cancel(value) && mpz_size(value->digits) <= 1 &&
      mpz_get_ui(value->digits) <= UINT64_MAX / 2)
    return varint_put(to, 2 * mpz_get_ui(value->digits));
  const bool is_complex = value_is_complex(value);
  to = varint_put(to, PACKED_LONG + (value->is_real ? PACKED_REAL : 0U) + (is_complex ? PACKED_COMPLEX : 0U));
  to = pack_integer(varint_put(to, (uint64_t)value->shift), value->digits);
  return is_complex ? pack_integer(to, value->imaginary) : to;
}

const uint8_t *value_unpack(const uint8_t *from, Value *value) {
  const uint64_t head = varint_get(&from);
  if (!(head & PACKED_LONG)) {
    value_set_small(value, head / 2);
    return from;
  }
  value->shift = (int64_t)varint_get(&from);
  value->is_real = head & PACKED_REAL;
  from = unpack_integer(from, value->digits);
  if (head & PACKED_COMPLEX) return unpack_integer(from, value->imaginary);
  if (value_is_complex(value)) mpz_set_ui(value->imaginary, 0);
  return from;
}
