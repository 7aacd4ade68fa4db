/* Declares parameters, inputs, outputs and variables, from the values of their parts. */
#ifndef FRONTEND_CIRCUIT_DECLARATION_H
#define FRONTEND_CIRCUIT_DECLARATION_H

#include "frontend/circuit/scope.h"

/* The value that -D gives to a parameter. Returns false if the program's own value applies. */
bool declaration_find_define(Circuit *circuit, const Syntax *node, Value *value);
void declaration_param(Circuit *circuit, const Syntax *node, Value value);
/* `sizes` are the values between the square brackets. */
void declaration_input(Circuit *circuit, const Syntax *node, Values sizes);
void declaration_let(Circuit *circuit, const Syntax *node, Values sizes, Value value);
void declaration_output(Circuit *circuit, const Syntax *node, Variable *variable);

#endif
