/* The function that a layout computes, as a graph of two-input AND and XOR gates in which constants are folded and
 * equal gates are one node. */
#ifndef SOLVER_NETWORK_GATES_H
#define SOLVER_NETWORK_GATES_H

#include "common/layout.h"
#include "solver/network/network.h"

/* Here a Literal refers to a node. Node 0 is the constant, and the free input wires follow in order. */
enum { GATE_FALSE, GATE_TRUE };

/* An AND has a < b and an XOR has a > b, with neither negated. The constant and the inputs have a = b = 0. */
typedef struct {
  Literal a, b;
} Gate;

typedef struct {
  VECTOR(Gate) nodes; /* each after those that it reads */
  Literal *outputs;   /* for each output wire */
  uint64_t toffolis;
} Gates;

static inline bool gate_is_and(Gate gate) { return gate.a < gate.b; }

/* Adds gates after the constant and the inputs, which are the nodes below `first_gate`. */
typedef struct {
  Pool *pool;
  Gates gates;
  uint32_t *slots; /* an open hash table of node numbers, at most half full */
  size_t slot_count, first_gate;
} GateBuilder;

Literal gate_and(GateBuilder *builder, Literal x, Literal y);
Literal gate_xor(GateBuilder *builder, Literal x, Literal y);

Gates gates_of(Pool *pool, const Layout *layout);

#endif
