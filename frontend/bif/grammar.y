/* The grammar of BIF. A PIECE or a NUMBER points into the scanner's buffer, so each is the last symbol of its rule,
 * which Bison reduces before it asks for another token. */
%require "3.6"
%define api.pure full
%define api.prefix {bif_yy}
%define api.value.type union
%define api.location.type {Place}
%define parse.error custom
%locations
%param {void *scanner}
%parse-param {Bif *bif}

%code requires {
#include "frontend/bif/bif.h"
}

%code provides {
int bif_yylex(BIF_YYSTYPE *value, Place *place, void *scanner);
}

%code {
#include "frontend/parsing.h"
static void yyerror(const Place *place, void *scanner, const Bif *bif, const char *message);
}

%token END 0 "the end of the file"
%token NETWORK "'network'" VARIABLE "'variable'" PROBABILITY "'probability'" PROPERTY_LINE "a property"
%token TYPE "'type'" DISCRETE "'discrete'" TABLE "'table'" DEFAULT "'default'" NAMELESS "empty quotes" UNKNOWN
%token <Text> PIECE "a name" NUMBER "a number"
%type <uint32_t> count

%%

file: blocks | NETWORK title '{' properties '}' blocks;
title: %empty | title PIECE | title NAMELESS | title ',';
properties: %empty | properties PROPERTY_LINE;
blocks: block | blocks block;

block
  : VARIABLE name '{' { bif_open_variable(bif); } declarations '}'     { bif_close_variable(bif); }
  | PROBABILITY '(' family ')' { bif_open_block(bif); } '{' lists '}' { bif_close_block(bif); }
  | ';'
  ;

declarations
  : %empty
  | declarations PROPERTY_LINE
  | declarations TYPE DISCRETE '[' count ']' '{' names '}' ';' { bif_states(bif, @5, $5); }
  ;

count: NUMBER { $$ = bif_state_count(bif, @1, $1); };

family
  : names                                           { bif_child(bif, @1, false); }
  | names '|' { bif_child(bif, @1, true); } parents
  ;

parents: %empty | names { bif_parents(bif); };

lists
  : %empty
  | lists PROPERTY_LINE
  | lists opening entries ';'     { bif_close_list(bif); }
  | lists opening entries ',' ';' { bif_close_list(bif); }
  ;

opening
  : '(' names ')' { bif_open_row(bif, @1); }
  | DEFAULT       { bif_open_default(bif, @1); }
  | TABLE         { bif_open_table(bif, @1); }
  ;

entries: entry | entries entry | entries ',' entry;
entry: NUMBER { bif_entry(bif, @1, $1); };

names: name | names comma name;
comma: ',' { labels_add_comma(&bif->labels); };
name: piece | name piece;
piece: PIECE { labels_add(&bif->labels, @1, $1); };

%%

PARSING_ERRORS(Bif, bif_yyget_text)
