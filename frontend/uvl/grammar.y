/* The grammar of UVL at its Boolean level. It reads the tree line by line, and tree.c nests the lines. Each line is
 * reduced at its end, before Bison asks for another token. As UVL defines them, all operators group from the left. */
%require "3.6"
%define api.pure full
%define api.prefix {uvl_yy}
%define api.value.type union
%define api.location.type {Place}
%define parse.error custom
%define parse.lac full
%locations
%param {void *scanner}
%parse-param {Uvl *uvl}

%code requires {
#include "frontend/uvl/uvl.h"
}

%code provides {
int uvl_yylex(UVL_YYSTYPE *value, Place *place, void *scanner);
}

%code {
#include "frontend/parsing.h"
/* A failure unwinds past the parser, so its stack must never move to the heap. A level of brackets keeps ten symbols
 * on it at most. */
#define YYMAXDEPTH (10 * LIMIT_NESTING + 64)
#define YYINITDEPTH YYMAXDEPTH
static void yyerror(const Place *place, void *scanner, const Uvl *uvl, const char *message);
}

%token END 0 "the end of the file"
%token NEWLINE "the end of the line" UNKNOWN
%token NAMESPACE "'namespace'" INCLUDE "'include'" IMPORTS "'imports'" FEATURES "'features'"
%token CONSTRAINTS "'constraints'" CONSTRAINT "'constraint'" CARDINALITY "'cardinality'"
%token LEVEL "a language level" STRING "a string" RANGE "'..'" IMPLIES "'=>'" EQUIVALENT "'<=>'"
%token <uint32_t> NAME "a name" NUMBER "a number"
%token <UvlBounds> GROUP "a group"
%type <uint32_t> feature bound
%type <UvlBounds> group
%type <Bit> formula

%left EQUIVALENT
%left IMPLIES
%left '|'
%left '&'
%precedence '!'

%%

model: preamble tree | preamble tree CONSTRAINTS NEWLINE constraint_lines;

preamble
  : %empty
  | preamble NAMESPACE NEWLINE
  | preamble INCLUDE NEWLINE levels
  | preamble IMPORTS NEWLINE
  | preamble IMPORTS NEWLINE NAME { fail_at(@2, "imports are not read; put the imported features into this file"); }
  ;

levels: %empty | levels LEVEL NEWLINE | levels NAME NEWLINE;

tree: FEATURES NEWLINE lines { uvl_end_tree(uvl); };
lines: line | lines line;

line
  : feature NEWLINE            { uvl_feature(uvl, @1, $1); }
  | feature attributes NEWLINE { uvl_feature(uvl, @1, $1); }
  | feature CARDINALITY        { fail_at(@2, "feature cardinalities, which make copies of a feature, are not read"); }
  | group NEWLINE              { uvl_group(uvl, @1, $1); }
  ;

feature
  : NAME      { uvl_mention(uvl, @1, $$ = $1); }
  | NAME NAME { uvl_check_type(uvl, @1, $1, $2); uvl_mention(uvl, @2, $$ = $2); }
  ;

group
  : GROUP
  | '[' bound ']'             { $$ = (UvlBounds){$2, $2}; }
  | '[' bound RANGE bound ']' { $$ = (UvlBounds){$2, $4}; }
  | '[' bound RANGE '*' ']'   { $$ = (UvlBounds){$2, UVL_ALL}; }
  ;

bound: NUMBER { $$ = uvl_bound(uvl, @1, $1); };

attributes: '{' '}' | '{' attribute_list '}';
attribute_list: attribute | attribute_list ',' attribute;
attribute: pair | CONSTRAINT constraint | CONSTRAINTS '[' ']' | CONSTRAINTS '[' constraint_list ']';
constraint_list: constraint | constraint_list ',' constraint;

pair: NAME | NAME value;
pairs: pair | pairs ',' pair;
value: NAME | NUMBER | STRING | '{' '}' | '{' pairs '}' | '[' ']' | '[' values ']';
values: value | values ',' value;

constraint_lines: %empty | constraint_lines constraint NEWLINE;
constraint: formula { uvl_constrain(uvl, $1); };

formula
  : NAME                       { $$ = uvl_mention(uvl, @1, $1); }
  | '(' formula ')'            { $$ = $2; }
  | '!' formula                { $$ = bit_not($2); }
  | formula '&' formula        { $$ = logic_and(uvl->logic, $1, $3); }
  | formula '|' formula        { $$ = logic_or(uvl->logic, $1, $3); }
  | formula IMPLIES formula    { $$ = logic_or(uvl->logic, bit_not($1), $3); }
  | formula EQUIVALENT formula { $$ = bit_not(logic_xor(uvl->logic, $1, $3)); }
  | arithmetic                 { $$ = BIT_FALSE; fail_at(@1, "arithmetic is not read; a constraint has features, !, &, |, => and <=>"); }
  ;

arithmetic: NUMBER | NAME '(' | NAME '*';

%%

PARSING_ERRORS(Uvl, uvl_yyget_text)
