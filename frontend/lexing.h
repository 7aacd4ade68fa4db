/* What the Flex scanners share: memory from a pool, input from an Input, failures instead of exit, and places. A
 * scanner's extra data starts with a member `Lexing lexing`. */
#ifndef FRONTEND_LEXING_H
#define FRONTEND_LEXING_H

#include "common/input.h"
#include "common/limits.h"

typedef struct {
  Pool *pool;
  Place next; /* of the next byte */
} Lexing;

/* Returns the place of a token that has no line end, and moves past it. */
static inline Place lexing_advance(Lexing *lexing, size_t size) {
  const Place place = lexing->next;
  lexing->next.column += size;
  return place;
}

static inline void lexing_new_line(Lexing *lexing) {
  lexing->next.line++;
  lexing->next.column = 1;
}

/* A NUL is a token of its own, because Flex scans a token anew at each NUL in it. */
static inline _Noreturn void lexing_refuse_nul(Place place) {
  fail_at(place, "this is a NUL byte, so the input is not text in a known format");
}

/* Flex enlarges its buffer only for a token that does not fit. */
static inline void *lexing_resize(const Lexing *lexing, void *block, size_t size) {
  if (size > LIMIT_TOKEN_BYTES + LIMIT_TOKEN_BYTES / 2)
    fail_at(lexing->next, "this word is longer than the limit of %d MB", LIMIT_TOKEN_BYTES >> 20);
  return pool_resize(lexing->pool, block, size, 1);
}

#define YY_FATAL_ERROR(message) fail(STATUS_INTERNAL, "%s", message)
#define YY_USER_ACTION *yylloc = lexing_advance(&yyextra->lexing, (size_t)yyleng);
#define YYLLOC_DEFAULT(place, parts, count) ((place) = YYRHSLOC(parts, (count) ? 1 : 0))

#define LEXING_ALLOCATORS                                                                                              \
  void *yyalloc(yy_size_t size, yyscan_t scanner) { return pool_raw(yyget_extra(scanner)->lexing.pool, size, 1); }     \
  void *yyrealloc(void *block, yy_size_t size, yyscan_t scanner) {                                                     \
    return lexing_resize(&yyget_extra(scanner)->lexing, block, size);                                                  \
  }                                                                                                                    \
  void yyfree(void *block, yyscan_t scanner) {                                                                         \
    (void)scanner;                                                                                                     \
    pool_free(block);                                                                                                  \
  }

#endif
