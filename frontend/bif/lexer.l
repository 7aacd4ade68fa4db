/* The BIF scanner. Names may have almost any byte, such as <7.5, Asy/Patch or (0_1], so they have states of their own:
 * BRACED ends at a brace, and TUPLE at a round bracket. There a name comes in pieces, which labels.c joins. */
%top{
#include "frontend/bif/grammar.tab.h"
#define YYSTYPE BIF_YYSTYPE
#define YYLTYPE BIF_YYLTYPE
}
%option reentrant bison-bridge bison-locations prefix="bif_yy" extra-type="Bif *"
%option 8bit full batch never-interactive nodefault noyywrap noinput nounput noyyalloc noyyrealloc noyyfree warn

%{
#define YY_INPUT(buffer, count, room) ((count) = (int)input_read(yyextra->input, buffer, (size_t)(room)))
#define TEXT ((Text){yytext, (size_t)yyleng})
#define SKIP(state) yyextra->resumed_state = YY_START; yyextra->skip_start = *yylloc; BEGIN(state)
%}

%x BRACED TUPLE REMARK COMMENT PROPERTY

S    [ \t\v\f\x1a]
PART [^ \t\v\f\x1a\n\0,|/"(){}\xc2]

%%

<INITIAL,BRACED,TUPLE>{
  {S}{1,8}|\xc2\xa0       {}
  "//"                    { SKIP(REMARK); }
  "/*"                    { SKIP(COMMENT); }
  ,                       { return ','; }
  \0                      { lexing_refuse_nul(*yylloc); }
}

<REMARK>[^\n]{1,16}       {}
<REMARK>\n                { lexing_new_line(&yyextra->lexing); BEGIN(yyextra->resumed_state); }
<*>\n                     { lexing_new_line(&yyextra->lexing); }
<COMMENT>"*/"             { BEGIN(yyextra->resumed_state); }
<PROPERTY>;               { BEGIN(INITIAL); return PROPERTY_LINE; }
<PROPERTY>\"[^"\n\0]*\"   {}
<COMMENT,PROPERTY>.       {}
<COMMENT><<EOF>>          { fail_at(yyextra->skip_start, "this comment is never closed"); }
<PROPERTY><<EOF>>         { fail_at(yyextra->skip_start, "this property does not end in ';'"); }

(?i:network)              { BEGIN(BRACED); return NETWORK; }
(?i:variable)             { BEGIN(BRACED); return VARIABLE; }
(?i:probability)          { return PROBABILITY; }
(?i:property)             { SKIP(PROPERTY); }
(?i:type)                 { return TYPE; }
(?i:discrete)             { return DISCRETE; }
(?i:table)                { return TABLE; }
(?i:default)              { return DEFAULT; }
[-+.0-9][-+.0-9A-Za-z_]*("/"[0-9]+)? { yylval->NUMBER = TEXT; return NUMBER; }
"("                       { BEGIN(TUPLE); return '('; }
"]"                       { yyextra->states_follow = true; return ']'; }
"{"                       { BEGIN(yyextra->states_follow ? BRACED : INITIAL); yyextra->states_follow = false; return '{'; }
[\[};]                    { return *yytext; }
[A-Za-z_\x80-\xc1\xc3-\xff]+|. { return UNKNOWN; }

<BRACED,TUPLE>[{}]        { BEGIN(INITIAL); return *yytext; }
<TUPLE>"|"                { return '|'; }
  /* A bracket that ends an interval, such as [0_1), has more of the tuple after it. */
<TUPLE>")"/{S}*[,)]|[A-Za-z_] { yylval->PIECE = TEXT; return PIECE; }
<TUPLE>")"                { BEGIN(INITIAL); return ')'; }
<BRACED,TUPLE>{
  \"\"                    { return NAMELESS; }
  \"                      { fail_at(*yylloc, "this quote is not closed on its line"); }
  {PART}+|\"[^"\n\0]+\"|. { yylval->PIECE = TEXT; return PIECE; }
}

%%

LEXING_ALLOCATORS

void bif_parse(Bif *bif) {
  yyscan_t scanner = NULL;
  yylex_init_extra(bif, &scanner);
  bif_yyparse(scanner, bif);
}
