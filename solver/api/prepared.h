/* What the solver's half of the API keeps for a compiled problem. It ends with the handle's layout. */
#ifndef SOLVER_API_PREPARED_H
#define SOLVER_API_PREPARED_H

#include "common/resolver.h"
#include "solver/api/names.h"
#include "solver/query/recorder.h"

typedef struct Lookup Lookup;

struct Prepared {
  Pool *pool;
  Names names;
  Recorder *recorder;
  Lookup *lookup; /* null until a name is looked up */
  /* Null until a weight is changed. The handle's layout is then this copy, which has weights of its own. */
  Layout *reweighed;
  mpq_ptr *own_weights; /* by wire: null, or two numbers that `reweighed` has for this wire alone */
  uint32_t *places;     /* by wire: its place among the weights, or NONE */
};

/* Fails unless the problem is compiled. */
Prepared *handle_prepared(icd *handle);

/* Fails unless the literal is that of a variable, or one that icd_find_literals can give. */
Pin lookup_pin(icd *handle, int32_t literal);

#endif
