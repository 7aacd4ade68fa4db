/* Gates that a file defines by their values: truth tables and covers. */
#ifndef FRONTEND_NETLIST_FUNCTION_H
#define FRONTEND_NETLIST_FUNCTION_H

#include "common/input.h"
#include "frontend/logic.h"

typedef enum {
  /* `text` has hexadecimal digits. Bit k of that number is the value where operand i is bit i of k. */
  FUNCTION_TABLE,
  /* `text` has `cubes` rows of '0', '1' or '-' for each operand. The value is 1 where any row matches. */
  FUNCTION_COVER,
  /* The second operand if the first is 1, and otherwise the third. */
  FUNCTION_MUX
} FunctionKind;

typedef struct {
  FunctionKind kind;
  uint32_t arity;
  size_t cubes;
  Text text;
} Function;

/* Whether a table has no 1 beyond the rows that its operands can choose. */
bool function_table_fits(const Function *table);

Bit function_build(Logic *logic, const Function *function, const Bit *operands);

#endif
