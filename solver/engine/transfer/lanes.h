/* One bit for each of a few hundred rows, so that one operation serves all of them. */
#ifndef SOLVER_ENGINE_TRANSFER_LANES_H
#define SOLVER_ENGINE_TRANSFER_LANES_H

#include <stdbool.h>
#include <stdint.h>

/* Every 64-bit processor has vectors of two words. */
typedef uint64_t WordPair __attribute__((vector_size(16), aligned(8)));

enum { LANE_WORDS = 8, LANE_PAIRS = LANE_WORDS / 2, LANE_COUNT = 64 * LANE_WORDS };

typedef union {
  WordPair pairs[LANE_PAIRS];
  uint64_t words[LANE_WORDS];
} Lanes;

#define NO_LANES ((Lanes){0})
#define EACH_PAIR(i) _Pragma("GCC unroll 4") for (int i = 0; (i) < LANE_PAIRS; (i)++)

static inline Lanes lanes_or(Lanes a, Lanes b) {
  EACH_PAIR(i) a.pairs[i] |= b.pairs[i];
  return a;
}

static inline Lanes lanes_and(Lanes a, Lanes b) {
  EACH_PAIR(i) a.pairs[i] &= b.pairs[i];
  return a;
}

static inline Lanes lanes_without(Lanes a, Lanes b) {
  EACH_PAIR(i) a.pairs[i] &= ~b.pairs[i];
  return a;
}

static inline bool lanes_any(Lanes a) {
  WordPair any = {0};
  EACH_PAIR(i) any |= a.pairs[i];
  return any[0] | any[1];
}

static inline void lanes_set(Lanes *lanes, uint32_t lane) { lanes->words[lane / 64] |= (uint64_t)1 << lane % 64; }
static inline bool lanes_have(const Lanes *lanes, uint32_t lane) { return lanes->words[lane / 64] >> lane % 64 & 1; }

/* Transposes LANE_WORDS squares of 64 by 64 bits: bit b of square[a].words[w] becomes bit a of square[b].words[w]. */
static inline void lanes_transpose(Lanes square[static 64]) {
  uint64_t mask = UINT32_MAX;
  for (uint32_t half = 32; half; half /= 2, mask ^= mask << half)
    for (uint32_t low = 0; low < 64; low = (low + half + 1) & ~half) EACH_PAIR(i) {
        const WordPair swapped = (square[low].pairs[i] >> half ^ square[low + half].pairs[i]) & mask;
        square[low].pairs[i] ^= swapped << half;
        square[low + half].pairs[i] ^= swapped;
      }
}

#endif
