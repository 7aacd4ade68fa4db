/* Operations on one sparse tensor: laying out its keys, unfolding it into a matrix, and selecting values of a leg. */
#include "solver/engine/compress/tensor.h"

#include <math.h>
#include <string.h>

bool legs_lay_out(Leg *legs, uint32_t degree) {
  uint32_t shift = 0;
  for (Leg *leg = legs; leg < legs + degree; leg++) {
    leg->shift = (uint8_t)shift;
    leg->bits = bits_for(leg->dimension);
    shift += leg->bits;
    if (shift > KEY_BITS) return false;
  }
  return true;
}

Leg *tensor_leg(const Tensor *tensor, uint32_t neighbour) {
  for (uint32_t i = 0; i < tensor->degree; i++)
    if (tensor->legs[i].neighbour == neighbour) return &tensor->legs[i];
  return NULL;
}

/* Rows are numbered as they are met, through a hash table that holds their numbers plus one. */
Unfolding tensor_unfold(Pool *pool, const Tensor *tensor, const Leg *leg) {
  const uint32_t count = (uint32_t)tensor->entries.count, table_bits = bits_for(count) + 1U;
  const uint64_t *from = tensor->entries.keys, others = ~leg_mask(leg);
  const size_t table_size = (size_t)1 << table_bits;
  uint32_t *table = NEW(pool, uint32_t, table_size + count), *row_of = table + table_size;
  uint32_t *starts = NEW(pool, uint32_t, (size_t)count + 2), rows = 0;
  uint64_t *keys = NEW_RAW(pool, uint64_t, count);
  for (uint32_t i = 0; i < count; i++) {
    poll_at(pool, i);
    const uint64_t key = from[i] & others;
    size_t slot = (key ^ key >> 29) * 0x9e3779b97f4a7c15U >> (64 - table_bits);
    while (table[slot] && keys[table[slot] - 1] != key) slot = (slot + 1) & (table_size - 1);
    if (!table[slot]) keys[rows] = key, table[slot] = ++rows;
    row_of[i] = table[slot];
    starts[row_of[i] + 1]++;
  }
  for (uint32_t row = 0; row < rows; row++) starts[row + 2] += starts[row + 1];
  Cell *cells = NEW_RAW(pool, Cell, count);
  for (uint32_t i = 0; i < count; i++) cells[starts[row_of[i]]++] = (Cell){leg_value(leg, from[i]), i};
  pool_free(table);
  return (Unfolding){{rows, leg->dimension, starts, cells, tensor->entries.values, tensor->entries.is_uniform}, keys};
}

void tensor_select(Pool *pool, const Field *field, Tensor *tensor, Leg *leg, const uint32_t *places,
                   uint32_t dimension) {
  Entries *entries = &tensor->entries;
  const size_t lanes = entries_lanes(field, entries), before = entries->count;
  const uint64_t others = ~leg_mask(leg);
  size_t kept = 0;
  for (size_t i = 0; i < before; i++) {
    poll_at(pool, i);
    const uint64_t place = places[leg_value(leg, entries->keys[i])];
    if (place >= dimension) continue;
    entries->keys[kept] = (entries->keys[i] & others) | place << leg->shift;
    if (kept < i) memcpy(entries->values + kept * lanes, entries->values + i * lanes, lanes * sizeof(double));
    kept++;
  }
  entries->count = kept;
  leg->dimension = dimension;
  if (before - kept > 1024) entries_trim(pool, field, entries); /* a smaller gain is not worth a reallocation */
}

int tensor_normalise(Tensor *tensor) {
  double largest = 0, *values = tensor->entries.values;
  for (size_t i = 0; i < tensor->entries.count; i++) largest = MAX(largest, fabs(values[i]));
  int exponent = 0;
  (void)frexp(largest, &exponent);
  exponent = MAX(exponent, -1000);
  const double factor = ldexp(1, -exponent);
  for (size_t i = 0; i < tensor->entries.count; i++) values[i] *= factor;
  return exponent;
}
