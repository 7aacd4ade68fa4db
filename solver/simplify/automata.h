/* Writes BDDs as clauses. A BDD is a deterministic automaton that reads its variables in turn. The bits of its state
 * after each one become new, defined variables, and its transitions become clauses. */
#ifndef SOLVER_SIMPLIFY_AUTOMATA_H
#define SOLVER_SIMPLIFY_AUTOMATA_H

#include "solver/simplify/clusters.h"

typedef struct {
  Pool *pool; /* of the result */
  const Network *given;
  Network result;
  VECTOR(uint8_t) roles;
  Words clause;
  size_t states;
} Automata;

/* Starts a network with the given one's variables and weights, and without clauses. */
Automata automata_create(Pool *pool, const Network *given);
/* Returns false, and leaves nothing of use, once all automata together have too many states. */
bool automata_add(Automata *automata, const Diagram *diagram);
/* Adds these clauses of the given network as they are, and returns the whole. */
Network automata_finish(Automata *automata, Set clauses);

#endif
