/* Contraction trees: which two tensors to merge at each step. */
#ifndef SOLVER_PLAN_CONTRACTION_TREE_H
#define SOLVER_PLAN_CONTRACTION_TREE_H

#include "solver/plan/index_sets.h"

typedef struct {
  uint32_t of[2];
} Merge;

/* Nodes are the leaves and then the merges, each after its children. There is at least one leaf. */
typedef struct {
  uint32_t leaf_count;
  Merge *merges;
} Tree;

static inline uint32_t tree_node_count(const Tree *tree) { return 2 * tree->leaf_count - 1; }

enum {
  ENTRY_COST = 12,  /* writing an entry and reading it back, in multiply-adds, the unit of all costs */
  WIDEST_TREE = 250 /* the most indices that a merge may span, so that their number fits in a byte */
};

/* The sizes of a tree's tensors, and its cost. */
typedef struct {
  Sets legs;      /* each node's indices, ascending */
  uint8_t *spans; /* for each merge, how many indices its two children have between them */
  uint32_t width; /* the most legs of any node */
  double cost;    /* infinite, and nothing else is set, if a merge spans more than WIDEST_TREE */
  double entries; /* of all nodes */
} Shape;

/* The tree that takes the indices in this order, and merges all tensors that have each. */
Tree tree_of_order(Pool *pool, const Sets *leaves, const uint32_t *order);
/* The indices, in the order in which the tree sums over them. */
uint32_t *tree_order(Pool *pool, const Sets *leaves, const Tree *tree);
Tree tree_copy(Pool *pool, const Tree *tree);
/* A copy with further leaves, which are numbered after the others. The k-th is merged first with the leaf hosts[k]. */
Tree tree_with_leaves(Pool *pool, const Tree *tree, Words hosts);
/* A tree of the least depth, with the leaves in the order in which this one takes them. Along a path, its tensors have
 * up to twice as many legs. */
Tree tree_balanced(Pool *pool, const Tree *tree);
/* Renumbers the merges depth first, the child with more leaves first. They may be in any order, the root last. */
void tree_arrange(Pool *pool, Tree *tree);
/* Whether merges that were read from a file make a tree. */
bool tree_is_sound(Pool *pool, const Tree *tree);

/* Measures a tree. Sliced indices are fixed, so no tensor has them. */
Shape tree_shape(Pool *pool, const Sets *leaves, const Tree *tree, Words sliced);
double shape_merge_cost(const Shape *shape, const Tree *tree, uint32_t merge);
/* For each index that is not sliced, the merge that sums over it. */
uint32_t *shape_summing_merges(Pool *pool, const Shape *shape, const Tree *tree);
/* For each index, the share of the cost that lies in the merges which span it. */
double *shape_work(Pool *pool, const Shape *shape, const Tree *tree);

#endif
