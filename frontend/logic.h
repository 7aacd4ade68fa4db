/* The logic form, which every reader builds and the compiler lowers: inputs, a graph of AND and XOR gates over them,
 * and constraints. A model is a value for each input that meets every constraint. */
#ifndef FRONTEND_LOGIC_H
#define FRONTEND_LOGIC_H

#include "common/layout.h"

/* Twice a node, plus 1 if it is negated. Node 0 is the constant false. */
typedef uint32_t Bit;
enum { BIT_FALSE, BIT_TRUE };

static inline uint32_t bit_node(Bit bit) { return bit >> 1; }
static inline Bit bit_not(Bit bit) { return bit ^ 1; }
static inline bool bit_is_constant(Bit bit) { return bit <= BIT_TRUE; }
/* Where the inputs are made first, DIMACS variable v is node v. */
static inline Bit bit_from_dimacs(int32_t literal) { return literal < 0 ? 2 * -(Bit)literal + 1 : 2 * (Bit)literal; }

/* An input has two zeros, an AND has left < right, an XOR has left > right. Operands are earlier nodes. */
typedef struct {
  Bit left, right;
} LogicNode;

static inline bool node_is_input(LogicNode node) { return node.left == node.right; }
static inline bool node_is_and(LogicNode node) { return node.left < node.right; }

/* The OR or the XOR of some bits is true. They lie in `literals`, from the end of the constraint before. */
typedef struct {
  uint32_t end : 31, is_parity : 1;
} LogicConstraint;

/* A sum that stays whole. Its terms are different plain nodes, and it has no targets yet. */
typedef struct {
  Sum sum;
  char *result;    /* for each bit of its value: '0' or '1' if that is required, or '*' */
  uint32_t signal; /* 0, or one more than the number of the output that is its value. That signal's Bits mean nothing */
  bool has_sign;   /* any further bits of that output repeat its highest, and are not 0 */
} LogicSum;

typedef struct {
  Pool *pool;
  Place place; /* what is being read, for the message when a limit is passed */
  VECTOR(LogicNode) nodes;
  Words literals;
  VECTOR(LogicConstraint) constraints;
  VECTOR(LogicSum) sums;
  WeightTables tables; /* over input nodes */
  bool is_flat;        /* sums and tables are to become gates and clauses at once */

  Task task;              /* decides whether `shown` and `weights` count */
  bool is_complex;        /* if the task is weighted, its count is complex, and so is the multiplier */
  bool is_dimacs;         /* the inputs, in order, are DIMACS variables 1, 2, ... */
  bool is_named;          /* as in a layout */
  bool has_states;        /* as in a layout */
  bool bits_as_listed;    /* as in a layout */
  bool is_imported;       /* a netlist lists each of its outputs, even one that is an input too or is listed twice */
  Words shown;            /* input nodes; repeats are harmless */
  VECTOR(Weight) weights; /* with an input node in place of the wire; of two for one node, the later holds */
  mpq_srcptr multiplier;  /* as in a layout */
  Signals signals;        /* with Bits in place of wires: plain inputs, or anything for an output */

  uint32_t *table; /* gates by their operands */
  size_t table_size, gate_count, named_bits, sum_area, table_entries;
} Logic;

static inline const Bit *logic_constraint_bits(const Logic *logic, size_t number, size_t *count) {
  const uint32_t start = number ? logic->constraints.at[number - 1].end : 0;
  *count = logic->constraints.at[number].end - start;
  return logic->literals.at + start;
}

Logic *logic_create(Pool *pool);
Bit logic_input(Logic *logic);

/* These fold constants and return an existing gate where there is one. */
Bit logic_and(Logic *logic, Bit a, Bit b);
Bit logic_xor(Logic *logic, Bit a, Bit b);
Bit logic_or(Logic *logic, Bit a, Bit b);
Bit logic_choose(Logic *logic, Bit condition, Bit then, Bit otherwise);

/* Any bits will do: none, repeated, opposite or constant. */
void logic_add_clause(Logic *logic, const Bit *bits, size_t count);
void logic_add_parity(Logic *logic, const Bit *bits, size_t count);
void logic_require(Logic *logic, Bit bit);
/* A new input that is required to equal the bit, and so adds no model. Unlike a gate, it can be shown and weighted. */
Bit logic_input_equal_to(Logic *logic, Bit bit);

/* Requires least <= the sum of the terms <= most, where null is no bound. Any terms will do, and they are copied. */
void logic_require_sum(Logic *logic, const SumTerm *terms, size_t count, mpz_srcptr least, mpz_srcptr most);
/* Adds an output whose value is the constant plus the terms. It is just wide enough, and signed if it must be. */
void logic_add_sum_signal(Logic *logic, const char *name, const SumTerm *terms, size_t count, mpz_srcptr constant);
/* Gives the output that was added last this many bits: zeros, or copies of its sign. */
void logic_widen_sum_signal(Logic *logic, size_t width);

/* Multiplies each model by `scale`, which may be null, and by its entry of a table over shown inputs. `is_spare` is as
 * for table_lower. The table is copied, and stays whole if its entries are natural numbers. */
void logic_add_table(Logic *logic, const WeightTable *table, const bool *is_spare, mpq_srcptr scale);

/* These copy their arguments. Blanks and control characters in a name become underscores. */
void logic_add_weight(Logic *logic, uint32_t node, mpq_srcptr of_false, mpq_srcptr of_true);
/* Each weight has two parts. It does not make the count complex: that is for the caller to say. */
void logic_add_complex_weight(Logic *logic, uint32_t node, mpq_srcptr of_false, mpq_srcptr of_true);
void logic_add_signal(Logic *logic, const char *name, bool is_output, const Bit *bits, size_t count);

#endif
