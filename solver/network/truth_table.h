/* Truth tables over a few variables. Entry e is the assignment in which variable i has the value of bit i of e. The
 * table of some clauses starts with all entries set, and each clause clears those that it rules out. */
#ifndef SOLVER_NETWORK_TRUTH_TABLE_H
#define SOLVER_NETWORK_TRUTH_TABLE_H

#include "solver/algebra/simd.h"
#include "solver/network/factors.h"

/* The first BLOCK_VARIABLES variables vary within a block of the table, and the others choose the block. */
enum { BLOCK_VARIABLES = 8 };

typedef uint64_t TableBlock __attribute__((vector_size(32), aligned(8), may_alias));

/* The entries that a clause rules out: the block's bits in `fails`, in the blocks that have `pattern` at `fixed`. */
typedef struct {
  TableBlock fails;
  uint32_t fixed, pattern;
} Failing;

#define EMPTY_CLAUSE ((Failing){~(TableBlock){0}, 0, 0})

static inline size_t table_words(size_t variables) { return (size_t)1 << (MAX(variables, FACTOR_RANK) - FACTOR_RANK); }

/* Sets all entries, and returns the number of blocks. */
KERNEL uint32_t table_start(uint64_t *table, uint32_t variables) {
  const uint32_t count = 1U << (MAX(variables, BLOCK_VARIABLES) - BLOCK_VARIABLES);
  for (uint32_t block = 0; block < count; block++) ((TableBlock *)table)[block] = ~(TableBlock){0};
  if (variables < FACTOR_RANK) table[0] = (UINT64_C(1) << (1U << variables)) - 1;
  return count;
}

/* A variable of NONE is left out of the clause. */
KERNEL void failing_add_literal(Failing *failing, uint32_t variable, bool negated) {
#define ALL_FOUR(word)                                                                                                 \
  { word, word, word, word }
  static const TableBlock COLUMNS[BLOCK_VARIABLES] = {ALL_FOUR(0xaaaaaaaaaaaaaaaaU),  ALL_FOUR(0xccccccccccccccccU),
                                                      ALL_FOUR(0xf0f0f0f0f0f0f0f0U),  ALL_FOUR(0xff00ff00ff00ff00U),
                                                      ALL_FOUR(0xffff0000ffff0000U),  ALL_FOUR(0xffffffff00000000U),
                                                      {0, UINT64_MAX, 0, UINT64_MAX}, {0, 0, UINT64_MAX, UINT64_MAX}};
  if (variable < BLOCK_VARIABLES) {
    failing->fails &= COLUMNS[variable] ^ ((uint64_t)negated - 1);
  } else if (variable != NONE) {
    failing->fixed |= 1U << (variable - BLOCK_VARIABLES);
    failing->pattern |= (uint32_t)negated << (variable - BLOCK_VARIABLES);
  }
}

KERNEL void table_rule_out(uint64_t *table, uint32_t block_count, const Failing *failing) {
  const uint32_t loose = (block_count - 1) & ~failing->fixed;
  uint32_t block = 0;
  do ((TableBlock *)table)[block | failing->pattern] &= ~failing->fails;
  while ((block = (block - loose) & loose));
}

/* The number of entries that are set. */
KERNEL uint64_t table_count(const uint64_t *table, uint32_t variables) {
  uint64_t count = 0;
  for (size_t w = 0; w < table_words(variables); w++) count += (uint64_t)__builtin_popcountll(table[w]);
  return count;
}

/* An entry in which the variable is 0 becomes the OR of it and its partner, in which it is 1. The partner is cleared.
 */
KERNEL void table_quantify(uint64_t *table, uint32_t variables, uint32_t variable) {
  for (size_t w = 0; w < table_words(variables); w++) {
    if (variable < FACTOR_RANK) {
      table[w] = (table[w] | table[w] >> (1U << variable)) & ~table_column(variable);
    } else if (w >> (variable - FACTOR_RANK) & 1) {
      table[w ^ (size_t)1 << (variable - FACTOR_RANK)] |= table[w];
      table[w] = 0;
    }
  }
}

/* Takes `count` tables of so many blocks, where `count` is a power of two up to 64, and transposes each square of bits
 * across them. Entry k * count + e of table t becomes entry k * count + t of table e. */
KERNEL void tables_transpose(uint64_t *tables, uint32_t count, size_t blocks) {
  for (uint32_t half = count / 2; half; half /= 2) {
    const uint64_t mask = ~table_column((uint32_t)__builtin_ctz(half));
    for (uint32_t low = 0; low < count; low = (low + half + 1) & ~half) {
      TableBlock *first = (TableBlock *)tables + low * blocks, *second = first + half * blocks;
      for (size_t i = 0; i < blocks; i++) {
        const TableBlock swapped = (first[i] >> half ^ second[i]) & mask;
        first[i] ^= swapped << half;
        second[i] ^= swapped;
      }
    }
  }
}

#endif
