/* Finds a few inputs that determine all other variables of a network, from its clauses alone.
 *
 * The variables become known one by one. A clause is ready for the last of its variables: it forces that variable's
 * literal wherever its other literals are false. A variable need not be an input if its ready clauses always force one
 * of its literals. That is proven by a truth table, and covers every kind of gate, in any direction. */
#ifndef SOLVER_SIMULATE_DETERMINATION_H
#define SOLVER_SIMULATE_DETERMINATION_H

#include "solver/plan/index_sets.h"
#include "solver/settings.h"

typedef enum {
  STEP_INPUT,
  STEP_DEFINED, /* its ready clauses always force one of its literals */
  STEP_PURE /* it is existential, and only ready clauses have the literal, which may be false unless they force it */
} StepKind;

typedef struct {
  Literal literal;
  StepKind kind;
} Step;

typedef struct {
  const Network *network;
  Sets occurrences;   /* by literal: its clauses */
  VECTOR(Step) steps; /* one for each variable, or none if too many inputs are needed */
  uint32_t input_count;
  Ticks ticks; /* that finding it took */
} Determination;

/* The result has at most so many inputs, and depends on the arguments alone. */
Determination determination_find(Pool *pool, const Network *network, uint32_t most_inputs);

#endif
