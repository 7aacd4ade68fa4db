/* Sparse matrices over a field, and their product. Modulo primes, most values are small whole numbers, which all lanes
 * would repeat. So values can be *uniform*: then each is one whole number, up to FIELD_WHOLE in magnitude, that stands
 * for its residues. */
#ifndef SOLVER_ALGEBRA_SPARSE_H
#define SOLVER_ALGEBRA_SPARSE_H

#include "common/team.h"
#include "solver/algebra/field.h"

typedef struct {
  uint32_t column, entry;
} Cell;

/* A view by rows of values that lie elsewhere, in any order. */
typedef struct {
  uint32_t rows, columns;
  uint32_t *starts; /* row i has the cells from starts[i] up to starts[i + 1] */
  Cell *cells;
  const double *values; /* a cell's lanes start at entry * lanes */
  bool is_uniform;
} Sparse;

/* The entries of a matrix or tensor that are not zero, in any order. A key says where an entry stands. */
typedef struct {
  size_t count;
  uint64_t *keys;
  double *values;
  bool is_uniform;
} Entries;

/* The doubles that an entry takes. */
static inline size_t entries_lanes(const Field *field, const Entries *entries) {
  return entries->is_uniform ? 1 : field->lanes;
}

/* One lane of an entry, reduced. */
static inline double sparse_value(const Field *field, const Sparse *matrix, size_t entry, uint32_t lane) {
  return matrix->is_uniform ? field_reduce(field, lane, matrix->values[entry])
                            : matrix->values[entry * field->lanes + lane];
}

static inline uint32_t sparse_count(const Sparse *matrix) { return matrix->starts[matrix->rows]; }

/* Polls once in many steps of a tight loop. */
static inline void poll_at(const Pool *pool, size_t step) {
  if ((step & 0xffff) == 0xffff) pool_poll(pool);
}

Entries entries_create(Pool *pool, const Field *field, size_t count);
void entries_free(Entries *entries);
/* Drops the entries that are zero, makes the rest uniform if they can be, and frees the memory that this saves. */
void entries_trim(Pool *pool, const Field *field, Entries *entries);

/* If each of so many entries has one number in all its lanes, packs them as uniform values and returns true. */
bool values_make_uniform(const Field *field, double *values, size_t count);

Sparse sparse_transpose(Pool *pool, const Sparse *matrix);

/* A key passes if bit number `key >> shift & mask` of `allowed` is set. */
typedef struct {
  const uint64_t *allowed;
  uint64_t mask;
  uint32_t shift;
} KeyFilter;

typedef struct {
  const Field *field;
  Sparse a, b;
  const uint64_t *row_keys, *column_keys; /* entry (i, j) of the product gets the sum of these as its key */
  size_t limit;                           /* on the product's entries; below 2^32 */
  size_t wide_limit;                      /* if not 0, a lower limit for a product that is not uniform */
  const KeyFilter *filters;               /* entries that do not pass them all may be left out */
  uint32_t filter_count;
} SparseProduct;

/* Returns false, and leaves nothing allocated, if the product passes its limit. The result does not depend on the
 * team. */
bool sparse_multiply(Pool *pool, Team *team, const SparseProduct *product, Entries *result);

#endif
