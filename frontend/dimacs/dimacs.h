/* The state of the DIMACS reader, and what its grammar calls. Directives may come before the header, so they are
 * collected as they stand and given their meaning at the end. */
#ifndef FRONTEND_DIMACS_DIMACS_H
#define FRONTEND_DIMACS_DIMACS_H

#include "frontend/lexing.h"
#include "frontend/linear.h"
#include "frontend/read.h"

/* "c p weight", "w" and "c weights". */
typedef enum { STYLE_COMPETITION, STYLE_LINE, STYLE_LIST } WeightStyle;

typedef struct {
  Place place;
  WeightStyle style;
  int32_t literal;
  mpq_ptr value; /* two parts */
} DimacsWeight;

/* The words that end a weight line or a multiplier's: "W", "A + Bi" or "RE IM", and a 0. */
typedef struct {
  uint32_t count;
  Place places[5];
  Bytes words[5];
} DimacsNumber;

typedef struct {
  bool is_weighted, is_projected, has_sums;
  uint64_t variables, clauses;
} DimacsHeader;

/* The variables of all lines of one directive. */
typedef struct {
  Place place; /* of the first line; line 0 if there is none */
  Words variables;
  uint32_t largest;
  Place largest_place;
} DimacsSet;

/* The start of the comment that is being scanned, from its 'c' on. */
typedef struct {
  Place place;
  char text[LIMIT_COMMENT_BYTES];
  size_t size;
  bool is_cut, has_odd_space;
} DimacsComment;

/* A comment that may name a variable. */
typedef struct {
  uint32_t variable;
  uint32_t position; /* among such comments */
  const char *text;
  bool may_be_prose; /* it had blanks, and no "varname" before it */
} DimacsName;

/* A comment that was meant as a directive. */
typedef struct {
  Place place;         /* line 0 if there is none */
  const char *message; /* for the error */
} DimacsUnknown;

typedef struct {
  Lexing lexing;
  Input *input;
  bool line_is_open;
  const ReadOptions *options;
  Logic *logic;

  DimacsHeader header;
  Place header_place;  /* line 0 until there is one */
  bool has_top_weight; /* which is MaxSAT's, unless weight lines come before the clauses */
  uint64_t clause_count, parity_count;
  Place unended_place;   /* of a last clause without its 0; line 0 if there is none */
  uint64_t percent_line; /* of the first line that starts with %, or 0 */
  Words clause;
  bool clause_is_parity;
  LinearReader sum;

  Place task_place; /* of "c t"; line 0 if there is none */
  Task task;
  bool task_is_complex;      /* "c t amc-complex", which leaves it to the directives whether the count is projected */
  DimacsSet shown, optional; /* "c p show" and its like, and "c p optshow" */
  mpq_ptr multiplier;        /* two parts, or null */
  Place multiplier_place;
  Place weights_place; /* of the first weight line; line 0 if there is none */
  VECTOR(DimacsWeight) weights;
  size_t weight_digits;
  DimacsNumber number;
  uint32_t listed_weights; /* by "c weights" lines so far */

  DimacsComment comment;
  VECTOR(DimacsName) names;
  DimacsUnknown unknown, exist; /* the first of all but "c p exist", and the first of those */
} Dimacs;

/* Runs the scanner and the parser. */
void dimacs_parse(Dimacs *dimacs);
/* Input for the scanner, in which the last line has an end too. */
size_t dimacs_fill(Dimacs *dimacs, char *buffer, size_t room);
/* Fails on a word that has no place among the clauses. */
_Noreturn void dimacs_refuse(const Dimacs *dimacs, Place place, Text word);
_Noreturn void dimacs_refuse_after_percent(const Dimacs *dimacs, Place place);

DimacsHeader dimacs_header_kind(Place place, Text word);
uint64_t dimacs_header_number(Place place, Text word);
void dimacs_header(Dimacs *dimacs, Place place, DimacsHeader header, bool has_more);
int32_t dimacs_integer(Place place, Text word);
void dimacs_check_variable(const Dimacs *dimacs, Place place, uint32_t variable);
void dimacs_open_clause(Dimacs *dimacs, Place place, bool is_parity);
void dimacs_literal(Dimacs *dimacs, Place place, int32_t literal);
void dimacs_close_clause(Dimacs *dimacs);

/* In sums.c. */
void dimacs_clause_to_sum(Dimacs *dimacs, Place place);
void dimacs_term(Dimacs *dimacs, Place place, Text word);
void dimacs_close_sum(Dimacs *dimacs, Place place, Relation relation, Text bound);

/* In task.c. */
/* Notes the first place of a directive that belongs to one half of the task. Returns false if the options rule that
 * half out; then the directive is skipped unread. */
bool dimacs_open_directive(Dimacs *dimacs, Place place, Task half, Place *first);
void dimacs_task(Dimacs *dimacs, Place place, Text line);
void dimacs_list_variable(Dimacs *dimacs, DimacsSet *set, Place place, Text word);
void dimacs_multiplier(Dimacs *dimacs, Place place, Text word);
void dimacs_apply_task(Dimacs *dimacs);

/* In comments.c. */
void dimacs_start_comment(Dimacs *dimacs, Place place);
void dimacs_extend_comment(Dimacs *dimacs, Text text);
void dimacs_end_comment(Dimacs *dimacs);
void dimacs_refuse_unknown(const Dimacs *dimacs);
void dimacs_apply_names(Dimacs *dimacs);

/* In weights.c. */
void dimacs_number_word(Dimacs *dimacs, Place place, Text word);
/* The number that the words since the last call spell, as one word. It lasts until the next word is added. */
Text dimacs_take_number(Dimacs *dimacs);
/* Sets both parts of `value`, and returns its digits. A number that is written as complex makes the count so. */
size_t dimacs_read_number(Dimacs *dimacs, Place place, Text word, size_t most_digits, mpq_ptr value);
void dimacs_weight(Dimacs *dimacs, Place place, WeightStyle style, int32_t literal, Text word);
void dimacs_listed_weight(Dimacs *dimacs, Place place, Text word);
void dimacs_end_weight_list(Dimacs *dimacs);
void dimacs_apply_weights(Dimacs *dimacs);

#endif
