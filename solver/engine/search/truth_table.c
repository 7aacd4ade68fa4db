#include "solver/engine/search/truth_table.h"

#include "solver/algebra/simd.h"

/* The first WIDE_VARIABLES variables vary within a block of the table, and the others choose the block. */
enum { WIDE_VARIABLES = 8 };

typedef uint64_t Block __attribute__((vector_size(32), aligned(8)));

/* The entries that a clause rules out: the block's bits in `fails`, in the blocks that have `pattern` at `fixed`. */
typedef struct {
  Block fails;
  uint32_t fixed, pattern;
} Failing;

static const Block COLUMNS[WIDE_VARIABLES] = {
#define ALL_FOUR(word)                                                                                                 \
  { word, word, word, word }
    ALL_FOUR(0xaaaaaaaaaaaaaaaaU),  ALL_FOUR(0xccccccccccccccccU), ALL_FOUR(0xf0f0f0f0f0f0f0f0U),
    ALL_FOUR(0xff00ff00ff00ff00U),  ALL_FOUR(0xffff0000ffff0000U), ALL_FOUR(0xffffffff00000000U),
    {0, UINT64_MAX, 0, UINT64_MAX}, {0, 0, UINT64_MAX, UINT64_MAX}};

KERNEL void add_literal(Failing *failing, uint32_t local, bool negated) {
  if (local < WIDE_VARIABLES) {
    failing->fails &= COLUMNS[local] ^ ((uint64_t)negated - 1);
  } else if (local != NONE) {
    failing->fixed |= 1U << (local - WIDE_VARIABLES);
    failing->pattern |= (uint32_t)negated << (local - WIDE_VARIABLES);
  }
}

KERNEL void rule_out(Block *blocks, uint32_t count, const Failing *failing) {
  const uint32_t loose = (count - 1) & ~failing->fixed;
  uint32_t block = 0;
  do blocks[block | failing->pattern] &= ~failing->fails;
  while ((block = (block - loose) & loose));
}

KERNEL void decide_existential(uint64_t *table, size_t words, uint32_t local) {
  for (size_t w = 0; w < words; w++) {
    if (local < FACTOR_RANK) {
      table[w] = (table[w] | table[w] >> (1U << local)) & ~table_column(local);
    } else if (w >> (local - FACTOR_RANK) & 1) {
      table[w ^ (size_t)1 << (local - FACTOR_RANK)] |= table[w];
      table[w] = 0;
    }
  }
}

KERNEL uint64_t fill(Splitter *splitter, uint64_t *table) {
  const Occurrences *lists = splitter->lists;
  const uint32_t size = (uint32_t)splitter->variables.count, count = 1U << (MAX(size, WIDE_VARIABLES) - WIDE_VARIABLES);
  const Failing everything = {~(Block){0}, 0, 0};
  Block *blocks = (Block *)table;
  for (uint32_t b = 0; b < count; b++) blocks[b] = everything.fails;
  EACH (number, splitter->clauses) {
    const Clause clause = network_clause(&lists->network, *number);
    Failing failing = everything;
    for (uint32_t i = 0; i < clause.count; i++)
      add_literal(&failing, component_local(splitter, literal_variable(clause.at[i])), literal_negated(clause.at[i]));
    rule_out(blocks, count, &failing);
  }
  for (uint32_t local = 0; local < 2 * size; local++) {
    const Set partners = sets_get(&lists->partners, literal_of(splitter->variables.at[local / 2], local % 2));
    for (uint32_t p = 0; p < partners.count && literal_variable(partners.at[p]) <= LAST(splitter->variables); p++) {
      const uint32_t other = component_local(splitter, literal_variable(partners.at[p]));
      if (other == NONE) continue;
      Failing failing = everything;
      add_literal(&failing, local / 2, local % 2);
      add_literal(&failing, other, literal_negated(partners.at[p]));
      rule_out(blocks, count, &failing);
    }
  }
  if (size < FACTOR_RANK) table[0] &= (UINT64_C(1) << (1U << size)) - 1;
  for (uint32_t local = 0; local < size; local++)
    if (bit_is_set(lists->existential, splitter->variables.at[local]))
      decide_existential(table, table_words(size), local);
  uint64_t models = 0;
  for (size_t w = 0; w < table_words(size); w++) models += (uint64_t)__builtin_popcountll(table[w]);
  splitter->steps += (splitter->clauses.count + size) * (4 + count / 16);
  return models;
}

static uint64_t fill_portable(Splitter *splitter, uint64_t *table) { return fill(splitter, table); }
TARGET_AVX2 static uint64_t fill_avx2(Splitter *splitter, uint64_t *table) { return fill(splitter, table); }

uint64_t table_fill(Splitter *splitter, uint64_t *table) {
  return (splitter->has_popcount ? fill_avx2 : fill_portable)(splitter, table);
}
