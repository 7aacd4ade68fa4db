/* The grammar of the circuit language. Operators bind as in C, except that comparisons do not chain, and `**`
 * binds as in Python. brackets.c refuses the groupings that people often misread. */
%require "3.6"
%define api.pure full
%define api.prefix {circuit_yy}
%define api.value.type union
%define api.location.type {Place}
%define parse.error custom
%define parse.lac full
%locations
%param {void *scanner}
%parse-param {Program *program}

%code requires {
#include "frontend/circuit/syntax.h"
}

%code provides {
int circuit_yylex(CIRCUIT_YYSTYPE *value, Place *place, void *scanner);
}

%code {
/* No construct keeps more than ten symbols a level on the stack. */
#define YYMAXDEPTH (10 * LIMIT_NESTING + 64)
/* A failure unwinds past the parser, so its stack must never move to the heap. With parse.lac, Bison has no alloca. */
#define YYINITDEPTH YYMAXDEPTH

static uint32_t add(Program *program, Place place, SyntaxKind kind, uint32_t name, uint32_t a, uint32_t b, uint32_t c) {
  PUSH(program->lexing.pool, program->nodes,
       (Syntax){kind, name, {a, b, c}, .line = (uint32_t)place.line, .column = (uint32_t)place.column});
  return (uint32_t)program->nodes.count - 1;
}

static SyntaxList join(Program *program, SyntaxList head, SyntaxList tail) {
  if (!head.first || !tail.first) return head.first ? head : tail;
  program->nodes.at[head.last].next = tail.first;
  return (SyntaxList){head.first, tail.last};
}

static SyntaxList single(uint32_t node) { return (SyntaxList){node, node}; }

/* `import`, `as` and `like` are no keywords, so that a program may use them as names. */
static void expect_word(const Program *program, Place place, uint32_t word, const char *wanted) {
  const Text text = names_text(&program->names, word);
  if (!text_equal(text, text_from(wanted)))
    fail_at(place, "expected '%s', but found %s; write import \"FILE\" as NAME;", wanted, text_quote(text).text);
}

/* Nor is `signed`. It has a meaning only before another name. */
static SyntaxList mark_signed(Program *program, Place place, uint32_t word, SyntaxList declarations) {
  const Text text = names_text(&program->names, word);
  if (!text_equal(text, text_from("signed")))
    fail_at(place, "expected ',' or ';' after %s; only 'signed' can stand before a name", text_quote(text).text);
  for (uint32_t node = declarations.first; node; node = program->nodes.at[node].next)
    program->nodes.at[node].is_signed = true;
  return declarations;
}

#define NAMED(place, kind, name, a, b, c) add(program, place, SYNTAX_##kind, name, a, b, c)
#define NODE(place, kind, a, b, c) NAMED(place, kind, 0, a, b, c)
#define APPEND(list, node) join(program, list, single(node))

/* Bison calls this only when its stack is full. */
static _Noreturn void yyerror(const Place *place, void *scanner, const Program *program, const char *message) {
  (void)scanner;
  (void)program;
  (void)message;
  fail_at(*place, "the program nests deeper than the limit of %d", LIMIT_NESTING);
}
}

%token END 0 "the end of the file"
%token PARAM "'param'" INPUT "'input'" OUTPUT "'output'" LET "'let'" ASSERT "'assert'" FN "'fn'" RETURN "'return'"
%token FOR "'for'" IN "'in'" IF "'if'" ELSE "'else'" RANGE "'..'" FIELD "'+:'"
%token BOTH "'&&'" EITHER "'||'" LEFT "'<<'" RIGHT "'>>'" AT_MOST "'<='" AT_LEAST "'>='" EQUAL "'=='" UNEQUAL "'!='"
%token WRAPPING_ADD "'+%'" WRAPPING_SUBTRACT "'-%'" WRAPPING_MULTIPLY "'*%'" POWER "'**'"
%token <uint32_t> NAME "a name" NUMBER "a number" FRACTION "a fraction" STRING "a text in quotes"
%token <SyntaxKind> UPDATE "an assignment"
%type <uint32_t> expression primary target name param input let output conditional block function import file
%type <SyntaxList> items item statements statement params inputs lets outputs names some_names arguments expressions
%type <SyntaxList> sizes

%right '?' ':'
%left EITHER
%left BOTH
%left '|'
%left '^'
%left '&'
%nonassoc EQUAL UNEQUAL
%nonassoc '<' '>' AT_MOST AT_LEAST
%left LEFT RIGHT
%left '+' '-' WRAPPING_ADD WRAPPING_SUBTRACT
%left '*' '/' '%' WRAPPING_MULTIPLY
%precedence UNARY

%%

program: items { program->statements = $1.first; };

items
  : %empty     { $$ = single(0); }
  | items item { $$ = join(program, $1, $2); }
  ;

item
  : PARAM params ';'      { $$ = $2; }
  | INPUT inputs ';'      { $$ = $2; }
  | INPUT NAME inputs ';' { $$ = mark_signed(program, @2, $2, $3); }
  | OUTPUT outputs ';'    { $$ = $2; }
  | function              { $$ = single($1); }
  | import ';'            { $$ = single($1); }
  | statement
  ;

file: NAME STRING { expect_word(program, @1, $1, "import"); $$ = NAMED(@2, STRING, $2, 0, 0, 0); };

import
  : file { fail_at(@1, "this import needs a name; write import \"FILE\" as NAME;"); $$ = $1; }
  | file NAME NAME { expect_word(program, @2, $2, "as"); $$ = NAMED(@3, IMPORT, $3, $1, 0, 0); }
  | file NAME NAME NAME name
    {
      expect_word(program, @2, $2, "as");
      expect_word(program, @4, $4, "like");
      $$ = NAMED(@3, IMPORT, $3, $1, $5, 0);
    }
  ;

params:  param  { $$ = single($1); } | params ',' param   { $$ = APPEND($1, $3); };
inputs:  input  { $$ = single($1); } | inputs ',' input   { $$ = APPEND($1, $3); };
outputs: output { $$ = single($1); } | outputs ',' output { $$ = APPEND($1, $3); };
lets:    let    { $$ = single($1); } | lets ',' let       { $$ = APPEND($1, $3); };

param
  : NAME                { $$ = NAMED(@1, PARAM, $1, 0, 0, 0); }
  | NAME '=' expression { $$ = NAMED(@1, PARAM, $1, $3, 0, 0); }
  ;

input
  : NAME       { $$ = NAMED(@1, INPUT, $1, 0, 0, 0); }
  | NAME sizes { $$ = NAMED(@1, INPUT, $1, $2.first, 0, 0); }
  ;

output
  : NAME                { $$ = NAMED(@1, OUTPUT, $1, 0, 0, 0); }
  | NAME '=' expression { $$ = NAMED(@1, OUTPUT, $1, $3, 0, 0); }
  ;

let
  : NAME '=' expression       { $$ = NAMED(@1, LET, $1, $3, 0, 0); }
  | NAME sizes                { $$ = NAMED(@1, LET, $1, 0, $2.first, 0); }
  | NAME sizes '=' expression { $$ = NAMED(@1, LET, $1, $4, $2.first, 0); }
  ;

sizes
  : '[' expression ']'       { $$ = single($2); }
  | sizes '[' expression ']' { $$ = APPEND($1, $3); }
  ;

function
  : FN NAME '(' names ')' '=' expression ';'
    { $$ = NAMED(@2, FUNCTION, $2, $4.first, 0, $7); }
  | FN NAME '(' names ')' '{' statements RETURN expression ';' '}'
    { $$ = NAMED(@2, FUNCTION, $2, $4.first, $7.first, $9); }
  | FN NAME '(' names ')' '{' statements '}'
    { $$ = NAMED(@2, FUNCTION, $2, $4.first, $7.first, 0); }
  ;

name: NAME { $$ = NAMED(@1, NAME, $1, 0, 0, 0); };
names: %empty { $$ = single(0); } | some_names;
some_names: name { $$ = single($1); } | some_names ',' name { $$ = APPEND($1, $3); };

block: '{' statements '}' { $$ = $2.first; };

statements
  : %empty               { $$ = single(0); }
  | statements statement { $$ = join(program, $1, $2); }
  ;

statement
  : LET lets ';'                                  { $$ = $2; }
  | LET NAME lets ';'                             { $$ = mark_signed(program, @2, $2, $3); }
  | ASSERT expression ';'                         { $$ = single(NODE(@1, ASSERT, $2, 0, 0)); }
  | target '=' expression ';'                     { $$ = single(NODE(@2, ASSIGN, $1, $3, 0)); }
  | target UPDATE expression ';'
    {
      const uint32_t value = add(program, @2, $2, 0, $1, $3, 0);
      program->nodes.at[value].is_update = true;
      $$ = single(NODE(@2, ASSIGN, $1, value, 0));
    }
  | NAME '(' arguments ')' ';'                    { $$ = single(NAMED(@1, CALL, $1, $3.first, 0, 0)); }
  | FOR NAME IN expression RANGE expression block { $$ = single(NAMED(@1, FOR, $2, $4, $6, $7)); }
  | conditional                                   { $$ = single($1); }
  ;

conditional
  : IF expression block                  { $$ = NODE(@1, IF, $2, $3, 0); }
  | IF expression block ELSE block       { $$ = NODE(@1, IF, $2, $3, $5); }
  | IF expression block ELSE conditional { $$ = NODE(@1, IF, $2, $3, $5); }
  ;

target
  : name
  | target '[' expression ']'                  { $$ = NODE(@2, INDEX, $1, $3, 0); }
  | target '[' expression ':' expression ']'   { $$ = NODE(@2, SLICE, $1, $3, $5); }
  | target '[' expression FIELD expression ']' { $$ = NODE(@2, FIELD, $1, $3, $5); }
  ;

arguments: %empty { $$ = single(0); } | expressions;
expressions: expression { $$ = single($1); } | expressions ',' expression { $$ = APPEND($1, $3); };

primary
  : name
  | NUMBER                                      { $$ = NAMED(@1, NUMBER, $1, 0, 0, 0); }
  | FRACTION                                    { $$ = NAMED(@1, FRACTION, $1, 0, 0, 0); }
  | NAME '(' arguments ')'                      { $$ = NAMED(@1, CALL, $1, $3.first, 0, 0); }
  | '(' expression ')'                          { $$ = $2; program->nodes.at[$2].is_bracketed = true; }
  | '{' expressions '}'                         { $$ = NODE(@1, JOIN, $2.first, 0, 0); }
  | '[' ']'                                     { $$ = NODE(@1, ARRAY, 0, 0, 0); }
  | '[' expressions ']'                         { $$ = NODE(@1, ARRAY, $2.first, 0, 0); }
  | '[' expressions ',' ']'                     { $$ = NODE(@1, ARRAY, $2.first, 0, 0); }
  | '[' expression FOR NAME IN expression RANGE expression ']'
    { $$ = NAMED(@1, COMPREHENSION, $4, $6, $8, $2); }
  | primary '.' NAME                            { $$ = NAMED(@3, PORT, $3, $1, 0, 0); }
  | primary '.' STRING                          { $$ = NAMED(@3, PORT, $3, $1, 0, 0); }
  | primary '[' expression ']'                  { $$ = NODE(@2, INDEX, $1, $3, 0); }
  | primary '[' expression ':' expression ']'   { $$ = NODE(@2, SLICE, $1, $3, $5); }
  | primary '[' expression FIELD expression ']' { $$ = NODE(@2, FIELD, $1, $3, $5); }
  ;

expression
  : primary
  | primary POWER expression %prec UNARY     { $$ = NODE(@2, POWER, $1, $3, 0); }
  | '!' expression %prec UNARY               { $$ = NODE(@1, NOT, $2, 0, 0); }
  | '~' expression %prec UNARY               { $$ = NODE(@1, INVERT, $2, 0, 0); }
  | '-' expression %prec UNARY               { $$ = NODE(@1, NEGATE, $2, 0, 0); }
  | expression '*' expression                { $$ = NODE(@2, MULTIPLY, $1, $3, 0); }
  | expression '/' expression                { $$ = NODE(@2, DIVIDE, $1, $3, 0); }
  | expression '%' expression                { $$ = NODE(@2, REMAINDER, $1, $3, 0); }
  | expression '+' expression                { $$ = NODE(@2, ADD, $1, $3, 0); }
  | expression '-' expression                { $$ = NODE(@2, SUBTRACT, $1, $3, 0); }
  | expression WRAPPING_MULTIPLY expression  { $$ = NODE(@2, WRAPPING_MULTIPLY, $1, $3, 0); }
  | expression WRAPPING_ADD expression       { $$ = NODE(@2, WRAPPING_ADD, $1, $3, 0); }
  | expression WRAPPING_SUBTRACT expression  { $$ = NODE(@2, WRAPPING_SUBTRACT, $1, $3, 0); }
  | expression LEFT expression               { $$ = NODE(@2, LEFT, $1, $3, 0); }
  | expression RIGHT expression              { $$ = NODE(@2, RIGHT, $1, $3, 0); }
  | expression '<' expression                { $$ = NODE(@2, LESS, $1, $3, 0); }
  | expression '>' expression                { $$ = NODE(@2, GREATER, $1, $3, 0); }
  | expression AT_MOST expression            { $$ = NODE(@2, AT_MOST, $1, $3, 0); }
  | expression AT_LEAST expression           { $$ = NODE(@2, AT_LEAST, $1, $3, 0); }
  | expression EQUAL expression              { $$ = NODE(@2, EQUAL, $1, $3, 0); }
  | expression UNEQUAL expression            { $$ = NODE(@2, UNEQUAL, $1, $3, 0); }
  | expression '&' expression                { $$ = NODE(@2, AND, $1, $3, 0); }
  | expression '^' expression                { $$ = NODE(@2, XOR, $1, $3, 0); }
  | expression '|' expression                { $$ = NODE(@2, OR, $1, $3, 0); }
  | expression BOTH expression               { $$ = NODE(@2, BOTH, $1, $3, 0); }
  | expression EITHER expression             { $$ = NODE(@2, EITHER, $1, $3, 0); }
  | expression '?' expression ':' expression { $$ = NODE(@2, CHOICE, $1, $3, $5); }
  ;

%%

static bool is_among(const yysymbol_kind_t *symbols, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (text_is(text_from(yysymbol_name(symbols[i])), name)) return true;
  return false;
}

/* A name that starts a statement, with no assignment or call after it, is most likely a misspelt keyword. */
static _Noreturn void refuse_statement(const Program *program) {
  static const char *const keywords[] = {"param", "input",  "output", "let", "assert",
                                         "fn",    "return", "for",    "if",  "else"};
  Nearest nearest = {.wanted = names_text(&program->names, program->earlier_name)};
  for (size_t i = 0; i < LENGTH(keywords); i++) nearest_offer(&nearest, text_from(keywords[i]));
  Place place = program->after_earlier_token;
  place.column -= nearest.wanted.size;
  if (text_is(nearest.wanted, "import"))
    fail_at(place, "an import stands at the top level, with the file in quotes: import \"FILE\" as NAME;");
  if (text_is(nearest.wanted, "weight") || text_is(nearest.wanted, "show"))
    fail_at(place, "weights and shown inputs are written as calls: weight(x, 0.7, 0.3); show(a, b);");
  fail_at(place, "%s does not start a statement%s", text_quote(nearest.wanted).text,
          nearest_hint(program->lexing.pool, &nearest));
}

/* Names the most telling of the tokens that could have come, rather than all of them. */
static int yyreport_syntax_error(const yypcontext_t *context, void *scanner, Program *program) {
  (void)scanner;
  static const char *const hints[][2] = {{"'let'", "a statement"}, {"a number", "an expression"},
                                         {"';'", "';'"},           {"')'", "')'"},
                                         {"']'", "']'"},           {"'}'", "'}'"},
                                         {"'..'", "'..'"},         {"':'", "':'"},
                                         {"'='", "'='"},           {"'{'", "'{'"}};
  yysymbol_kind_t expected[YYNTOKENS];
  const int count = yypcontext_expected_tokens(context, expected, YYNTOKENS);
  const yysymbol_kind_t token = yypcontext_token(context);
  const char *wanted = count > 0 ? yysymbol_name(expected[0]) : "something else", *const found = yysymbol_name(token);
  for (size_t i = LENGTH(hints); i-- > 0;)
    if (is_among(expected, count, hints[i][0])) wanted = hints[i][1];
  Place place = *yypcontext_location(context);
  const bool compares =
      found[0] == '\'' && (found[1] == '<' || found[1] == '>' || token == YYSYMBOL_EQUAL || token == YYSYMBOL_UNEQUAL);
  if (compares && is_among(expected, count, "'&&'")) fail_at(place, "comparisons do not chain; join them with &&");
  if (is_among(expected, count, "'let'") &&
      (token == YYSYMBOL_INPUT || token == YYSYMBOL_OUTPUT || token == YYSYMBOL_PARAM || token == YYSYMBOL_FN))
    fail_at(place, "%s belongs at the top level, outside all braces", found);
  if (token == YYSYMBOL_RETURN && is_among(expected, count, "'let'"))
    fail_at(place, "'return' can only be a function's last statement");
  if (token == YYSYMBOL_FRACTION && is_among(expected, count, "'.'"))
    fail_at(place, "expected an operator, but found a fraction; an output's number stands in quotes, as in r.\"22\"");
  if (is_among(expected, count, "an assignment") && is_among(expected, count, "'('")) refuse_statement(program);
  if (is_among(expected, count, "';'") && place.line > program->after_earlier_token.line)
    place = program->after_earlier_token;
  fail_at(place, "expected %s, but found %s", wanted, found);
}
