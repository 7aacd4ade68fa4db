/* Turns an expression back into text, for a warning that says what to write. */
#include "frontend/circuit/circuit.h"

#include <string.h>

/* Past either of these, the rest of an expression is spelled "...". */
enum { MOST_LEVELS = 12, MOST_BYTES = 160 };

typedef struct {
  const Circuit *circuit;
  const bool *negated;
  char text[MOST_BYTES + sizeof "..."];
  size_t size;
  uint32_t level;
} Speller;

const char *spelling_of_operator(SyntaxKind kind) {
  static const char *const symbols[SYNTAX_UNEQUAL + 1] = {[SYNTAX_NOT] = "!",
                                                          [SYNTAX_INVERT] = "~",
                                                          [SYNTAX_NEGATE] = "-",
                                                          [SYNTAX_BOTH] = "&&",
                                                          [SYNTAX_EITHER] = "||",
                                                          [SYNTAX_AND] = "&",
                                                          [SYNTAX_OR] = "|",
                                                          [SYNTAX_XOR] = "^",
                                                          [SYNTAX_ADD] = "+",
                                                          [SYNTAX_SUBTRACT] = "-",
                                                          [SYNTAX_MULTIPLY] = "*",
                                                          [SYNTAX_DIVIDE] = "/",
                                                          [SYNTAX_REMAINDER] = "%",
                                                          [SYNTAX_WRAPPING_ADD] = "+%",
                                                          [SYNTAX_WRAPPING_SUBTRACT] = "-%",
                                                          [SYNTAX_WRAPPING_MULTIPLY] = "*%",
                                                          [SYNTAX_LEFT] = "<<",
                                                          [SYNTAX_RIGHT] = ">>",
                                                          [SYNTAX_LESS] = "<",
                                                          [SYNTAX_GREATER] = ">",
                                                          [SYNTAX_AT_MOST] = "<=",
                                                          [SYNTAX_AT_LEAST] = ">=",
                                                          [SYNTAX_EQUAL] = "==",
                                                          [SYNTAX_UNEQUAL] = "!="};
  return symbols[kind];
}

/* In a pattern, a digit stands for that part, L for the list in part 0, N for the name and O for the operator. */
static const char *pattern_of(const Speller *speller, const Syntax *node) {
  switch (node->kind) {
  case SYNTAX_NUMBER:
  case SYNTAX_FRACTION:
  case SYNTAX_NAME: return "N";
  case SYNTAX_CALL: return "N(L)";
  case SYNTAX_JOIN: return "{L}";
  case SYNTAX_ARRAY: return "[L]";
  case SYNTAX_COMPREHENSION: return "[2 for N in 0..1]";
  case SYNTAX_INDEX: return "0[1]";
  case SYNTAX_SLICE: return "0[1:2]";
  case SYNTAX_FIELD: return "0[1 +: 2]";
  case SYNTAX_CHOICE: return "0 ? 1 : 2";
  default: break;
  }
  if (!syntax_is_binary(node->kind)) return "O0";
  if (!speller->negated || !speller->negated[circuit_index(speller->circuit, node)]) return "0 O 1";
  const Syntax *const right = circuit_part(speller->circuit, node, 1);
  return (syntax_is_binary(right->kind) || right->kind == SYNTAX_CHOICE) && !right->is_bracketed ? "0 + -(1)"
                                                                                                 : "0 + -1";
}

static void put(Speller *speller, const char *text) {
  for (; *text && speller->size < MOST_BYTES; text++) speller->text[speller->size++] = *text;
  if (*text) memcpy(speller->text + MOST_BYTES, "...", sizeof "...");
}

static void put_node(Speller *speller, const Syntax *node, bool is_bracketed);

static void put_list(Speller *speller, const Syntax *first) {
  EACH_NODE (item, speller->circuit, first) {
    put_node(speller, item, item->is_bracketed);
    if (item->next) put(speller, ", ");
  }
}

static void put_node(Speller *speller, const Syntax *node, bool is_bracketed) {
  const Circuit *const circuit = speller->circuit;
  if (speller->level == MOST_LEVELS || speller->size == MOST_BYTES) {
    put(speller, "...");
    return;
  }
  speller->level++;
  if (is_bracketed) put(speller, "(");
  for (const char *letter = pattern_of(speller, node); *letter; letter++) {
    const Syntax *const part = *letter >= '0' && *letter <= '2' ? circuit_part(circuit, node, *letter - '0') : NULL;
    if (part)
      put_node(speller, part, part->is_bracketed);
    else if (*letter == 'L')
      put_list(speller, circuit_part(circuit, node, 0));
    else if (*letter == 'N')
      put(speller, names_text(&circuit->program->names, node->name).at);
    else
      put(speller, *letter == 'O' ? spelling_of_operator(node->kind) : (const char[]){*letter, '\0'});
  }
  if (is_bracketed) put(speller, ")");
  speller->level--;
}

static const char *spell(const Circuit *circuit, const Syntax *node, const bool *negated, bool is_bracketed) {
  Speller speller = {.circuit = circuit, .negated = negated};
  put_node(&speller, node, is_bracketed);
  return text_copy(circuit->builder.pool, text_from(speller.text));
}

const char *spelling_of(const Circuit *circuit, const Syntax *node, const bool *negated) {
  return spell(circuit, node, negated, false);
}

const char *spelling_of_part(const Circuit *circuit, const Syntax *node, int part) {
  const Syntax *const operand = circuit_part(circuit, node, part);
  return spell(circuit, operand, NULL, operand->is_bracketed);
}
