/* The estimate of an engine that walks a tree without a cache. A random path down such a tree gives an unbiased
 * estimate of its cost, if each step is multiplied by the branches that the path could have taken before it (Knuth's
 * method). */
#ifndef SOLVER_ENGINE_TREE_ESTIMATE_H
#define SOLVER_ENGINE_TREE_ESTIMATE_H

#include "common/random.h"
#include "solver/engine/engine.h"

/* Zeroed but for the seed, it is ready. */
typedef struct {
  Random random;
  Ticks worked;   /* the work's ticks at the latest sample */
  Ticks sum;      /* of the samples, each with one random path from each open cube */
  double samples; /* their number, with less for the older ones */
  Ticks credit;   /* for further samples; negative after one that took longer */
} TreeEstimate;

/* One path's estimate for a cube, which may stop once it has passed `limit`. It adds its work to instance->elapsed. */
typedef Ticks (*PathSampler)(void *state, Cube cube, Random *random, Ticks limit);

/* Samples for a share of the turn. The engine asks for turns only once its end is in sight. */
Estimate tree_estimate(TreeEstimate *estimate, const Instance *instance, const Work *work, Ticks turn,
                       PathSampler sampler, void *state);

#endif
