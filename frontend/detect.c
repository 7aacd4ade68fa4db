/* Recognises a format by the first line that is not a comment. */
#include "frontend/read.h"

#include "frontend/opening.h"

#include <ctype.h>
#include <string.h>

static Text drop(Text text, size_t count) { return (Text){text.at + count, text.size - count}; }

static Text skip_blanks(Text text) {
  while (text.size && isspace((uint8_t)*text.at)) text = drop(text, 1);
  return text;
}

static Text first_word(Text text) {
  size_t size = 0;
  while (size < text.size && (isalnum((uint8_t)text.at[size]) || text.at[size] == '_')) size++;
  return (Text){text.at, size};
}

static Text after_word(Text text) { return skip_blanks(drop(text, first_word(text).size)); }

static bool starts_with(Text text, const char *start) {
  return text.size >= strlen(start) && memcmp(text.at, start, strlen(start)) == 0;
}

/* "name = GATE(", "name = LUT" or "name = vdd", with no semicolon. */
static bool is_gate_line(Text line) {
  const char *equals = memchr(line.at, '=', line.size);
  if (!equals || memchr(line.at, ';', line.size)) return false;
  const Text gate = skip_blanks(drop(line, (size_t)(equals - line.at) + 1));
  static const char *const without_bracket[] = {"LUT", "vdd", "gnd"};
  return text_is_one_of(first_word(gate), without_bracket, LENGTH(without_bracket)) ||
         (first_word(gate).size && starts_with(after_word(gate), "("));
}

static bool opens_statement(Text word) {
  static const char *const keywords[] = {"param", "input", "output", "let", "assert", "fn", "for", "if", "import"};
  for (size_t i = 0; i < LENGTH(keywords); i++)
    if (text_is(word, keywords[i])) return true;
  return false;
}

static Text first_line(Text text) {
  const char *const end = memchr(text.at, '\n', text.size);
  return (Text){text.at, end ? (size_t)(end - text.at) : text.size};
}

/* BLIF and RevLib share .model, .inputs and .outputs, so the first other keyword decides. */
static Format dotted_format(Text head) {
  static const char *const shared[] = {"model", "inputs", "outputs"};
  static const char *const revlib[] = {"version",  "mode",      "numvars", "variables", "constants", "garbage",
                                       "inputbus", "outputbus", "state",   "module",    "define",    "begin"};
  for (; head.size; head = skip_blanks(drop(head, first_line(head).size))) {
    if (*head.at != '.') continue;
    const Text keyword = first_word(drop(head, 1));
    if (text_is_one_of(keyword, revlib, LENGTH(revlib))) return FORMAT_REVLIB;
    if (!text_is_one_of(keyword, shared, LENGTH(shared))) break;
  }
  return FORMAT_BLIF;
}

/* A comment, the objective, or a term such as "+2 x1" in a line with a relation. */
static bool opens_linear_constraints(Text text) {
  static const char *const openings[] = {"*", "min:", "min :", "max:", "soft:"};
  if (opens_with_any(text, openings, LENGTH(openings))) return true;
  Text line = first_line(text);
  if (starts_with(line, "+") || starts_with(line, "-")) line = skip_blanks(drop(line, 1));
  static const char *const terms[] = {"% x%", "%x%", "% ~", "%*x%"};
  return opens_with_any(line, terms, LENGTH(terms)) ||
         (opens_with(line, "% ") && memchr(line.at, '=', line.size) && memchr(line.at, ';', line.size));
}

Format format_detect(Text head) {
  static const char *const bif[] = {"network ", "network\"", "network{", "variable "};
  static const char *const uvl[] = {"namespace ", "features ", "features/", "include ", "imports "};
  const Text opening = opening_find(head);
  if (!starts_with(after_word(opening), "=") || !is_gate_line(first_line(opening))) {
    if (opens_with_any(opening, bif, LENGTH(bif))) return FORMAT_BIF;
    if (opens_with_any(opening, uvl, LENGTH(uvl))) return FORMAT_UVL;
    if (opens_linear_constraints(opening)) return FORMAT_OPB;
  }
  bool after_hash = false;
  for (head = skip_blanks(head); head.size; head = skip_blanks(head)) {
    if (*head.at == '.') return dotted_format(head);
    const Text line = first_line(head);
    const Text word = first_word(line), rest = after_word(line);
    head = drop(head, line.size);
    after_hash = after_hash || *line.at == '#';
    if (*line.at == '#' || *line.at == 'c' || text_is(word, "c")) continue;
    if (text_is(word, "p")) return text_is(first_word(rest), "vertex") ? FORMAT_LAYOUT : FORMAT_DIMACS;
    if (text_is(word, "aag") || text_is(word, "aig")) return FORMAT_AIGER;
    if ((text_is(word, "MARKOV") || text_is(word, "BAYES")) && !is_gate_line(line)) return FORMAT_UAI;
    if ((text_is(word, "input") || text_is(word, "output")) && starts_with(rest, "(")) return FORMAT_BENCH;
    if (opens_statement(word) || starts_with(line, "//") || starts_with(line, "/*")) return FORMAT_CIRCUIT;
    if (is_gate_line(line)) return FORMAT_BENCH;
    const bool is_program = after_hash || memchr(line.at, ';', line.size);
    return is_program && isalpha((uint8_t)*line.at) ? FORMAT_CIRCUIT : FORMAT_DIMACS;
  }
  return FORMAT_DIMACS;
}
