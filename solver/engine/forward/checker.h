/* One step of forward checking: what a decision implies, and which decision comes next.
 *
 * There is one rule of inference. When a clause has few open literals left, whatever all of them would make false is
 * false. For a clause with one open literal, that is unit propagation. */
#ifndef SOLVER_ENGINE_FORWARD_CHECKER_H
#define SOLVER_ENGINE_FORWARD_CHECKER_H

#include "solver/engine/forward/conflicts.h"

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
