/* Builds a d-DNNF from the leaves up, in which equal nodes are one node. Its functions take and return items. */
#ifndef SOLVER_CIRCUIT_BUILDER_H
#define SOLVER_CIRCUIT_BUILDER_H

#include "solver/circuit/dnnf.h"

/* The most items of a product. A longer one becomes a tree, so that a change in one factor costs few multiplications,
 * and so that products share the runs of literals that they have in common. */
enum { WIDEST_PRODUCT = 8 };

typedef struct {
  Pool *pool;
  Dnnf *dnnf;
  uint64_t *slots; /* a hash table: the high half of a node's hash, and the node; 0 if empty */
  size_t slot_count;
  Words common;
} Builder;

/* The builder's own memory is in `pool`, and may be freed before the d-DNNF. */
Builder builder_create(Pool *pool, Dnnf *dnnf);

uint32_t builder_node(Builder *builder, NodeKind kind, Set words);
/* No item may be ITEM_FALSE. The items are overwritten. */
uint32_t builder_product(Builder *builder, Words items);
/* A sum whose sides start with the variable and with its negation. */
uint32_t builder_decision(Builder *builder, uint32_t variable, uint32_t if_true, uint32_t if_false);
/* The sum of two products that share no model. It is a decision if they have opposite literals of some variable. Their
 * items are overwritten. */
uint32_t builder_sum(Builder *builder, Words sides[2]);

/* Like builder_product, but it returns a node. */
uint32_t builder_root(Builder *builder, Words items);

#endif
