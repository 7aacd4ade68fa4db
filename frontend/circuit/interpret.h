/* Runs a program's statements. */
#ifndef FRONTEND_CIRCUIT_INTERPRET_H
#define FRONTEND_CIRCUIT_INTERPRET_H

#include "frontend/circuit/circuit.h"

void interpret_statements(Circuit *circuit, const Syntax *first);

#endif
