#include "solver/engine/transfer/slots.h"

enum { FEWEST_SLOTS = 16 };

/* An empty table that so many rows fill at most half. */
static Slots create_slots(Pool *pool, size_t rows) {
  size_t count = FEWEST_SLOTS;
  while (count < 2 * rows) count *= 2;
  return (Slots){NEW(pool, uint64_t, count), count, count};
}

void slots_clear(Pool *pool, Slots *slots, size_t expected_rows) {
  if (slots->count >= 2 * expected_rows && slots->count <= 8 * expected_rows + FEWEST_SLOTS && slots->at) {
    memset(slots->at, 0, slots->count * sizeof *slots->at);
    return;
  }
  pool_free(slots->at);
  *slots = create_slots(pool, expected_rows);
}

void slots_reserve(Pool *pool, Slots *slots, size_t rows) {
  if (3 * rows <= 2 * slots->count) return;
  const Slots grown = create_slots(pool, rows);
  EACH (slot, *slots) {
    if (!*slot) continue;
    size_t at = *slot >> 32 & (grown.count - 1);
    while (grown.at[at]) at = (at + 1) & (grown.count - 1);
    grown.at[at] = *slot;
  }
  pool_free(slots->at);
  *slots = grown;
}
