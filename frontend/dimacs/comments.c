/* Comments that mean something: those that name a variable, and those that were meant as directives but are none. */
#include "frontend/dimacs/dimacs.h"

#include "common/signals.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void dimacs_start_comment(Dimacs *dimacs, Place place) {
  dimacs->comment.place = place;
  dimacs->comment.size = 0;
  dimacs->comment.is_cut = dimacs->comment.has_odd_space = false;
}

void dimacs_extend_comment(Dimacs *dimacs, Text text) {
  DimacsComment *const comment = &dimacs->comment;
  if (text.size > sizeof comment->text - comment->size) comment->is_cut = true;
  if (comment->is_cut) return;
  memcpy(comment->text + comment->size, text.at, text.size);
  comment->size += text.size;
}

static Text without_colon(Text word) {
  word.size -= word.size > 1 && word.at[word.size - 1] == ':';
  return word;
}

/* Kconfig tools write a type after the name, and after "nonbool" a value too. */
static Text without_type(Scan scan) {
  static const char *const types[] = {"bool", "hidden_bool", "choice_bool", "tristate"};
  Scan rest = scan;
  const Text name = scan_word(&rest), type = scan_word(&rest);
  const bool is_typed = text_is(type, "nonbool") || (text_is_one_of(type, types, LENGTH(types)) && !scan_more(&rest));
  return is_typed && islower((uint8_t)*type.at) ? name : scan_rest(&scan);
}

/* "12 NAME", "12$ NAME" or "12 = NAME". Whether it is a name is decided when all comments have been seen. */
static void note_name(Dimacs *dimacs, Scan rest, bool is_declared) {
  Text number = without_colon(scan_word(&rest));
  number.size -= number.at[number.size - 1] == '$';
  uint64_t variable = 0;
  if (!text_to_number(number, &variable) || !variable || variable > LIMIT_VARIABLES) return;
  Scan after_equals = rest;
  const Text name = without_type(text_is(scan_word(&after_equals), "=") ? after_equals : rest);
  if (dimacs->comment.is_cut || !signal_can_name_variable(name) || memchr(name.at, '\0', name.size)) return;
  if (dimacs->names.count > LIMIT_SIGNALS) return;
  char *const copy = text_copy(dimacs->lexing.pool, name);
  signal_clean_name(copy);
  const bool may_be_prose = !is_declared && !text_equal(text_from(copy), name);
  PUSH(dimacs->lexing.pool, dimacs->names,
       (DimacsName){(uint32_t)variable, (uint32_t)dimacs->names.count, copy, may_be_prose});
}

/* Counts the words that are left if all look like numbers, and returns 0 otherwise. */
static size_t count_numbers(Scan scan, Text *last) {
  size_t count = 0;
  for (; scan_more(&scan); count++) {
    *last = scan_word(&scan);
    if (!isdigit((uint8_t)*last->at) && *last->at != '-' && *last->at != '+' && *last->at != '.') return 0;
    if (count == 0 && last->size == 1 && !isdigit((uint8_t)*last->at)) return 0;
  }
  return count;
}

/* The directive whose last word is close to this one, or null. */
static const char *nearest_directive(Text word) {
  static const char *const directives[] = {"c p show", "c p weight", "c p optshow", "c ind"};
  for (size_t i = 0; i < LENGTH(directives); i++) {
    Nearest nearest = {.wanted = word};
    nearest_offer(&nearest, text_from(strrchr(directives[i], ' ') + 1));
    if (nearest.best.at && nearest.distance <= 1 + nearest.best.size / 4) return directives[i];
  }
  return NULL;
}

/* `keyword` is the last word of the would-be directive. Of lines that start alike, the first stands for all. */
static void note_unknown(Dimacs *dimacs, Text keyword) {
  enum { MOST_WARNINGS = 10 };
  Pool *const pool = dimacs->lexing.pool;
  const DimacsComment *const comment = &dimacs->comment;
  const Text start = {comment->text, (size_t)(keyword.at + keyword.size - comment->text)};
  if (dimacs->unknown.count == MOST_WARNINGS) return;
  EACH (earlier, dimacs->unknown) {
    if (text_equal(earlier->start, start)) return;
  }
  const char *const nearest = nearest_directive(keyword);
  const char *const hint = comment->has_odd_space ? "; the line has a no-break or other special space"
                           : nearest              ? pool_print(pool, "; did you mean '%s'?", nearest)
                                                  : "";
  const DimacsUnknown unknown = {comment->place, {text_copy(pool, start), start.size}, hint, text_is(keyword, "exist")};
  PUSH(pool, dimacs->unknown, unknown);
}

/* "p WORD" and numbers, unless it is the header of the file that this one was made from. */
static void inspect_p_line(Dimacs *dimacs, Scan rest) {
  static const char *const headers[] = {"cnf",  "wcnf",  "pcnf", "wpcnf", "pwcnf", "gcnf", "dnf",
                                        "edge", "edges", "col",  "sat",   "tw",    "is"};
  const Text keyword = without_colon(scan_word(&rest));
  Text last = {0};
  if (keyword.size && isalpha((uint8_t)*keyword.at) && !text_is_one_of(keyword, headers, LENGTH(headers)) &&
      count_numbers(rest, &last))
    note_unknown(dimacs, keyword);
}

/* A word and numbers, where the word is another tool's directive, or close to one of ours and the numbers end in 0. */
static void inspect_list(Dimacs *dimacs, Text keyword, Scan rest) {
  static const char *const foreign[] = {"max",     "r",        "show",       "optshow",     "weight", "weights",
                                        "w",       "vp",       "ind",        "independent", "indep",  "proj",
                                        "project", "sampling", "projection", "projected"};
  Text last = {0};
  if (count_numbers(rest, &last) < 2) return;
  const bool may_end_in_zero = dimacs->comment.is_cut || text_is(last, "0");
  if (text_is_one_of(keyword, foreign, LENGTH(foreign)) || (may_end_in_zero && nearest_directive(keyword)))
    note_unknown(dimacs, keyword);
}

/* Text from a web page or a word processor has no-break and other wide spaces, at which the scanner does not split
 * words. Made plain, they let a directive be seen and warned of. */
static void replace_odd_spaces(DimacsComment *comment) {
  static const char *const spaces[] = {"\u00a0", "\u2002", "\u2003", "\u2009", "\u200b", "\u202f", "\u3000"};
  for (size_t at = 0; at < comment->size; at++)
    for (size_t i = 0; (uint8_t)comment->text[at] >= 0x80 && i < LENGTH(spaces); i++) {
      const size_t size = strlen(spaces[i]);
      if (size > comment->size - at || memcmp(comment->text + at, spaces[i], size) != 0) continue;
      memset(comment->text + at, ' ', size);
      comment->has_odd_space = true;
    }
}

void dimacs_end_comment(Dimacs *dimacs) {
  replace_odd_spaces(&dimacs->comment);
  Scan scan = {.line = {dimacs->comment.text, dimacs->comment.size}, .at = 1};
  const Scan whole = scan;
  const Text first = without_colon(scan_word(&scan));
  Scan after_second = scan;
  const Text second = scan_word(&after_second);
  const bool follows_blank = first.at > dimacs->comment.text + 1;
  if (!second.size) return;
  if (isdigit((uint8_t)*first.at)) {
    if (follows_blank) note_name(dimacs, whole, false);
  } else if (text_is(first, "varname")) {
    note_name(dimacs, scan, true);
  } else if (text_is(first, "p")) {
    inspect_p_line(dimacs, scan);
  } else if (text_is(first, "t")) {
    if (isalpha((uint8_t)*second.at) && !scan_more(&after_second)) note_unknown(dimacs, second);
  } else if ((text_is(first, "must") && text_is(second, "multiply")) ||
             (text_is(first, "multiply") && text_is(second, "by"))) {
    note_unknown(dimacs, second);
  } else {
    inspect_list(dimacs, first, scan);
  }
}

void dimacs_warn_of_unknown(const Dimacs *dimacs) {
  EACH (unknown, dimacs->unknown) {
    /* Arjun lists under 'c p exist' the variables that 'c p optshow' leaves out, which says nothing new. */
    if (unknown->is_exist && dimacs->optional.place.line) continue;
    options_warn(dimacs->options, unknown->place, "%s is no directive that is read here, so it is skipped and %s%s",
                 text_quote(unknown->start).text, dimacs_count_given(dimacs), unknown->hint);
  }
}

/* By variable. Among the names of one variable, those that may be prose come last. */
static int compare_names(const void *left, const void *right) {
  const DimacsName *const a = left, *const b = right;
  if (a->variable != b->variable) return a->variable < b->variable ? -1 : 1;
  if (a->may_be_prose != b->may_be_prose) return a->may_be_prose ? 1 : -1;
  return (a->position > b->position) - (a->position < b->position);
}

/* "c 2 clauses follow" has the form of a name with a blank. Such names are believed only in a list that names the
 * variables 1, 2, ... without a gap. Returns the last variable of that list. */
static uint32_t end_of_list(const Dimacs *dimacs) {
  uint32_t last = 0;
  EACH (name, dimacs->names) last += name->variable == last + 1;
  return last > 1 || last == dimacs->header.variables ? last : 0;
}

void dimacs_apply_names(Dimacs *dimacs) {
  if (!dimacs->names.count || dimacs->names.count > LIMIT_SIGNALS) return;
  Pool *const pool = dimacs->lexing.pool;
  qsort(dimacs->names.at, dimacs->names.count, sizeof *dimacs->names.at, compare_names);
  const uint32_t listed = end_of_list(dimacs);
  Names seen = {0};
  Words owners = {0}; /* by name: the last variable that was given it */
  EACH (name, dimacs->names) {
    if (name->variable > dimacs->header.variables || (name->may_be_prose && name->variable > listed)) continue;
    const uint32_t number = names_add(pool, &seen, text_from(name->text));
    if (number == owners.count) PUSH(pool, owners, 0);
    if (owners.at[number] == name->variable) continue;
    owners.at[number] = name->variable;
    logic_add_signal(dimacs->logic, name->text, false, &(Bit){2 * name->variable}, 1);
  }
}
