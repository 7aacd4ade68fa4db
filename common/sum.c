/* Adds column by column, from the lowest. A column's bits go two at a time into a running sum, and the carries join the
 * next column. */
#include "common/sum.h"

Sum sum_copy(Pool *pool, const Sum *sum) {
  const size_t count = sum->terms.count;
  const mpz_ptr numbers = pool_integers(pool, count + 1);
  Sum copy = {{NEW_RAW(pool, SumTerm, count), count, count}, .constant = numbers + count};
  for (size_t i = 0; i < count; i++) {
    mpz_set(numbers + i, sum->terms.at[i].coefficient);
    copy.terms.at[i] = (SumTerm){sum->terms.at[i].at, numbers + i};
  }
  mpz_set(numbers + count, sum->constant);
  words_append(pool, &copy.targets, sum->targets.at, sum->targets.count);
  return copy;
}

static uint32_t xor_of(LabelAlgebra algebra, uint32_t a, uint32_t b) {
  return algebra.toffoli(algebra.context, algebra.one, a, b);
}

/* Returns the low bit of a + b + c, and sets the high one. */
static uint32_t full_add(LabelAlgebra algebra, uint32_t a, uint32_t b, uint32_t c, uint32_t *carry) {
  const uint32_t both = algebra.toffoli(algebra.context, a, b, 0), either = xor_of(algebra, a, b);
  *carry = algebra.toffoli(algebra.context, either, c, both);
  return xor_of(algebra, either, c);
}

static bool magnitude_has_bit(mpz_srcptr number, size_t bit) {
  return mpz_getlimbn(number, (mp_size_t)(bit / GMP_NUMB_BITS)) >> bit % GMP_NUMB_BITS & 1;
}

/* A negative term c x is added as |c| (not x) + c, which has few ones. */
void sum_apply(Pool *pool, const Sum *sum, uint32_t *labels, LabelAlgebra algebra) {
  Pool *const scratch = pool_open(pool);
  const mpz_ptr constant = pool_integers(scratch, 1);
  mpz_set(constant, sum->constant);
  EACH (term, sum->terms)
    if (mpz_sgn(term->coefficient) < 0) mpz_add(constant, constant, term->coefficient);
  Words column = {0};
  for (size_t bit = 0; bit < sum->targets.count; bit++) {
    if (bit % 64 == 0 || sum->terms.count > 4096) pool_poll(scratch);
    EACH (term, sum->terms) {
      if (!magnitude_has_bit(term->coefficient, bit)) continue;
      const uint32_t label = labels[term->at];
      PUSH(scratch, column, mpz_sgn(term->coefficient) < 0 ? xor_of(algebra, algebra.one, label) : label);
    }
    if (mpz_tstbit(constant, bit)) PUSH(scratch, column, algebra.one);
    uint32_t total = column.count ? column.at[0] : 0;
    for (size_t i = 1; i < column.count; i += 2)
      total = full_add(algebra, column.at[i], total, i + 1 < column.count ? column.at[i + 1] : 0, column.at + i / 2);
    column.count /= 2;
    labels[sum->targets.at[bit]] = xor_of(algebra, total, labels[sum->targets.at[bit]]);
  }
  pool_close(scratch);
}
