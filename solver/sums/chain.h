/* A constraint as a chain of counters: a decision diagram that reads the terms in order, and whose states become
 * defined variables. */
#ifndef SOLVER_SUMS_CHAIN_H
#define SOLVER_SUMS_CHAIN_H

#include "solver/sums/constraint.h"

typedef struct {
  const Summand *terms;
  size_t length;
  /* For each term, and the end: the states before it, by rising sum. State s has its successors at 2 s and 2 s + 1.
   * There, 0 stands for a sum that is too low, 1 for the first state, and one past the last for a sum too high. */
  Words *layers;
  size_t states, widest; /* in all layers, and in one */
} Chain;

/* Returns false if it would pass through more states than this. The constraint has least <= most. */
bool chain_create(Pool *pool, const Constraint *constraint, size_t most_states, Chain *chain);

/* A counter in unary has a variable for each state, and propagates well. One in binary keeps a contraction narrow. */
void chain_write(Pool *pool, const Chain *chain, bool is_unary, Network *network);

/* A chain with too many states to list. Each counter is a register that holds the sum so far, and a ripple adder leads
 * to the next. So a cut is as wide as the upper bound is long. That has at most so many bits, and no term exceeds it.
 */
enum { REGISTER_BITS = 26 };
void chain_write_registers(Pool *pool, const Constraint *constraint, Network *network);

#endif
