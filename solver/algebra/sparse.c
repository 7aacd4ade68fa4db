/* The sparse product, row by row: a first pass counts each row's entries and a second computes them. Operands that are
 * nearly full go through the dense product instead. Both work in bands of rows, which threads share out. */
#include "solver/algebra/sparse.h"

#include "solver/algebra/blas.h"

#include <math.h>
#include <string.h>

enum {
  BAND_TERMS = 1 << 15, /* products of entries in a band of the sparse product */
  DENSE_BAND = 256,     /* rows in a band of the dense product */
  DENSE_GAIN = 12,      /* dense terms that cost as much as a sparse one */
  DENSE_DEPTH = 4       /* terms for each entry of the result, below which the dense product only moves memory */
};

Entries entries_create(Pool *pool, const Field *field, size_t count) {
  return (Entries){count, NEW_RAW(pool, uint64_t, count), NEW_RAW(pool, double, field->lanes *count),
                   !field->real && field->lanes == 1};
}

void entries_free(Entries *entries) {
  pool_free(entries->keys);
  pool_free(entries->values);
  *entries = (Entries){0};
}

bool values_make_uniform(const Field *field, double *values, size_t count) {
  const size_t lanes = field->lanes;
  if (field->real) return false;
  for (const double *entry = values; entry < values + count * lanes; entry += lanes)
    for (size_t lane = 1; lane < lanes; lane++)
      if (entry[lane] != entry[0]) return false;
  for (size_t i = 0; i < count; i++) values[i] = values[i * lanes];
  return true;
}

void entries_trim(Pool *pool, const Field *field, Entries *entries) {
  entries->is_uniform = entries->is_uniform || values_make_uniform(field, entries->values, entries->count);
  const size_t lanes = entries_lanes(field, entries);
  size_t kept = 0;
  for (size_t i = 0; i < entries->count; i++) {
    poll_at(pool, i);
    if (entries->is_uniform ? entries->values[i] == 0 : field_is_zero(field, entries->values + i * lanes)) continue;
    if (kept < i) {
      entries->keys[kept] = entries->keys[i];
      memcpy(entries->values + kept * lanes, entries->values + i * lanes, lanes * sizeof(double));
    }
    kept++;
  }
  entries->count = kept;
  entries->keys = pool_resize(pool, entries->keys, kept, sizeof(uint64_t));
  entries->values = pool_resize(pool, entries->values, kept * lanes, sizeof(double));
}

Sparse sparse_transpose(Pool *pool, const Sparse *matrix) {
  const uint32_t count = sparse_count(matrix);
  uint32_t *starts = NEW(pool, uint32_t, (size_t)matrix->columns + 2);
  Cell *cells = NEW_RAW(pool, Cell, count);
  for (uint32_t i = 0; i < count; i++) starts[matrix->cells[i].column + 2]++;
  for (uint32_t j = 0; j < matrix->columns; j++) starts[j + 2] += starts[j + 1];
  for (uint32_t row = 0; row < matrix->rows; row++)
    for (uint32_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++) {
      poll_at(pool, i);
      cells[starts[matrix->cells[i].column + 1]++] = (Cell){row, matrix->cells[i].entry};
    }
  return (Sparse){matrix->columns, matrix->rows, starts, cells, matrix->values, matrix->is_uniform};
}

typedef struct {
  uint32_t first, end; /* rows */
  size_t offset;       /* after the first pass, the number of its entries; then where they start in the result */
} Band;

/* What a thread knows of one column of the result. `mark` names the last row with an entry there: it is 2 * row + 1 in
 * the first pass and 2 * row + 2 in the second, so slots need no clearing. `place` is that entry's number. */
typedef struct {
  uint32_t mark, place;
} Slot;

typedef struct {
  const SparseProduct *product;
  Pool *scratch;
  VECTOR(Band) bands;
  Slot **slots; /* by worker and column */
  atomic_size_t total;
  atomic_bool has_zero;
  double *dense_b; /* lane by lane */
  Entries result;
} Work;

static Slot *slots_of(Work *work, uint32_t worker) {
  if (!work->slots[worker]) work->slots[worker] = NEW(work->scratch, Slot, work->product->b.columns);
  return work->slots[worker];
}

KERNEL bool is_wanted(const SparseProduct *product, uint32_t row, uint32_t column) {
  for (uint32_t i = 0; i < product->filter_count; i++) {
    const KeyFilter *filter = &product->filters[i];
    const uint64_t bit = (product->row_keys[row] + product->column_keys[column]) >> filter->shift & filter->mask;
    if (!(filter->allowed[bit / 64] >> bit % 64 & 1)) return false;
  }
  return true;
}

static void count_band(void *argument, size_t item, uint32_t worker) {
  Work *work = argument;
  const Sparse *a = &work->product->a, *b = &work->product->b;
  if (atomic_load(&work->total) > work->product->limit) return;
  if (item) pool_poll(work->scratch);
  Band *band = &work->bands.at[item];
  Slot *slots = slots_of(work, worker);
  size_t count = 0;
  for (uint32_t row = band->first; row < band->end; row++)
    for (uint32_t i = a->starts[row]; i < a->starts[row + 1]; i++) {
      const uint32_t inner = a->cells[i].column, mark = 2 * row + 1;
      for (uint32_t j = b->starts[inner], end = b->starts[inner + 1]; j < end; j++) {
        if (!is_wanted(work->product, row, b->cells[j].column)) continue;
        Slot *slot = &slots[b->cells[j].column];
        count += slot->mark != mark;
        slot->mark = mark;
      }
    }
  band->offset = count;
  atomic_fetch_add(&work->total, count);
}

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));

/* sum becomes x * y, or with `accumulate` has that added. */
KERNEL void multiply_lanes(size_t lanes, double *sum, const double *x, const double *y, bool accumulate) {
  size_t l = 0;
  for (; l + 4 <= lanes; l += 4)
    *(Quad *)(sum + l) =
        (accumulate ? *(Quad *)(sum + l) : (Quad){0}) + *(const Quad *)(x + l) * *(const Quad *)(y + l);
  for (; l < lanes; l++) sum[l] = (accumulate ? sum[l] : 0) + x[l] * y[l];
}

/* Returns whether any entry may have become zero. */
KERNEL bool reduce_lanes(const Field *field, double *values, size_t count) {
  const size_t lanes = field->lanes;
  bool has_zero = false;
  for (double *entry = values; entry < values + count * lanes; entry += lanes) {
    uint32_t l = 0;
    for (; l + 4 <= lanes; l += 4) {
      const Quad x = *(Quad *)(entry + l), quotient = x * *(const Quad *)(field->inverse + l) + PRIME_ROUNDER;
      *(Quad *)(entry + l) = x - (quotient - PRIME_ROUNDER) * *(const Quad *)(field->p + l);
    }
    for (; l < lanes; l++) entry[l] = field_reduce(field, l, entry[l]);
    has_zero |= entry[0] == 0;
  }
  return has_zero;
}

/* The lanes of an entry. For a uniform entry they are computed into `buffer`. */
KERNEL const double *lanes_of(const Field *field, const Sparse *matrix, size_t entry, double buffer[FIELD_LANES]) {
  if (!matrix->is_uniform) return matrix->values + entry * field->lanes;
  for (uint32_t lane = 0; lane < field->lanes; lane++)
    buffer[lane] = prime_reduce(field_prime(field, lane), matrix->values[entry]);
  return buffer;
}

KERNEL void compute_rows(Work *work, const Band *band, Slot *slots) {
  const SparseProduct *product = work->product;
  const Sparse a = product->a, b = product->b;
  const size_t lanes = product->field->lanes;
  double *values = work->result.values, x_buffer[FIELD_LANES] = {0}, y_buffer[FIELD_LANES] = {0};
  size_t next = band->offset;
  const bool real = product->field->real;
  bool has_zero = false;
  for (uint32_t row = band->first; row < band->end; row++) {
    const size_t first = next;
    const uint32_t mark = 2 * row + 2;
    for (uint32_t i = a.starts[row], terms = 1; i < a.starts[row + 1]; i++, terms++) {
      const double *x = lanes_of(product->field, &a, a.cells[i].entry, x_buffer);
      for (uint32_t j = b.starts[a.cells[i].column], end = b.starts[a.cells[i].column + 1]; j < end; j++) {
        const Cell cell = b.cells[j];
        if (!is_wanted(product, row, cell.column)) continue;
        const double *y = lanes_of(product->field, &b, cell.entry, y_buffer);
        Slot *slot = &slots[cell.column];
        if (slot->mark == mark) {
          double *sum = values + slot->place * lanes;
          multiply_lanes(lanes, sum, x, y, true);
          if (real && fabs(*sum) < FIELD_NOISE * fabs(*x * *y)) *sum = 0;
          continue;
        }
        *slot = (Slot){mark, (uint32_t)next};
        work->result.keys[next] = product->row_keys[row] + product->column_keys[cell.column];
        multiply_lanes(lanes, values + next++ * lanes, x, y, false);
      }
      if (terms % PRIME_TERMS == 0) reduce_lanes(product->field, values + first * lanes, next - first);
    }
    has_zero |= reduce_lanes(product->field, values + first * lanes, next - first);
  }
  if (has_zero) atomic_store(&work->has_zero, true);
}

TARGET_AVX2 static void compute_rows_avx2(Work *work, const Band *band, Slot *slots) {
  compute_rows(work, band, slots);
}

static void compute_band(void *argument, size_t item, uint32_t worker) {
  Work *work = argument;
  if (item) pool_poll(work->scratch);
  if (simd_best() >= SIMD_AVX2)
    compute_rows_avx2(work, &work->bands.at[item], slots_of(work, worker));
  else
    compute_rows(work, &work->bands.at[item], slots_of(work, worker));
}

/* Writes one lane of some rows into a dense matrix, whose other cells it leaves alone. */
static void scatter_to_dense(const Field *field, const Sparse *matrix, uint32_t lane, uint32_t first, uint32_t end,
                             double *dense) {
  for (uint32_t row = first; row < end; row++, dense += matrix->columns)
    for (uint32_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++)
      dense[matrix->cells[i].column] = sparse_value(field, matrix, matrix->cells[i].entry, lane);
}

static void dense_band(void *argument, size_t item, uint32_t worker) {
  (void)worker;
  Work *work = argument;
  const SparseProduct *product = work->product;
  const Field *field = product->field;
  const uint32_t first = (uint32_t)item * DENSE_BAND, end = MIN(first + DENSE_BAND, product->a.rows);
  const size_t m = end - first, n = product->b.columns, k = product->b.rows, lanes = field->lanes;
  double *a = NEW(work->scratch, double, m *k), *c = NEW_RAW(work->scratch, double, lanes *m *n);
  for (uint32_t lane = 0; lane < lanes; lane++) {
    pool_poll(work->scratch);
    scatter_to_dense(field, &product->a, lane, first, end, a);
    if (field->real)
      blas_multiply(m, n, k, a, k, work->dense_b, n, c, n, false);
    else
      modular_multiply(work->scratch, field_prime(field, lane), m, n, k, a, work->dense_b + lane * k * n,
                       c + lane * m * n);
  }
  kernels_best()->transpose(lanes, m * n, c, m * n, work->result.values + first * n * lanes, lanes);
  for (size_t row = first; row < end; row++)
    for (size_t j = 0; j < n; j++) work->result.keys[row * n + j] = product->row_keys[row] + product->column_keys[j];
  pool_free(a);
  pool_free(c);
}

static void multiply_dense(Pool *pool, Team *team, Work *work) {
  const Sparse *a = &work->product->a, *b = &work->product->b;
  const size_t lanes = work->product->field->lanes, size = (size_t)b->rows * b->columns;
  work->dense_b = NEW(work->scratch, double, lanes *size);
  for (uint32_t lane = 0; lane < lanes; lane++) {
    pool_poll(pool);
    scatter_to_dense(work->product->field, b, lane, 0, b->rows, work->dense_b + lane * size);
  }
  work->result = entries_create(pool, work->product->field, (size_t)a->rows * b->columns);
  team_for(team, (a->rows + DENSE_BAND - 1) / DENSE_BAND, dense_band, work);
  work->has_zero = true;
}

static bool multiply_sparse(Pool *pool, Team *team, Work *work) {
  work->slots = NEW(work->scratch, Slot *, team_size(team));
  team_for(team, work->bands.count, count_band, work);
  if (work->total > work->product->limit) return false;
  size_t offset = 0;
  EACH (band, work->bands) {
    const size_t count = band->offset;
    band->offset = offset;
    offset += count;
  }
  work->result = entries_create(pool, work->product->field, offset);
  team_for(team, work->bands.count, compute_band, work);
  return true;
}

/* Returns the number of terms in the whole product. */
static double cut_into_bands(Work *work) {
  const Sparse *a = &work->product->a, *b = &work->product->b;
  double total = 0;
  size_t terms = 0;
  for (uint32_t row = 0, first = 0; row < a->rows; row++) {
    for (uint32_t i = a->starts[row]; i < a->starts[row + 1]; i++)
      terms += b->starts[a->cells[i].column + 1] - b->starts[a->cells[i].column];
    if (terms < BAND_TERMS && row + 1 < a->rows) continue;
    PUSH(work->scratch, work->bands, (Band){first, row + 1, 0});
    total += (double)terms;
    terms = 0;
    first = row + 1;
  }
  return total;
}

static bool multiply(Pool *pool, Team *team, const SparseProduct *product, Entries *result) {
  Work work = {.product = product, .scratch = pool_open(pool)};
  const double terms = cut_into_bands(&work), m = product->a.rows, k = product->b.rows, n = product->b.columns;
  const bool dense = terms >= BAND_TERMS && m * n * MAX(k, DENSE_GAIN * DENSE_DEPTH) <= DENSE_GAIN * terms &&
                     MAX(m * n, MAX(n, DENSE_BAND) * k) <= (double)product->limit;
  bool fits = true;
  if (dense)
    multiply_dense(pool, team, &work);
  else
    fits = multiply_sparse(pool, team, &work);
  pool_close(work.scratch);
  if (fits && (work.has_zero || product->field->lanes > 1)) entries_trim(pool, product->field, &work.result);
  *result = work.result;
  return fits;
}

/* Whether both are uniform, and no sum on the way to their product can pass FIELD_WHOLE. The bound is itself computed
 * with up to 2^33 roundings, so it is compared with half of that limit. */
static bool stays_whole(Pool *pool, const Sparse *a, const Sparse *b) {
  if (!a->is_uniform || !b->is_uniform) return false;
  double *largest = NEW(pool, double, b->rows), most = 0;
  for (uint32_t row = 0; row < b->rows; row++)
    for (uint32_t i = b->starts[row]; i < b->starts[row + 1]; i++)
      largest[row] = MAX(largest[row], fabs(b->values[b->cells[i].entry]));
  for (uint32_t row = 0; row < a->rows; row++) {
    double sum = 0;
    for (uint32_t i = a->starts[row]; i < a->starts[row + 1]; i++)
      sum += fabs(a->values[a->cells[i].entry]) * largest[a->cells[i].column];
    most = MAX(most, sum);
  }
  pool_free(largest);
  return most <= FIELD_WHOLE / 2;
}

bool sparse_multiply(Pool *pool, Team *team, const SparseProduct *product, Entries *result) {
  ensure(product->a.columns == product->b.rows && product->limit <= UINT32_MAX);
  SparseProduct own = *product;
  if (stays_whole(pool, &own.a, &own.b)) {
    own.field = &FIELD_INTEGERS;
    own.a.is_uniform = own.b.is_uniform = false;
  } else if (own.wide_limit) {
    own.limit = MIN(own.limit, own.wide_limit);
  }
  return multiply(pool, team, &own, result);
}
