/* The truth table of some clauses over a few variables. It starts with all bits set, and each clause clears the entries
 * that it rules out. Entry e is the assignment in which variable i has the value of bit i of e. */
#ifndef SOLVER_NETWORK_TRUTH_TABLE_H
#define SOLVER_NETWORK_TRUTH_TABLE_H

#include "solver/algebra/simd.h"
#include "solver/network/network.h"

/* The first BLOCK_VARIABLES variables vary within a block of the table, and the others choose the block. */
enum { BLOCK_VARIABLES = 8 };

typedef uint64_t TableBlock __attribute__((vector_size(32), aligned(8), may_alias));

/* The entries that a clause rules out: the block's bits in `fails`, in the blocks that have `pattern` at `fixed`. */
typedef struct {
  TableBlock fails;
  uint32_t fixed, pattern;
} Failing;

#define EMPTY_CLAUSE ((Failing){~(TableBlock){0}, 0, 0})

/* Sets all bits, and returns the number of blocks. */
KERNEL uint32_t table_start(uint64_t *table, uint32_t variables) {
  const uint32_t count = 1U << (MAX(variables, BLOCK_VARIABLES) - BLOCK_VARIABLES);
  for (uint32_t block = 0; block < count; block++) ((TableBlock *)table)[block] = ~(TableBlock){0};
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

#endif
