/* A network as forward checking reads it. Its binary clauses become a row of bits for each literal, and its longer
 * clauses stay lists. */
#ifndef SOLVER_ENGINE_FORWARD_CONFLICTS_H
#define SOLVER_ENGINE_FORWARD_CONFLICTS_H

#include "common/bits.h"
#include "solver/plan/index_sets.h"

/* A row is a whole number of blocks of so many words, which a processor handles at once. */
enum { BLOCK_WORDS = 4 };

/* The bits of a word that stand for positive literals. */
#define POSITIVE_BITS UINT64_C(0x5555555555555555)

typedef struct {
  const Network *network;
  uint32_t words; /* of a row, which has a bit for each literal */
  /* A row for each literal: those that it makes false through chains of binary clauses, its own negation included. */
  uint64_t *rows;
  Sets clauses, holders; /* the literals of each clause that is not binary, and for each literal the clauses with it */
  uint64_t *held;        /* a row of the literals that some such clause has */
  uint64_t *weighted;    /* a row of both literals of each variable with weights */
  Value *totals;         /* by such variable: the sum of its weights; null if there is none */
} Conflicts;

/* Adds its work to `ticks`. */
Conflicts conflicts_create(Pool *pool, const Network *network, double *ticks);

static inline uint64_t *conflicts_row(const Conflicts *conflicts, Literal literal) {
  return conflicts->rows + (size_t)literal * conflicts->words;
}

/* The negations of a word's literals. */
static inline uint64_t negations(uint64_t bits) { return (bits & POSITIVE_BITS) << 1 | (bits >> 1 & POSITIVE_BITS); }

#endif
