/* A sum of bits with whole coefficients, and the adder that computes it. */
#ifndef COMMON_SUM_H
#define COMMON_SUM_H

#include "common/vector.h"

/* `at` is a wire in a layout, and a Bit in the logic form. */
typedef struct {
  uint32_t at;
  mpz_srcptr coefficient;
} SumTerm;

typedef VECTOR(SumTerm) SumTerms;

/* In a layout, an adder that stands after the last column. It XORs the constant plus the terms, modulo 2 to the number
 * of its targets, onto the targets. No wire is a target twice, and none is both a target and a term of any sum. */
typedef struct {
  SumTerms terms;
  mpz_srcptr constant;
  Words targets; /* bit 0 first */
} Sum;

/* Returns the label that the target carries after a Toffoli with controls a and b and target c. */
typedef uint32_t (*ToffoliRule)(void *context, uint32_t a, uint32_t b, uint32_t c);

/* How to compute with labels, which may be bits, vectors of bits or nodes of a circuit. The constant 0 has label 0. */
typedef struct {
  ToffoliRule toffoli;
  void *context;
  uint32_t one; /* the label of the constant 1 */
} LabelAlgebra;

/* Shares nothing with the original. */
Sum sum_copy(Pool *pool, const Sum *sum);

/* Applies the adder to the labels, which are by wire. */
void sum_apply(Pool *pool, const Sum *sum, uint32_t *labels, LabelAlgebra algebra);

#endif
