/* The wires and gates of the diagonal construction (diagonal.h), and the two orders in which the wires lie. */
#ifndef COMPILER_DIAGONAL_PLAN_H
#define COMPILER_DIAGONAL_PLAN_H

#include "frontend/logic.h"

enum { NO_LITERAL = UINT32_MAX };

/* A Toffoli whose controls are the wire that lists it and the resident wire of a literal. */
typedef struct {
  uint32_t literal, target;
} DiagonalGate;

typedef struct {
  char input, output;
  bool is_resident; /* it stays in one row, while all wires that are not resident stream down past it */
  /* On the input boundary, it lies right above two wires whose product turns it into its literal. */
  bool awaits_copy;
  uint32_t literal;             /* that it holds once the copies are made, or NO_LITERAL */
  uint32_t gates_awaited;       /* that have it as their target */
  uint32_t next_gate, end_gate; /* the gates that it controls, in the order in which it meets their residents */
  uint32_t position;            /* when the stream starts */
} DiagonalWire;

/* When the stream starts, each resident is the first wire of a row, and a row without one lies between the residents
 * of any two variables. In the stream, each control lies right below the target of its next gate. */
typedef struct {
  VECTOR(DiagonalWire) wires; /* a multiple of 3 */
  VECTOR(DiagonalGate) gates;
  Words on_input; /* the wires, by position on the input boundary */
} DiagonalPlan;

/* Every node of the logic must be an input. Sets `inputs`, by node, to its position on the input boundary. */
DiagonalPlan diagonal_plan(Pool *pool, const Logic *logic, uint32_t *inputs);

#endif
