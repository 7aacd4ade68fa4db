/* Dense products and singular values. OpenBLAS and LAPACKE are opened when a large product or a decomposition first
 * needs them, so that a small count never pays for loading them. OpenBLAS uses no further threads for our calls.
 * Matrices are row-major, and `lda`, `ldb` and `ldc` are the distances between their rows. */
#ifndef SOLVER_ALGEBRA_BLAS_H
#define SOLVER_ALGEBRA_BLAS_H

#include "solver/algebra/kernels.h"

/* c (m x n) becomes a (m x k) times b (k x n), or with `accumulate` has that added. Small or skinny shapes, dimensions
 * past 32 bits, and machines without a thread-safe OpenBLAS get our own kernel. It does not check the time limit. */
void blas_multiply(size_t m, size_t n, size_t k, const double *a, size_t lda, const double *b, size_t ldb, double *c,
                   size_t ldc, bool accumulate);

/* c (m x n) becomes a (m x k) times b (k x n), modulo a prime, with k > 0. All are reduced, and have no gaps. */
void modular_multiply(const Pool *pool, Prime prime, size_t m, size_t n, size_t k, const double *a, const double *b,
                      double *c);

/* Loads OpenBLAS if need be, and tells whether large products go through it. */
bool blas_available(void);

/* a (m x n) = u (m x r) diag(values) vt (r x n), with r = min(m, n) > 0 and the values descending. Returns false if
 * LAPACK does not converge or cannot be used. */
bool blas_svd(Pool *pool, size_t m, size_t n, const double *a, double *u, double *values, double *vt);

#endif
