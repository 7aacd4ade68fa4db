/* A merge order taken from a planned contraction tree. Merging the cheapest pair first looks only one step ahead, which
 * is costly on networks that compress poorly; decimation then follows this order instead. */
#ifndef SOLVER_ENGINE_COMPRESS_MERGE_ORDER_H
#define SOLVER_ENGINE_COMPRESS_MERGE_ORDER_H

#include "solver/network/factors.h"
#include "solver/settings.h"

typedef struct {
  uint32_t size;   /* the number of factors */
  uint32_t *steps; /* a segment tree of maxima; leaf i is the step that joins factors i and i + 1 */
} MergeOrder;

/* Plans a tree, and renumbers the factors from its left to its right, so that a subtree is a range of numbers. If the
 * tree would take more than `most_cost` multiply-adds without compression, returns null and changes nothing. */
const MergeOrder *merge_order_plan(Pool *pool, Factors *factors, double most_cost, const Settings *settings);

/* The step of the tree at which two factors come to lie in one tensor. Requires first < second. */
uint32_t merge_order_step(const MergeOrder *order, uint32_t first, uint32_t second);

#endif
