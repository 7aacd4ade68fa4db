/* The state of a program that is being run at compile time, and the limits on its work. Loops and calls unroll, numbers
 * are computed, and words become gates.
 *
 * Each file of this folder calls only those in the rows above its own:
 *   lexer, grammar, signed, circuit     the syntax tree; gates for signed arithmetic; this state
 *   spelling, value                     an expression as text; numbers and words
 *   brackets, fraction, scope           refusing what has two readings; exact fractions; variables
 *   form, one_hot, then assertion       words as linear forms; a bit for each value; required conditions as sums
 *   operator, then array                operators on numbers and words; arrays as a whole
 *   selection, declaration, weight      indices and slices; declarations; `weight` and `show`
 *   import                              netlists as functions
 *   builtin                             the built-in functions
 *   interpret                           walks the tree, and hands values to the files above
 *   read                                the reader's entry point */
#ifndef FRONTEND_CIRCUIT_CIRCUIT_H
#define FRONTEND_CIRCUIT_CIRCUIT_H

#include "frontend/circuit/syntax.h"
#include "frontend/defines.h"
#include "frontend/word.h"

/* An array's lengths, the outermost first. A word or a number has rank 0. */
typedef struct {
  uint32_t rank, lengths[LIMIT_DIMENSIONS];
} Shape;

typedef struct Import Import;
typedef struct List List;
typedef struct Forms Forms;
typedef struct Condition Condition;

/* A number, a word, an array or a list. A number has no width, and comes from literals, parameters and counters alone.
 * An array is stored as one word, in which its items lie side by side, all of one width, with item 0 lowest. */
typedef struct {
  Word word;              /* no bits, for a number */
  mpz_t number;           /* a view of limbs in a pool */
  mpz_srcptr denominator; /* of a fraction, or of all the items of a table; otherwise null */
  mpq_srcptr imaginary;   /* of a complex fraction, or of each item of a table of them; otherwise null */
  Shape shape;
  uint32_t padding;     /* copies of the top bit that a long sum leaves out, since each addition makes it a bit wider */
  const List *list;     /* the items of a list; otherwise null */
  const Import *import; /* the netlist whose outputs the word holds, or null */
  bool is_signed;       /* the word, or each item, is in two's complement */
  bool is_table;        /* an array of numbers: an item that a number selects is a number again */
  bool is_rounded;      /* a number or table that was computed from a division with a remainder */
  bool is_difference;   /* it was computed from `a - b`, and from nothing that the program itself made signed */
} Value;

typedef VECTOR(Value) Values;

/* What would be a table, but is empty or has rows of different lengths. It is never changed or freed. */
struct List {
  Values items;
  uint32_t depth;
};

typedef struct {
  SyntaxKind declared_by;
  uint32_t name, hidden; /* `hidden` is the outer variable of the same name, or 0 */
  uint32_t line;
  uint32_t guards; /* Circuit.guards at its declaration */
  bool is_signal;
  bool has_sizes; /* it was declared with its sizes, and keeps them */
  Value value;    /* owns its bits or limbs */
} Variable;

/* A model is multiplied by of[v] if the bit is v in it. */
typedef struct {
  const Syntax *call;
  Bit bit;
  mpq_ptr of; /* two numbers of two parts each */
} Factor;

typedef struct {
  uint32_t innermost, global; /* variables; 0 for none */
  uint32_t function;          /* a node of the tree */
  const Import *import;       /* if that node is an import */
} Binding;

typedef struct {
  const Program *program;
  Defines *defines;
  const ReadOptions *options;
  const char *path; /* null unless the program is a file */
  Pool *pool;
  Builder builder;   /* its pool lasts for the current statement */
  Binding *bindings; /* by name */
  VECTOR(Variable) variables;
  uint32_t frame, scope; /* the first variables of the current call and of the current block */
  uint32_t blocks, depth;
  uint32_t guards;    /* the open blocks whose condition is a word */
  Words chain;        /* a stack of operators and selections whose left operand is being evaluated */
  Words calls;        /* the calls that have not returned, the outermost first */
  Bit guard;          /* true for the inputs on which the current code is reached */
  const Syntax *loop; /* the innermost loop or call */
  uint64_t steps;
  mpz_ptr result;    /* scratch */
  mpq_ptr rationals; /* scratch, four of them */
  VECTOR(Factor) factors;
  Words required;
  VECTOR(Condition) conditions;
  Forms *forms;
  const Import *last_import;
  uint32_t import_count;
} Circuit;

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
static inline const char *circuit_text(const Circuit *circuit, const Syntax *node) {
  return names_text(&circuit->program->names, node->name).at;
}
/* The node's name, quoted for a message. */
static inline Quoted circuit_name(const Circuit *circuit, const Syntax *node) {
  return text_quote(names_text(&circuit->program->names, node->name));
}

/* `item` points at each node of a list in turn. */
#define EACH_NODE(item, circuit, first)                                                                                \
  for (const Syntax *item = (first); item; (item) = circuit_node(circuit, (item)->next))
#define CIRCUIT_FAIL(circuit, node, ...) fail_at(circuit_place(circuit, node), __VA_ARGS__)

/* The gates that one bit of an adder or of a choice costs. */
enum { ADDER_GATES = 5, CHOICE_GATES = 3 };

/* Counts work towards LIMIT_STEPS: one step, and half a step for each gate that is about to be made. */
void circuit_charge(Circuit *circuit, const Syntax *node, uint64_t gates);
/* Checks a width against the limit. */
uint32_t circuit_width(const Circuit *circuit, const Syntax *node, uint64_t width);
/* Requires a bit wherever the current code is reached. */
void circuit_require(Circuit *circuit, Bit bit);

#endif
