/* The syntax tree of a circuit program. */
#ifndef FRONTEND_CIRCUIT_SYNTAX_H
#define FRONTEND_CIRCUIT_SYNTAX_H

#include "common/names.h"
#include "frontend/lexing.h"

/* The comments name a node's parts. A list is linked through `next`, and 0 stands for a part that is absent. */
typedef enum {
  SYNTAX_NUMBER,   /* `name` is its spelling */
  SYNTAX_FRACTION, /* likewise */
  SYNTAX_STRING,   /* `name` is what stands between its quotes */
  SYNTAX_NAME,
  SYNTAX_CALL,          /* arguments */
  SYNTAX_JOIN,          /* items, the highest first */
  SYNTAX_ARRAY,         /* items, item 0 first */
  SYNTAX_COMPREHENSION, /* first, end, item */
  SYNTAX_INDEX,         /* word, index */
  SYNTAX_SLICE,         /* word, high, low */
  SYNTAX_FIELD,         /* word, low, width */
  SYNTAX_PORT,          /* what stands before the dot */
  SYNTAX_CHOICE,        /* condition, then, otherwise */
  SYNTAX_NOT,           /* operand, as for the next two */
  SYNTAX_INVERT,
  SYNTAX_NEGATE,

  SYNTAX_BOTH, /* left, right, as for all down to SYNTAX_UNEQUAL */
  SYNTAX_EITHER,
  SYNTAX_AND,
  SYNTAX_OR,
  SYNTAX_XOR,
  SYNTAX_ADD,
  SYNTAX_SUBTRACT,
  SYNTAX_MULTIPLY,
  SYNTAX_DIVIDE,
  SYNTAX_REMAINDER,
  SYNTAX_POWER,
  SYNTAX_WRAPPING_ADD,
  SYNTAX_WRAPPING_SUBTRACT,
  SYNTAX_WRAPPING_MULTIPLY,
  SYNTAX_LEFT,
  SYNTAX_RIGHT,
  SYNTAX_LESS,
  SYNTAX_GREATER,
  SYNTAX_AT_MOST,
  SYNTAX_AT_LEAST,
  SYNTAX_EQUAL,
  SYNTAX_UNEQUAL,

  SYNTAX_PARAM,   /* value */
  SYNTAX_INPUT,   /* sizes */
  SYNTAX_LET,     /* value, sizes */
  SYNTAX_OUTPUT,  /* value */
  SYNTAX_ASSIGN,  /* target, value */
  SYNTAX_ASSERT,  /* condition */
  SYNTAX_IF,      /* condition, statements, statements */
  SYNTAX_FOR,     /* first, end, statements */
  SYNTAX_IMPORT,  /* file, the name after `like` */
  SYNTAX_FUNCTION /* parameters, statements, result */
} SyntaxKind;

typedef struct {
  SyntaxKind kind;
  uint32_t name, parts[3], next;
  uint32_t line, column;
  bool is_bracketed;  /* an expression that stands in round brackets */
  bool is_update;     /* the operator of an assignment such as += */
  bool is_signed;     /* a declaration after `signed` */
  bool is_weight;     /* an argument of `weight` or a term of one, in which `/` does not round */
  bool follows_caret; /* the operand right after `2 ^` or `10 ^` */
} Syntax;

static inline bool syntax_is_binary(SyntaxKind kind) { return kind >= SYNTAX_BOTH && kind <= SYNTAX_UNEQUAL; }
static inline bool syntax_is_bitwise(SyntaxKind kind) { return kind >= SYNTAX_AND && kind <= SYNTAX_XOR; }
/* The four operators + - * and /. */
static inline bool syntax_is_arithmetic(SyntaxKind kind) { return kind >= SYNTAX_ADD && kind <= SYNTAX_DIVIDE; }
static inline bool syntax_is_comparison(SyntaxKind kind) { return kind >= SYNTAX_LESS && kind <= SYNTAX_UNEQUAL; }
static inline bool syntax_is_wrapping(SyntaxKind kind) {
  return kind >= SYNTAX_WRAPPING_ADD && kind <= SYNTAX_WRAPPING_MULTIPLY;
}

/* Whether a comparison holds, given the sign of left - right. */
static inline bool syntax_comparison_holds(SyntaxKind kind, int sign) {
  switch (kind) {
  case SYNTAX_LESS: return sign < 0;
  case SYNTAX_GREATER: return sign > 0;
  case SYNTAX_AT_MOST: return sign <= 0;
  case SYNTAX_AT_LEAST: return sign >= 0;
  case SYNTAX_EQUAL: return sign == 0;
  default: return sign != 0;
  }
}

typedef struct {
  uint32_t first, last;
} SyntaxList;

typedef struct {
  Lexing lexing;
  Text source, unread;
  uint32_t open_brackets, last_name, earlier_name;
  Place comment_start, after_token, after_earlier_token;
  Names names;
  VECTOR(Syntax) nodes; /* each after its parts */
  uint32_t statements;
} Program;

/* Runs the scanner and the parser over the source. */
void circuit_parse(Program *program);

#endif
