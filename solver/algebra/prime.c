#include "solver/algebra/prime.h"

#include <assert.h>
#include <math.h>

/* A count that needs smaller primes than this, of millions of bits, is refused. */
enum { SMALLEST = 1 << (PRIME_BITS - 2) };

static bool is_prime(uint32_t odd) {
  for (uint32_t divisor = 3; divisor * divisor <= odd; divisor += 2)
    if (odd % divisor == 0) return false;
  return true;
}

static uint32_t prime_below(uint32_t bound) {
  uint32_t candidate = (bound - 2) | 1;
  while (!is_prime(candidate)) candidate -= 2;
  return candidate;
}

static Prime prime_of(uint32_t p) { return (Prime){p, 1.0 / p}; }

double prime_residue(Prime prime, mpz_srcptr integer) {
  return prime_reduce(prime, (double)mpz_fdiv_ui(integer, (uint32_t)prime.p));
}

Primes primes_for_bits(Pool *pool, uint64_t bits) {
  Primes primes = {0};
  mpz_ptr product = pool_integers(pool, 1);
  mpz_set_ui(product, 1);
  for (uint32_t p = 1U << PRIME_BITS; primes.count == 0 || mpz_sizeinbase(product, 2) <= bits;) {
    p = prime_below(p);
    if (p <= SMALLEST) fail(STATUS_USAGE, "the count may be too long for the modular methods; use --method auto");
    PUSH(pool, primes, prime_of(p));
    mpz_mul_ui(product, product, p);
    pool_poll(pool);
  }
  pool_free(product);
  return primes;
}

/* By Fermat's little theorem. */
static uint64_t invert(uint64_t value, uint64_t p) {
  assert(value % p != 0);
  uint64_t inverse = 1;
  for (uint64_t exponent = p - 2; exponent; exponent >>= 1, value = value * value % p)
    if (exponent & 1) inverse = inverse * value % p;
  return inverse;
}

static bool is_whole(double residue) { return fabs(residue) <= 0x1p52 && residue == trunc(residue); }

/* The residue as a number from 0 to p - 1. */
static uint64_t least_residue(Prime prime, double residue) {
  const int64_t p = (int64_t)prime.p;
  return (uint64_t)(((int64_t)residue % p + p) % p);
}

static bool is_at_most_power_of_two(mpz_srcptr number, uint64_t exponent) {
  return mpz_sizeinbase(number, 2) <= exponent || mpz_sgn(number) == 0 ||
         (mpz_popcount(number) == 1 && mpz_scan1(number, 0) == exponent);
}

void primes_combine(Primes primes, const double *residues, mpz_srcptr lowest, uint64_t bits, mpz_ptr result) {
  assert(result != lowest);
  for (size_t i = 0; i < primes.count; i++)
    if (!is_whole(residues[i])) fail(STATUS_INTERNAL, "a residue is no whole number, so the arithmetic was not exact");
  mpz_set(result, lowest);
  mpz_t modulus, excess;
  mpz_init_set_ui(modulus, 1);
  for (size_t i = 0; i < primes.count; i++) {
    const uint64_t p = (uint64_t)primes.at[i].p;
    const uint64_t missing = (least_residue(primes.at[i], residues[i]) + p - mpz_fdiv_ui(result, p)) % p;
    mpz_addmul_ui(result, modulus, missing * invert(mpz_fdiv_ui(modulus, p), p) % p);
    mpz_mul_ui(modulus, modulus, p);
  }
  assert(primes.count == 0 || mpz_sizeinbase(modulus, 2) > bits);
  mpz_init(excess);
  mpz_sub(excess, result, lowest);
  const bool is_inside = is_at_most_power_of_two(excess, bits);
  mpz_clears(modulus, excess, NULL);
  if (!is_inside) fail(STATUS_INTERNAL, "a count lies outside its proven interval, so the arithmetic was not exact");
}
