/* Turns truth tables and covers into AND and XOR gates. */
#include "frontend/netlist/function.h"

#include <ctype.h>

/* A cover of so few operands is built from its truth table, which finds the XOR gates that its rows spell out. */
enum { MOST_OPERANDS_BY_ROWS = 3 };

static bool table_value(const Function *table, size_t row) {
  if (row / 4 >= table->text.size) return false;
  const int digit = tolower((uint8_t)table->text.at[table->text.size - 1 - row / 4]);
  return (isdigit(digit) ? digit - '0' : digit - 'a' + 10) >> row % 4 & 1;
}

static bool cover_value(const Function *cover, size_t row) {
  for (size_t cube = 0; cube < cover->cubes; cube++) {
    uint32_t i = 0;
    while (i < cover->arity && cover->text.at[cube * cover->arity + i] != "10"[row >> i & 1]) i++;
    if (i == cover->arity) return true;
  }
  return false;
}

bool function_table_fits(const Function *table) {
  for (size_t row = (size_t)1 << table->arity; row < 4 * table->text.size; row++)
    if (table_value(table, row)) return false;
  return true;
}

/* Shannon expansion of the 2^count rows from `first` on, by the last of `count` operands. */
static Bit expand(Logic *logic, const Function *function, const Bit *operands, uint32_t count, size_t first) {
  const bool is_table = function->kind == FUNCTION_TABLE;
  if (is_table && first / 4 >= function->text.size) return BIT_FALSE;
  if (!count) return (is_table ? table_value : cover_value)(function, first);
  count--;
  const Bit otherwise = expand(logic, function, operands, count, first);
  const Bit then = expand(logic, function, operands, count, first + ((size_t)1 << count));
  return logic_choose(logic, operands[count], then, otherwise);
}

static Bit sum_of_products(Logic *logic, const Function *cover, const Bit *operands) {
  Bit sum = BIT_FALSE;
  const char *entry = cover->text.at;
  for (size_t cube = 0; cube < cover->cubes; cube++) {
    Bit product = BIT_TRUE;
    for (uint32_t i = 0; i < cover->arity; i++, entry++)
      if (*entry != '-') product = logic_and(logic, product, operands[i] ^ (*entry == '0'));
    sum = logic_or(logic, sum, product);
  }
  return sum;
}

Bit function_build(Logic *logic, const Function *function, const Bit *operands) {
  if (function->kind == FUNCTION_MUX) return logic_choose(logic, operands[0], operands[1], operands[2]);
  if (function->kind == FUNCTION_COVER && function->arity > MOST_OPERANDS_BY_ROWS)
    return sum_of_products(logic, function, operands);
  return expand(logic, function, operands, function->arity, 0);
}
