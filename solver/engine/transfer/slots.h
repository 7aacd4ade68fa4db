/* The hash table that finds a row by its key. A slot is 0, or key_of(the hash, the row plus 1). The owner keeps the
 * keys and compares them whole. */
#ifndef SOLVER_ENGINE_TRANSFER_SLOTS_H
#define SOLVER_ENGINE_TRANSFER_SLOTS_H

#include "common/sort.h"
#include "solver/network/network.h"

#include <assert.h>

typedef Keys Slots;

/* Empties the table, which may be zeroed, and prepares it for about so many rows. */
void slots_clear(Pool *pool, Slots *slots, size_t expected_rows);
/* Makes room for so many rows in all. */
void slots_reserve(Pool *pool, Slots *slots, size_t rows);

typedef struct {
  uint32_t hash;
  size_t place;
} Probe;

static inline Probe slots_probe(const Slots *slots, uint32_t hash) { return (Probe){hash, hash & (slots->count - 1)}; }

/* The next row that has the probe's hash, or NONE. */
static inline uint32_t slots_next(const Slots *slots, Probe *probe) {
  for (uint64_t slot = 0; (slot = slots->at[probe->place]);) {
    probe->place = (probe->place + 1) & (slots->count - 1);
    if (slot >> 32 == probe->hash) return (uint32_t)slot - 1;
  }
  return NONE;
}

/* Enters a new row, after slots_next has returned NONE. */
static inline uint32_t slots_put(Slots *slots, Probe probe, size_t row) {
  ensure(row < NONE - 1);
  slots->at[probe.place] = key_of(probe.hash, (uint32_t)row + 1);
  return (uint32_t)row;
}

#endif
