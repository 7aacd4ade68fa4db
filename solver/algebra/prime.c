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

/* The largest prime below `bound` that is 1 modulo `step`, which is 2 or 4. */
static uint32_t prime_below(uint32_t bound, uint32_t step) {
  uint32_t candidate = (bound - 2) / step * step + 1;
  while (!is_prime(candidate)) candidate -= step;
  return candidate;
}

double prime_residue(Prime prime, mpz_srcptr integer) {
  return prime_reduce(prime, (double)mpz_fdiv_ui(integer, (uint32_t)prime.p));
}

double prime_residue_of_value(Prime prime, const Value *value) {
  const double real = prime_residue(prime, value->digits);
  if (!value_is_complex(value)) return real;
  ensure(prime.root != 0);
  return prime_reduce(prime, real + prime.root * prime_residue(prime, value->imaginary));
}

static Primes list_primes(Pool *pool, uint64_t bits, uint32_t step) {
  Primes primes = {0};
  mpz_ptr product = pool_integers(pool, 1);
  mpz_set_ui(product, 1);
  for (uint32_t p = 1U << PRIME_BITS; primes.count == 0 || mpz_sizeinbase(product, 2) <= bits;) {
    p = prime_below(p, step);
    if (p <= SMALLEST) fail(STATUS_USAGE, "the count may be too long for the modular methods; use --method auto");
    PUSH(pool, primes, (Prime){p, 1.0 / p, 0});
    mpz_mul_ui(product, product, p);
    pool_poll(pool);
  }
  pool_free(product);
  return primes;
}

Primes primes_for_bits(Pool *pool, uint64_t bits) { return list_primes(pool, bits, 2); }

static uint64_t power(uint64_t value, uint64_t exponent, uint64_t p) {
  uint64_t result = 1;
  for (; exponent; exponent >>= 1, value = value * value % p)
    if (exponent & 1) result = result * value % p;
  return result;
}

/* By Euler's criterion, this power of any number that is no square is a root. Half of all numbers are none. */
static uint64_t root_of_minus_one(uint64_t p) {
  assert(p % 4 == 1);
  for (uint64_t base = 2;; base++) {
    const uint64_t root = power(base, (p - 1) / 4, p);
    if (root * root % p == p - 1) return root;
  }
}

Primes primes_for_gaussian(Pool *pool, uint64_t bits) {
  const Primes distinct = list_primes(pool, bits + 1, 4);
  Primes primes = {0};
  EACH (prime, distinct) {
    const double root = prime_reduce(*prime, (double)root_of_minus_one((uint64_t)prime->p));
    PUSH(pool, primes, (Prime){prime->p, prime->inverse, root});
    PUSH(pool, primes, (Prime){prime->p, prime->inverse, -root});
  }
  pool_free(distinct.at);
  return primes;
}

static void check_whole(const double *residues, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!(fabs(residues[i]) <= 0x1p52 && residues[i] == trunc(residues[i])))
      fail(STATUS_INTERNAL, "a residue is no whole number, so the arithmetic was not exact");
}

/* The residue as a number from 0 to p - 1. */
static uint64_t least_residue(Prime prime, double residue) {
  const int64_t p = (int64_t)prime.p;
  return (uint64_t)(((int64_t)residue % p + p) % p);
}

static uint64_t invert(Prime prime, double value) { return least_residue(prime, prime_invert(prime, value)); }

static bool is_at_most_power_of_two(mpz_srcptr number, uint64_t exponent) {
  return mpz_sizeinbase(number, 2) <= exponent || mpz_sgn(number) == 0 ||
         (mpz_popcount(number) == 1 && mpz_scan1(number, 0) == exponent);
}

void primes_combine(Primes primes, const double *residues, mpz_srcptr lowest, uint64_t bits, mpz_ptr result) {
  assert(result != lowest);
  check_whole(residues, primes.count);
  mpz_set(result, lowest);
  mpz_t modulus, excess;
  mpz_init_set_ui(modulus, 1);
  for (size_t i = 0; i < primes.count; i++) {
    const uint64_t p = (uint64_t)primes.at[i].p;
    const uint64_t missing = (least_residue(primes.at[i], residues[i]) + p - mpz_fdiv_ui(result, p)) % p;
    mpz_addmul_ui(result, modulus, missing * invert(primes.at[i], prime_residue(primes.at[i], modulus)) % p);
    mpz_mul_ui(modulus, modulus, p);
  }
  const bool has_enough_primes = primes.count == 0 || mpz_sizeinbase(modulus, 2) > bits;
  mpz_init(excess);
  mpz_sub(excess, result, lowest);
  const bool is_inside = is_at_most_power_of_two(excess, bits);
  mpz_clears(modulus, excess, NULL);
  ensure(has_enough_primes);
  if (!is_inside) fail(STATUS_INTERNAL, "a count lies outside its proven interval, so the arithmetic was not exact");
}

void primes_combine_gaussian(Pool *pool, Primes primes, const double *residues, uint64_t bits, mpz_ptr real,
                             mpz_ptr imaginary) {
  check_whole(residues, primes.count);
  Pool *scratch = pool_open(pool);
  const size_t count = primes.count / 2;
  double *reals = NEW(scratch, double, count), *imaginaries = NEW(scratch, double, count);
  Primes distinct = {0};
  for (size_t i = 0; i < count; i++) {
    const Prime prime = primes.at[2 * i];
    const uint64_t p = (uint64_t)prime.p;
    const uint64_t plus = least_residue(prime, residues[2 * i]), minus = least_residue(prime, residues[2 * i + 1]);
    reals[i] = (double)((plus + minus) * invert(prime, 2) % p);
    imaginaries[i] = (double)((plus + p - minus) * invert(prime, prime_reduce(prime, 2 * prime.root)) % p);
    PUSH(scratch, distinct, prime);
  }
  mpz_ptr lowest = pool_integers(scratch, 1);
  mpz_set_si(lowest, -1);
  mpz_mul_2exp(lowest, lowest, bits);
  primes_combine(distinct, reals, lowest, bits + 1, real);
  primes_combine(distinct, imaginaries, lowest, bits + 1, imaginary);
  pool_close(scratch);
}

/* By the extended Euclidean algorithm. */
double prime_invert(Prime prime, double value) {
  assert(value != 0 && fabs(value) < prime.p);
  int32_t a = (int32_t)prime.p, b = (int32_t)(value < 0 ? -value : value), x = 0, y = 1;
  while (b > 1) {
    const int32_t quotient = a / b, remainder = a % b, next = x - quotient * y;
    a = b, b = remainder, x = y, y = next;
  }
  return prime_reduce(prime, value < 0 ? -y : y);
}
