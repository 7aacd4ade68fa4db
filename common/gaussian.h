/* Gaussian rationals: complex numbers with rational parts. Each is two rationals side by side, the real part first. */
#ifndef COMMON_GAUSSIAN_H
#define COMMON_GAUSSIAN_H

#include "common/output.h"

static inline bool gaussian_is_zero(mpq_srcptr number) { return !mpq_sgn(number) && !mpq_sgn(number + 1); }
static inline bool gaussian_equal(mpq_srcptr a, mpq_srcptr b) { return mpq_equal(a, b) && mpq_equal(a + 1, b + 1); }

static inline void gaussian_set(mpq_ptr number, mpq_srcptr source) {
  mpq_set(number, source);
  mpq_set(number + 1, source + 1);
}

/* Subtracts it from 1. */
static inline void gaussian_complement(mpq_ptr number) {
  mpz_sub(mpq_numref(number), mpq_denref(number), mpq_numref(number));
  mpq_neg(number + 1, number + 1);
}

void gaussian_multiply(mpq_ptr number, mpq_srcptr factor);
/* The divisor is not zero. */
void gaussian_divide(mpq_ptr number, mpq_srcptr divisor);

/* Whether a number is written with an imaginary part. */
bool text_is_complex(Text text);
/* Reads "A", "Bi", "A+Bi", "A-Bi" or "A+-Bi" like text_to_rational. B may be left out for 1. */
size_t text_to_gaussian(Pool *pool, Text text, size_t most_digits, Place place, mpq_ptr number);
/* As "A", or as "A+Bi" or "A-Bi" unless `imaginary` is null. */
void output_gaussian(Output *output, mpq_srcptr real, mpq_srcptr imaginary);

#endif
