/* Gaussian elimination on a connected system of XOR equations over the store's variables. */
#ifndef SOLVER_SIMPLIFY_GAUSS_H
#define SOLVER_SIMPLIFY_GAUSS_H

#include "solver/simplify/clause_store.h"

/* An equation says that the sum of its columns' variables is odd, or that it is even. */
typedef struct {
  List columns; /* ascending */
  bool odd;
} Equation;

/* Columns are numbered so that those that may be eliminated come first, and of these the existential ones. If any other
 * may be eliminated, then every existential one may. */
typedef struct {
  uint32_t column_count, existential_count, eliminable_count;
  const uint32_t *variables; /* by column */
  VECTOR(Equation) equations;
  Words eliminated; /* variables */
} System;

/* Eliminates every column that may be, with a reconstruction rule for each, and leaves the other equations in reduced
 * echelon form; an empty one is a contradiction. Returns false, with the work half done, if the bit matrix would take
 * more than `words` word operations. */
bool gauss_reduce(Pool *pool, Store *store, System *system, uint64_t words);

#endif
