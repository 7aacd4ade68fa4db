/* The scanner of the circuit language. */
%top{
#include "frontend/circuit/grammar.tab.h"
#define YYSTYPE CIRCUIT_YYSTYPE
#define YYLTYPE CIRCUIT_YYLTYPE
}
%option reentrant bison-bridge bison-locations prefix="circuit_yy" extra-type="Program *"
%option 8bit batch never-interactive nodefault noyywrap noinput nounput noyyalloc noyyrealloc noyyfree warn

%{
#define YY_INPUT(buffer, count, room) ((count) = (int)fill(yyextra, buffer, (size_t)(room)))
#define YY_DECL static int scan(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, yyscan_t yyscanner)
#define TEXT ((Text){yytext, (size_t)yyleng})
#define INTERN() names_add(yyextra->lexing.pool, &yyextra->names, TEXT)
#define UPDATE(kind) yylval->UPDATE = kind; return UPDATE

static size_t fill(Program *program, char *buffer, size_t room) {
  pool_poll(program->lexing.pool);
  const size_t count = MIN(room, program->unread.size);
  memcpy(buffer, program->unread.at, count);
  program->unread = (Text){program->unread.at + count, program->unread.size - count};
  return count;
}
%}

EXPONENT [eE][-+]?[0-9]+

%x REMARK COMMENT

%%

[ \t\v\f\x1a]|\xc2\xa0   {}
<INITIAL,REMARK>\n       { lexing_new_line(&yyextra->lexing); BEGIN(INITIAL); }
"#"|"//"                 { BEGIN(REMARK); }
<REMARK>[^\n]{1,16}      {}
"/*"                     { yyextra->comment_start = *yylloc; BEGIN(COMMENT); }
<COMMENT>"*/"            { BEGIN(INITIAL); }
<COMMENT>\n              { lexing_new_line(&yyextra->lexing); }
<COMMENT>.               {}
<COMMENT><<EOF>>         { fail_at(yyextra->comment_start, "this comment is never closed"); }
<INITIAL,REMARK><<EOF>>  { *yylloc = yyextra->after_token; return END; }

param  { return PARAM; }
input  { return INPUT; }
output { return OUTPUT; }
let    { return LET; }
assert { return ASSERT; }
fn     { return FN; }
return { return RETURN; }
for    { return FOR; }
in     { return IN; }
if     { return IF; }
else   { return ELSE; }

[0-9]*"."[0-9]+{EXPONENT}?i?|[0-9]+({EXPONENT}i?|i) { yylval->FRACTION = INTERN(); return FRACTION; }
0[0-9_]+                 { fail_at(*yylloc, "a number may not start with 0, which C would read as octal"); }
[0-9][0-9A-Za-z_]*       { yylval->NUMBER = INTERN(); return NUMBER; }
[A-Za-z_][0-9A-Za-z_]*   { yylval->NAME = INTERN(); return NAME; }
\"[^"\n\0]*\" {
  yylval->STRING = names_add(yyextra->lexing.pool, &yyextra->names, (Text){yytext + 1, (size_t)yyleng - 2});
  return STRING;
}
\"                       { fail_at(*yylloc, "these quotes are not closed on their line"); }
\'|\xe2\x80[\x98-\x9f]     { fail_at(*yylloc, "%s has no meaning in a program; names stand in plain double quotes", text_quote(TEXT).text); }

"**" { return POWER; }
"&&" { return BOTH; }
"||" { return EITHER; }
"<<" { return LEFT; }
">>" { return RIGHT; }
"<=" { return AT_MOST; }
">=" { return AT_LEAST; }
"==" { return EQUAL; }
"!=" { return UNEQUAL; }
".." { return RANGE; }
"+:" { return FIELD; }
"+%" { return WRAPPING_ADD; }
"-%" { return WRAPPING_SUBTRACT; }
"*%" { return WRAPPING_MULTIPLY; }
"+=" { UPDATE(SYNTAX_ADD); }
"-=" { UPDATE(SYNTAX_SUBTRACT); }
"*=" { UPDATE(SYNTAX_MULTIPLY); }
"&=" { UPDATE(SYNTAX_AND); }
"|=" { UPDATE(SYNTAX_OR); }
"^=" { UPDATE(SYNTAX_XOR); }
"+%=" { UPDATE(SYNTAX_WRAPPING_ADD); }
"-%=" { UPDATE(SYNTAX_WRAPPING_SUBTRACT); }
"*%=" { UPDATE(SYNTAX_WRAPPING_MULTIPLY); }

[(\[{] {
  if (++yyextra->open_brackets > LIMIT_NESTING)
    fail_at(*yylloc, "brackets nest deeper than the limit of %d", LIMIT_NESTING);
  return *yytext;
}
[)\]}]                   { yyextra->open_brackets -= yyextra->open_brackets > 0; return *yytext; }
[-+*/%&|^~!<>=?:,;.]     { return *yytext; }
[\xc0-\xff][\x80-\xbf]{1,3}|. { fail_at(*yylloc, "%s has no meaning in a program", text_quote(TEXT).text); }

%%

LEXING_ALLOCATORS

/* Remembers the token before this one, at which some errors point. */
int circuit_yylex(YYSTYPE *value, Place *place, void *scanner) {
  Program *const program = yyget_extra(scanner);
  const int token = scan(value, place, scanner);
  program->after_earlier_token = program->after_token;
  program->after_token = program->lexing.next;
  program->earlier_name = program->last_name;
  if (token == NAME) program->last_name = value->NAME;
  return token;
}

void circuit_parse(Program *program) {
  yyscan_t scanner = NULL;
  program->unread = program->source;
  program->after_token = program->lexing.next;
  PUSH(program->lexing.pool, program->nodes, (Syntax){0});
  yylex_init_extra(program, &scanner);
  circuit_yyparse(scanner, program);
}
