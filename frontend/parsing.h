/* What the Bison parsers of BIF, UVL and OPB share: syntax errors that say what was expected. */
#ifndef FRONTEND_PARSING_H
#define FRONTEND_PARSING_H

#include "common/limits.h"
#include "common/scan.h"

/* `found` is the text of the token, or null at the end of the input. */
_Noreturn void parsing_fail(Place place, const char *const *expected, int count, const char *found);

/* Defines the functions that Bison calls with parse.error custom. It calls yyerror only when its stack is full. */
#define PARSING_ERRORS(State, token_text)                                                                              \
  char *token_text(void *scanner);                                                                                     \
  static int yyreport_syntax_error(const yypcontext_t *context, void *scanner, State *state) {                         \
    (void)state;                                                                                                       \
    yysymbol_kind_t symbols[YYNTOKENS];                                                                                \
    const char *names[YYNTOKENS];                                                                                      \
    const int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);                                         \
    for (int i = 0; i < count; i++) names[i] = yysymbol_name(symbols[i]);                                              \
    parsing_fail(*yypcontext_location(context), names, count,                                                          \
                 yypcontext_token(context) == YYSYMBOL_YYEOF ? NULL : token_text(scanner));                            \
  }                                                                                                                    \
  static void yyerror(const Place *place, void *scanner, const State *state, const char *message) {                    \
    (void)scanner, (void)state, (void)message;                                                                         \
    fail_at(*place, "this nests deeper than the limit of %d", LIMIT_NESTING);                                          \
  }

#endif
