/* The API's literals, which stand for wires of the handle's layout. */
#ifndef SOLVER_API_LOOKUP_H
#define SOLVER_API_LOOKUP_H

#include "common/handle.h"
#include "common/resolver.h"

typedef struct Lookup Lookup;

/* Fails unless the literal is that of a variable, or one that icd_find_literals can give. */
Pin lookup_pin(icd *handle, int32_t literal);

#endif
