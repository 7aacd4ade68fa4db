/* The count by the value of a sum. Each term with the coefficient c gets the further weight z^c, so the trace becomes a
 * polynomial in z whose coefficients are the counts of the sum's values. With z a large power of 2, those are the
 * trace's digits. Several sums share the digits as the axes of an array do. */
#ifndef SOLVER_SUMS_POLYNOMIAL_H
#define SOLVER_SUMS_POLYNOMIAL_H

#include "solver/sums/constraint.h"

/* One sum has `size` values, of which those from `least` to `most` count. */
typedef struct {
  uint64_t size, least, most;
} Axis;

enum { MOST_AXES = 4 };

/* Without axes, a trace stands for itself. */
typedef struct {
  uint64_t digit_bits;
  uint32_t axis_count;
  Axis axes[MOST_AXES]; /* the first changes fastest */
} Polynomial;

/* The bits that the trace would have. */
double polynomial_bits(const Network *network, Constraints constraints);
/* Weighs the terms, of which none is existential. */
Polynomial polynomial_weigh(Pool *pool, Network *network, Constraints constraints);

/* Replaces a trace, which is a Gaussian integer in two parts, by its part in which every sum is within its bounds. */
void polynomial_read(Pool *pool, const Polynomial *polynomial, mpq_ptr trace);

/* One word, such as "66:65,32,32", for checkpoints and parts. Parsing returns false on any other text. */
const char *polynomial_print(Pool *pool, const Polynomial *polynomial);
bool polynomial_parse(const char *text, Polynomial *polynomial);

#endif
