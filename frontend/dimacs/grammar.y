/* The grammar of DIMACS and its dialects. A WORD or TERM points into the scanner's buffer, so each is the last symbol of its
 * rule, which Bison reduces before it asks for another token. */
%require "3.6"
%define api.pure full
%define api.prefix {dimacs_yy}
%define api.value.type union
%define api.location.type {Place}
%define parse.error detailed
%locations
%param {void *scanner}
%parse-param {Dimacs *dimacs}

%code requires {
#include "frontend/dimacs/dimacs.h"
}

%code provides {
int dimacs_yylex(DIMACS_YYSTYPE *value, Place *place, void *scanner);
}

%code {
static _Noreturn void yyerror(const Place *place, void *scanner, const Dimacs *dimacs, const char *message) {
  (void)scanner;
  if (dimacs->percent_line) dimacs_refuse_after_percent(dimacs, *place);
  fail_at(*place, "%s", message);
}
}

%token HEADER "header" SHOW "shown set" WEIGHT "weight line" W "w line" WEIGHTS "list of weights"
%token OPTSHOW "optional shown set" MULTIPLIER "multiplier"
%token XOR "x" PERCENT "%" ZERO "0" END "end of line"
%token <int32_t> LITERAL "literal"
%token <Text> WORD "number" TASK "task" TERM "term"
%token TERMS "w"
%token <Relation> RELATION "comparison"
%type <DimacsHeader> kind
%type <uint64_t> size
%type <bool> more_sizes
%type <int32_t> weighted

%%

/* SATLIB's files end with a line "%" and a line "0". */
file: formula | formula PERCENT | formula PERCENT ZERO;

formula
  : statements
  | statements clause { dimacs->unended_place = @2; dimacs_close_clause(dimacs); }
  ;

statements
  : %empty
  | statements directive
  | statements clause ZERO { dimacs_close_clause(dimacs); }
  | statements ZERO        { dimacs_open_clause(dimacs, @2, false); dimacs_close_clause(dimacs); }
  | statements comparison END
  | statements comparison last END
  ;

/* The lines of 'p cnf+': "1 -2 3 <= 2", and with coefficients "w 2*1 3*-2 >= 3". */
comparison
  : clause RELATION { dimacs_clause_to_sum(dimacs, @2); } WORD { dimacs_close_sum(dimacs, @4, $2, $4); }
  | terms RELATION WORD                                        { dimacs_close_sum(dimacs, @3, $2, $3); }
  ;

terms: TERMS { dimacs_open_clause(dimacs, @1, false); } | terms TERM { dimacs_term(dimacs, @2, $2); };
last: WORD { if (!text_is($1, "0")) fail_at(@1, "expected the end of the line after the bound, but found %s", text_quote($1).text); };

clause
  : XOR              { dimacs_open_clause(dimacs, @1, true); }
  | LITERAL          { dimacs_open_clause(dimacs, @1, false); dimacs_literal(dimacs, @1, $1); }
  | clause LITERAL   { dimacs_literal(dimacs, @2, $2); }
  | clause XOR       { fail_at(@2, "an XOR line starts here, but the clause before it does not end in 0"); }
  | clause directive
  ;

directive
  : HEADER kind size size more_sizes END {
      $2.variables = $3;
      $2.clauses = $4;
      dimacs_header(dimacs, @1, $2, $5);
    }
  | TASK                       { dimacs_task(dimacs, @1, $1); }
  | SHOW shown END
  | OPTSHOW optional END
  | MULTIPLIER number END      { dimacs_multiplier(dimacs, @2, dimacs_take_number(dimacs)); }
  | WEIGHT weighted number END { dimacs_weight(dimacs, @2, STYLE_COMPETITION, $2, dimacs_take_number(dimacs)); }
  | W weighted number END      { dimacs_weight(dimacs, @2, STYLE_LINE, $2, dimacs_take_number(dimacs)); }
  | WEIGHTS weights END        { dimacs_end_weight_list(dimacs); }
  ;

kind: WORD { $$ = dimacs_header_kind(@1, $1); };
size: WORD { $$ = dimacs_header_number(@1, $1); };
more_sizes: %empty { $$ = false; } | more_sizes size { $$ = true; };

shown: %empty | shown WORD { dimacs_list_variable(dimacs, &dimacs->shown, @2, $2); };
optional: %empty | optional WORD { dimacs_list_variable(dimacs, &dimacs->optional, @2, $2); };

weighted: WORD { $$ = dimacs_integer(@1, $1); };
weights: %empty | weights WORD { dimacs_listed_weight(dimacs, @2, $2); };
number: WORD { dimacs_number_word(dimacs, @1, $1); } | number WORD { dimacs_number_word(dimacs, @2, $2); };
