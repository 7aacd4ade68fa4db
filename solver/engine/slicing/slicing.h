/* Counting by forks: fix an index both ways, let each side shed what that settles, improve its plan, and go on until
 * the sides are cheap to contract. Where values force others or satisfy clauses, this is far less work than slices,
 * which all keep one plan. */
#ifndef SOLVER_ENGINE_SLICING_SLICING_H
#define SOLVER_ENGINE_SLICING_SLICING_H

#include "solver/engine/contract/contract.h"
#include "solver/network/cube.h"

typedef struct Forking Forking;

/* Estimates come from plans that were hardly improved, and are too high by about this factor. */
#define FORK_BIAS 1.5

/* Whether the contraction is small enough to be copied at every fork, and dear enough to gain by that. */
bool forking_suits(const Contraction *contraction);

/* A count of the models in these cubes, which do not overlap. It copies the contraction, and goes on from what the
 * section, which may be null, holds. */
Forking *forking_create(Pool *pool, const Contraction *contraction, CubeStack cubes, const Settings *settings,
                        const Section *section);

/* One core's ticks for what is left, from random paths (Knuth's method) that take about `allowance` ticks. Infinite if
 * it is above `horizon`, or no path came to its end. The result depends on the contraction and the seed alone. */
double forking_estimate(Forking *forking, double allowance, double horizon);

/* The factor by which an estimate must beat a search's. A few paths mostly miss the dearest sides of a deep tree, so it
 * grows with the gain over the plan. */
double forking_margin(double plan_ticks, double estimate);

/* Works for about so many ticks, of about a nanosecond, in all. Returns true, and sets `value`, once done. */
bool forking_run(Forking *forking, double ticks, Value *value, Statistics *statistics);

/* Where it would split a cube, after about so many ticks. This too depends on nothing else but the estimates. */
Choice forking_choose(const Forking *forking, Cube cube, double ticks);

#endif
