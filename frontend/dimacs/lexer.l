/* The DIMACS scanner. INITIAL is the start of a line, CLAUSES the rest of a line of literals, WORDS the rest of a
 * header or a directive, COMMENT the rest of a comment, and SKIPPED the rest of a line that means nothing. Comments and
 * blanks are matched in short pieces, so that no buffer grows with them. */
%top{
#include "frontend/dimacs/grammar.tab.h"
#define YYSTYPE DIMACS_YYSTYPE
#define YYLTYPE DIMACS_YYLTYPE
}
%option reentrant bison-bridge bison-locations prefix="dimacs_yy" extra-type="Dimacs *"
%option 8bit full batch never-interactive nodefault noyywrap noinput nounput noyyalloc noyyrealloc noyyfree warn

%{
#define YY_INPUT(buffer, count, room) ((count) = (int)dimacs_fill(yyextra, buffer, (size_t)(room)))
#define TEXT ((Text){yytext, (size_t)yyleng})

/* Opens a directive that belongs to one half of the task, or skips it if the options rule that half out. */
#define DIRECTIVE(half, first, token)                                                                                  \
  BEGIN(dimacs_open_directive(yyextra, *yylloc, half, &yyextra->first) ? WORDS : SKIPPED);                             \
  if (YY_START == WORDS) return token

#define START_COMMENT                                                                                                  \
  dimacs_start_comment(yyextra, *yylloc);                                                                              \
  dimacs_extend_comment(yyextra, TEXT);                                                                                \
  BEGIN(COMMENT)
%}

%x CLAUSES WORDS COMMENT SKIPPED

S     [ \t\v\f\x1a]
BREAK [ \t\v\f\x1a\n]
PART  [^ \t\v\f\x1a\n\0]
C     [cC]{S}+
P     {C}[pP]{S}+
INTEGER [-+]?[0-9]+
TASK  (?i:[a-z]{0,4}mc(-[a-z]+)?)

%%

<INITIAL,CLAUSES,WORDS>{S}{1,8} {}
<INITIAL,CLAUSES,SKIPPED>\n     { lexing_new_line(&yyextra->lexing); BEGIN(INITIAL); }
<SKIPPED>[^\n]{1,16}            {}
<COMMENT>[^\n]{1,16}            { dimacs_extend_comment(yyextra, TEXT); }
<COMMENT>\n                     { dimacs_end_comment(yyextra); lexing_new_line(&yyextra->lexing); BEGIN(INITIAL); }

<INITIAL,CLAUSES>{
  "+"?0+                        { BEGIN(CLAUSES); return ZERO; }
  {INTEGER}                     { BEGIN(CLAUSES); yylval->LITERAL = dimacs_integer(*yylloc, TEXT); return LITERAL; }
  [xX]/{INTEGER}?{BREAK}        { BEGIN(CLAUSES); return XOR; }
  {INTEGER}"*"{INTEGER}         { BEGIN(CLAUSES); yylval->TERM = TEXT; return TERM; }
  [<>]=/{BREAK}|{INTEGER}       { BEGIN(WORDS); yylval->RELATION = relation_from(yytext); return RELATION; }

  {P}(?i:show)/{BREAK}          { DIRECTIVE(TASK_PMC, shown.place, SHOW); }
  {P}(?i:optshow)/{BREAK}       { DIRECTIVE(TASK_PMC, optional.place, OPTSHOW); }
  {C}(?i:ind){S}*/\n            { DIRECTIVE(TASK_PMC, shown.place, SHOW); }
  {C}(?i:ind){S}+/[-+0-9]       { DIRECTIVE(TASK_PMC, shown.place, SHOW); }
  {P}(?i:weight)/{BREAK}        { DIRECTIVE(TASK_WMC, weights_place, WEIGHT); }
  {C}(?i:weights){S}+/[-+.0-9]  { DIRECTIVE(TASK_WMC, weights_place, WEIGHTS); }
  {C}(?i:must{S}+multiply{S}+by){S}+/[-+.0-9] { BEGIN(WORDS); return MULTIPLIER; }
  {C}[tT]{S}+{TASK}/{BREAK}     { BEGIN(SKIPPED); yylval->TASK = TEXT; return TASK; }
  [cC]/{BREAK}                  { START_COMMENT; }
}

<INITIAL>{
  c                             { START_COMMENT; }
  [pP]/{BREAK}                  { BEGIN(WORDS); return HEADER; }
  (?i:vp)/{BREAK}               { DIRECTIVE(TASK_PMC, shown.place, SHOW); }
  w/{S}+{INTEGER}"*"            { BEGIN(CLAUSES); return TERMS; }
  [wW]/{BREAK}                  { DIRECTIVE(TASK_WMC, weights_place, W); }
  "%"                           { BEGIN(SKIPPED); if (!yyextra->percent_line) { yyextra->percent_line = yylloc->line; return PERCENT; } }
  [ae]/{BREAK}                  { fail_at(*yylloc, "this is a quantifier, and QBF input cannot be counted"); }
  h/{BREAK}                     { fail_at(*yylloc, "this is a hard clause, and MaxSAT input cannot be counted"); }
}

<INITIAL,CLAUSES,WORDS>\0       { lexing_refuse_nul(*yylloc); }
<INITIAL>[^c% \t\v\f\x1a\n\0]{PART}* { dimacs_refuse(yyextra, *yylloc, TEXT); }
<CLAUSES>{PART}+                { dimacs_refuse(yyextra, *yylloc, TEXT); }

<WORDS>{
  c{S}                          { BEGIN(SKIPPED); return END; }
  \n                            { lexing_new_line(&yyextra->lexing); BEGIN(INITIAL); return END; }
  {PART}+                       { yylval->WORD = TEXT; return WORD; }
}

%%

LEXING_ALLOCATORS

void dimacs_parse(Dimacs *dimacs) {
  yyscan_t scanner = NULL;
  yylex_init_extra(dimacs, &scanner);
  dimacs_yyparse(scanner, dimacs);
}
