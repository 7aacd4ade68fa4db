/* Singular values by LAPACK, or by our own rotations where it fails to converge or is absent. */
#include "solver/algebra/svd.h"

#include "solver/algebra/blas.h"
#include "solver/algebra/field.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

enum { ROTATION_PASSES = 60 };

Matrix matrix_create(Pool *pool, size_t rows, size_t columns) {
  return (Matrix){rows, columns, NEW(pool, double, rows *columns)};
}

static Matrix transposed(Pool *pool, Matrix matrix) {
  const Matrix result = matrix_create(pool, matrix.columns, matrix.rows);
  kernels_best()->transpose(matrix.rows, matrix.columns, matrix.at, matrix.columns, result.at, matrix.rows);
  return result;
}

static Matrix product(Pool *pool, Matrix a, Matrix b) {
  assert(a.columns == b.rows);
  const Matrix c = matrix_create(pool, a.rows, b.columns);
  blas_multiply(a.rows, b.columns, a.columns, a.at, a.columns, b.at, b.columns, c.at, c.columns, false);
  return c;
}

static double dot(Matrix matrix, size_t i, size_t j) {
  double sum = 0;
  for (size_t l = 0; l < matrix.columns; l++)
    sum += matrix.at[i * matrix.columns + l] * matrix.at[j * matrix.columns + l];
  return sum;
}

static void rotate(Matrix matrix, size_t i, size_t j, double cosine, double sine) {
  double *x = matrix.at + i * matrix.columns, *y = matrix.at + j * matrix.columns;
  for (size_t l = 0; l < matrix.columns; l++) {
    const double first = cosine * x[l] - sine * y[l];
    y[l] = sine * x[l] + cosine * y[l];
    x[l] = first;
  }
}

/* Rotates pairs of rows until they are orthogonal, the longer one first, and does the same to `turns`. */
static void orthogonalise(const Pool *pool, Matrix rows, Matrix turns) {
  bool moved = true;
  for (uint32_t pass = 0; pass < ROTATION_PASSES && moved; pass++) {
    moved = false;
    for (size_t i = 0; i < rows.rows; i++) {
      pool_poll(pool);
      for (size_t j = i + 1; j < rows.rows; j++) {
        const double a = dot(rows, i, i), b = dot(rows, j, j), c = dot(rows, i, j);
        if (a >= b && fabs(c) <= 8 * DBL_EPSILON * sqrt(a) * sqrt(b)) continue;
        const double angle = atan2(-2 * c, a - b) / 2;
        rotate(rows, i, j, cos(angle), sin(angle));
        rotate(turns, i, j, cos(angle), sin(angle));
        moved = true;
      }
    }
  }
}

Svd svd_by_rotations(Pool *pool, Matrix matrix) {
  const bool tall = matrix.rows > matrix.columns;
  Matrix rows = tall ? transposed(pool, matrix) : matrix;
  if (!tall) rows.at = COPY(pool, double, matrix.at, matrix.rows *matrix.columns);
  const Matrix turns = matrix_create(pool, rows.rows, rows.rows);
  for (size_t i = 0; i < rows.rows; i++) turns.at[i * rows.rows + i] = 1;
  orthogonalise(pool, rows, turns);
  double *values = NEW_RAW(pool, double, rows.rows);
  for (size_t i = 0; i < rows.rows; i++) {
    values[i] = sqrt(dot(rows, i, i));
    for (size_t l = 0; l < rows.columns && values[i] > 0; l++) rows.at[i * rows.columns + l] /= values[i];
  }
  return (Svd){transposed(pool, tall ? rows : turns), tall ? turns : rows, values};
}

/* A truncated SVD. It drops the singular values below `delta` times the largest, and those that are only rounding
 * errors. `scale` is the size of the numbers that the matrix was computed from, or 0. */
static Svd decompose(Pool *pool, Matrix matrix, double delta, double scale) {
  const size_t full = MIN(matrix.rows, matrix.columns);
  Svd svd = {matrix_create(pool, matrix.rows, full), matrix_create(pool, full, matrix.columns),
             NEW(pool, double, full + 1)};
  pool_poll(pool);
  if (full && !blas_svd(pool, matrix.rows, matrix.columns, matrix.at, svd.u.at, svd.values, svd.vt.at))
    svd = svd_by_rotations(pool, matrix);
  const double floor = MAX(delta * svd.values[0], FIELD_NOISE * MAX(scale, svd.values[0]));
  size_t rank = 0;
  while (rank < full && svd.values[rank] >= floor && svd.values[rank] > 0) rank++;
  for (size_t i = 1; i < matrix.rows; i++) memmove(svd.u.at + i * rank, svd.u.at + i * full, rank * sizeof(double));
  svd.u.columns = svd.vt.rows = rank;
  return svd;
}

static Matrix weighted_vt(Svd svd) {
  for (size_t i = 0; i < svd.vt.rows; i++)
    for (size_t j = 0; j < svd.vt.columns; j++) svd.vt.at[i * svd.vt.columns + j] *= svd.values[i];
  return svd.vt;
}

Svd svd_of_product(Pool *pool, Matrix a, Matrix b, double delta) {
  const Svd first = decompose(pool, a, delta, 0), second = decompose(pool, b, delta, 0);
  const Matrix between = product(pool, weighted_vt(first), transposed(pool, weighted_vt(second)));
  const Svd middle = decompose(pool, between, delta, first.values[0] * second.values[0]);
  return (Svd){product(pool, first.u, middle.u), product(pool, middle.vt, transposed(pool, second.u)), middle.values};
}
