/* Primes small enough for exact arithmetic in doubles, and Chinese remaindering over them. */
#ifndef SOLVER_ALGEBRA_PRIME_H
#define SOLVER_ALGEBRA_PRIME_H

#include "solver/algebra/value.h"

#include <float.h>

/* prime_reduce and the error bounds of real passes need each operation rounded once, to a double, in the order that is
 * written. Fusing a product with a sum is allowed. */
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
#error "exact counts need IEEE 754 arithmetic: build without -ffast-math, -Ofast and the options that they imply"
#elif FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "exact counts need IEEE 754 arithmetic without excess precision: on x86, build with -msse2 -mfpmath=sse"
#elif defined(__clang__)
/* Clang has no macro for -fassociative-math and its kin, but it rejects this pragma under them. */
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma float_control(except, on, push) /* exact counts need IEEE 754 arithmetic: build without unsafe math options */
#pragma float_control(pop)
#pragma clang diagnostic pop
#endif

/* Primes lie below 2^PRIME_BITS. A reduced residue is at most p/2 + 2 in magnitude, so PRIME_TERMS products of two and
 * one more residue add up to less than 2^53. */
enum { PRIME_BITS = 23, PRIME_TERMS = 256 };

typedef struct {
  double p, inverse; /* the inverse is 1/p, rounded */
  double root;       /* for Gaussian integers: the square root of -1 that stands for i; otherwise 0 */
} Prime;

/* Adding and subtracting this rounds a double below 2^51 to a whole number. */
#define PRIME_ROUNDER 0x1.8p52

/* For a whole number |x| <= 2^52 + 2^40. The result is zero exactly when p divides x. */
static inline double prime_reduce(Prime prime, double x) {
  return x - ((x * prime.inverse + PRIME_ROUNDER) - PRIME_ROUNDER) * prime.p;
}

/* The reciprocal of a residue that is not 0. */
double prime_invert(Prime prime, double value);

double prime_residue(Prime prime, mpz_srcptr integer);
/* For an exact value. A complex one needs a prime that has a root. */
double prime_residue_of_value(Prime prime, const Value *value);

typedef VECTOR(Prime) Primes;

/* The largest primes, descending, as few as make a product above 2^bits. */
Primes primes_for_bits(Pool *pool, uint64_t bits);

/* Chinese remaindering. The caller has proven that the number lies in [lowest, lowest + 2^bits], and has its residues
 * modulo primes_for_bits(bits). Without primes the number is `lowest`. Fails with STATUS_INTERNAL if no number in that
 * interval has these residues. */
void primes_combine(Primes primes, const double *residues, mpz_srcptr lowest, uint64_t bits, mpz_ptr result);

/* Modulo a prime of the form 4k + 1, -1 has two square roots, r and -r. Putting either for i keeps sums and products,
 * so two ordinary passes give a + br and a - br for the result a + bi, and from those a and b follow.
 *
 * These are the primes for a Gaussian integer of absolute value at most 2^bits. Each stands twice, with r and -r. */
Primes primes_for_gaussian(Pool *pool, uint64_t bits);
/* Sets both parts from the residues modulo primes_for_gaussian(bits). Fails like primes_combine. */
void primes_combine_gaussian(Pool *pool, Primes primes, const double *residues, uint64_t bits, mpz_ptr real,
                             mpz_ptr imaginary);

#endif
