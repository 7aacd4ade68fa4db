/* Finds the blocks by union-find over the columns. */
#include "solver/algebra/blocks.h"

#include "common/union_find.h"

static Groups group_by(Pool *pool, const uint32_t *labels, uint32_t count, uint32_t label_count) {
  const Groups groups = {NEW(pool, uint32_t, (size_t)label_count + 2), NEW_RAW(pool, uint32_t, count)};
  for (uint32_t i = 0; i < count; i++) groups.starts[labels[i] + 2]++;
  for (uint32_t label = 0; label < label_count; label++) groups.starts[label + 2] += groups.starts[label + 1];
  for (uint32_t i = 0; i < count; i++) groups.members[groups.starts[labels[i] + 1]++] = i;
  return groups;
}

Blocks blocks_find(Pool *pool, const Sparse *matrices, size_t count) {
  const uint32_t columns = matrices->columns;
  uint32_t *parents = union_find_create(pool, columns);
  for (const Sparse *matrix = matrices; matrix < matrices + count; matrix++)
    for (uint32_t row = 0; row < matrix->rows; row++)
      for (uint32_t i = matrix->starts[row] + 1; i < matrix->starts[row + 1]; i++) {
        poll_at(pool, i);
        const uint32_t a = union_find_root(parents, matrix->cells[i - 1].column);
        const uint32_t b = union_find_root(parents, matrix->cells[i].column);
        parents[MAX(a, b)] = MIN(a, b);
      }
  /* A parent precedes its children, so its entry already holds the block's number when they read it. */
  Blocks blocks = {.of = parents};
  for (uint32_t j = 0; j < columns; j++) blocks.of[j] = parents[j] == j ? blocks.count++ : blocks.of[parents[j]];
  blocks.columns = group_by(pool, blocks.of, columns, blocks.count);
  return blocks;
}

Groups blocks_rows(Pool *pool, const Blocks *blocks, const Sparse *matrix) {
  uint32_t *labels = NEW_RAW(pool, uint32_t, matrix->rows);
  for (uint32_t row = 0; row < matrix->rows; row++) labels[row] = blocks->of[matrix->cells[matrix->starts[row]].column];
  const Groups rows = group_by(pool, labels, matrix->rows, blocks->count);
  pool_free(labels);
  return rows;
}
