#include "solver/engine/transfer/boundary.h"

#include "common/random.h"

static const uint64_t LARGE = (uint64_t)1 << 63;

enum { BLOCK_VALUES = 256, FEWEST_SLOTS = 16 };

/* What the allocator adds to a value's digits. */
enum { DIGITS_OVERHEAD_BYTES = 16 };

/* An operation on values takes the first number of ticks, and one more for every few bytes of them. */
enum { VALUE_TICKS = 25, BYTES_PER_TICK = 6 };

Boundary *boundary_create(Pool *pool, uint32_t demand_count, bool is_real) {
  Boundary *boundary = NEW(pool, Boundary, 1);
  *boundary =
      (Boundary){pool, is_real, .column_of = NEW_RAW(pool, uint32_t, demand_count), .term = values_create(pool, 1)};
  memset(boundary->column_of, 0xff, demand_count * sizeof *boundary->column_of);
  return boundary;
}

/* An empty hash table that so many rows fill at most half. */
static Keys create_slots(Pool *pool, size_t rows) {
  size_t count = FEWEST_SLOTS;
  while (count < 2 * rows) count *= 2;
  return (Keys){NEW(pool, uint64_t, count), count, count};
}

void boundary_clear(Boundary *boundary, size_t expected_rows) {
  while (boundary->demands.count) boundary->column_of[POP(boundary->demands)] = NONE;
  boundary->most_value_bytes = MAX(boundary->most_value_bytes, boundary->value_bytes);
  boundary->key_words = 0;
  boundary->row_count = boundary->rows.count = boundary->value_count = boundary->value_bytes = 0;
  Keys *slots = &boundary->slots;
  if (slots->count >= 2 * expected_rows && slots->count <= 8 * expected_rows + FEWEST_SLOTS && slots->at) {
    memset(slots->at, 0, slots->count * sizeof *slots->at);
    return;
  }
  pool_free(slots->at);
  *slots = create_slots(boundary->pool, expected_rows);
}

size_t boundary_bytes(const Boundary *boundary) {
  return (boundary->rows.room + boundary->slots.room) * sizeof(uint64_t) +
         MAX(boundary->most_value_bytes, boundary->value_bytes);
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

static void grow_slots(Boundary *boundary, size_t rows) {
  const Keys slots = create_slots(boundary->pool, rows);
  EACH (slot, boundary->slots) {
    if (!*slot) continue;
    size_t at = *slot >> 32 & (slots.count - 1);
    while (slots.at[at]) at = (at + 1) & (slots.count - 1);
    slots.at[at] = *slot;
  }
  pool_free(boundary->slots.at);
  boundary->slots = slots;
}

/* The amount of the row with this key. A new row starts at 0; there must be room for it. */
static uint64_t *find_amount(Boundary *boundary, const uint64_t *key, uint32_t hash) {
  const size_t mask = boundary->slots.count - 1, words = boundary->key_words;
  uint64_t *slots = boundary->slots.at;
  size_t at = hash & mask;
  for (; slots[at]; at = (at + 1) & mask) {
    if (slots[at] >> 32 != hash) continue;
    uint64_t *row = boundary->rows.at + ((uint32_t)slots[at] - 1) * (1 + words);
    if (!memcmp(row + 1, key, words * sizeof *key)) return row;
  }
  assert(boundary->row_count < UINT32_MAX);
  slots[at] = key_of(hash, (uint32_t)++boundary->row_count);
  uint64_t *row = boundary->rows.at + boundary->rows.count;
  boundary->rows.count += 1 + words;
  *row = 0;
  memcpy(row + 1, key, words * sizeof *key);
  return row;
}

static Value *large_value(const Boundary *boundary, uint64_t amount) {
  return boundary->value_blocks.at[(amount - LARGE) / BLOCK_VALUES] + amount % BLOCK_VALUES;
}

/* The amount as a value. A small one is put into `spare`. */
static const Value *value_of(const Boundary *boundary, uint64_t amount, Value *spare) {
  if (amount >= LARGE) return large_value(boundary, amount);
  value_set_small(spare, amount);
  spare->is_real = boundary->is_real;
  return spare;
}

static uint64_t add_large(Boundary *boundary, uint64_t *amount, const Value *value, const Value *weight) {
  const uint64_t before = *amount;
  if (before < LARGE) {
    if (boundary->value_count == BLOCK_VALUES * boundary->value_blocks.count)
      PUSH(boundary->pool, boundary->value_blocks, values_create(boundary->pool, BLOCK_VALUES));
    *amount = LARGE + boundary->value_count++;
  }
  Value *sum = large_value(boundary, *amount), *product = before ? boundary->term : sum;
  if (weight || !before) {
    value_set(product, value);
    if (weight) value_multiply(product, weight);
    value = product;
  }
  if (before && before < LARGE) value_of(boundary, before, sum);
  if (before) value_add(sum, value);
  const size_t bytes = value_packed_size(sum);
  if (before < LARGE) boundary->value_bytes += sizeof *sum + DIGITS_OVERHEAD_BYTES + bytes;
  return (VALUE_TICKS + bytes / BYTES_PER_TICK) * (weight ? 1 + value_packed_size(weight) / 16 : 1);
}

uint64_t boundary_add(Boundary *boundary, const Boundary *source, const Term *terms, size_t count) {
  assert(count <= MOST_TERMS);
  if (3 * (boundary->row_count + count) > 2 * boundary->slots.count) grow_slots(boundary, boundary->row_count + count);
  RESERVE(boundary->pool, boundary->rows, boundary->rows.count + count * (1 + boundary->key_words));
  uint32_t hashes[MOST_TERMS];
  for (size_t i = 0; i < count; i++) {
    hashes[i] = hash_key(terms[i].key, boundary->key_words);
    __builtin_prefetch(&boundary->slots.at[hashes[i] & (boundary->slots.count - 1)]);
  }
  uint64_t ticks = 0;
  for (size_t i = 0; i < count; i++) {
    const uint64_t added = boundary_key(source, terms[i].row)[-1];
    uint64_t *amount = find_amount(boundary, terms[i].key, hashes[i]);
    if (!terms[i].weight && (added | *amount | (added + *amount)) < LARGE)
      *amount += added;
    else
      ticks += add_large(boundary, amount, value_of(source, added, boundary->term), terms[i].weight);
  }
  return ticks;
}

void boundary_start(Boundary *boundary) {
  boundary_clear(boundary, 1);
  PUSH(boundary->pool, boundary->rows, 1);
  boundary->row_count = 1;
}

void boundary_sum(const Boundary *boundary, Value *sum) {
  for (size_t row = 0; row < boundary->row_count; row++)
    value_add(sum, value_of(boundary, boundary_key(boundary, row)[-1], boundary->term));
}
