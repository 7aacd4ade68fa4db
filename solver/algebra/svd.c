/* Singular values by our own rotations for small matrices, and otherwise by LAPACK. Rotations also serve where that
 * does not converge or cannot be loaded, as under a limit on address space. */
#include "solver/algebra/svd.h"

#include "solver/algebra/blas.h"
#include "solver/algebra/field.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

enum {
  ROTATION_PASSES = 60,
  SMALL_SIDE = 8 /* with so few rows or columns, rotations are quicker than a call of LAPACK */
};

/* A pivot is safe if it is at least this share of the largest on offer, which keeps the coefficients small. */
#define SAFE_PIVOT 0.2

/* A coefficient this close to a whole number is taken for that number. A wrong guess fails column_is_rebuilt. */
#define COEFFICIENT_ERROR 0x1p-32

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

/* Rotates pairs of rows until they are orthogonal, the longer one first, and does the same to `turns`. A row that is
 * only rounding noise counts as orthogonal to all. */
static void orthogonalise(const Pool *pool, Matrix rows, Matrix turns) {
  double noise = 0;
  for (size_t i = 0; i < rows.rows; i++) noise += DBL_EPSILON * DBL_EPSILON * dot(rows, i, i);
  bool moved = true;
  for (uint32_t pass = 0; pass < ROTATION_PASSES && moved; pass++) {
    moved = false;
    for (size_t i = 0; i < rows.rows; i++) {
      pool_poll(pool);
      for (size_t j = i + 1; j < rows.rows; j++) {
        const double a = dot(rows, i, i), b = dot(rows, j, j), c = dot(rows, i, j);
        if (MAX(a, b) <= noise || (a >= b && (b <= noise || fabs(c) <= 8 * DBL_EPSILON * sqrt(a) * sqrt(b)))) continue;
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
  if (full &&
      (full <= SMALL_SIDE || !blas_svd(pool, matrix.rows, matrix.columns, matrix.at, svd.u.at, svd.values, svd.vt.at)))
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

/* Divides `count` numbers, `stride` apart, by the largest in magnitude, and returns that. */
static double scale_to_one(double *values, size_t count, size_t stride) {
  double largest = 0;
  for (size_t i = 0; i < count; i++) largest = MAX(largest, fabs(values[i * stride]));
  for (size_t i = 0; i < count && largest > 0; i++) values[i * stride] /= largest;
  return largest;
}

/* The row, from `first` on, with the largest entry in a column. */
static size_t largest_row(Matrix matrix, size_t first, size_t column) {
  size_t best = first;
  for (size_t i = first + 1; i < matrix.rows; i++)
    if (fabs(matrix.at[i * matrix.columns + column]) > fabs(matrix.at[best * matrix.columns + column])) best = i;
  return best;
}

/* The first place in `order`, from `step` on, whose column has a safe pivot in the rows from `step` on. */
static size_t first_safe_column(Matrix matrix, const uint32_t *order, size_t step) {
  double largest = 0;
  for (size_t i = step * matrix.columns; i < matrix.rows * matrix.columns; i++)
    largest = MAX(largest, fabs(matrix.at[i]));
  size_t place = step;
  while (fabs(matrix.at[largest_row(matrix, step, order[place]) * matrix.columns + order[place]]) <
         SAFE_PIVOT * largest)
    place++;
  return place;
}

/* Gauss-Jordan elimination on independent rows. Afterwards column order[i] is the i-th unit vector. */
static void reduce_rows(const Pool *pool, Matrix matrix, uint32_t *order) {
  const size_t width = matrix.columns;
  for (size_t step = 0; step < matrix.rows; step++) {
    pool_poll(pool);
    const size_t place = first_safe_column(matrix, order, step);
    const uint32_t column = order[place];
    memmove(order + step + 1, order + step, (place - step) * sizeof *order);
    order[step] = column;
    double *pivot_row = matrix.at + step * width, *chosen = matrix.at + largest_row(matrix, step, column) * width;
    const double pivot = chosen[column];
    for (size_t j = 0; j < width; j++) {
      const double value = chosen[j] / pivot;
      chosen[j] = pivot_row[j];
      pivot_row[j] = value;
    }
    for (double *row = matrix.at; row < matrix.at + matrix.rows * width; row += width) {
      const double factor = row[column];
      for (size_t j = 0; j < width && row != pivot_row; j++) row[j] -= factor * pivot_row[j];
    }
  }
}

/* Undoes the scaling of the columns. A coefficient that is a whole number but for rounding errors becomes that number,
 * so that zeros stay zeros and what should cancel does. */
static void unscale_coefficients(ColumnBasis basis, const double *scales) {
  const size_t width = basis.coefficients.columns;
  for (size_t i = 0; i < basis.rank; i++)
    for (size_t j = 0; j < width; j++) {
      double *coefficient = &basis.coefficients.at[i * width + j];
      const double scale = scales[j] / scales[basis.order[i]];
      const double value = fabs(*coefficient) < COEFFICIENT_ERROR ? 0 : *coefficient * scale;
      *coefficient = fabs(value - nearbyint(value)) < COEFFICIENT_ERROR * scale ? nearbyint(value) : value;
    }
}

/* Rows and columns are scaled first, so that small ones count as much as large ones. The right singular vectors then
 * have the same dependencies among their columns as the matrix. */
ColumnBasis svd_column_basis(Pool *pool, Matrix matrix) {
  const size_t width = matrix.columns;
  matrix.at = COPY(pool, double, matrix.at, width *matrix.rows);
  double *scales = NEW_RAW(pool, double, width);
  for (size_t i = 0; i < matrix.rows; i++) scale_to_one(matrix.at + i * width, width, 1);
  for (size_t j = 0; j < width; j++) scales[j] = scale_to_one(matrix.at + j, matrix.rows, width);
  const Matrix vectors = decompose(pool, matrix, 0, 0).vt;
  const ColumnBasis basis = {vectors.rows, NEW_RAW(pool, uint32_t, width), vectors};
  for (uint32_t j = 0; j < width; j++) basis.order[j] = j;
  if (basis.rank == width) return basis;
  reduce_rows(pool, vectors, basis.order);
  unscale_coefficients(basis, scales);
  return basis;
}

bool column_is_rebuilt(Matrix matrix, ColumnBasis basis, uint32_t column, bool positively) {
  const size_t width = matrix.columns;
  const double *coefficients = basis.coefficients.at + column;
  for (size_t i = 0; i < basis.rank && positively; i++)
    if (coefficients[i * width] < 0) return false;
  for (const double *row = matrix.at; row < matrix.at + matrix.rows * width; row += width) {
    double sum = 0, largest = fabs(row[column]);
    for (size_t i = 0; i < basis.rank; i++) {
      const double term = coefficients[i * width] * row[basis.order[i]];
      sum += term;
      largest = MAX(largest, fabs(term));
    }
    if (fabs(sum - row[column]) > FIELD_NOISE / 4 * largest) return false;
  }
  return true;
}
