/* What a numerator has in common with the denominator divides what the product of several numerators has in common with
 * it. That is mostly short, and a product modulo the denominator costs a fraction of a greatest common divisor. */
#include "solver/algebra/fractions.h"

/* A longer run would gather more of the denominator's factors. */
enum { LONGEST_RUN = 64 };

static void reduce_run(const mpq_ptr *fractions, size_t count, mpz_ptr common, mpz_ptr own) {
  const mpz_srcptr denominator = mpq_denref(fractions[0]);
  mpz_set_ui(common, 1);
  for (size_t i = 0; i < count; i++) {
    if (!mpq_sgn(fractions[i]) || !mpz_cmp(mpq_numref(fractions[i]), denominator)) continue;
    mpz_mul(common, common, mpq_numref(fractions[i]));
    mpz_mod(common, common, denominator);
  }
  mpz_gcd(common, common, denominator);
  for (const mpq_ptr *fraction = fractions; fraction < fractions + count; fraction++) {
    const mpz_ptr top = mpq_numref(*fraction), bottom = mpq_denref(*fraction);
    mpz_gcd(own, top, !mpz_sgn(top) || !mpz_cmp(top, bottom) ? bottom : common);
    mpz_divexact(top, top, own);
    mpz_divexact(bottom, bottom, own);
  }
}

void fractions_reduce(Pool *pool, const mpq_ptr *fractions, size_t count) {
  mpz_ptr room = pool_integers(pool, 2);
  for (size_t first = 0, end = 1; first < count; first = end++) {
    const mpz_srcptr denominator = mpq_denref(fractions[first]);
    ensure(mpz_sgn(denominator) > 0);
    while (end < MIN(count, first + LONGEST_RUN) && !mpz_cmp(mpq_denref(fractions[end]), denominator)) end++;
    pool_poll(pool);
    reduce_run(fractions + first, end - first, room, room + 1);
  }
}
