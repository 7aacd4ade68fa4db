/* The built-in functions. */
#ifndef FRONTEND_CIRCUIT_BUILTIN_H
#define FRONTEND_CIRCUIT_BUILTIN_H

#include "frontend/circuit/value.h"

typedef struct {
  const char *name;
  size_t arguments;
  bool takes_more, takes_lists, is_statement;
  Value (*apply)(Circuit *circuit, const Syntax *call, Values arguments);
} Builtin;

/* The built-in function that a call names. Fails if there is none. */
const Builtin *builtin_find(const Circuit *circuit, const Syntax *call);

#endif
