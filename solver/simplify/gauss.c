/* Columns that are in few equations are eliminated first, on sparse lists. What is left is reduced as a bit matrix. */
#include "solver/simplify/gauss.h"

#include "common/bits.h"

enum {
  SPARSE_DEGREE = 4,          /* a column in more equations is left to the matrix */
  SPARSE_FILL = 64,           /* the most terms that eliminating one column may add */
  LEAST_SHARE = 50,           /* sparse rounds go on while each removes over 1/50 of the equations */
  MOST_MATRIX_WORDS = 1 << 24 /* 128 MB */
};

typedef uint64_t Lanes __attribute__((vector_size(16)));

typedef struct {
  Pool *pool;
  Store *store;
  System *system;
  ListArena list_arena;
} Gauss;

/* Records how to compute an eliminated column's variable from the rest of its equation. */
static void record_pivot(Gauss *gauss, const Equation *equation, uint32_t column) {
  Store *store = gauss->store;
  const uint32_t *variables = gauss->system->variables;
  store->buffer.count = 0;
  for (uint32_t i = 0; i < equation->columns.count; i++)
    PUSH(store->pool, store->buffer, literal_of(variables[equation->columns.at[i]], false));
  reconstruction_record(store->reconstruction, store->names, RULE_PARITY, literal_of(variables[column], !equation->odd),
                        (Clause){store->buffer.at, equation->columns.count});
  PUSH(gauss->pool, gauss->system->eliminated, variables[column]);
}

static void add_equation(Gauss *gauss, Equation *target, const Equation *source) {
  Words *sum = &gauss->store->buffer;
  const List a = target->columns, b = source->columns;
  RESERVE(gauss->store->pool, *sum, (size_t)a.count + b.count);
  sum->count = 0;
  for (uint32_t i = 0, k = 0; i < a.count || k < b.count;) {
    const uint32_t left = i < a.count ? a.at[i] : NONE, right = k < b.count ? b.at[k] : NONE;
    if (left != right) sum->at[sum->count++] = MIN(left, right);
    i += left <= right, k += right <= left;
  }
  target->columns.count = 0;
  EACH (column, *sum) list_push(&gauss->list_arena, &target->columns, *column);
  target->odd ^= source->odd;
  gauss->store->steps += sum->count / 2;
}

typedef struct {
  uint32_t degree, equations[SPARSE_DEGREE];
} Column;

/* Eliminates a column unless this round has changed one of its equations, which would make its list stale. */
static void eliminate_column(Gauss *gauss, uint32_t number, const Column *column, uint8_t *changed) {
  System *system = gauss->system;
  Equation *pivot = NULL;
  for (uint32_t i = 0; i < column->degree; i++) {
    Equation *equation = &system->equations.at[column->equations[i]];
    if (changed[column->equations[i]]) return;
    const bool defines = number < system->existential_count || equation->columns.at[0] >= system->existential_count;
    if (defines && (!pivot || equation->columns.count < pivot->columns.count)) pivot = equation;
  }
  if (!pivot || (column->degree > 2 && (column->degree - 2) * pivot->columns.count > SPARSE_FILL)) return;
  record_pivot(gauss, pivot, number);
  for (uint32_t i = 0; i < column->degree; i++) {
    Equation *equation = &system->equations.at[column->equations[i]];
    changed[column->equations[i]] = true;
    if (equation != pivot) add_equation(gauss, equation, pivot);
  }
  pivot->columns.count = 0;
  pivot->odd = false;
}

/* Eliminates columns that are in at most `most_degree` equations. Returns whether another round is worthwhile. */
static bool sparse_round(Gauss *gauss, uint32_t most_degree) {
  System *system = gauss->system;
  const size_t before = system->equations.count;
  Column *columns = NEW(gauss->pool, Column, system->eliminable_count);
  uint8_t *changed = NEW(gauss->pool, uint8_t, before);
  for (uint32_t number = 0; number < before; number++) {
    const List list = system->equations.at[number].columns;
    for (uint32_t i = 0; i < list.count && list.at[i] < system->eliminable_count; i++) {
      Column *column = &columns[list.at[i]];
      if (column->degree < SPARSE_DEGREE) column->equations[column->degree] = number;
      column->degree++;
    }
    gauss->store->steps += list.count;
  }
  for (uint32_t degree = 1; degree <= most_degree; degree++)
    for (uint32_t number = 0; number < system->eliminable_count && store_goes_on(gauss->store, UINT64_MAX); number++)
      if (columns[number].degree == degree) eliminate_column(gauss, number, &columns[number], changed);
  size_t kept = 0;
  EACH (equation, system->equations)
    if (equation->columns.count || equation->odd) system->equations.at[kept++] = *equation;
  system->equations.count = kept;
  pool_free(columns);
  pool_free(changed);
  return before - kept > before / LEAST_SHARE;
}

/* A row has a bit for each column that still occurs, and then one for `odd`. */
typedef struct {
  Words columns;
  size_t lanes; /* 128-bit vectors in a row */
  uint64_t **rows;
} Matrix;

static bool fill_matrix(Gauss *gauss, Matrix *matrix, uint64_t words) {
  const System *system = gauss->system;
  const size_t height = system->equations.count;
  uint32_t *bits = NEW(gauss->pool, uint32_t, system->column_count);
  EACH (equation, system->equations)
    for (uint32_t i = 0; i < equation->columns.count; i++) bits[equation->columns.at[i]] = 1;
  RESERVE(gauss->pool, matrix->columns, system->column_count);
  for (uint32_t column = 0; column < system->column_count; column++) {
    if (!bits[column]) continue;
    bits[column] = (uint32_t)matrix->columns.count;
    PUSH(gauss->pool, matrix->columns, column);
  }
  matrix->lanes = matrix->columns.count / 128 + 1;
  const size_t size = 2 * matrix->lanes * height;
  if (size > MOST_MATRIX_WORDS || size * MIN(height, matrix->columns.count) / 4 > words) return false;
  uint64_t *cells = NEW(gauss->pool, uint64_t, size);
  matrix->rows = NEW_RAW(gauss->pool, uint64_t *, height);
  for (size_t number = 0; number < height; number++) {
    const Equation *equation = &system->equations.at[number];
    uint64_t *row = matrix->rows[number] = cells + 2 * matrix->lanes * number;
    for (uint32_t i = 0; i < equation->columns.count; i++) bit_set(row, bits[equation->columns.at[i]]);
    if (equation->odd) bit_set(row, (uint32_t)matrix->columns.count);
  }
  return true;
}

static void read_row(Gauss *gauss, const Matrix *matrix, const uint64_t *row, Equation *equation) {
  equation->columns.count = 0;
  equation->odd = bit_is_set(row, (uint32_t)matrix->columns.count);
  for (uint32_t word = 0; word < 2 * matrix->lanes; word++)
    for (uint64_t rest = row[word]; rest; rest &= rest - 1) {
      const uint32_t bit = lowest_bit(word, rest);
      if (bit < matrix->columns.count) list_push(&gauss->list_arena, &equation->columns, matrix->columns.at[bit]);
    }
}

/* Gauss-Jordan elimination. The rows before `spent` have each eliminated a variable and are done with. The other rows
 * before `rank` are pivots that stay in the system. */
static void reduce_matrix(Gauss *gauss, const Matrix *matrix) {
  System *system = gauss->system;
  const size_t height = system->equations.count;
  uint64_t **rows = matrix->rows;
  size_t spent = 0, rank = 0;
  Equation scratch = {0};
  for (uint32_t bit = 0; bit < matrix->columns.count && rank < height; bit++) {
    size_t found = rank;
    while (found < height && !bit_is_set(rows[found], bit)) found++;
    if (found == height) continue;
    uint64_t *pivot = rows[found];
    rows[found] = rows[rank];
    rows[rank] = pivot;
    for (size_t number = spent; number < height; number++) {
      if (number == rank || !bit_is_set(rows[number], bit)) continue;
      for (size_t lane = bit / 128; lane < matrix->lanes; lane++)
        ((Lanes *)rows[number])[lane] ^= ((Lanes *)pivot)[lane];
    }
    rank++;
    if (height > 64) pool_poll(gauss->pool);
    if (matrix->columns.at[bit] >= system->eliminable_count) continue;
    read_row(gauss, matrix, pivot, &scratch);
    record_pivot(gauss, &scratch, matrix->columns.at[bit]);
    spent++;
  }
  system->equations.count = 0;
  for (size_t number = spent; number < height; number++) {
    Equation *equation = &system->equations.at[system->equations.count];
    read_row(gauss, matrix, rows[number], equation);
    system->equations.count += equation->columns.count || equation->odd;
  }
}

bool gauss_reduce(Pool *pool, Store *store, System *system, uint64_t words) {
  Gauss gauss = {pool, store, system, {.pool = pool}};
  while (sparse_round(&gauss, 2) || sparse_round(&gauss, SPARSE_DEGREE)) continue;
  Matrix matrix = {0};
  if (!fill_matrix(&gauss, &matrix, words)) return false;
  reduce_matrix(&gauss, &matrix);
  return true;
}
