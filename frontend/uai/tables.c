/* A table is lowered as a decision tree over the bits of its variables' codes, a few bits at each node. At a node, the
 * branches below which all entries are 0 are ruled out by clauses. Those below which all entries have one other value
 * share a weighted input, which is true just when one of them is taken. Any other branch leads to a further node, and
 * an input says whether that node is reached.
 *
 * The entries are first made coprime integers, so that an exact count handles no more digits than it must. */
#include "frontend/uai/tables.h"

#include "common/limits.h"
#include "common/signals.h"

#include <assert.h>

/* The solver joins clauses over six wires or fewer into one tensor. The defined input takes one of the six, and below
 * the root the input that says whether the node is reached takes another. */
enum { ROOT_BITS = 5, NODE_BITS = ROOT_BITS - 1, MOST_BRANCHES = 1 << ROOT_BITS };

/* A set of a node's branches. In branch b, the node's bit i has the value of bit i of b. */
typedef uint32_t Branches;

typedef struct {
  Bit reached;
  const Bit *bits;
  uint32_t width;
} Node;

static Branches all_branches(Node node) { return (Branches)((UINT64_C(1) << (1U << node.width)) - 1); }

/* The branches that agree with `branch` on the bits in `mask`. */
static Branches cube_of(Node node, uint32_t branch, uint32_t mask) {
  Branches cube = 0;
  for (uint32_t other = 0; other < 1U << node.width; other++) cube |= (Branches) !((other ^ branch) & mask) << other;
  return cube;
}

/* Adds clauses by which each of these branches implies `consequence`. They may also cover the `spare` branches. */
static void imply(Logic *logic, Node node, Branches branches, Branches spare, Bit consequence) {
  for (Branches left = branches; left;) {
    const uint32_t branch = (uint32_t)__builtin_ctz(left);
    uint32_t mask = (1U << node.width) - 1;
    Bit clause[ROOT_BITS + 2] = {consequence, bit_not(node.reached)};
    size_t count = 2;
    for (uint32_t i = 0; i < node.width; i++) {
      if (cube_of(node, branch, mask ^ 1U << i) & ~(branches | spare))
        clause[count++] = node.bits[i] ^ (branch >> i & 1);
      else
        mask ^= 1U << i;
    }
    logic_add_clause(logic, clause, count);
    left &= ~cube_of(node, branch, mask);
  }
}

/* A new input that is true just when the node is reached and one of these branches is taken. */
static Bit define(Logic *logic, Node node, Branches branches) {
  const Bit input = logic_input(logic);
  const Node anywhere = {BIT_TRUE, node.bits, node.width};
  imply(logic, node, branches, 0, input);
  imply(logic, anywhere, all_branches(node) & ~branches, 0, bit_not(input));
  logic_add_clause(logic, (Bit[]){bit_not(input), node.reached}, 2);
  return input;
}

static Bit code_bit(StateVariable variable, uint32_t bit) { return variable.first + 2 * bit; }

static Bit define_state(Logic *logic, StateVariable variable, uint32_t state) {
  if (variable.width == 1 && state == 1) return variable.first;
  Bit clause[33] = {logic_input(logic)};
  for (uint32_t bit = 0; bit < variable.width; bit++) {
    clause[bit + 1] = code_bit(variable, bit) ^ (state >> bit & 1);
    logic_add_clause(logic, (Bit[]){bit_not(clause[0]), bit_not(clause[bit + 1])}, 2);
  }
  logic_add_clause(logic, clause, variable.width + 1);
  return clause[0];
}

/* A code above the last state has a 1 where that has a 0, and all of its 1s further up. */
static void rule_out_unused_codes(Logic *logic, StateVariable variable) {
  Bit clause[32];
  size_t ones = 0;
  for (uint32_t bit = variable.width; bit--;) {
    clause[ones] = bit_not(code_bit(variable, bit));
    if ((variable.states - 1) >> bit & 1)
      ones++;
    else
      logic_add_clause(logic, clause, ones + 1);
  }
}

StateVariable tables_add_variable(Logic *logic, const char *name, uint32_t states, const char *const *state_names) {
  assert(states >= 1 && states <= LIMIT_STATES);
  StateVariable variable = {states, 0, 2 * (Bit)logic->nodes.count};
  for (; 1U << variable.width < states; variable.width++) logic_input(logic);
  rule_out_unused_codes(logic, variable);
  Bit *const inputs = NEW_RAW(logic->pool, Bit, states);
  for (uint32_t state = 0; state < states; state++) inputs[state] = define_state(logic, variable, state);
  logic_add_signal(logic, name, false, inputs, states);
  pool_free(inputs);
  if (!state_names) return variable;
  char **const names = LAST(logic->signals).state_names = NEW_RAW(logic->pool, char *, states);
  for (uint32_t state = 0; state < states; state++) {
    names[state] = text_copy(logic->pool, text_from(state_names[state]));
    signal_clean_name(names[state]);
  }
  return variable;
}

typedef struct {
  Logic *logic;
  Table table;
  Bit bits[64];    /* the codes of the scope, end to end: bit 0 of the last variable comes first */
  uint64_t *codes; /* by entry: the values of those bits; they ascend */
  mpq_ptr scale;   /* the part of every entry that no weight has taken yet */
  mpq_ptr weights; /* two, for scratch */
} Lowering;

/* The entries from `begin` up to, but without, `end`. */
typedef struct {
  uint32_t begin, end;
} Span;

/* Branches below which every entry has this value. */
typedef struct {
  mpq_srcptr value;
  Branches branches;
} Class;

/* What lies below each branch of a node. A branch that is in none of the sets has an unused code. */
typedef struct {
  Span spans[MOST_BRANCHES];
  Branches zero, mixed, used;
  Class classes[MOST_BRANCHES];
  uint32_t class_count;
} Split;

static bool is_one(mpq_srcptr value) { return mpq_cmp_ui(value, 1, 1) == 0; }

/* The table's first weight takes its scale. A null weight stands for 1. */
static void weigh(Lowering *lowering, Bit input, mpq_srcptr if_false, mpq_srcptr if_true) {
  mpq_set(lowering->weights, lowering->scale);
  if (if_false) mpq_mul(lowering->weights, if_false, lowering->scale);
  mpq_mul(lowering->weights + 1, if_true, lowering->scale);
  logic_add_weight(lowering->logic, bit_node(input), lowering->weights, lowering->weights + 1);
  mpq_set_ui(lowering->scale, 1, 1);
}

static void add_to_class(Split *split, mpq_srcptr value, Branches branch) {
  uint32_t i = 0;
  while (i < split->class_count && !mpq_equal(split->classes[i].value, value)) i++;
  if (i == split->class_count) split->classes[split->class_count++].value = value;
  split->classes[i].branches |= branch;
}

/* The node's bits lie above the lowest `below` bits of a code. */
static Split split_entries(const Lowering *lowering, Span span, uint32_t below, uint32_t width) {
  const mpq_srcptr entries = lowering->table.entries;
  Split split = {0};
  for (uint32_t begin = span.begin, end = begin; begin < span.end; begin = end) {
    const uint64_t prefix = lowering->codes[begin] >> below;
    const uint32_t branch = (uint32_t)prefix & ((1U << width) - 1);
    bool is_mixed = false;
    for (; end < span.end && lowering->codes[end] >> below == prefix; end++)
      is_mixed = is_mixed || !mpq_equal(entries + end, entries + begin);
    split.spans[branch] = (Span){begin, end};
    split.used |= 1U << branch;
    if (is_mixed)
      split.mixed |= 1U << branch;
    else if (!mpq_sgn(entries + begin))
      split.zero |= 1U << branch;
    else
      add_to_class(&split, entries + begin, 1U << branch);
  }
  return split;
}

/* Lowers the entries of a span, whose codes differ in their lowest `bits` bits only. Each level takes at least two of
 * those, so the recursion is shallow. */
static void lower_span(Lowering *lowering, Bit reached, Span span, uint32_t bits) {
  Logic *const logic = lowering->logic;
  const bool is_root = reached == BIT_TRUE;
  const uint32_t below = !is_root ? bits - NODE_BITS : bits <= ROOT_BITS ? 0 : (bits - 2) / NODE_BITS * NODE_BITS;
  const Node node = {reached, lowering->bits + below, bits - below};
  assert(node.width <= ROOT_BITS);
  const Split split = split_entries(lowering, span, below, node.width);
  pool_poll(logic->pool);
  imply(logic, node, split.zero, all_branches(node) & ~split.used, BIT_FALSE);
  if (is_root && !split.mixed && split.class_count == 2) {
    weigh(lowering, define(logic, node, split.classes[1].branches), split.classes[0].value, split.classes[1].value);
    return;
  }
  for (const Class *same = split.classes; same < split.classes + split.class_count; same++)
    if (!is_one(same->value)) weigh(lowering, define(logic, node, same->branches), NULL, same->value);
  for (uint32_t branch = 0; branch < 1U << node.width; branch++)
    if (split.mixed >> branch & 1) lower_span(lowering, define(logic, node, 1U << branch), split.spans[branch], below);
}

/* Divides the entries by their greatest common divisor, which becomes the scale. Fractions with many different
 * denominators would grow by that, so they stay as they are. */
static void extract_scale(Pool *pool, Table table, mpq_ptr scale) {
  enum { MOST_GROWTH_BITS = 4096 };
  size_t longest = 0;
  for (uint32_t i = 0; i < table.entry_count; i++) {
    if (i % 1024 == 0) pool_poll(pool);
    mpz_gcd(mpq_numref(scale), mpq_numref(scale), mpq_numref(table.entries + i));
    mpz_lcm(mpq_denref(scale), mpq_denref(scale), mpq_denref(table.entries + i));
    longest = mpz_sizeinbase(mpq_denref(scale), 2);
    if (longest > MOST_GROWTH_BITS) break;
  }
  if (!mpq_sgn(scale) || longest > MOST_GROWTH_BITS) mpq_set_ui(scale, 1, 1);
  for (uint32_t i = 0; i < table.entry_count; i++) mpq_div(table.entries + i, table.entries + i, scale);
}

/* Lists the bits and each entry's code, and returns the number of bits. */
static uint32_t list_codes(Lowering *lowering) {
  uint32_t bits = 0, known = 1;
  for (size_t position = lowering->table.scope_size; position--;) {
    const StateVariable variable = lowering->table.scope[position];
    assert(bits + variable.width < LENGTH(lowering->bits));
    for (uint32_t i = known; i < known * variable.states; i++)
      lowering->codes[i] = lowering->codes[i - known] + (UINT64_C(1) << bits);
    known *= variable.states;
    for (uint32_t bit = 0; bit < variable.width; bit++) lowering->bits[bits++] = code_bit(variable, bit);
  }
  assert(known == lowering->table.entry_count);
  return bits;
}

void tables_add(Logic *logic, Table table) {
  Pool *const scratch = pool_open(logic->pool);
  Lowering lowering = {logic, table, .codes = NEW(scratch, uint64_t, table.entry_count),
                       .scale = pool_rationals(scratch, 1), .weights = pool_rationals(scratch, 2)};
  extract_scale(scratch, table, lowering.scale);
  lower_span(&lowering, BIT_TRUE, (Span){0, table.entry_count}, list_codes(&lowering));
  if (!is_one(lowering.scale)) {
    const Bit constant = logic_input(logic);
    logic_require(logic, constant);
    logic_add_weight(logic, bit_node(constant), lowering.scale, lowering.scale);
  }
  pool_close(scratch);
}
