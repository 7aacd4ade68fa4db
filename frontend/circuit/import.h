/* Netlists that a program imports, and calls like functions. */
#ifndef FRONTEND_CIRCUIT_IMPORT_H
#define FRONTEND_CIRCUIT_IMPORT_H

#include "frontend/circuit/value.h"

/* Reads the netlist of an `import` statement. */
const Import *import_read(Circuit *circuit, const Syntax *statement);

/* Copies the netlist's gates. The result is one word of all its outputs, the first one lowest. */
Value import_call(Circuit *circuit, const Syntax *call, const Import *import, Values arguments);
/* The output of a call's result that `result.NAME` selects. */
Value import_select(Circuit *circuit, const Syntax *node, Value result);
/* The bits of all inputs together. */
uint32_t import_input_width(const Import *import);

#endif
