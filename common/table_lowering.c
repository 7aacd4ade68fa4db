/* A table is lowered as a decision tree over its bits, a few at each node. At a node, the branches below which all
 * entries are 0 are ruled out by clauses. Those below which all entries have one other value share a new weighted bit,
 * which is true just when one of them is taken. Any other branch leads to a further node, and a new bit says whether
 * that node is reached. The new bits touch nothing outside the table, so a contraction can sum them out first. */
#include "common/weight_table.h"

#include <assert.h>

/* The solver joins clauses over six bits or fewer into one tensor. The defined bit takes one of the six, and below the
 * root the bit that says whether the node is reached takes another. */
enum { ROOT_BITS = 5, NODE_BITS = ROOT_BITS - 1, MOST_BRANCHES = 1 << ROOT_BITS };

/* A set of a node's branches. In branch b, the node's bit i has the value of bit i of b. */
typedef uint32_t Branches;

typedef struct {
  Pool *pool;
  const WeightTable *table;
  const bool *is_spare;
  TableSink sink;
} Lowering;

typedef struct {
  uint32_t reached; /* a literal */
  const uint32_t *bits;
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
static void imply(TableSink sink, Node node, Branches branches, Branches spare, uint32_t consequence) {
  for (Branches left = branches; left;) {
    const uint32_t branch = (uint32_t)__builtin_ctz(left);
    uint32_t mask = (1U << node.width) - 1, clause[ROOT_BITS + 2];
    size_t count = 0;
    if (consequence != TABLE_FALSE) clause[count++] = consequence;
    if (node.reached != TABLE_TRUE) clause[count++] = node.reached ^ 1;
    for (uint32_t i = 0; i < node.width; i++) {
      if (cube_of(node, branch, mask ^ 1U << i) & ~(branches | spare))
        clause[count++] = 2 * node.bits[i] + (branch >> i & 1);
      else
        mask ^= 1U << i;
    }
    sink.add_clause(sink.context, clause, count);
    left &= ~cube_of(node, branch, mask);
  }
}

/* A new bit that is true just when the node is reached and one of these branches is taken. */
static uint32_t define(TableSink sink, Node node, Branches branches) {
  const uint32_t bit = sink.add_bit(sink.context);
  imply(sink, node, branches, 0, 2 * bit);
  imply(sink, (Node){TABLE_TRUE, node.bits, node.width}, all_branches(node) & ~branches, 0, 2 * bit + 1);
  if (node.reached != TABLE_TRUE) sink.add_clause(sink.context, (uint32_t[]){2 * bit + 1, node.reached}, 2);
  return bit;
}

/* Branches below which every entry has this value. */
typedef struct {
  mpq_srcptr value;
  Branches branches;
} Class;

/* What lies below each branch of a node. */
typedef struct {
  Branches zero, mixed, spare;
  Class classes[MOST_BRANCHES];
  uint32_t class_count;
} Split;

static void add_to_class(Split *split, mpq_srcptr value, Branches branch) {
  uint32_t i = 0;
  while (i < split->class_count && !entries_equal(split->classes[i].value, value)) i++;
  if (i == split->class_count) split->classes[split->class_count++].value = value;
  split->classes[i].branches |= branch;
}

/* The node's entries begin at `start`, and each branch has 2^below of them. */
static Split split_entries(const Lowering *lowering, uint32_t start, uint32_t below, uint32_t width) {
  Split split = {0};
  for (uint32_t branch = 0; branch < 1U << width; branch++) {
    const mpq_srcptr *first = NULL;
    bool is_mixed = false;
    for (uint32_t e = start + (branch << below); e < start + ((branch + 1) << below) && !is_mixed; e++) {
      if (lowering->is_spare && lowering->is_spare[e]) continue;
      if (!first) first = lowering->table->entries + e;
      is_mixed = !entries_equal(*first, lowering->table->entries[e]);
    }
    if (first && *first && !is_mixed)
      add_to_class(&split, *first, 1U << branch);
    else
      *(!first ? &split.spare : is_mixed ? &split.mixed : &split.zero) |= 1U << branch;
  }
  return split;
}

/* Lowers the 2^bits entries from `start` on. Each level takes at least two bits, so the recursion is shallow. */
static void lower_node(const Lowering *lowering, uint32_t reached, uint32_t start, uint32_t bits) {
  const TableSink sink = lowering->sink;
  const bool is_root = reached == TABLE_TRUE;
  const uint32_t below = !is_root ? bits - NODE_BITS : bits <= ROOT_BITS ? 0 : (bits - 2) / NODE_BITS * NODE_BITS;
  const Node node = {reached, lowering->table->at + below, bits - below};
  assert(node.width <= ROOT_BITS);
  const Split split = split_entries(lowering, start, below, node.width);
  pool_poll(lowering->pool);
  imply(sink, node, split.zero, split.spare, TABLE_FALSE);
  if (is_root && !split.mixed && split.class_count == 2) {
    sink.add_weight(sink.context, define(sink, node, split.classes[1].branches), split.classes[0].value,
                    split.classes[1].value);
    return;
  }
  for (const Class *same = split.classes; same < split.classes + split.class_count; same++)
    if (mpq_cmp_ui(same->value, 1, 1) != 0)
      sink.add_weight(sink.context, define(sink, node, same->branches), NULL, same->value);
  for (uint32_t branch = 0; branch < 1U << node.width; branch++)
    if (split.mixed >> branch & 1)
      lower_node(lowering, 2 * define(sink, node, 1U << branch), start + (branch << below), below);
}

void table_lower(Pool *pool, const WeightTable *table, const bool *is_spare, TableSink sink) {
  lower_node(&(Lowering){pool, table, is_spare, sink}, TABLE_TRUE, 0, table->rank);
}
