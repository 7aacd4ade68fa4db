/* Lowering: from the logic form to Toffolis on wires, with one filling of the free inputs for each model. */
#ifndef COMPILER_LOWER_H
#define COMPILER_LOWER_H

#include "compiler/place.h"
#include "frontend/logic.h"

typedef struct {
  uint32_t *inputs; /* the wire that each input node starts on */
  Words outputs;    /* the wire that each bit of each output signal ends on, in order */
  Words sum_wires;  /* those of each sum's terms and then of its targets, in order */
} Lowered;

/* Sharing a wire makes the cylinder narrower, but longer, since the gates on it must wait for each other. */
typedef struct {
  uint32_t uses_of_one; /* the gates that a wire with a constant 1 serves */
  bool undoes_gates;    /* to use their ancillas again */
} Thrift;

Lowered lower_logic(const Logic *logic, Thrift thrift, Placement *placement);

#endif
