/* The OPB scanner. INITIAL lies between statements, and STATEMENT within one. A star starts a comment there or at the
 * start of a line. */
%top{
#include "frontend/opb/grammar.tab.h"
#define YYSTYPE OPB_YYSTYPE
#define YYLTYPE OPB_YYLTYPE
}
%option reentrant bison-bridge bison-locations prefix="opb_yy" extra-type="Opb *"
%option 8bit batch never-interactive nodefault noyywrap noinput nounput noyyalloc noyyrealloc noyyfree warn

%{
#define YY_INPUT(buffer, count, room) ((count) = (int)input_read(yyextra->input, buffer, (size_t)(room)))
#define TEXT ((Text){yytext, (size_t)yyleng})
%}

%s STATEMENT
%x COMMENT

S [ \t\v\f\x1a]

%%

{S}{1,8}|\xc2\xa0                       {}
<*>\n                                   { lexing_new_line(&yyextra->lexing); BEGIN(INITIAL); }

<INITIAL>{
  "*"{S}*(?i:p{S}+show|ind|show){S}+x?[0-9]          { opb_directive(yyextra, *yylloc, TASK_PMC); BEGIN(COMMENT); }
  "*"{S}*(?i:p{S}+weight|w|weight){S}+[-~]?x?[0-9]   { opb_directive(yyextra, *yylloc, TASK_WMC); BEGIN(COMMENT); }
  "*"                                   { BEGIN(COMMENT); }
}

<COMMENT>{
  (?i:#variables?){S}*={S}*[0-9]+       { if (!yyextra->terms.count) opb_declare(&yyextra->variables, *yylloc, TEXT); }
  (?i:#constraints?){S}*={S}*[0-9]+     { if (!yyextra->terms.count) opb_declare(&yyextra->constraints, *yylloc, TEXT); }
  [^#\n]{1,16}|#                        {}
}

([-+]{S}*)?[0-9]+                       { BEGIN(STATEMENT); yylval->NUMBER = opb_number(yyextra, TEXT); return NUMBER; }
([-+]{S}*)?[0-9]*([.,][0-9]+|[0-9][eE][-+]?[0-9]+) { fail_at(*yylloc, "%s is not a whole number; multiply the whole line so that it is", text_quote(TEXT).text); }
[A-Za-z_][][0-9A-Za-z_]*                { yylval->NAME = opb_name(yyextra, *yylloc, TEXT); return NAME; }
[<>]?=                                  { yylval->RELATION = relation_from(yytext); return RELATION; }
(?i:min){S}*:                           { return MINIMISE; }
(?i:max){S}*:                           { fail_at(*yylloc, "the objective of an OPB file is 'min:'; write that, and ask with --maximize"); }
(?i:soft){S}*:|"["                      { fail_at(*yylloc, "soft constraints (WBO) cannot be counted"); }
;                                       { BEGIN(INITIAL); return *yytext; }
[~*]                                    { return *yytext; }
[A-Za-z_]+:|[\x80-\xff]{1,4}|[^\0\n]    { return UNKNOWN; }
\0                                      { lexing_refuse_nul(*yylloc); }

%%

LEXING_ALLOCATORS

void opb_parse(Opb *opb) {
  yyscan_t scanner = NULL;
  yylex_init_extra(opb, &scanner);
  opb_yyparse(scanner, opb);
}
