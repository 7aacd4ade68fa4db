/* The UVL scanner. INITIAL is a line's indentation, LINE the rest of it, and SKIPPED a rest that means nothing. Within
 * brackets, and after a line without a token, a line end is no token. */
%top{
#include "frontend/uvl/grammar.tab.h"
#define YYSTYPE UVL_YYSTYPE
#define YYLTYPE UVL_YYLTYPE
}
%option reentrant bison-bridge bison-locations prefix="uvl_yy" extra-type="Uvl *"
%option 8bit batch never-interactive nodefault noyywrap noinput nounput noyyalloc noyyrealloc noyyfree warn

%{
#define YY_INPUT(buffer, count, room) ((count) = (int)input_read(yyextra->input, buffer, (size_t)(room)))
#define YY_DECL static int scan(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, yyscan_t yyscanner)
#define TEXT ((Text){yytext, (size_t)yyleng})
#define GROUP_OF(least, most) yylval->GROUP = (UvlBounds){least, most}; return GROUP
%}

%x LINE SKIPPED COMMENT

  /* The no-break space, \xc2\xa0, is no letter. */
LETTER [A-Za-z_\x80-\xc1\xc3-\xff]|\xc2[^\0-\x7f\xa0]
LEVEL  (Boolean|Arithmetic|Type)("."("*"|[a-z-]+))?

%%

<INITIAL>{
  [ \t]{1,16}|\xc2\xa0    { bytes_append(yyextra->lexing.pool, &yyextra->indentation, yytext, (size_t)yyleng); }
  .|\n                    { yyextra->lexing.next = *yylloc; yyless(0); BEGIN(LINE); }
}

<LINE,SKIPPED>\n {
  lexing_new_line(&yyextra->lexing);
  BEGIN(LINE);
  if (!yyextra->open_brackets && yyextra->line_has_token) return NEWLINE;
  if (!yyextra->open_brackets) { yyextra->indentation.count = 0; BEGIN(INITIAL); }
}
<INITIAL,LINE,SKIPPED><<EOF>> {
  if (yyextra->open_brackets) fail_at(yyextra->bracket_start, "this bracket is never closed");
  *yylloc = yyextra->lexing.next;
  return yyextra->line_has_token ? NEWLINE : END;
}
<SKIPPED>[^\n]{1,16}      {}

<COMMENT>{
  "*/"                    { BEGIN(LINE); }
  \n                      { lexing_new_line(&yyextra->lexing); }
  .                       {}
  <<EOF>>                 { fail_at(yyextra->comment_start, "this comment is never closed"); }
}

<LINE>{
  [ \t\v\f\x1a]|\xc2\xa0  {}
  "//"                    { BEGIN(SKIPPED); }
  "/*"                    { yyextra->comment_start = *yylloc; BEGIN(COMMENT); }

  namespace               { BEGIN(SKIPPED); return NAMESPACE; }
  include                 { return INCLUDE; }
  imports                 { return IMPORTS; }
  features                { return FEATURES; }
  constraints             { return CONSTRAINTS; }
  constraint              { return CONSTRAINT; }
  cardinality             { return CARDINALITY; }
  mandatory               { GROUP_OF(UVL_ALL, UVL_ALL); }
  optional                { GROUP_OF(0, UVL_ALL); }
  or                      { GROUP_OF(1, UVL_ALL); }
  alternative             { GROUP_OF(1, 1); }

  -?[0-9]*"."?[0-9]+([eE][-+]?[0-9]+)? { yylval->NUMBER = uvl_name(yyextra, TEXT); return NUMBER; }
  ({LETTER}|[0-9])({LETTER}|[0-9#%?\\';])* { yylval->NAME = uvl_name(yyextra, TEXT); return NAME; }
  {LEVEL}                 { return LEVEL; }
  \"[^"\n\0]+\"           { yylval->NAME = uvl_name(yyextra, (Text){yytext + 1, (size_t)yyleng - 2}); return NAME; }
  \"\"|'[^'\n\0]*'        { return STRING; }
  [\"']                   { fail_at(*yylloc, "this quote is not closed on its line"); }

  [(\[{] {
    if (!yyextra->open_brackets) yyextra->bracket_start = *yylloc;
    if (++yyextra->open_brackets > LIMIT_NESTING)
      fail_at(*yylloc, "brackets nest deeper than the limit of %d", LIMIT_NESTING);
    return *yytext;
  }
  [)\]}]                  { yyextra->open_brackets -= yyextra->open_brackets > 0; return *yytext; }
  "=>"                    { return IMPLIES; }
  "<=>"                   { return EQUIVALENT; }
  ".."                    { return RANGE; }
  [!&|,*]                 { return *yytext; }
  [-+/<>]|[=!<>]=         { fail_at(*yylloc, "%s is arithmetic, which is not read; a constraint has !, &, |, => and <=>, and a name with other signs needs double quotes", text_quote(TEXT).text); }
  "."                     { fail_at(*yylloc, "a dot refers to an attribute or an import, and neither is read; a name with a dot needs double quotes"); }
  [^\0\n]                 { return UNKNOWN; }
  \0                      { lexing_refuse_nul(*yylloc); }
}

%%

LEXING_ALLOCATORS

/* A line's indentation is kept until the parser has dealt with the line, and asks for the next. */
int uvl_yylex(YYSTYPE *value, Place *place, void *scanner) {
  struct yyguts_t *const yyg = scanner;
  if (!yyextra->line_has_token) {
    yyextra->indentation.count = 0;
    BEGIN(INITIAL);
  }
  const int token = scan(value, place, scanner);
  yyextra->line_has_token = token != NEWLINE;
  return token;
}

void uvl_parse(Uvl *uvl) {
  yyscan_t scanner = NULL;
  yylex_init_extra(uvl, &scanner);
  uvl_yyparse(scanner, uvl);
}
