/* Sets of small numbers, as arrays of 64-bit words. */
#ifndef COMMON_BITS_H
#define COMMON_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t bit_words(size_t bits) { return bits / 64 + 1; }
static inline bool bit_is_set(const uint64_t *set, uint32_t bit) { return set[bit / 64] >> bit % 64 & 1; }
static inline void bit_set(uint64_t *set, uint32_t bit) { set[bit / 64] |= UINT64_C(1) << bit % 64; }
static inline uint32_t bit_count(uint64_t bits) { return (uint32_t)__builtin_popcountll(bits); }
/* The smallest number among some bits, not all 0, of the set's word `word`. */
static inline uint32_t lowest_bit(uint32_t word, uint64_t bits) { return 64 * word + (uint32_t)__builtin_ctzll(bits); }

/* The bits of `word` that `mask` selects, packed together. */
static inline uint64_t gather_bits(uint64_t word, uint64_t mask) {
  uint64_t result = 0;
  for (uint32_t place = 0; mask; mask &= mask - 1, place++) result |= (uint64_t)((word & mask & -mask) != 0) << place;
  return result;
}

#endif
