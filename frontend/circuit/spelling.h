/* Turns an expression back into text, for a message that says what to write. */
#ifndef FRONTEND_CIRCUIT_SPELLING_H
#define FRONTEND_CIRCUIT_SPELLING_H

#include "frontend/circuit/circuit.h"

/* One part of a node, with the brackets that it has in the program. A long one ends in "...". */
const char *spelling_of_part(const Circuit *circuit, const Syntax *node, int part);
const char *spelling_of_operator(SyntaxKind kind);

#endif
