/* The grammar of OPB: linear constraints over Boolean variables, and an objective. */
%require "3.6"
%define api.pure full
%define api.prefix {opb_yy}
%define api.value.type union
%define api.location.type {Place}
%define parse.error custom
%define parse.lac full
%locations
%param {void *scanner}
%parse-param {Opb *opb}

%code requires {
#include "frontend/opb/opb.h"
}

%code provides {
int opb_yylex(OPB_YYSTYPE *value, Place *place, void *scanner);
}

%code {
#include "frontend/parsing.h"
static void yyerror(const Place *place, void *scanner, const Opb *opb, const char *message);
}

%token END 0 "the end of the file"
%token MINIMISE "'min:'" UNKNOWN
%token <uint32_t> NUMBER "a whole number" NAME "a variable"
%token <Relation> RELATION "'>=', '<=', '='"
%type <uint32_t> literal

%%

file: %empty | file statement;

statement
  : MINIMISE terms ';'             { opb_end_sum(opb, @1, RELATION_EQUAL, NAME_NONE); }
  | terms RELATION NUMBER ';'      { opb_end_sum(opb, @2, $2, $3); }
  ;

terms
  : %empty
  | terms NUMBER literal           { opb_term(opb, @2, (OpbTerm){$2, $3}); }
  | terms NUMBER '*' literal       { opb_term(opb, @2, (OpbTerm){$2, $4}); }
  | terms literal                  { fail_at(@2, "this variable has no coefficient; write one, such as +1. Products of variables are not read"); }
  ;

literal: NAME { $$ = 2 * $1; } | '~' NAME { $$ = 2 * $2 + 1; };

%%

PARSING_ERRORS(Opb, opb_yyget_text)
