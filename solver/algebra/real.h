/* A double with an exponent of its own, which neither overflows nor underflows. */
#ifndef SOLVER_ALGEBRA_REAL_H
#define SOLVER_ALGEBRA_REAL_H

#include "common/vector.h"

#include <math.h>

/* mantissa * 2^exponent, where the mantissa is 0 or in [1/2, 1) in magnitude. */
typedef struct {
  double mantissa;
  int64_t exponent;
} Real;

static inline Real real_of(double value, int64_t exponent) {
  int shift = 0;
  const double mantissa = frexp(value, &shift);
  return (Real){mantissa, value == 0 ? 0 : exponent + shift};
}

static inline Real real_of_integer(mpz_srcptr integer) {
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, integer);
  return (Real){mantissa, exponent};
}

static inline Real real_add(Real a, Real b) {
  if (a.mantissa == 0 || b.mantissa == 0) return a.mantissa == 0 ? b : a;
  const Real large = a.exponent > b.exponent ? a : b, small = a.exponent > b.exponent ? b : a;
  return real_of(large.mantissa + ldexp(small.mantissa, (int)MAX(small.exponent - large.exponent, -99)),
                 large.exponent);
}

#endif
