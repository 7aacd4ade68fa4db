/* The paper's compression of a bond in real numbers. */
#ifndef SOLVER_ALGEBRA_SVD_H
#define SOLVER_ALGEBRA_SVD_H

#include "common/vector.h"

/* Row-major, without gaps. */
typedef struct {
  size_t rows, columns;
  double *at;
} Matrix;

/* u diag(values) vt, with the values descending. */
typedef struct {
  Matrix u, vt;
  double *values;
} Svd;

Matrix matrix_create(Pool *pool, size_t rows, size_t columns);

/* By Jacobi's rotations: slow on large matrices, but it needs no library and is sure to end. */
Svd svd_by_rotations(Pool *pool, Matrix matrix);

/* The decomposition of a times the transpose of b, by three SVDs: one of each, and one of the small matrix between
 * them. Each drops the values below `delta` of its largest, and those that are only rounding errors. */
Svd svd_of_product(Pool *pool, Matrix a, Matrix b, double delta);

/* A matrix as `rank` of its own columns times coefficients. */
typedef struct {
  size_t rank;
  uint32_t *order;     /* of the columns: first those kept, then those that depend on them */
  Matrix coefficients; /* entry (i, j) is the share of column order[i] in column j; unset if all are kept */
} ColumnBasis;

/* An SVD finds the rank, within rounding errors. Of the columns that are safe to keep, the first are kept. Unlike
 * singular vectors, they are as sparse as the matrix. */
ColumnBasis svd_column_basis(Pool *pool, Matrix matrix);

/* Whether the basis rebuilds each entry of a column within the rounding errors of its own terms, and, if asked, with no
 * negative coefficient. A rounding error in place of a zero would later be scaled up, and pass for a real entry. */
bool column_is_rebuilt(Matrix matrix, ColumnBasis basis, uint32_t column, bool positively);

#endif
