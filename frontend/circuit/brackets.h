/* Refuses expressions that have two readings, such as `a & 1 == 0`. Each error gives a spelling for both. */
#ifndef FRONTEND_CIRCUIT_BRACKETS_H
#define FRONTEND_CIRCUIT_BRACKETS_H

#include "frontend/circuit/value.h"

/* Checks what the syntax alone decides, and sets Syntax.follows_caret. */
void brackets_check_program(const Circuit *circuit, Program *program);
/* Checks a binary operator whose left operand is `!negated`, without brackets around it. */
void brackets_check_negation(const Circuit *circuit, const Syntax *node, Value negated, Value right);
/* Checks the value of a node that has Syntax.follows_caret. */
void brackets_check_caret(const Circuit *circuit, const Syntax *node, Value value);

#endif
