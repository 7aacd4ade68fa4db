/* Warnings, and those among them about operators that bind as in C where that was probably not meant. Each gives both
 * readings in brackets, and either of those spellings ends the warning. */
#include "frontend/circuit/circuit.h"

enum { MOST_WARNINGS = 20 };

bool warning_is_due(const Circuit *circuit, const Syntax *node) {
  return circuit->warnings <= MOST_WARNINGS && !circuit->has_warned[circuit_index(circuit, node)];
}

void warning_give(Circuit *circuit, const Syntax *node, const char *cause) {
  if (!warning_is_due(circuit, node)) return;
  circuit->has_warned[circuit_index(circuit, node)] = true;
  options_warn(circuit->options, circuit_place(circuit, node), "%s",
               circuit->warnings++ < MOST_WARNINGS ? cause : "this and any further warnings are left out");
}

static void warn_of_readings(Circuit *circuit, const Syntax *node, const char *taken, const char *meant) {
  warning_give(circuit, node,
               pool_print(circuit->builder.pool, "this is read as '%s'; write '%s' if that was meant", taken, meant));
}

/* For a binary operator, of which the operand on this side is a binary operator too. */
static void warn_of_grouping(Circuit *circuit, const Syntax *node, int side) {
  if (!warning_is_due(circuit, node)) return;
  Pool *const pool = circuit->builder.pool;
  const Syntax *const inner = circuit_part(circuit, node, side);
  const char *const a = spelling_of_part(circuit, side ? node : inner, 0);
  const char *const b = spelling_of_part(circuit, inner, !side);
  const char *const c = spelling_of_part(circuit, side ? inner : node, 1);
  const char *const first = spelling_of_operator((side ? node : inner)->kind);
  const char *const second = spelling_of_operator((side ? inner : node)->kind);
  const char *const groupings[] = {pool_print(pool, "(%s %s %s) %s %s", a, first, b, second, c),
                                   pool_print(pool, "%s %s (%s %s %s)", a, first, b, second, c)};
  warn_of_readings(circuit, node, groupings[side], groupings[!side]);
}

/* `a == 1 & b == 2` joins two conditions, and means what it seems to. */
void warning_check_comparisons(Circuit *circuit) {
  const Program *const program = circuit->program;
  bool *const is_condition = NEW(circuit->pool, bool, program->nodes.count);
  for (size_t i = 1; i < program->nodes.count; i++) {
    const Syntax *const node = program->nodes.at + i;
    is_condition[i] = syntax_is_comparison(node->kind) || node->kind == SYNTAX_NOT || node->kind == SYNTAX_BOTH ||
                      node->kind == SYNTAX_EITHER;
    if (!syntax_is_bitwise(node->kind)) continue;
    is_condition[i] = is_condition[node->parts[0]] && is_condition[node->parts[1]];
    for (int side = 0; side < 2 && !is_condition[i] && !node->is_update; side++) {
      const Syntax *const operand = program->nodes.at + node->parts[side];
      if (syntax_is_comparison(operand->kind) && !operand->is_bracketed) warn_of_grouping(circuit, node, side);
    }
  }
  pool_free(is_condition);
}

static bool is_bare(const Syntax *node, SyntaxKind kind) { return node->kind == kind && !node->is_bracketed; }

void warning_check_operand(Circuit *circuit, const Syntax *node, Value right) {
  const Syntax *const left_node = circuit_part(circuit, node, 0), *const right_node = circuit_part(circuit, node, 1);
  if (node->kind == SYNTAX_LEFT && is_bare(right_node, SYNTAX_ADD) && !value_is_number(right) &&
      circuit_part(circuit, right_node, 0)->kind == SYNTAX_NUMBER)
    warn_of_grouping(circuit, node, 1);
  if (!is_bare(left_node, SYNTAX_NOT) || !warning_is_due(circuit, node)) return;
  /* !a is one bit, so it makes little sense to mask it, or to compare it with more. */
  const bool is_wide = value_is_number(right) ? mpz_cmp_ui(right.number, 1) > 0 : right.word.width > 1;
  if (node->kind == SYNTAX_AND ? is_wide || right_node->kind == SYNTAX_NUMBER
                               : is_wide && syntax_is_comparison(node->kind)) {
    Pool *const pool = circuit->builder.pool;
    const char *const a = spelling_of_part(circuit, left_node, 0), *const b = spelling_of_part(circuit, node, 1);
    const char *const symbol = spelling_of_operator(node->kind);
    warn_of_readings(circuit, node, pool_print(pool, "(!%s) %s %s", a, symbol, b),
                     pool_print(pool, "!(%s %s %s)", a, symbol, b));
  }
}
