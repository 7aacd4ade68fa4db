/* A planned contraction tree, as advice to the schedule by cost. Merging by cost alone is short-sighted, which is dear
 * where compression does not make up for it. */
#ifndef SOLVER_ENGINE_COMPRESS_GUIDE_H
#define SOLVER_ENGINE_COMPRESS_GUIDE_H

#include "solver/network/factors.h"
#include "solver/settings.h"

typedef struct {

  uint32_t size;
  uint32_t *steps; /* a tree of maxima over the steps that join each factor's subtree to the next one's */
} Guide;

/* Plans a tree, and renumbers the factors from its left to its right, so that a subtree is a range of numbers. If the
 * tree would take more than `dearest` multiply-adds without compression, it returns null and leaves the factors alone.
 */
const Guide *guide_plan(Pool *pool, Factors *factors, double dearest, const Settings *settings);

/* The step of the tree that joins two factors, the lower one first. */
uint32_t guide_step(const Guide *guide, uint32_t first, uint32_t second);

#endif
