/* Unit propagation on hundreds of partial assignments at once. Each is a lane: one bit in a vector for each literal. */
#ifndef SOLVER_SAT_LANES_H
#define SOLVER_SAT_LANES_H

#include "common/bits.h"
#include "solver/network/truth_table.h"

/* Every 64-bit processor has vectors of two words. */
typedef uint64_t WordPair __attribute__((vector_size(16), aligned(8)));

/* A vector fills one cache line. */
enum { LANE_BITS = 9, LANE_COUNT = 1 << LANE_BITS, LANE_WORDS = LANE_COUNT / 64, LANE_PAIRS = LANE_WORDS / 2 };

typedef union {
  WordPair pairs[LANE_PAIRS];
  uint64_t words[LANE_WORDS];
} Lanes;

#define NO_LANES ((Lanes){.words = {0}})
#define ALL_LANES lanes_not(NO_LANES)
#define EACH_PAIR(i) _Pragma("GCC unroll 4") for (int i = 0; (i) < LANE_PAIRS; (i)++)

static inline Lanes lanes_not(Lanes a) {
  EACH_PAIR(i) a.pairs[i] = ~a.pairs[i];
  return a;
}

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

/* Looks at a clause in the `demanded` lanes. Removes those in which it is false from `alive`, and returns those in
 * which it is unit. `holds` has the lanes in which each literal is true. */
static inline Lanes lanes_check_clause(const Lanes *holds, Clause clause, Lanes demanded, Lanes *alive) {
  Lanes one = NO_LANES, settled = NO_LANES; /* some literal is not false; two are not, or one is true */
  for (uint32_t i = 0; i < clause.count; i++) {
    const Lanes is_false = holds[clause.at[i] ^ 1];
    settled = lanes_or(lanes_or(settled, holds[clause.at[i]]), lanes_without(one, is_false));
    one = lanes_or(one, lanes_without(demanded, is_false));
  }
  *alive = lanes_without(*alive, lanes_without(demanded, one));
  return lanes_without(lanes_and(one, *alive), settled);
}

/* Transposes LANE_WORDS squares of 64 by 64 bits: bit b of square[a].words[w] becomes bit a of square[b].words[w]. */
static inline void lanes_transpose(Lanes square[static 64]) {
  tables_transpose(square->words, 64, sizeof(Lanes) / sizeof(TableBlock));
}

#endif
