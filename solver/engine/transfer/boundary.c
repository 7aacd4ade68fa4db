#include "solver/engine/transfer/boundary.h"

#include "common/random.h"

Boundary boundary_create(Pool *pool, uint32_t demand_count) {
  const Boundary boundary = {pool, .column_of = NEW_RAW(pool, uint32_t, demand_count)};
  memset(boundary.column_of, 0xff, demand_count * sizeof *boundary.column_of);
  return boundary;
}

void boundary_clear(Boundary *boundary, size_t expected_rows) {
  while (boundary->demands.count) boundary->column_of[POP(boundary->demands)] = NONE;
  boundary->key_words = 0;
  boundary->row_count = boundary->rows.count = 0;
  slots_clear(boundary->pool, &boundary->slots, expected_rows);
}

void boundary_start(Boundary *boundary) {
  boundary_clear(boundary, 1);
  PUSH(boundary->pool, boundary->rows, 1);
  boundary->row_count = 1;
}

static void lengthen_keys(Boundary *boundary) {
  const size_t length = 1 + boundary->key_words++;
  boundary->rows.count = boundary->row_count * (length + 1);
  uint64_t *words = RESERVE(boundary->pool, boundary->rows, boundary->rows.count);
  for (size_t row = boundary->row_count; row--;) {
    memmove(words + row * (length + 1), words + row * length, length * sizeof *words);
    words[row * (length + 1) + length] = 0;
  }
}

uint32_t boundary_column(Boundary *boundary, Demand demand) {
  if (boundary->column_of[demand] == NONE) {
    if (boundary->demands.count == 64 * (size_t)boundary->key_words) lengthen_keys(boundary);
    boundary->column_of[demand] = (uint32_t)boundary->demands.count;
    PUSH(boundary->pool, boundary->demands, demand);
  }
  return boundary->column_of[demand];
}

/* Words of zeros at the end do not change it, so it survives lengthen_keys. */
static uint32_t hash_key(const uint64_t *key, uint32_t words) {
  uint64_t hash = 0;
  for (uint32_t i = words; i--;) {
    const __uint128_t product = (__uint128_t)(hash ^ key[i]) * 0x9e3779b97f4a7c15U;
    hash = (uint64_t)product ^ (uint64_t)(product >> 64);
  }
  return (uint32_t)scramble(hash);
}

/* There must be room for a new row. */
static uint32_t find_row(Boundary *boundary, const uint64_t *key, Probe probe) {
  const size_t words = boundary->key_words;
  for (uint32_t row = 0; (row = slots_next(&boundary->slots, &probe)) != NONE;)
    if (!memcmp(boundary_key(boundary, row), key, words * sizeof *key)) return row;
  uint64_t *added = boundary->rows.at + boundary->rows.count;
  boundary->rows.count += 1 + words;
  *added = 0;
  memcpy(added + 1, key, words * sizeof *key);
  return slots_put(&boundary->slots, probe, boundary->row_count++);
}

void boundary_find_rows(Boundary *boundary, const uint64_t *keys, Transitions *transitions) {
  const size_t count = transitions->count, words = boundary->key_words;
  slots_reserve(boundary->pool, &boundary->slots, boundary->row_count + count);
  RESERVE(boundary->pool, boundary->rows, boundary->rows.count + count * (1 + words));
  Probe probes[MOST_TRANSITIONS];
  for (size_t i = 0; i < count; i++) {
    probes[i] = slots_probe(&boundary->slots, hash_key(keys + i * words, boundary->key_words));
    __builtin_prefetch(&boundary->slots.at[probes[i].place]);
  }
  for (size_t i = 0; i < count; i++) transitions->at[i].to = find_row(boundary, keys + i * words, probes[i]);
}
