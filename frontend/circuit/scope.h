/* Variables, and the blocks and calls in which they are visible. */
#ifndef FRONTEND_CIRCUIT_SCOPE_H
#define FRONTEND_CIRCUIT_SCOPE_H

#include "frontend/circuit/value.h"

typedef struct {
  uint32_t frame, scope;
} Scope;

/* A call's scope hides all but the global variables. */
Scope scope_open(Circuit *circuit, bool is_call);
void scope_close(Circuit *circuit, Scope outer);
/* The pointers are valid until the next declaration. */
Variable *scope_declare(Circuit *circuit, const Syntax *node, Value value);
Variable *scope_find(const Circuit *circuit, const Syntax *node);
Variable *scope_find_assignable(const Circuit *circuit, const Syntax *name);
/* The inputs on which an assignment here changes a variable. Elsewhere its old value stays. */
Bit scope_guard(const Circuit *circuit, const Variable *variable);

#endif
