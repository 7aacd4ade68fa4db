/* The built-in statements `weight` and `show`. */
#ifndef FRONTEND_CIRCUIT_WEIGHT_H
#define FRONTEND_CIRCUIT_WEIGHT_H

#include "frontend/circuit/value.h"

/* Sets Syntax.is_weight, before the program runs. */
void weight_mark_expressions(const Circuit *circuit, Program *program);
Value weight_call(Circuit *circuit, const Syntax *call, Values arguments);
Value weight_show(Circuit *circuit, const Syntax *call, Values arguments);
/* Hands the weights to the logic form, once the program has run. */
void weight_finish(Circuit *circuit);

#endif
