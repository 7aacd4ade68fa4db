/* The dense kernels of each instruction set against the portable ones, and those against plain loops. */
#include "common/random.h"
#include "solver/algebra/blas.h"
#include "solver/algebra/svd.h"
#include "tests/support/pooled.h"

#include <math.h>

static const Prime PRIME = {8388593, 1.0 / 8388593, 0};

static double *residues(Pool *pool, Random *random, size_t count) {
  double *values = NEW(pool, double, count);
  for (size_t i = 0; i < count; i++) values[i] = prime_reduce(PRIME, random_below(random, (uint32_t)PRIME.p));
  return values;
}

static void assert_congruent(double value, int64_t expected) {
  assert_true(fabs(value) <= PRIME.p / 2 + 2);
  assert_int_equal(((int64_t)value - expected) % (int64_t)PRIME.p, 0);
}

static void assert_same(const double *a, const double *b, size_t count) {
  for (size_t i = 0; i < count; i++) assert_true(a[i] == b[i]);
}

static void reduction_and_elimination(void **state) {
  Random random = {1};
  for (size_t count = 0; count < 40; count++) {
    const double *row = residues(*state, &random, count + 1), *pivot = residues(*state, &random, count + 1),
                 factor = row[count];
    for (Simd simd = SIMD_PORTABLE; simd <= simd_best(); simd++) {
      double *eliminated = COPY(*state, double, row, count + 1), *reduced = COPY(*state, double, row, count + 1);
      for (size_t i = 0; i < count; i++) reduced[i] *= PRIME_TERMS * pivot[i];
      kernels_for(simd)->eliminate(PRIME, eliminated, factor, pivot, count);
      kernels_for(simd)->reduce(PRIME, reduced, count);
      for (size_t i = 0; i < count; i++) {
        assert_congruent(eliminated[i], (int64_t)row[i] + (int64_t)factor * (int64_t)pivot[i]);
        assert_congruent(reduced[i], (int64_t)row[i] * PRIME_TERMS * (int64_t)pivot[i]);
      }
      assert_true(eliminated[count] == factor && reduced[count] == factor);
    }
  }
}

static void transposition(void **state) {
  Random random = {2};
  for (size_t trial = 0; trial < 100; trial++) {
    const size_t rows = 1 + random_below(&random, 70), columns = 1 + random_below(&random, 40),
                 size = columns * (rows + 2);
    const double *from = residues(*state, &random, rows * (columns + 1));
    double *expected = NEW(*state, double, size);
    for (size_t i = 0; i < rows; i++)
      for (size_t j = 0; j < columns; j++) expected[j * (rows + 2) + i] = from[i * (columns + 1) + j];
    for (Simd simd = SIMD_PORTABLE; simd <= simd_best(); simd++) {
      double *to = NEW(*state, double, size);
      kernels_for(simd)->transpose(rows, columns, from, columns + 1, to, rows + 2);
      assert_same(to, expected, size);
    }
  }
}

static void small_products(void **state) {
  Random random = {3};
  for (size_t trial = 0; trial < 100; trial++) {
    const size_t m = 1 + random_below(&random, 11), n = 1 + random_below(&random, 150),
                 k = 1 + random_below(&random, 9), size = m * (n + 1);
    const double *a = residues(*state, &random, m * (k + 2)), *b = residues(*state, &random, k * (n + 3)),
                 *before = residues(*state, &random, size);
    double *expected = COPY(*state, double, before, size);
    for (size_t i = 0; i < m; i++)
      for (size_t j = 0; j < n; j++) {
        if (trial % 2 == 0) expected[i * (n + 1) + j] = 0;
        for (size_t l = 0; l < k; l++) expected[i * (n + 1) + j] += a[i * (k + 2) + l] * b[l * (n + 3) + j];
      }
    for (Simd simd = SIMD_PORTABLE; simd <= simd_best(); simd++) {
      double *c = COPY(*state, double, before, size);
      kernels_for(simd)->multiply(&(MatrixProduct){m, n, k, a, k + 2, b, n + 3, c, n + 1, trial % 2});
      assert_same(c, expected, size);
    }
  }
}

/* Half of the operands are as large as residues get, so that a missing reduction would show. */
static void modular_products(void **state) {
  static const size_t shapes[][3] = {{1, 1, 1}, {3, 5, 1100}, {520, 30, 300}, {30, 530, 600}};
  Random random = {4};
  for (size_t trial = 0; trial < 2 * LENGTH(shapes); trial++) {
    const size_t m = shapes[trial / 2][0], n = shapes[trial / 2][1], k = shapes[trial / 2][2];
    double *a = residues(*state, &random, m * k), *b = residues(*state, &random, k * n),
           *c = residues(*state, &random, m * n);
    for (size_t i = 0; i < m * k && trial % 2; i++) a[i] = (PRIME.p - 1) / 2 - random_below(&random, 4);
    for (size_t i = 0; i < k * n && trial % 2; i++) b[i] = (PRIME.p - 1) / 2 - random_below(&random, 4);
    modular_multiply(*state, PRIME, m, n, k, a, b, c);
    for (size_t i = 0; i < m * n; i++) {
      int64_t sum = 0;
      for (size_t l = 0; l < k; l++) sum += (int64_t)a[i / n * k + l] * (int64_t)b[l * n + i % n];
      assert_congruent(c[i], sum);
    }
  }
}

static Matrix random_matrix(Pool *pool, Random *random, size_t rows, size_t columns) {
  const Matrix matrix = matrix_create(pool, rows, columns);
  for (size_t i = 0; i < rows * columns; i++) matrix.at[i] = random_unit(random) - 0.5;
  return matrix;
}

static double svd_entry(Svd svd, size_t i, size_t j) {
  double sum = 0;
  for (size_t s = 0; s < svd.u.columns; s++)
    sum += svd.u.at[i * svd.u.columns + s] * svd.values[s] * svd.vt.at[s * svd.vt.columns + j];
  return sum;
}

static void rotations_agree_with_lapack(void **state) {
  Random random = {5};
  for (size_t trial = 0; trial < 40; trial++) {
    const size_t m = 1 + random_below(&random, 12), n = 1 + random_below(&random, 12), r = MIN(m, n);
    const Matrix matrix = random_matrix(*state, &random, m, n);
    const Svd ours = svd_by_rotations(*state, matrix),
              theirs = {matrix_create(*state, m, r), matrix_create(*state, r, n), NEW(*state, double, r)};
    assert_true(blas_svd(*state, m, n, matrix.at, theirs.u.at, theirs.values, theirs.vt.at));
    for (size_t s = 0; s < r; s++) assert_true(fabs(ours.values[s] - theirs.values[s]) < 1e-12);
    for (size_t i = 0; i < m * n; i++) {
      assert_true(fabs(svd_entry(ours, i / n, i % n) - matrix.at[i]) < 1e-12);
      assert_true(fabs(svd_entry(theirs, i / n, i % n) - matrix.at[i]) < 1e-12);
    }
  }
}

static void three_svds_find_the_rank(void **state) {
  enum { M = 9, N = 11, BOND = 7 };
  Random random = {6};
  for (size_t rank = 1; rank <= BOND; rank++) {
    const Matrix a = matrix_create(*state, M, BOND), b = random_matrix(*state, &random, N, BOND);
    blas_multiply(M, BOND, rank, random_matrix(*state, &random, M, rank).at, rank,
                  random_matrix(*state, &random, rank, BOND).at, BOND, a.at, BOND, false);
    const Svd svd = svd_of_product(*state, a, b, 0);
    assert_int_equal(svd.u.columns, rank);
    for (size_t i = 0; i < M; i++)
      for (size_t j = 0; j < N; j++) {
        double expected = 0;
        for (size_t l = 0; l < BOND; l++) expected += a.at[i * BOND + l] * b.at[j * BOND + l];
        assert_true(fabs(svd_entry(svd, i, j) - expected) < 1e-12);
      }
    assert_int_equal(svd_of_product(*state, a, b, 0.9999).u.columns, 1);
  }
}

/* Rows differ in size by up to 2^200, and each must be rebuilt to its own precision. The widths lie on both sides of
 * the limit for rotations. */
static void column_basis_rebuilds_the_matrix(void **state) {
  Random random = {7};
  for (size_t trial = 0; trial < 200; trial++) {
    const size_t m = 1 + random_below(&random, 20), n = 1 + random_below(&random, 20);
    const size_t rank = 1 + random_below(&random, (uint32_t)MIN(m, n));
    const Matrix a = matrix_create(*state, m, n);
    blas_multiply(m, n, rank, random_matrix(*state, &random, m, rank).at, rank,
                  random_matrix(*state, &random, rank, n).at, n, a.at, n, false);
    const Matrix scaled = matrix_create(*state, m, n);
    for (size_t i = 0; i < m * n; i++) scaled.at[i] = ldexp(a.at[i], -10 * (int)(i / n));
    const ColumnBasis basis = svd_column_basis(*state, scaled);
    assert_int_equal(basis.rank, rank);
    for (size_t row = 0; row < m; row++)
      for (size_t j = rank; j < n; j++) {
        double sum = 0;
        for (size_t i = 0; i < rank; i++)
          sum += a.at[row * n + basis.order[i]] * basis.coefficients.at[i * n + basis.order[j]];
        assert_true(fabs(sum - a.at[row * n + basis.order[j]]) < 1e-10);
      }
  }
}

static void whole_coefficients_come_out_exactly(void **state) {
  const ColumnBasis basis = svd_column_basis(*state, (Matrix){3, 4, (double[]){1, 0, 1, 2, 1, 1, 2, 2, 0, 3, 3, 0}});
  assert_int_equal(basis.rank, 2);
  assert_memory_equal(basis.order, ((uint32_t[]){0, 1, 2, 3}), sizeof(uint32_t[4]));
  const double expected[] = {1, 0, 1, 2, 0, 1, 1, 0};
  for (size_t i = 0; i < LENGTH(expected); i++) assert_true(basis.coefficients.at[i] == expected[i]);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(reduction_and_elimination),
                                     POOL_TEST(transposition),
                                     POOL_TEST(column_basis_rebuilds_the_matrix),
                                     POOL_TEST(whole_coefficients_come_out_exactly),
                                     POOL_TEST(small_products),
                                     POOL_TEST(modular_products),
                                     POOL_TEST(rotations_agree_with_lapack),
                                     POOL_TEST(three_svds_find_the_rank)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
