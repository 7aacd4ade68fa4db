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
  for (size_t i = 0; i < values->count; i++) mpz_clear(values->at[i].digits);
}

Value *values_create(Pool *pool, size_t count) {
  Values *values = pool_resource(pool, sizeof(Values) + count * sizeof(Value), clear_values);
  for (; values->count < count; values->count++) mpz_init(values->at[values->count].digits);
  return values->at;
}

Value *value_create(Pool *pool, uint64_t small, bool is_real) {
  Value *value = values_create(pool, 1);
  value_set_small(value, small);
  value->is_real = is_real;
  return value;
}

static void round_if_real(Value *value) {
  if (!value->is_real || mpz_size(value->digits) <= REAL_LIMBS) return;
  const uint64_t dropped = (mpz_size(value->digits) - REAL_LIMBS) * (uint64_t)GMP_NUMB_BITS;
  mpz_tdiv_q_2exp(value->digits, value->digits, dropped);
  value->shift += (int64_t)dropped;
}

void value_set_real(Value *value, Real real) {
  const int64_t kept = MIN(real.exponent, 64);
  mpz_set_d(value->digits, round(ldexp(real.mantissa, (int)MAX(kept, -2))));
  value->shift = real.exponent - kept;
  value->is_real = true;
}

void value_set_rational(Value *value, mpq_srcptr rational) {
  assert(mpz_popcount(mpq_denref(rational)) == 1);
  mpz_set(value->digits, mpq_numref(rational));
  value->shift = -(int64_t)mpz_scan1(mpq_denref(rational), 0);
}

void value_to_rational(const Value *value, mpq_ptr rational) {
  mpq_set_z(rational, value->digits);
  (value->shift < 0 ? mpq_div_2exp : mpq_mul_2exp)(rational, rational, (mp_bitcnt_t)llabs(value->shift));
}

/* Sets `digits` to those that the value has with another shift. */
static void align(mpz_ptr digits, const Value *value, int64_t shift) {
  (value->shift > shift ? mpz_mul_2exp : mpz_tdiv_q_2exp)(digits, value->digits,
                                                          (mp_bitcnt_t)llabs(value->shift - shift));
}

void value_add(Value *value, const Value *term) {
  value->is_real |= term->is_real;
  if (value->shift == term->shift) {
    mpz_add(value->digits, value->digits, term->digits);
  } else if (value_is_zero(value)) {
    value_set(value, term);
  } else if (!value_is_zero(term)) {
    /* A shift 64 below the larger one keeps enough bits of the other value, even if the larger has few digits. */
    const int64_t shift = MAX(MAX(value->shift, term->shift) - 64, MIN(value->shift, term->shift));
    mpz_t aligned;
    mpz_init(aligned);
    align(aligned, term, shift);
    align(value->digits, value, shift);
    mpz_add(value->digits, value->digits, aligned);
    value->shift = shift;
    mpz_clear(aligned);
  }
}

void value_add_integer(Value *value, mpz_srcptr term) { value_add(value, &(Value){.digits = {*term}}); }

void value_multiply(Value *value, const Value *factor) {
  value->shift += factor->shift;
  value->is_real |= factor->is_real;
  value_multiply_integer(value, factor->digits);
}

void value_multiply_integer(Value *value, mpz_srcptr factor) {
  mpz_mul(value->digits, value->digits, factor);
  round_if_real(value);
}

void value_multiply_small(Value *value, uint64_t factor) {
  mpz_mul_ui(value->digits, value->digits, factor);
  round_if_real(value);
}

void value_raise(Value *value, const Value *other) {
  if (mpz_cmp(other->digits, value->digits) > 0) value_set(value, other);
}

void value_double(Value *value, uint64_t times) {
  if (times) mpz_mul_2exp(value->digits, value->digits, times);
}

void values_multiply(Pool *pool, Value *values, size_t count) {
  for (size_t gap = 1; gap < count; gap *= 2) {
    pool_poll(pool);
    for (size_t i = 0; i + gap < count; i += 2 * gap) value_multiply(&values[i], &values[i + gap]);
  }
}

/* A packed value starts with a varint. If that is even, it is twice a small exact value, and nothing follows. Otherwise
 * it holds these flags and the number of limbs, and the shift and the limbs follow. */
enum { PACKED_LONG = 1, PACKED_NEGATIVE = 2, PACKED_REAL = 4, PACKED_LIMB = 8 };

size_t value_packed_size(const Value *value) {
  return 2 * (size_t)VARINT_BYTES + mpz_size(value->digits) * sizeof(mp_limb_t);
}

uint8_t *value_pack(uint8_t *to, const Value *value) {
  const size_t limbs = mpz_size(value->digits);
  const bool is_negative = mpz_sgn(value->digits) < 0;
  if (!value->shift && !is_negative && limbs <= 1 && mpz_get_ui(value->digits) <= UINT64_MAX / 2)
    return varint_put(to, 2 * mpz_get_ui(value->digits));
  to = varint_put(to, PACKED_LONG + (is_negative ? PACKED_NEGATIVE : 0U) + (value->is_real ? PACKED_REAL : 0U) +
                          PACKED_LIMB * limbs);
  to = varint_put(to, (uint64_t)value->shift);
  memcpy(to, mpz_limbs_read(value->digits), limbs * sizeof(mp_limb_t));
  return to + limbs * sizeof(mp_limb_t);
}

const uint8_t *value_unpack(const uint8_t *from, Value *value) {
  const uint64_t head = varint_get(&from), limbs = head / PACKED_LIMB;
  if (!(head & PACKED_LONG)) {
    value_set_small(value, head / 2);
    return from;
  }
  value->shift = (int64_t)varint_get(&from);
  value->is_real = head & PACKED_REAL;
  memcpy(mpz_limbs_write(value->digits, (mp_size_t)MAX(limbs, 1)), from, limbs * sizeof(mp_limb_t));
  mpz_limbs_finish(value->digits, head & PACKED_NEGATIVE ? -(mp_size_t)limbs : (mp_size_t)limbs);
  return from + limbs * sizeof(mp_limb_t);
}
