/* Compression that drops small singular values, by the paper's three SVDs. The product of two sparse tensors is
 * block-diagonal, and its SVD is that of each block. A block that loses no singular value is left as it is, which keeps
 * it sparse. */
#include "solver/engine/compress/compress.h"

#include "solver/algebra/blocks.h"
#include "solver/algebra/svd.h"

#include <math.h>

/* One end of the bond. */
typedef struct {
  Tensor *tensor;
  Leg *leg;
  Unfolding unfolding;
  Groups rows;
  VECTOR(uint64_t) keys;
  VECTOR(double) values;
} Side;

typedef struct {
  Pool *scratch;
  Side sides[2];
  Blocks blocks;
  uint32_t *local; /* each value's number within its block */
  uint32_t rank;
} Bond;

static Matrix block_matrix(Pool *pool, const Bond *bond, const Side *side, uint32_t block) {
  const Sparse *sparse = &side->unfolding.matrix;
  const uint32_t *rows = group_members(side->rows, block);
  const Matrix matrix = matrix_create(pool, group_size(side->rows, block), group_size(bond->blocks.columns, block));
  for (size_t r = 0; r < matrix.rows; r++)
    for (uint32_t i = sparse->starts[rows[r]]; i < sparse->starts[rows[r] + 1]; i++)
      matrix.at[r * matrix.columns + bond->local[sparse->cells[i].column]] = sparse->values[sparse->cells[i].entry];
  return matrix;
}

static void emit(const Bond *bond, Side *side, uint32_t row, size_t column, double value) {
  PUSH(bond->scratch, side->keys, side->unfolding.keys[row] | (bond->rank + column) << side->leg->shift);
  PUSH(bond->scratch, side->values, value);
}

static void keep_block(Bond *bond, uint32_t block) {
  for (Side *side = bond->sides; side < bond->sides + 2; side++) {
    const Sparse *sparse = &side->unfolding.matrix;
    const uint32_t *rows = group_members(side->rows, block);
    for (size_t r = 0; r < group_size(side->rows, block); r++)
      for (uint32_t i = sparse->starts[rows[r]]; i < sparse->starts[rows[r] + 1]; i++)
        emit(bond, side, rows[r], bond->local[sparse->cells[i].column], sparse->values[sparse->cells[i].entry]);
  }
  bond->rank += group_size(bond->blocks.columns, block);
}

/* Leaves out the components of a singular vector that are only rounding noise. */
static void emit_component(const Bond *bond, Side *side, uint32_t row, size_t column, double component, double root) {
  if (fabs(component) >= FIELD_NOISE / 64) emit(bond, side, row, column, component * root);
}

/* Each side gets its singular vectors times the square roots of the values. */
static void split_block(Bond *bond, uint32_t block, Svd svd) {
  Side *a = &bond->sides[0], *b = &bond->sides[1];
  const size_t rank = svd.u.columns;
  for (size_t s = 0; s < rank; s++) {
    const double root = sqrt(svd.values[s]);
    for (size_t r = 0; r < svd.u.rows; r++)
      emit_component(bond, a, group_members(a->rows, block)[r], s, svd.u.at[r * rank + s], root);
    for (size_t r = 0; r < svd.vt.columns; r++)
      emit_component(bond, b, group_members(b->rows, block)[r], s, svd.vt.at[s * svd.vt.columns + r], root);
  }
  bond->rank += (uint32_t)rank;
}

static void compress_block(const SparseNetwork *network, Bond *bond, uint32_t block) {
  const size_t width = group_size(bond->blocks.columns, block);
  const size_t first = group_size(bond->sides[0].rows, block), second = group_size(bond->sides[1].rows, block);
  if (!first || !second) return;
  for (uint32_t j = 0; j < width; j++) bond->local[group_members(bond->blocks.columns, block)[j]] = j;
  if (width == 1 || width * MAX(first, second) > network->pass->limit) {
    keep_block(bond, block);
    return;
  }
  Pool *pool = pool_open(bond->scratch);
  const Svd svd = svd_of_product(pool, block_matrix(pool, bond, &bond->sides[0], block),
                                 block_matrix(pool, bond, &bond->sides[1], block), network->pass->settings->delta);
  if (svd.u.columns < width)
    split_block(bond, block, svd);
  else
    keep_block(bond, block);
  pool_close(pool);
}

static void compress_bond(SparseNetwork *network, uint32_t number, Leg *leg) {
  const uint32_t numbers[2] = {number, leg->neighbour};
  Bond bond = {.scratch = pool_open(network->pool)};
  Sparse matrices[2];
  for (size_t i = 0; i < 2; i++) {
    Side *side = &bond.sides[i];
    side->tensor = &network->tensors[numbers[i]];
    side->leg = tensor_leg(side->tensor, numbers[1 - i]);
    side->leg->settled = true;
    side->unfolding = tensor_unfold(bond.scratch, side->tensor, side->leg);
    matrices[i] = side->unfolding.matrix;
  }
  bond.blocks = blocks_find(bond.scratch, matrices, 2);
  bond.local = NEW_RAW(bond.scratch, uint32_t, leg->dimension);
  for (size_t i = 0; i < 2; i++) bond.sides[i].rows = blocks_rows(bond.scratch, &bond.blocks, &matrices[i]);
  for (uint32_t block = 0; block < bond.blocks.count; block++) compress_block(network, &bond, block);
  const bool shrinks = bond.rank < leg->dimension;
  for (size_t i = 0; i < 2 && shrinks; i++) {
    const Side *side = &bond.sides[i];
    const size_t count = side->keys.count;
    entries_free(&side->tensor->entries);
    side->tensor->entries = (Entries){count, COPY(network->pool, uint64_t, side->keys.at, count),
                                      COPY(network->pool, double, side->values.at, count), false};
    side->leg->dimension = bond.rank;
    unsettle_tensor(network, numbers[i], side->leg);
    tidy_tensor(network, numbers[i]);
  }
  pool_close(bond.scratch);
}

/* Goes from the last leg down, because the last leg takes the place of one that is removed. */
void compress_truncating(SparseNetwork *network, uint32_t number) {
  const Tensor *tensor = &network->tensors[number];
  for (uint32_t i = tensor->degree; i-- > 0 && !network->zero;)
    if (!tensor->legs[i].settled) compress_bond(network, number, &tensor->legs[i]);
}
