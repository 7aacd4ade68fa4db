/* Reduced ordered binary decision diagrams (BDDs). A node tests the variable of its level and leads to nodes of lower
 * levels. Equal functions are one node, which is the merging of equal slices for tensors over "and" and "or". */
#ifndef SOLVER_SIMPLIFY_BDD_H
#define SOLVER_SIMPLIFY_BDD_H

#include "common/vector.h"

/* A node's number, which is above those of its children. */
typedef uint32_t Bdd;

enum { BDD_FALSE, BDD_TRUE };

/* Operations recurse once for each level, which this keeps within a thread's stack. */
enum { BDD_MOST_LEVELS = 4000 };

typedef struct {
  uint32_t level;  /* 0 for the two constants */
  Bdd children[2]; /* for the values 0 and 1 */
} BddNode;

typedef struct {
  Bdd operands[2], result;
  uint32_t operation;
} BddMemo;

/* Zeroed but for the pool and `most_ticks`, it is ready for bdd_collect. */
typedef struct {
  Pool *pool;
  uint64_t ticks, most_ticks; /* once the ticks are used up, all results are meaningless */
  uint64_t steps, step_ticks;
  VECTOR(BddNode) nodes;
  size_t slot_count;
  Bdd *slots;     /* a hash table of the nodes */
  BddMemo *memos; /* recent results, each under its whole operands */
} Bdds;

static inline bool bdd_is_exhausted(const Bdds *bdds) { return bdds->ticks > bdds->most_ticks; }

/* The function under a value of the level's variable. It tests no higher level. */
static inline Bdd bdd_successor(const Bdds *bdds, Bdd function, uint32_t level, uint32_t value) {
  const BddNode *node = &bdds->nodes.at[function];
  return node->level == level ? node->children[value] : function;
}

Bdd bdd_node(Bdds *bdds, uint32_t level, Bdd low, Bdd high);
Bdd bdd_and(Bdds *bdds, Bdd a, Bdd b);
Bdd bdd_or(Bdds *bdds, Bdd a, Bdd b);
/* Whether some value of the level's variable makes the function true. */
Bdd bdd_exists(Bdds *bdds, Bdd function, uint32_t level);

/* Drops all nodes but the constants and those of this function, and returns its new number. */
Bdd bdd_collect(Bdds *bdds, Bdd function);

#endif
