/* The inner loops of dense linear algebra, compiled once for each instruction set. */
#ifndef SOLVER_ALGEBRA_KERNELS_H
#define SOLVER_ALGEBRA_KERNELS_H

#include "solver/algebra/prime.h"
#include "solver/algebra/simd.h"

/* c (m x n) becomes a (m x k) times b (k x n), or with `accumulate` has that added. All are row-major. */
typedef struct {
  size_t m, n, k;
  const double *a;
  size_t lda;
  const double *b;
  size_t ldb;
  double *c;
  size_t ldc;
  bool accumulate;
} MatrixProduct;

typedef struct {
  void (*multiply)(const MatrixProduct *product);
  /* Applies prime_reduce to each value. */
  void (*reduce)(Prime prime, double *values, size_t count);
  /* A step of elimination: row becomes row + factor * pivot, reduced. */
  void (*eliminate)(Prime prime, double *row, double factor, const double *pivot, size_t count);
  /* to[j * to_stride + i] = from[i * from_stride + j], for i below `rows` and j below `columns`. */
  void (*transpose)(size_t rows, size_t columns, const double *from, size_t from_stride, double *to, size_t to_stride);
} Kernels;

const Kernels *kernels_for(Simd simd);
static inline const Kernels *kernels_best(void) { return kernels_for(simd_best()); }

#endif
