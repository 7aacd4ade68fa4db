#include "solver/engine/transfer/amounts.h"

enum { BLOCK_VALUES = 256 };

/* What the allocator adds to a value's digits. */
enum { DIGITS_OVERHEAD_BYTES = 16 };

/* An operation on values takes the first number of ticks, and one more for every few bytes of them. */
enum { VALUE_TICKS = 25, BYTES_PER_TICK = 6 };

Amounts amounts_create(Pool *pool, bool is_real) { return (Amounts){pool, is_real, .term = values_create(pool, 1)}; }

void amounts_clear(Amounts *amounts) {
  amounts->most_bytes = amounts_bytes(amounts);
  amounts->count = amounts->bytes = 0;
}

static Value *large_value(const Amounts *amounts, Amount amount) {
  return amounts->blocks.at[(amount - LARGE_AMOUNT) / BLOCK_VALUES] + amount % BLOCK_VALUES;
}

static const Value *small_value(const Amounts *amounts, Amount amount, Value *value) {
  value_set_small(value, amount);
  value->is_real = amounts->is_real;
  return value;
}

const Value *amounts_value(const Amounts *amounts, Amount amount) {
  return amount >= LARGE_AMOUNT ? large_value(amounts, amount) : small_value(amounts, amount, amounts->term);
}

uint64_t amounts_add_value(Amounts *amounts, Amount *sum, const Value *value, const Value *weight) {
  const Amount before = *sum;
  if (before < LARGE_AMOUNT) {
    if (amounts->count == BLOCK_VALUES * amounts->blocks.count)
      PUSH(amounts->pool, amounts->blocks, values_create(amounts->pool, BLOCK_VALUES));
    *sum = LARGE_AMOUNT + amounts->count++;
  }
  Value *total = large_value(amounts, *sum), *product = before ? amounts->term : total;
  if (weight || !before) {
    value_set(product, value);
    if (weight) value_multiply(product, weight);
    value = product;
  }
  if (before && before < LARGE_AMOUNT) small_value(amounts, before, total);
  if (before) value_add(total, value);
  const size_t bytes = value_packed_size(total);
  if (before < LARGE_AMOUNT) amounts->bytes += sizeof *total + DIGITS_OVERHEAD_BYTES + bytes;
  return (VALUE_TICKS + bytes / BYTES_PER_TICK) * (weight ? 1 + value_packed_size(weight) / 16 : 1);
}
