/* Each kind of node has a pattern, which is filled in with the spellings of its parts. */
#include "frontend/circuit/spelling.h"

#include <string.h>

/* Past either of these, the rest of an expression is spelled "...". */
enum { MOST_LEVELS = 12, MOST_BYTES = 160 };

typedef struct {
  const Circuit *circuit;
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
                                                          [SYNTAX_POWER] = "**",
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
static const char *pattern_of(const Syntax *node) {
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
  case SYNTAX_PORT: return "0.N";
  case SYNTAX_CHOICE: return "0 ? 1 : 2";
  default: return syntax_is_binary(node->kind) ? "0 O 1" : "O0";
  }
}

static void put(Speller *speller, const char *text) {
  for (; *text && speller->size < MOST_BYTES; text++) speller->text[speller->size++] = *text;
  if (*text) memcpy(speller->text + MOST_BYTES, "...", sizeof "...");
}

static void put_node(Speller *speller, const Syntax *node);

static void put_list(Speller *speller, const Syntax *first) {
  EACH_NODE (item, speller->circuit, first) {
    put_node(speller, item);
    if (item->next) put(speller, ", ");
  }
}

static void put_node(Speller *speller, const Syntax *node) {
  const Circuit *const circuit = speller->circuit;
  if (speller->level == MOST_LEVELS || speller->size == MOST_BYTES) {
    put(speller, "...");
    return;
  }
  speller->level++;
  if (node->is_bracketed) put(speller, "(");
  for (const char *letter = pattern_of(node); *letter; letter++) {
    const Syntax *const part = *letter >= '0' && *letter <= '2' ? circuit_part(circuit, node, *letter - '0') : NULL;
    if (part)
      put_node(speller, part);
    else if (*letter == 'L')
      put_list(speller, circuit_part(circuit, node, 0));
    else if (*letter == 'N')
      put(speller, circuit_text(circuit, node));
    else
      put(speller, *letter == 'O' ? spelling_of_operator(node->kind) : (const char[]){*letter, '\0'});
  }
  if (node->is_bracketed) put(speller, ")");
  speller->level--;
}

const char *spelling_of_part(const Circuit *circuit, const Syntax *node, int part) {
  Speller speller = {.circuit = circuit};
  put_node(&speller, circuit_part(circuit, node, part));
  return text_copy(circuit->builder.pool, text_from(speller.text));
}
