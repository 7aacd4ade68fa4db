/* Runs a program at compile time: loops and calls unroll, numbers are computed, and words become gates. */
#ifndef FRONTEND_CIRCUIT_CIRCUIT_H
#define FRONTEND_CIRCUIT_CIRCUIT_H

#include "frontend/circuit/syntax.h"
#include "frontend/defines.h"
#include "frontend/word.h"

/* An array's lengths, the outermost first. A word or a number has rank 0. */
typedef struct {
  uint32_t rank, lengths[LIMIT_DIMENSIONS];
} Shape;

/* A number, a word or an array. A number has no width, and comes from literals, parameters and counters alone. An array
 * is stored as one word, in which its items lie side by side, all of one width, with item 0 lowest. */
typedef struct {
  Word word;              /* no bits, for a number */
  mpz_t number;           /* a view of limbs in a pool */
  mpz_srcptr denominator; /* of a fraction, or of all the items of a table; otherwise null */
  mpq_srcptr imaginary;   /* of a complex fraction, or of each item of a table of them; otherwise null */
  Shape shape;
  uint32_t difference;  /* the latest entry of Circuit.differences that went into this value, or 0 */
  bool is_signed;       /* the word, or each item, is in two's complement */
  bool is_table;        /* an array of numbers: an item that a number selects is a number again */
  bool is_rounded;      /* a number or table that a division with a remainder went into */
  bool stands_for_bits; /* an array from `input t[n][w]`, which may be used as one word */
} Value;

typedef VECTOR(Value) Values;

typedef struct {
  SyntaxKind declared_by;
  uint32_t name, hidden; /* `hidden` is the binding that this one covers */
  uint32_t line, guards; /* at its declaration */
  bool is_signal;
  bool has_sizes; /* it was declared with its sizes, and keeps them */
  Value value;    /* owns its bits or limbs */
} Variable;

/* A subtraction of unsigned words, or a value that two of them went into. See difference.c. */
typedef struct {
  const Syntax *node;   /* the subtraction, or null */
  const Syntax *reader; /* an operation that would have made sense of a negative result, or null */
  uint32_t earlier[2];  /* the entries that went into its operands */
  uint32_t constraint;  /* the number of constraints before its own */
  Bit borrow, guard;
  bool subtracts_number;
} Difference;

/* A model is multiplied by of[v] if the bit is v in it. */
typedef struct {
  const Syntax *call;
  Bit bit;
  mpq_ptr of; /* two numbers of two parts each */
} Factor;

typedef struct {
  uint32_t innermost, global; /* variables; 0 for none */
  uint32_t function;          /* a node of the tree */
} Binding;

typedef struct {
  const Program *program;
  Defines *defines;
  const ReadOptions *options;
  Pool *pool;
  Builder builder;   /* its pool lasts for the current statement */
  Binding *bindings; /* by name */
  VECTOR(Variable) variables;
  uint32_t frame, scope; /* the first variables of the current call and of the current block */
  uint32_t blocks, depth;
  uint32_t guards;    /* the open blocks whose condition is a word */
  Words chain;        /* operators that wait for their left operand */
  Words calls;        /* the calls that have not returned, the outermost first */
  Bit guard;          /* true for the inputs on which the current code is reached */
  const Syntax *loop; /* the innermost loop or call */
  uint64_t steps;
  mpz_ptr result;    /* scratch */
  mpq_ptr rationals; /* scratch, four of them */
  VECTOR(Factor) factors;
  VECTOR(Difference) differences;
  bool *has_warned; /* by node */
  uint32_t warnings;
} Circuit;

static inline bool value_is_number(Value value) { return !value.word.bits; }
static inline bool value_is_zero(Value value) {
  return value_is_number(value) && !mpz_sgn(value.number) && !(value.imaginary && mpq_sgn(value.imaginary));
}
static inline bool value_is_array(Value value) { return value.shape.rank > 0; }
static inline Value value_from_word(Word word) { return (Value){.word = word}; }
static inline const Syntax *circuit_node(const Circuit *circuit, uint32_t index) {
  return index ? circuit->program->nodes.at + index : NULL;
}
static inline uint32_t circuit_index(const Circuit *circuit, const Syntax *node) {
  return (uint32_t)(node - circuit->program->nodes.at);
}
static inline const Syntax *circuit_part(const Circuit *circuit, const Syntax *node, int part) {
  return circuit_node(circuit, node->parts[part]);
}
static inline Place circuit_place(const Circuit *circuit, const Syntax *node) {
  return (Place){circuit->program->lexing.next.file, node->line, node->column};
}

/* `item` points at each node of a list in turn. */
#define EACH_NODE(item, circuit, first)                                                                                \
  for (const Syntax *item = (first); item; (item) = circuit_node(circuit, (item)->next))
#define CIRCUIT_FAIL(circuit, node, ...) fail_at(circuit_place(circuit, node), __VA_ARGS__)

/* Gates for each bit, for the count of steps. */
enum { ADDER_GATES = 5, CHOICE_GATES = 3 };

/* value.c: values, and the limits on making them. */

/* Counts a step, and half a step for each gate that is about to be made. */
void circuit_charge(Circuit *circuit, const Syntax *node, uint64_t gates);
/* Checks a width against the limit. */
uint32_t circuit_width(const Circuit *circuit, const Syntax *node, uint64_t width);
/* Requires a bit wherever the current code is reached. */
void circuit_require(Circuit *circuit, Bit bit);
Value value_from_number(Circuit *circuit, const Syntax *node, mpz_srcptr number);
/* The same, with the denominator of `like`, and rounded if that is. */
Value value_with_number(Circuit *circuit, const Syntax *node, Value like, mpz_srcptr number);
Value value_from_integer(Circuit *circuit, const Syntax *node, long number);
Value value_copy(Pool *pool, Value value);
void value_free(Value value);
/* Whether a value is a signed word or a negative number. */
bool value_has_sign(Value value);
/* The bits of a word. A number becomes as wide as it needs, and may not be negative. */
Word value_to_word(Circuit *circuit, const Syntax *node, Value value);
/* The same value in two's complement, for which an unsigned word needs one more bit. */
Word value_to_signed(Circuit *circuit, const Syntax *node, Value value);
/* The same value as an unsigned word. Inputs on which it is negative are ruled out. */
Word value_to_unsigned(Circuit *circuit, const Syntax *node, Value value);
/* For uses that depend on the width, which only the numbers 0 and 1 can be said to have. Takes arrays too. */
Word value_to_sized_word(Circuit *circuit, const Syntax *node, Value value);
/* The value modulo 2 to the width. */
Word value_wrap(Circuit *circuit, const Syntax *node, Value value, uint32_t width);
Bit value_to_truth(Circuit *circuit, const Syntax *node, Value value);
Value value_from_truth(Circuit *circuit, const Syntax *node, Bit truth, bool is_number);
/* A number from `least` to `most`; `what` names it in a message. */
int64_t value_to_integer(const Circuit *circuit, const Syntax *node, Value value, const char *what, int64_t least,
                         int64_t most);
Value value_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise);
/* The bits that hold a value in a place like `place`, a word or an array. Fails if it may not fit. */
Word value_convert(Circuit *circuit, const Syntax *node, Value value, Value place);

/* array.c: arrays as a whole. */

/* The number of words in an array, through all of its dimensions. */
uint32_t shape_size(Shape shape);
void shape_append(const Circuit *circuit, const Syntax *node, Shape *shape, uint32_t length);
bool shape_equal(Shape a, Shape b);
/* Such as "an array of 4 x 3", for a message. */
const char *shape_name(const Circuit *circuit, Shape shape);
/* The word or number at a position, counted through all dimensions. */
Value array_item(Circuit *circuit, const Syntax *node, Value array, uint32_t position);
/* Appends an array's words or numbers to a list, or any other value itself. */
void array_unpack(Circuit *circuit, const Syntax *node, Value value, Values *list);
/* The array of these items, which are words and numbers, or else arrays of one shape. */
Value array_from_items(Circuit *circuit, const Syntax *node, Values items);
/* Whether two values meet item by item rather than as words. Fails if they are arrays of different shapes. */
bool array_pairs_with(const Circuit *circuit, const Syntax *node, Value a, Value b);
/* These take two values that meet item by item. */
Value array_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise);
Bit array_equal(Circuit *circuit, const Syntax *node, Value a, Value b);
Word array_convert(Circuit *circuit, const Syntax *node, Value array, Value place);

/* selection.c: indices and slices. */
Value selection_read(Circuit *circuit, const Syntax *node);
/* Assigns to `target`, a selection from a variable. */
void selection_write(Circuit *circuit, const Syntax *node, const Syntax *target, Value value);

/* operator.c: the binary operators but && and ||. `node` is the place for errors. */
Value operator_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right);

/* Whether a comparison holds, given the sign of left - right. */
bool operator_compares(SyntaxKind kind, int sign);

/* fraction.c: numbers with a denominator. */
Value fraction_evaluate_literal(Circuit *circuit, const Syntax *node);
Value fraction_from_rational(Circuit *circuit, const Syntax *node, mpq_srcptr rational);
/* These two take whole numbers too. The first sets two rationals, as in common/gaussian.h. */
void fraction_to_gaussian(Value value, mpq_ptr number);
Value fraction_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right);
/* Replaces numbers by their numerators over one denominator, and returns that; or null, if none is a fraction. */
mpz_srcptr fraction_share_denominator(Circuit *circuit, const Syntax *node, Values numbers);
/* The imaginary parts of the numbers; or null, if none is complex. */
mpq_srcptr fraction_list_imaginary(Circuit *circuit, const Syntax *node, Values numbers);
/* Fails on a complex number, which has no order. */
void fraction_refuse_complex(const Circuit *circuit, const Syntax *node, Value value);
/* Fails on a fraction, or a table of them. */
void fraction_refuse(const Circuit *circuit, const Syntax *node, Value value);
/* Checks a numerator or a denominator against the limit. */
void fraction_check_size(const Circuit *circuit, const Syntax *node, mpz_srcptr part);

/* weight.c: weights and shown inputs. */

/* Sets Syntax.is_weight, before the program runs. */
void weight_mark_expressions(const Circuit *circuit, Program *program);
Value weight_call(Circuit *circuit, const Syntax *call, Values arguments);
Value weight_show(Circuit *circuit, const Syntax *call, Values arguments);
/* Hands the weights to the logic form, once the program has run. */
void weight_finish(Circuit *circuit);

/* builtin.c: the built-in functions. A program's own function of the same name hides one. */
typedef struct {
  const char *name;
  size_t arguments;
  bool takes_more, is_statement;
  Value (*apply)(Circuit *circuit, const Syntax *call, Values arguments);
} Builtin;

/* The table ends with a null name. */
extern const Builtin circuit_builtins[];

/* call.c: `needs_result` refuses a function that returns nothing. */
Value call_evaluate(Circuit *circuit, const Syntax *call, bool needs_result);

/* expression.c */
Value expression_evaluate(Circuit *circuit, const Syntax *node);
Value expression_evaluate_part(Circuit *circuit, const Syntax *node, int part);

/* warning.c: warnings, and operators that bind otherwise than was probably meant. */

/* A node gets one warning at most, and a program a limited number. */
bool warning_is_due(const Circuit *circuit, const Syntax *node);
void warning_give(Circuit *circuit, const Syntax *node, const char *cause);
/* Looks through the whole program for the likes of `a & 1 == 0`. */
void warning_check_comparisons(Circuit *circuit);
/* Checks a binary operator for the likes of `!a == 3` and `a << 4 + b`, which only its right operand's value tells. */
void warning_check_operand(Circuit *circuit, const Syntax *node, Value right);

/* difference.c: subtractions that rule out inputs where the program seems to expect a negative result. */

/* Records a subtraction, just before it requires that there is no borrow. Returns its Value.difference. */
uint32_t difference_add(Circuit *circuit, const Syntax *node, Value left, Value right, Bit borrow);
/* The Value.difference of a value that two others went into. */
uint32_t difference_join(Circuit *circuit, Value a, Value b);
/* Notes that `reader` would have made sense of a negative value. */
void difference_read(Circuit *circuit, const Syntax *reader, Value value);
/* The same for a binary operator, if it reduces an operand by a modulus or asks whether it is negative. */
void difference_check_operands(Circuit *circuit, const Syntax *node, Value left, Value right);
/* Gives the warnings, once the program has run. */
void difference_warn(Circuit *circuit);

/* spelling.c: an expression as text for a message, without brackets around the whole. Each subtraction that is marked
 * in `negated`, which is by node and may be null, is spelled a + -b. */
const char *spelling_of(const Circuit *circuit, const Syntax *node, const bool *negated);
/* The same, with the brackets that it has in the program. */
const char *spelling_of_part(const Circuit *circuit, const Syntax *node, int part);
const char *spelling_of_operator(SyntaxKind kind);

/* scope.c: variables. */
typedef struct {
  uint32_t frame, scope;
} Scope;

/* A call's scope hides all but the global variables. */
Scope scope_open(Circuit *circuit, bool is_call);
void scope_close(Circuit *circuit, Scope outer);
/* The pointers are valid until the next declaration. */
Variable *scope_declare(Circuit *circuit, const Syntax *node, Value value);
Variable *scope_find(const Circuit *circuit, const Syntax *node);
Variable *scope_find_assignable(const Circuit *circuit, const Syntax *name);
/* The inputs on which an assignment here changes a variable. Elsewhere its old value stays. */
Bit scope_guard(const Circuit *circuit, const Variable *variable);
/* Bracket whatever recurses. */
void scope_descend(Circuit *circuit, const Syntax *node);
void scope_ascend(Circuit *circuit);
Quoted scope_name(const Circuit *circuit, const Syntax *node);

/* declaration.c: the statements that declare a name. */
void declaration_param(Circuit *circuit, const Syntax *node);
void declaration_input(Circuit *circuit, const Syntax *node);
void declaration_output(Circuit *circuit, const Syntax *node);
void declaration_let(Circuit *circuit, const Syntax *node);

/* statement.c */
void statements_run(Circuit *circuit, const Syntax *first);
/* Runs a `for` statement, or a comprehension, whose items it appends to `items`. */
void statement_loop(Circuit *circuit, const Syntax *node, Values *items);

#endif
