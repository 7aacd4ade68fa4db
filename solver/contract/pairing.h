/* The product of two dense tensors over two-valued legs. All tensors keep their legs in one common order, so none is
 * ever transposed: vectors are loaded where they lie and shuffled in registers. */
#ifndef SOLVER_CONTRACT_PAIRING_H
#define SOLVER_CONTRACT_PAIRING_H

#include "common/team.h"
#include "solver/algebra/prime.h"
#include "solver/algebra/simd.h"

/* Kernels read up to PAIRING_SLACK doubles past the end of a and b. A product has at most PAIRING_LEGS legs, so that
 * masks and offsets fit in 64 bits. */
enum { PAIRING_SLACK = 8, PAIRING_LEGS = 60 };

/* Bit i of a mask says that the tensor has leg i; its lowest leg has stride 1. c becomes the sum, over the legs that it
 * lacks, of a times b. */
typedef struct {
  uint64_t in_a, in_b, in_c;
  const double *a, *b;
  double *c;
  Prime prime;      /* a, b and c are reduced residues; or, if p is 0, plain doubles */
  bool is_tropical; /* the least stands for the sum, and the sum for the product; p is 0 */
} Pairing;

void pairing_run(Pool *pool, Team *team, Simd simd, Pairing pairing);

#endif
