/* The grammar groups operators as C does. Where people often mean the other grouping, the program must say which. */
#include "frontend/circuit/brackets.h"

#include "frontend/circuit/spelling.h"

#include <string.h>

static const char POWER_HINT[] = "'^' is the exclusive or; for a power, write '**'";

static bool is_bare(const Syntax *node, SyntaxKind kind) { return node->kind == kind && !node->is_bracketed; }
static bool is_bare_binary(const Syntax *node) { return syntax_is_binary(node->kind) && !node->is_bracketed; }

static const Syntax *first_operand(const Circuit *circuit, const Syntax *node) {
  while (is_bare_binary(node)) node = circuit_part(circuit, node, 0);
  return node;
}

/* The operand that an expression's text ends with. */
static const Syntax *last_operand(const Circuit *circuit, const Syntax *node) {
  while (is_bare_binary(node) || is_bare(node, SYNTAX_NEGATE)) node = circuit_part(circuit, node, is_bare_binary(node));
  return node;
}

/* Whether this is the operator in `2 ^ ...` or `10 ^ ...`. */
static bool looks_like_power(const Circuit *circuit, const Syntax *node) {
  if (node->kind != SYNTAX_XOR) return false;
  const Syntax *const base = last_operand(circuit, circuit_part(circuit, node, 0));
  return is_bare(base, SYNTAX_NUMBER) &&
         (strcmp(circuit_text(circuit, base), "2") == 0 || strcmp(circuit_text(circuit, base), "10") == 0);
}

static _Noreturn void refuse(const Circuit *circuit, const Syntax *node, const char *one, const char *other) {
  const bool hints = looks_like_power(circuit, node);
  CIRCUIT_FAIL(circuit, node, "this has two readings; add brackets, and write '%s' or '%s'%s%s", one, other,
               hints ? ". " : "", hints ? POWER_HINT : "");
}

/* For a binary operator, of which the operand on this side is a binary operator too. */
static _Noreturn void refuse_grouping(const Circuit *circuit, const Syntax *node, int side) {
  Pool *const pool = circuit->builder.pool;
  const Syntax *const inner = circuit_part(circuit, node, side);
  const char *const a = spelling_of_part(circuit, side ? node : inner, 0);
  const char *const b = spelling_of_part(circuit, inner, !side);
  const char *const c = spelling_of_part(circuit, side ? inner : node, 1);
  const char *const first = spelling_of_operator((side ? node : inner)->kind);
  const char *const second = spelling_of_operator((side ? inner : node)->kind);
  const char *const groupings[] = {pool_print(pool, "(%s %s %s) %s %s", a, first, b, second, c),
                                   pool_print(pool, "%s %s (%s %s %s)", a, first, b, second, c)};
  refuse(circuit, node, groupings[!side], groupings[side]);
}

/* `1/3i` is a third of i in DIMACS, but would divide by 3i here. */
static void check_imaginary_divisor(const Circuit *circuit, const Syntax *node) {
  const Syntax *const above = last_operand(circuit, circuit_part(circuit, node, 0));
  const Syntax *const below = circuit_part(circuit, node, 1);
  if (!is_bare(above, SYNTAX_NUMBER) && !is_bare(above, SYNTAX_FRACTION)) return;
  if (!is_bare(below, SYNTAX_FRACTION)) return;
  const char *const a = circuit_text(circuit, above), *const b = circuit_text(circuit, below);
  if (strchr(a, 'i') || !strchr(b, 'i')) return;
  refuse(circuit, node, pool_print(circuit->pool, "%.80s / %.*s * 1i", a, (int)MIN(strlen(b) - 1, (size_t)80), b),
         pool_print(circuit->pool, "%.80s / (%.80s)", a, b));
}

static bool is_sum(SyntaxKind kind) {
  return kind == SYNTAX_ADD || kind == SYNTAX_SUBTRACT || kind == SYNTAX_WRAPPING_ADD ||
         kind == SYNTAX_WRAPPING_SUBTRACT;
}

void brackets_check_program(const Circuit *circuit, Program *program) {
  bool *const is_condition = NEW(circuit->pool, bool, program->nodes.count);
  for (size_t i = 1; i < program->nodes.count; i++) {
    const Syntax *const node = program->nodes.at + i;
    const SyntaxKind kind = node->kind;
    is_condition[i] = syntax_is_comparison(kind) || kind == SYNTAX_NOT || kind == SYNTAX_BOTH ||
                      kind == SYNTAX_EITHER ||
                      (syntax_is_bitwise(kind) && is_condition[node->parts[0]] && is_condition[node->parts[1]]);
    if (!syntax_is_binary(kind) || node->is_update) continue;
    /* `a == 1 & b == 2` joins two conditions, and has no other reading. */
    for (int side = 0; side < 2 && syntax_is_bitwise(kind) && !is_condition[i]; side++) {
      const Syntax *const operand = circuit_part(circuit, node, side);
      if (syntax_is_comparison(operand->kind) && !operand->is_bracketed) refuse_grouping(circuit, node, side);
    }
    const Syntax *const right = circuit_part(circuit, node, 1);
    if ((kind == SYNTAX_LEFT || kind == SYNTAX_RIGHT) && is_sum(right->kind) && !right->is_bracketed)
      refuse_grouping(circuit, node, 1);
    if (kind == SYNTAX_DIVIDE) check_imaginary_divisor(circuit, node);
    if (looks_like_power(circuit, node))
      program->nodes.at[circuit_index(circuit, first_operand(circuit, right))].follows_caret = true;
  }
  pool_free(is_condition);
}

/* Whether a value can only be 0 or 1. */
static bool is_bit(Value value) {
  if (value_has_sign(value) || value.denominator) return false;
  return value_is_number(value) ? mpz_cmp_ui(value.number, 1) <= 0 : value.word.width == 1;
}

/* `!a & b` is the usual way to join two conditions, and `!a == !b` to compare them. On two bits, both readings of
 * `!a == b` agree. */
static bool has_one_reading(const Circuit *circuit, const Syntax *node, Value negated, Value right) {
  const Syntax *const right_node = circuit_part(circuit, node, 1);
  if (node->kind == SYNTAX_AND) return is_bit(right) && right_node->kind != SYNTAX_NUMBER;
  if (!syntax_is_comparison(node->kind) || right_node->kind == SYNTAX_NOT) return true;
  return (node->kind == SYNTAX_EQUAL || node->kind == SYNTAX_UNEQUAL) && is_bit(negated) && is_bit(right);
}

void brackets_check_negation(const Circuit *circuit, const Syntax *node, Value negated, Value right) {
  if (has_one_reading(circuit, node, negated, right)) return;
  const char *const a = spelling_of_part(circuit, circuit_part(circuit, node, 0), 0);
  const char *const symbol = spelling_of_operator(node->kind), *const b = spelling_of_part(circuit, node, 1);
  refuse(circuit, node, pool_print(circuit->pool, "!(%s %s %s)", a, symbol, b),
         pool_print(circuit->pool, "(!%s) %s %s", a, symbol, b));
}

void brackets_check_caret(const Circuit *circuit, const Syntax *node, Value value) {
  if (value_is_number(value))
    CIRCUIT_FAIL(circuit, node, "%s. For the exclusive or, write the 2 as 0x2, or the 10 as 0xa", POWER_HINT);
}
