/* Operators on numbers and words. */
#ifndef FRONTEND_CIRCUIT_OPERATOR_H
#define FRONTEND_CIRCUIT_OPERATOR_H

#include "frontend/circuit/value.h"

/* `!`, `~` or `-`, as the node says. */
Value operator_apply_unary(Circuit *circuit, const Syntax *node, Value operand);
/* Any binary operator but && and ||. `node` is the place for errors. The operands may have padding, and so may a sum
 * or a difference. */
Value operator_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right);
/* Like value_choose, but it keeps a linear form, and may take and give padding. */
Value operator_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise);

#endif
