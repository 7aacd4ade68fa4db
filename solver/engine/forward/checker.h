/* One step of forward checking: what a decision implies, and which decision comes next.
 *
 * There is one rule of inference. When a clause has few open literals left, whatever all of them would make false is
 * false. For a clause with one open literal, that is unit propagation. */
#ifndef SOLVER_ENGINE_FORWARD_CHECKER_H
#define SOLVER_ENGINE_FORWARD_CHECKER_H

#include "common/bits.h"
#include "solver/plan/index_sets.h"

/* A row is a whole number of blocks of so many words, which a processor handles at once. */
enum { BLOCK_WORDS = 4 };

/* The bits of a word that stand for positive literals. */
#define POSITIVE_BITS UINT64_C(0x5555555555555555)

/* A network as forward checking reads it. Its binary clauses become a row of bits for each literal, and its longer
 * clauses stay lists. */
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

/* A clause's length is a byte, in which higher numbers mean that it is satisfied. */
enum { LONGEST_CHECKED = 127 };

/* Every decision copies a byte for each clause that is not binary, so more of them would be too slow. */
enum { MOST_CHECKED_CLAUSES = 20000 };

/* A partial assignment, as one block of memory. Backtracking returns to a copy, so nothing is ever undone. */
typedef struct {
  uint64_t *false_literals; /* a row */
  uint8_t *lengths;         /* by clause: its open literals */
} Assignment;

typedef struct {
  Literal literal;   /* NONE if every clause is satisfied */
  uint32_t siblings; /* the number of such literals, this one included, of which one must hold */
} Decision;

/* Scratch for one thread. */
typedef struct {
  const Conflicts *conflicts;
  uint32_t length_count; /* the clauses, and satisfied ones that fill up the last block */
  bool has_avx2;
  uint64_t ticks;
  uint64_t *fresh;                      /* a row of the literals that are about to become false */
  uint32_t *short_clauses, short_count; /* those that wait for the rule, each with its length in the lowest byte */
} Checker;

Checker checker_create(Pool *pool, const Conflicts *conflicts);

/* Room for an assignment, which has no value yet. */
Assignment assignment_create(Pool *pool, const Checker *checker);
void assignment_copy(Checker *checker, Assignment to, Assignment from);

/* Sets the assignment to what the clauses imply by themselves. These two return false on a conflict. */
bool checker_start(Checker *checker, Assignment assignment);
/* Makes a literal true. */
bool checker_assume(Checker *checker, Assignment assignment, Literal literal);

/* An open literal of a shortest clause, or else of a binary one. The choice is the same on every machine. */
Decision checker_decide(Checker *checker, Assignment assignment);

/* The open literals of a row's word. */
static inline uint64_t assignment_open(Assignment assignment, uint32_t word) {
  return ~(assignment.false_literals[word] | negations(assignment.false_literals[word]));
}

#endif
