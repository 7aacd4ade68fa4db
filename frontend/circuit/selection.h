/* Indices and slices, to read and to assign. They select bits of a word or a number, and items of an array. */
#ifndef FRONTEND_CIRCUIT_SELECTION_H
#define FRONTEND_CIRCUIT_SELECTION_H

#include "frontend/circuit/value.h"

/* An index or a slice, with the values between its square brackets. An index has no second. */
typedef struct {
  const Syntax *node;
  Value first, second;
} Selector;

Value selection_read(Circuit *circuit, Value whole, Selector selector);

/* On the inputs for which `when` holds, an assignment goes to the variable's bits from `start` on. */
typedef struct {
  Bit when;
  uint32_t start;
} Destination;

/* The left side of an assignment. */
typedef struct {
  const Syntax *name;
  Value place;                      /* has the shape, width and sign of what is assigned */
  VECTOR(Destination) destinations; /* one, unless a word is an index */
} Target;

/* The whole of a variable. */
Target selection_target(Circuit *circuit, const Syntax *name);
/* Applies an index or a slice to a target. */
void selection_narrow(Circuit *circuit, Target *target, Selector selector);
void selection_write(Circuit *circuit, const Syntax *node, Target target, Value value);

#endif
