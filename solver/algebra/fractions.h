/* Reduces many fractions at once. */
#ifndef SOLVER_ALGEBRA_FRACTIONS_H
#define SOLVER_ALGEBRA_FRACTIONS_H

#include "common/vector.h"

/* Brings fractions with positive denominators into lowest terms. It is quick where neighbours in the list have the same
 * long denominator. */
void fractions_reduce(Pool *pool, const mpq_ptr *fractions, size_t count);

#endif
