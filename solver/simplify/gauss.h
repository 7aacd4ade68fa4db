/* Gaussian elimination on a connected system of XOR equations over the store's variables. */
#ifndef SOLVER_SIMPLIFY_GAUSS_H
#define SOLVER_SIMPLIFY_GAUSS_H

#include "solver/simplify/store.h"

/* The sum of the columns' variables is odd, or even. */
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

/* Eliminates all that may be eliminated, with a rule in the history for each, and leaves the other equations in reduced
 * echelon form; an empty one is a contradiction. Returns false, with the work half done, if the dense part would take
 * more than `words` operations. */
bool gauss_reduce(Pool *pool, Store *store, System *system, uint64_t words);

#endif
