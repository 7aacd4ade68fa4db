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
  if (dimacs->comment.is_cut || signal_looks_like_literal(name) || memchr(name.at, '\0', name.size)) return;
  if (dimacs->names.count > LIMIT_SIGNALS) return;
  char *const copy = text_copy(dimacs->lexing.pool, name);
  signal_clean_name(copy);
  const bool may_be_prose = !is_declared && !text_equal(text_from(copy), name);
  PUSH(dimacs->lexing.pool, dimacs->names,
       (DimacsName){(uint32_t)variable, (uint32_t)dimacs->names.count, copy, may_be_prose});
}

/* A number, also a complex one, or several with commas and brackets as a program prints a list. */
static bool is_numeric(Text word) {
  bool has_digit = false;
  for (size_t i = 0; i < word.size; i++) {
    has_digit |= isdigit((uint8_t)word.at[i]) != 0;
    if (!word.at[i] || !strchr(has_digit ? "0123456789+-./,[]eEi" : "+-.[", word.at[i])) return false;
  }
  return has_digit;
}

/* The words after a would-be directive. */
typedef struct {
  size_t count;
  bool are_numbers, end_in_zero;
} Operands;

static Operands read_operands(const Dimacs *dimacs, Scan scan) {
  Operands operands = {.are_numbers = true};
  for (; scan_more(&scan); operands.count++) {
    const Text word = scan_word(&scan);
    const bool is_mark = !operands.count && scan_more(&scan) && (text_is(word, "=") || text_is(word, ":"));
    /* The last word of a long comment may have lost its digits. */
    operands.are_numbers &= is_mark || is_numeric(word) || (dimacs->comment.is_cut && !scan_more(&scan));
    operands.end_in_zero = text_is(word, "0");
  }
  operands.are_numbers &= operands.count > 0;
  operands.end_in_zero |= dimacs->comment.is_cut && operands.are_numbers;
  return operands;
}

/* What a comment was meant for. `halves` of the task depend on it; with none, it belongs to another task. */
typedef struct {
  const char *directive;
  Task halves;
} Intent;

static const Intent SHOWING = {"c p show", TASK_PMC}, WEIGHING = {"c p weight", TASK_WMC}, OTHER_TASK = {0};

static bool is_word_for_shown(Text word) {
  static const char *const words[] = {"idn",     "inds",     "independent", "indep",     "proj",
                                      "project", "sampling", "projection",  "projected", "ind"};
  return text_is_one_of(word, words, LENGTH(words));
}

/* The directive whose last word is close to this one and starts alike. "ind" is too short for that: "and" and "inv"
 * are as close to it as any slip. */
static Intent nearest_directive(Text word) {
  const Intent directives[] = {SHOWING, WEIGHING, {"c p optshow", TASK_PMC}};
  for (size_t i = 0; i < LENGTH(directives); i++) {
    Nearest nearest = {.wanted = word};
    nearest_offer(&nearest, text_from(strrchr(directives[i].directive, ' ') + 1));
    if (nearest.best.at && nearest.distance <= 1 + nearest.best.size / 4 &&
        tolower((uint8_t)*word.at) == *nearest.best.at)
      return directives[i];
  }
  return is_word_for_shown(word) ? SHOWING : OTHER_TASK;
}

/* `keyword` is the last word of the would-be directive. */
static void note_unknown(Dimacs *dimacs, Text keyword, const char *advice) {
  const DimacsComment *const comment = &dimacs->comment;
  DimacsUnknown *const unknown = text_is(keyword, "exist") ? &dimacs->exist : &dimacs->unknown;
  if (unknown->place.line) return;
  const Text start = {comment->text, (size_t)(keyword.at + keyword.size - comment->text)};
  *unknown = (DimacsUnknown){
      comment->place,
      pool_print(dimacs->lexing.pool, "%s could be a directive or a comment; %s, or start a comment with 'c c'",
                 text_quote(start).text,
                 comment->has_odd_space ? "replace its no-break or other special spaces" : advice)};
}

/* --type settles the matter, unless the task that it gives depends on the directive. */
static void note_intent(Dimacs *dimacs, Text keyword, Intent intent) {
  if (dimacs->options->has_task && !(dimacs->options->task & intent.halves)) return;
  char advice[80] = "it is of no task that is counted here, so choose one with --type";
  if (intent.directive) snprintf(advice, sizeof advice, "write '%s' and plain numbers", intent.directive);
  note_unknown(dimacs, keyword, advice);
}

/* "p WORD" and numbers, unless it is the header of the file that this one was made from. */
static void inspect_p_line(Dimacs *dimacs, Scan rest) {
  static const char *const headers[] = {"cnf",  "wcnf",  "pcnf", "wpcnf", "pwcnf", "gcnf", "dnf",
                                        "edge", "edges", "col",  "sat",   "tw",    "is"};
  const Text keyword = without_colon(scan_word(&rest));
  if (keyword.size && isalpha((uint8_t)*keyword.at) && !text_is_one_of(keyword, headers, LENGTH(headers)) &&
      read_operands(dimacs, rest).are_numbers)
    note_intent(dimacs, keyword, nearest_directive(keyword));
}

/* The further a word is from a directive's, the more the rest of the line must look like a list. */
static void inspect_list(Dimacs *dimacs, Text keyword, Scan rest) {
  static const char *const own[] = {"show", "optshow", "ind", "vp"}, *const weights[] = {"weight", "weights", "w"};
  static const char *const other_tasks[] = {"max", "r"};
  const Operands operands = read_operands(dimacs, rest);
  const bool has_numbers = operands.are_numbers && operands.count > 1, is_list = has_numbers && operands.end_in_zero;
  if (text_is_one_of(keyword, own, LENGTH(own))) {
    if (operands.are_numbers || operands.end_in_zero) note_intent(dimacs, keyword, SHOWING);
  } else if (has_numbers && is_word_for_shown(keyword)) {
    note_intent(dimacs, keyword, SHOWING);
  } else if (has_numbers && text_is_one_of(keyword, weights, LENGTH(weights))) {
    note_intent(dimacs, keyword, WEIGHING);
  } else if (is_list && text_is_one_of(keyword, other_tasks, LENGTH(other_tasks))) {
    note_intent(dimacs, keyword, OTHER_TASK);
  } else if (is_list && nearest_directive(keyword).directive) {
    note_intent(dimacs, keyword, nearest_directive(keyword));
  }
}

/* Text from a web page or a word processor has no-break and other wide spaces, at which the scanner does not split
 * words. Made plain, they let a directive be seen and refused. */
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
    if (isalpha((uint8_t)*second.at) && !scan_more(&after_second)) note_intent(dimacs, second, OTHER_TASK);
  } else if ((text_is(first, "must") && text_is(second, "multiply")) ||
             (text_is(first, "multiply") && text_is(second, "by"))) {
    note_unknown(dimacs, second, "write 'c MUST MULTIPLY BY' and a number");
  } else {
    inspect_list(dimacs, first, scan);
  }
}

void dimacs_refuse_unknown(const Dimacs *dimacs) {
  if (dimacs->unknown.place.line) fail_at(dimacs->unknown.place, "%s", dimacs->unknown.message);
  /* Arjun lists under 'c p exist' the variables that 'c p optshow' leaves out, which says nothing new. */
  if (dimacs->exist.place.line && !dimacs->optional.place.line)
    fail_at(dimacs->exist.place, "%s", dimacs->exist.message);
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
  uint32_t *const owners = NEW(pool, uint32_t, dimacs->names.count); /* by name: the last variable that was given it */
  EACH (name, dimacs->names) {
    if (name->variable > dimacs->header.variables || (name->may_be_prose && name->variable > listed)) continue;
    const uint32_t number = names_add(pool, &seen, text_from(name->text));
    if (owners[number] == name->variable) continue;
    owners[number] = name->variable;
    logic_add_signal(dimacs->logic, name->text, false, &(Bit){2 * name->variable}, 1);
  }
}
