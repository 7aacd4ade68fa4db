/* A column that is alone in some row depends on no other, and is peeled off without arithmetic. For a permutation
 * matrix that is all the work. What is left falls into blocks, and each is brought to reduced echelon form: prime by
 * prime, or in real numbers by way of an SVD. */
#include "solver/algebra/echelon.h"

#include "solver/algebra/blocks.h"
#include "solver/algebra/kernels.h"
#include "solver/algebra/svd.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PEELING_ROUNDS = 6 };

/* A coefficient whose residue is larger than this is probably a fraction, and so differs from prime to prime. */
enum { LARGEST_WHOLE = 1024 };

/* The reduced echelon form of one block for one prime. Columns are numbered within the block. The first `open` of
 * `order` have no pivot yet, and a row of the form is stored at those alone. */
typedef struct {
  uint32_t width, open;
  uint32_t *order, *position; /* inverse permutations */
  double *rows;               /* row r has its pivot in column order[width - 1 - r] */
} Form;

/* A dropped column contains a kept one, times the coefficient with the number `entry`. */
typedef struct {
  uint32_t dropped, kept, entry;
} Term;

typedef struct {
  Pool *pool;
  const Field *field;
  const Kernels *kernels;
  Sparse core;      /* the matrix without the peeled columns */
  double *weights;  /* each column's number of entries, divided by its number of partners */
  uint32_t *local;  /* each column's number within its block */
  uint32_t *places; /* as in a Basis */
  Coefficients allowed;
  bool *has_fraction; /* for each open column of lane 0; such a column is kept although it depends on others */
  Form form, first;   /* of the current lane, and of lane 0 */
  VECTOR(Term) terms;
  VECTOR(double) coefficients; /* entry 0 is 1 */
  size_t work;                 /* multiplications since the last poll */
} Elimination;

/* One diagonal block of the core. */
typedef struct {
  const uint32_t *columns, *rows;
  uint32_t width, height;
} Block;

/* Adds to the form the row that is stored after its last one, unless that row is zero. The new pivot is the row's
 * first column that is not zero. */
static void add_row(Elimination *e, Prime prime, Form *form) {
  const size_t width = form->width, rank = width - form->open;
  double *row = form->rows + rank * width;
  uint32_t column = DROPPED;
  for (uint32_t j = 0; j < form->open; j++)
    if (row[j] != 0) column = MIN(column, form->order[j]);
  if (column == DROPPED) return;
  const uint32_t at = form->position[column], last = --form->open;
  const double inverse = prime_invert(prime, row[at]);
  row[at] = row[last];
  form->order[at] = form->order[last], form->position[form->order[at]] = at;
  form->order[last] = column, form->position[column] = last;
  for (uint32_t j = 0; j < last; j++) row[j] = prime_reduce(prime, row[j] * inverse);
  for (double *other = form->rows; other < row; other += width) {
    const double factor = other[at];
    other[at] = other[last];
    if (factor != 0) e->kernels->eliminate(prime, other, -factor, row, last), e->work += last;
  }
}

static void eliminate_lane(Elimination *e, Block block, uint32_t lane, Form *form) {
  const Prime prime = field_prime(e->field, lane);
  const size_t width = block.width;
  form->width = form->open = block.width;
  for (uint32_t j = 0; j < width; j++) form->order[j] = form->position[j] = j;
  for (uint32_t r = 0; r < block.height && form->open; r++) {
    const Cell *first = e->core.cells + e->core.starts[block.rows[r]],
               *end = e->core.cells + e->core.starts[block.rows[r] + 1];
    double *row = form->rows + (width - form->open) * width;
    memset(row, 0, form->open * sizeof *row);
    for (const Cell *cell = first; cell < end; cell++) {
      const uint32_t at = form->position[e->local[cell->column]];
      const double value = sparse_value(e->field, &e->core, cell->entry, lane);
      if (at < form->open)
        row[at] = prime_reduce(prime, row[at] + value);
      else
        e->kernels->eliminate(prime, row, -value, form->rows + (width - 1 - at) * width, form->open);
    }
    e->work += (size_t)(end - first) * (form->open + 32);
    add_row(e, prime, form);
    if (e->work >> 22) pool_poll(e->pool), e->work = 0;
  }
}

/* Lane 0 found dependencies among the columns modulo its prime. If the block is the same integer matrix in all lanes,
 * and they hold modulo primes whose product passes the bound returned here, then they hold over the integers, and the
 * other lanes need no elimination. The bound is infinite if the lanes differ. */
static double decisive_modulus(const Elimination *e, Block block) {
  const Form *form = &e->first;
  const size_t lanes = e->core.is_uniform ? 1 : e->field->lanes, rank = form->width - form->open;
  double coefficient = 0, value = 0;
  for (size_t r = 0; r < rank; r++)
    for (size_t j = 0; j < form->open; j++) coefficient = MAX(coefficient, fabs(form->rows[r * form->width + j]));
  for (uint32_t r = 0; r < block.height; r++)
    for (uint32_t i = e->core.starts[block.rows[r]]; i < e->core.starts[block.rows[r] + 1]; i++) {
      const double *entry = e->core.values + e->core.cells[i].entry * lanes;
      for (size_t lane = 1; lane < lanes; lane++)
        if (entry[lane] != entry[0]) return INFINITY;
      value = MAX(value, fabs(entry[0]));
    }
  return 2 * MAX(value, 1) * (coefficient * (double)rank + 1);
}

/* Copies a lane's coefficients into the terms from `first` on. Returns false unless it has the pivots of lane 0, and
 * zeros wherever lane 0 has them. Clears `is_same` if a coefficient differs from that of lane 0. */
static bool share_pattern(Elimination *e, size_t first, uint32_t lane, bool *is_same) {
  const Form *form = &e->form, *reference = &e->first;
  if (form->open != reference->open || memcmp(form->order, reference->order, form->width * sizeof *form->order) != 0)
    return false;
  for (size_t r = 0; r < form->width - form->open; r++)
    for (size_t i = r * form->width; i < r * form->width + form->open; i++) {
      if (e->has_fraction[i - r * form->width]) continue;
      *is_same &= form->rows[i] == reference->rows[i];
      if (reference->rows[i] != 0)
        e->coefficients.at[(size_t)e->terms.at[first++].entry * e->field->lanes + lane] = form->rows[i];
      else if (form->rows[i] != 0)
        return false;
    }
  return true;
}

static uint32_t add_coefficient(Elimination *e, double value) {
  const size_t lanes = e->field->lanes, entry = e->coefficients.count / lanes;
  RESERVE(e->pool, e->coefficients, e->coefficients.count + lanes);
  for (size_t lane = 0; lane < lanes; lane++) e->coefficients.at[e->coefficients.count++] = value;
  return (uint32_t)entry;
}

/* If coefficients must be whole, marks the dependent columns that have a fraction and clears their coefficients.
 * Returns whether any dependent column is left to drop. */
static bool mark_fractions(Elimination *e) {
  const Form *form = &e->first;
  double *const end = form->rows + (size_t)(form->width - form->open) * form->width;
  const bool keeps_fractions = e->allowed == COEFFICIENTS_WHOLE;
  memset(e->has_fraction, 0, form->open);
  for (const double *row = form->rows; keeps_fractions && row < end; row += form->width)
    for (uint32_t j = 0; j < form->open; j++) e->has_fraction[j] |= fabs(row[j]) > LARGEST_WHOLE;
  for (double *row = form->rows; keeps_fractions && row < end; row += form->width)
    for (uint32_t j = 0; j < form->open; j++) row[j] = e->has_fraction[j] ? 0 : row[j];
  return memchr(e->has_fraction, false, form->open);
}

static void reduce_block(Elimination *e, Block block, size_t limit) {
  const Form *form = &e->first;
  eliminate_lane(e, block, 0, &e->first);
  if (!mark_fractions(e)) return;
  const size_t first = e->terms.count, first_coefficient = e->coefficients.count;
  bool agreed = true;
  for (size_t r = 0; r < form->width - form->open && agreed; r++) {
    for (size_t j = 0; j < form->open; j++) {
      const double value = form->rows[r * form->width + j];
      const uint32_t dropped = block.columns[form->order[j]], kept = block.columns[form->order[form->width - 1 - r]];
      if (value != 0) PUSH(e->pool, e->terms, (Term){dropped, kept, add_coefficient(e, value)});
    }
    agreed = e->coefficients.count <= limit;
  }
  double missing = e->field->lanes > 1 ? decisive_modulus(e, block) / e->field->p[0] : 0;
  bool is_same = true;
  for (uint32_t lane = 1; lane < e->field->lanes && agreed && !(is_same && missing < 1); lane++) {
    eliminate_lane(e, block, lane, &e->form);
    agreed = share_pattern(e, first, lane, &is_same) && (is_same || e->allowed != COEFFICIENTS_WHOLE);
    /* For complex weights a prime has two lanes, and the second adds nothing to the product. */
    if (e->field->p[lane] != e->field->p[lane - 1]) missing /= e->field->p[lane];
  }
  for (uint32_t j = 0; j < form->open && agreed; j++)
    if (!e->has_fraction[j]) e->places[block.columns[form->order[j]]] = DROPPED;
  if (!agreed) e->terms.count = first, e->coefficients.count = first_coefficient;
}

static void reduce_real_block(Elimination *e, Block block) {
  Pool *pool = pool_open(e->pool);
  const Matrix matrix = matrix_create(pool, block.height, block.width);
  for (size_t r = 0; r < block.height; r++)
    for (uint32_t i = e->core.starts[block.rows[r]]; i < e->core.starts[block.rows[r] + 1]; i++)
      matrix.at[r * block.width + e->local[e->core.cells[i].column]] = e->core.values[e->core.cells[i].entry];
  const ColumnBasis basis = svd_column_basis(pool, matrix);
  for (size_t j = basis.rank; j < block.width; j++) {
    const uint32_t dropped = block.columns[basis.order[j]];
    if (!column_is_rebuilt(matrix, basis, basis.order[j], e->allowed == COEFFICIENTS_POSITIVE)) continue;
    e->places[dropped] = DROPPED;
    for (size_t i = 0; i < basis.rank; i++) {
      const double value = basis.coefficients.at[i * block.width + basis.order[j]];
      if (value != 0)
        PUSH(e->pool, e->terms, (Term){dropped, block.columns[basis.order[i]], add_coefficient(e, value)});
    }
  }
  pool_close(pool);
}

/* Marks the columns that stand alone in a row, and sets `core` to the rest of the matrix. Returns how many columns are
 * left. The last round marks none, so that no marked column stays in the core. */
static uint32_t peel(Pool *pool, const Sparse *matrix, bool *peeled, Sparse *core) {
  uint32_t left = matrix->columns;
  for (uint32_t row = 0; row < matrix->rows && left; row++) {
    if (matrix->starts[row + 1] - matrix->starts[row] != 1) continue;
    bool *mark = &peeled[matrix->cells[matrix->starts[row]].column];
    left -= !*mark;
    *mark = true;
  }
  *core = *matrix;
  if (!left || left == matrix->columns) return left;
  uint32_t *starts = NEW_RAW(pool, uint32_t, (size_t)matrix->rows + 1);
  Cell *cells = NEW_RAW(pool, Cell, sparse_count(matrix));
  for (uint32_t before = 0, round = 1; left && before != left; round++) {
    uint32_t rows = 0, count = 0;
    before = left;
    for (uint32_t row = 0, i = 0; row < core->rows; row++) {
      const uint32_t start = count;
      for (const uint32_t end = core->starts[row + 1]; i < end; i++)
        if (!peeled[core->cells[i].column]) cells[count++] = core->cells[i];
      if (count == start + 1 && round < PEELING_ROUNDS) peeled[cells[--count].column] = true, left--;
      if (count > start) starts[rows++] = start;
      poll_at(pool, row);
    }
    starts[rows] = count;
    *core = (Sparse){rows, matrix->columns, starts, cells, matrix->values, matrix->is_uniform};
  }
  return left;
}

static int lighter_first(const void *left, const void *right, void *argument) {
  const double *weights = argument;
  const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return weights[a] != weights[b] ? (weights[a] > weights[b]) - (weights[a] < weights[b]) : (a > b) - (a < b);
}

static Form form_create(Pool *pool, size_t size, size_t width) {
  uint32_t *order = NEW_RAW(pool, uint32_t, 2 * width);
  return (Form){.order = order, .position = order + width, .rows = NEW_RAW(pool, double, size)};
}

/* The doubles that a block takes. Elimination reads it row by row, while an SVD needs all of it, and work space. */
static size_t block_size(const Field *field, size_t width, size_t height) {
  return width * (field->real ? 2 * height : MIN(width, height + 1));
}

/* Pivots go to the lightest columns, since those are the ones kept. */
static void reduce_blocks(Elimination *e, size_t limit) {
  const Blocks blocks = blocks_find(e->pool, &e->core, 1);
  const Groups rows = blocks_rows(e->pool, &blocks, &e->core);
  size_t size = 0;
  for (uint32_t b = 0; b < blocks.count && !e->field->real; b++) {
    const size_t needed = block_size(e->field, group_size(blocks.columns, b), group_size(rows, b));
    if (needed <= limit) size = MAX(size, needed);
  }
  e->first = form_create(e->pool, size, e->core.columns);
  e->form = form_create(e->pool, size, e->core.columns);
  e->has_fraction = NEW(e->pool, bool, e->core.columns);
  for (uint32_t b = 0; b < blocks.count; b++) {
    uint32_t *columns = group_members(blocks.columns, b);
    const Block block = {columns, group_members(rows, b), group_size(blocks.columns, b), group_size(rows, b)};
    if (block.width < 2 || block_size(e->field, block.width, block.height) > limit) continue;
    qsort_r(columns, block.width, sizeof *columns, lighter_first, e->weights);
    for (uint32_t j = 0; j < block.width; j++) e->local[columns[j]] = j;
    if (e->field->real)
      reduce_real_block(e, block);
    else
      reduce_block(e, block, limit);
  }
}

static Basis collect(const Elimination *e) {
  const uint32_t columns = e->core.columns;
  Basis basis = {.places = e->places};
  for (uint32_t j = 0; j < columns; j++)
    if (e->places[j] != DROPPED) e->places[j] = basis.rank++;
  if (basis.rank == columns) return basis;
  uint32_t *starts = NEW(e->pool, uint32_t, (size_t)columns + 2);
  Cell *cells = NEW_RAW(e->pool, Cell, e->terms.count + basis.rank);
  EACH (term, e->terms) starts[term->dropped + 2]++;
  for (uint32_t j = 0; j < columns; j++) starts[j + 2] += starts[j + 1] + (e->places[j] != DROPPED);
  EACH (term, e->terms) cells[starts[term->dropped + 1]++] = (Cell){e->places[term->kept], term->entry};
  for (uint32_t j = 0; j < columns; j++)
    if (e->places[j] != DROPPED) cells[starts[j + 1]++] = (Cell){e->places[j], 0};
  basis.mix = (Sparse){columns,
                       basis.rank,
                       starts,
                       cells,
                       e->coefficients.at,
                       values_make_uniform(e->field, e->coefficients.at, e->coefficients.count / e->field->lanes)};
  return basis;
}

Basis echelon_basis(Pool *pool, const Field *field, const Sparse *matrix, const uint32_t *partners, size_t limit,
                    Coefficients allowed) {
  const size_t columns = matrix->columns;
  Elimination e = {.pool = pool, .field = field, .kernels = kernels_best(), .allowed = allowed};
  bool *peeled = NEW(pool, bool, columns);
  if (!peel(pool, matrix, peeled, &e.core)) return (Basis){.rank = matrix->columns};
  e.places = NEW(pool, uint32_t, 2 * columns), e.local = e.places + columns;
  e.weights = NEW(pool, double, columns);
  for (uint32_t i = 0; i < sparse_count(matrix); i++) e.weights[matrix->cells[i].column]++;
  for (size_t j = 0; j < columns; j++) {
    if (e.weights[j] == 0) e.places[j] = DROPPED;
    e.weights[j] /= partners[j] + 0.1;
  }
  add_coefficient(&e, 1);
  if (e.core.rows) reduce_blocks(&e, limit);
  return collect(&e);
}

void basis_thin(Basis *basis, uint32_t most) {
  Sparse *mix = &basis->mix;
  for (uint32_t j = 0, start = 0, count = 0; j < mix->rows; j++) {
    const uint32_t end = mix->starts[j + 1];
    if (end - start > most) {
      basis->places[j] = basis->rank++;
      mix->cells[count++] = (Cell){basis->places[j], 0};
    } else {
      for (uint32_t i = start; i < end; i++) mix->cells[count++] = mix->cells[i];
    }
    mix->starts[j + 1] = count;
    start = end;
  }
  mix->columns = basis->rank;
}
