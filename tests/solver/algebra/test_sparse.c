/* Sparse products and rank factorisations, against dense arithmetic in 64-bit integers. */
#include "common/random.h"
#include "solver/algebra/echelon.h"
#include "tests/support/pooled.h"

typedef struct {
  uint32_t rows, columns;
  int64_t *at;
} Integers;

static Integers random_integers(Pool *pool, Random *random, uint32_t rows, uint32_t columns, double density,
                                uint32_t largest) {
  const Integers matrix = {rows, columns, NEW(pool, int64_t, rows * columns)};
  for (size_t i = 0; i < rows * columns; i++)
    if (random_unit(random) < density) matrix.at[i] = (int64_t)random_below(random, 2 * largest + 1) - largest;
  return matrix;
}

static Integers times(Pool *pool, Integers a, Integers b) {
  const Integers c = {a.rows, b.columns, NEW(pool, int64_t, a.rows * b.columns)};
  for (size_t i = 0; i < a.rows; i++)
    for (size_t l = 0; l < a.columns; l++)
      for (size_t j = 0; j < b.columns; j++)
        c.at[i * c.columns + j] += a.at[i * a.columns + l] * b.at[l * b.columns + j];
  return c;
}

static double image(const Field *field, uint32_t lane, int64_t value) {
  return field->real ? (double)value : field_reduce(field, lane, (double)(value % (int64_t)field->p[lane]));
}

static Sparse sparse_of(Pool *pool, const Field *field, Integers matrix, bool is_uniform) {
  double *values = NEW(pool, double, field->lanes *matrix.rows *matrix.columns);
  const Sparse sparse = {
      matrix.rows, matrix.columns, NEW(pool, uint32_t, matrix.rows + 1), NEW(pool, Cell, matrix.rows * matrix.columns),
      values,      is_uniform};
  for (uint32_t i = 0, count = 0; i < matrix.rows * matrix.columns; i++) {
    if (is_uniform) values[i] = (double)matrix.at[i];
    for (uint32_t lane = 0; lane < field->lanes && !is_uniform; lane++)
      values[i * field->lanes + lane] = image(field, lane, matrix.at[i]);
    if (matrix.at[i]) sparse.cells[count++] = (Cell){i % matrix.columns, i};
    sparse.starts[i / matrix.columns + 1] = count;
  }
  return sparse;
}

static SparseProduct product_of(Pool *pool, const Field *field, Sparse a, Sparse b) {
  uint64_t *row_keys = NEW(pool, uint64_t, a.rows), *column_keys = NEW(pool, uint64_t, b.columns);
  for (uint32_t i = 0; i < a.rows; i++) row_keys[i] = i * b.columns;
  for (uint32_t j = 0; j < b.columns; j++) column_keys[j] = j;
  return (SparseProduct){field, a, b, row_keys, column_keys, .limit = 1 << 20};
}

static void assert_product(Pool *pool, Team *team, SparseProduct product, Integers expected) {
  const Field *field = product.field;
  Entries entries;
  assert_true(sparse_multiply(pool, team, &product, &entries));
  const Sparse values = {.values = entries.values, .is_uniform = entries.is_uniform};
  size_t *found = NEW(pool, size_t, expected.rows * expected.columns);
  for (size_t e = 0; e < entries.count; e++) {
    assert_int_equal(found[entries.keys[e]], 0);
    found[entries.keys[e]] = e + 1;
    assert_false(entries.is_uniform ? entries.values[e] == 0 : field_is_zero(field, entries.values + e * field->lanes));
  }
  for (size_t i = 0; i < expected.rows * expected.columns; i++)
    for (uint32_t lane = 0; lane < field->lanes; lane++) {
      const double value = found[i] ? sparse_value(field, &values, found[i] - 1, lane) : 0;
      assert_true(field_reduce(field, lane, value - image(field, lane, expected.at[i])) == 0);
    }
  product.limit = entries.count - 1;
  if (entries.count) assert_false(sparse_multiply(pool, team, &product, &entries));
}

static void products_match_dense_ones(void **state) {
  static const struct {
    uint32_t m, k, n;
    double density;
  } shapes[] = {{1, 1, 1, 1},       {9, 7, 8, 0.4},  {300, 40, 300, 0.15},
                {300, 30, 40, 0.9}, {2, 3000, 3, 1}, {60, 1, 700, 1}};
  Random random = {1};
  Team *team = team_create(*state, 3);
  const Primes primes = primes_for_bits(*state, 200);
  for (uint32_t trial = 0; trial < 4 * LENGTH(shapes); trial++) {
    const Field field = trial % 4 ? field_modular(primes.at, trial % 4 * 3 - 2) : field_real();
    const uint32_t largest = trial % 4 < 2 ? 2 : 4000000;
    const Integers a =
        random_integers(*state, &random, shapes[trial / 4].m, shapes[trial / 4].k, shapes[trial / 4].density, largest);
    const Integers b =
        random_integers(*state, &random, a.columns, shapes[trial / 4].n, shapes[trial / 4].density, largest);
    for (uint32_t uniform = 0; uniform < (field.real ? 1 : 4); uniform++)
      assert_product(*state, team,
                     product_of(*state, &field, sparse_of(*state, &field, a, uniform & 1),
                                sparse_of(*state, &field, b, uniform & 2)),
                     times(*state, a, b));
  }
}

/* Products on both sides of what a double holds. */
static void uniform_products_do_not_round(void **state) {
  Random random = {4};
  const Field field = field_modular(primes_for_bits(*state, 80).at, 4);
  for (uint32_t bits = 20; bits <= 29; bits++) {
    const Integers a = random_integers(*state, &random, 5, 8, 0.9, 1U << bits),
                   b = random_integers(*state, &random, 8, 5, 0.9, 1U << bits);
    SparseProduct product =
        product_of(*state, &field, sparse_of(*state, &field, a, true), sparse_of(*state, &field, b, true));
    assert_product(*state, NULL, product, times(*state, a, b));
    product.wide_limit = 1;
    if (bits < 24 || bits > 26) assert_int_equal(sparse_multiply(*state, NULL, &product, &(Entries){0}), bits < 24);
  }
}

static void a_filter_leaves_out_what_it_names(void **state) {
  Random random = {5};
  const Field field = field_modular(primes_for_bits(*state, 40).at, 2);
  const Integers a = random_integers(*state, &random, 8, 6, 0.5, 3), b = random_integers(*state, &random, 6, 8, 0.5, 3),
                 c = times(*state, a, b);
  const uint64_t columns = 0x5b, rows = 0xe6;
  for (uint32_t i = 0; i < 64; i++) c.at[i] *= (int64_t)(columns >> i % 8 & rows >> i / 8 & 1);
  SparseProduct product =
      product_of(*state, &field, sparse_of(*state, &field, a, true), sparse_of(*state, &field, b, false));
  product.filters = (KeyFilter[]){{&columns, 7, 0}, {&rows, 7, 3}};
  product.filter_count = 2;
  assert_product(*state, NULL, product, c);
}

typedef enum { STORED_WIDE, STORED_UNIFORM, KEPT_UNIFORM } Storage;

/* Factors the matrix without its empty rows, multiplies the factors back, and returns the rank. */
static uint32_t checked_rank(Pool *pool, const Field *field, Integers matrix, size_t limit, Storage storage) {
  Sparse sparse = sparse_of(pool, field, matrix, storage != STORED_WIDE);
  sparse.rows = 0;
  for (uint32_t i = 0; i < matrix.rows; i++)
    if (sparse.starts[i + 1] > sparse.starts[sparse.rows]) sparse.starts[++sparse.rows] = sparse.starts[i + 1];
  const Basis basis = echelon_basis(pool, field, &sparse, NEW(pool, uint32_t, matrix.columns), limit,
                                    storage == KEPT_UNIFORM ? COEFFICIENTS_WHOLE : COEFFICIENTS_ANY);
  if (basis.rank == matrix.columns) return basis.rank;
  assert_true(basis.mix.is_uniform || storage != KEPT_UNIFORM);
  const Integers kept = {matrix.rows, basis.rank, NEW(pool, int64_t, matrix.rows * basis.rank)};
  for (uint32_t i = 0; i < matrix.rows * matrix.columns; i++)
    if (basis.places[i % matrix.columns] != DROPPED)
      kept.at[i / matrix.columns * kept.columns + basis.places[i % matrix.columns]] = matrix.at[i];
  if (basis.rank)
    assert_product(pool, NULL,
                   product_of(pool, field, sparse_of(pool, field, kept, false), sparse_transpose(pool, &basis.mix)),
                   matrix);
  return basis.rank;
}

/* Both factors hold an identity, so their product has exactly that rank. */
static Integers of_rank(Pool *pool, Random *random, uint32_t rank, double density, uint32_t largest) {
  const Integers a = random_integers(pool, random, rank + random_below(random, 20), rank, density, largest);
  const Integers b = random_integers(pool, random, rank, rank + random_below(random, 20), density, largest);
  for (uint32_t i = 0; i < rank; i++)
    for (uint32_t j = 0; j < rank; j++) a.at[(a.rows - 1 - i) * rank + j] = b.at[(i + 1) * b.columns - 1 - j] = i == j;
  return times(pool, a, b);
}

static void known_ranks_are_found(void **state) {
  Random random = {2};
  const Primes primes = primes_for_bits(*state, 120);
  for (uint32_t trial = 0; trial < 400; trial++) {
    const Field field = field_modular(primes.at, 1 + trial % 5);
    const uint32_t rank = 1 + random_below(&random, 24);
    const Integers matrix = of_rank(*state, &random, rank, trial % 2 ? 0.08 : 0.7, trial % 3 ? 1 : 1000);
    assert_int_equal(checked_rank(*state, &field, matrix, SIZE_MAX, STORED_WIDE), rank);
    assert_int_equal(checked_rank(*state, &field, matrix, SIZE_MAX, STORED_UNIFORM), rank);
    assert_in_range(checked_rank(*state, &field, matrix, SIZE_MAX, KEPT_UNIFORM), rank, matrix.columns);
    assert_in_range(checked_rank(*state, &field, matrix, 40, STORED_WIDE), rank, matrix.columns);
  }
}

/* The second column is three times the first, and the third a half of it. */
static void only_whole_coefficients_are_kept_uniform(void **state) {
  const Field field = field_modular(primes_for_bits(*state, 120).at, 5);
  const int64_t large = (int64_t)1 << 40;
  const Integers matrix = {2, 3, (int64_t[]){2, 6, 1, 2 * large, 6 * large, large}};
  assert_int_equal(checked_rank(*state, &field, matrix, SIZE_MAX, STORED_UNIFORM), 1);
  assert_int_equal(checked_rank(*state, &field, matrix, SIZE_MAX, KEPT_UNIFORM), 2);
  /* Dependent modulo the first two primes alone. */
  const Integers nearly = {2, 2, (int64_t[]){1, 1, 1, 1 + (int64_t)(field.p[0] * field.p[1])}};
  assert_int_equal(checked_rank(*state, &field, nearly, SIZE_MAX, KEPT_UNIFORM), 2);
}

/* Tiny primes often disagree on a rank or a pivot, and the factors must hold for all of them even so. */
static void primes_may_disagree(void **state) {
  const Prime primes[] = {{5, 1.0 / 5, 0}, {7, 1.0 / 7, 0}, {11, 1.0 / 11, 0}};
  const Field field = field_modular(primes, 3);
  int64_t singular_modulo_five[] = {1, 2, -2, 1};
  assert_int_equal(checked_rank(*state, &field, (Integers){2, 2, singular_modulo_five}, SIZE_MAX, STORED_WIDE), 2);
  Random random = {3};
  uint32_t shrunk = 0;
  for (uint32_t trial = 0; trial < 1000; trial++) {
    const Integers matrix = of_rank(*state, &random, 1 + trial % 4, 0.6, 2);
    shrunk += checked_rank(*state, &field, matrix, SIZE_MAX, trial / 4 % 3) < matrix.columns;
  }
  assert_true(shrunk > 100);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(products_match_dense_ones),
                                     POOL_TEST(uniform_products_do_not_round),
                                     POOL_TEST(a_filter_leaves_out_what_it_names),
                                     POOL_TEST(known_ranks_are_found),
                                     POOL_TEST(only_whole_coefficients_are_kept_uniform),
                                     POOL_TEST(primes_may_disagree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
