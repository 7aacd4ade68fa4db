/* Plans for contraction: a tree, and indices to slice. Plans depend on the arguments alone, not on the team. */
#ifndef SOLVER_PLAN_PLAN_H
#define SOLVER_PLAN_PLAN_H

#include "common/team.h"
#include "solver/plan/anneal.h"

/* A move of the annealing takes so many ticks, of about a nanosecond. */
enum { MOST_SLICED = 48, MOVE_TICKS = 25 };

typedef struct {
  Tree tree;
  Words sliced;
  uint32_t width;
  double cost;    /* of one pass over all slices; infinite if the plan is of no use */
  double entries; /* of all tensors of one slice */
  double room;    /* if not 0, a slice runs in the stages that fit in so many entries */
} Plan;

/* The plan takes the tree and the list as they are. */
Plan plan_of_tree(Pool *pool, const Sets *leaves, Tree tree, Words sliced);

/* The same plan in stages; its cost is infinite if they cannot fit. */
Plan plan_in_stages(Pool *pool, const Sets *leaves, Plan plan, double room);

/* How to look for a better tree: `chains` independent runs of `moves` each. */
typedef struct {
  uint64_t moves, seed;
  uint32_t chains;
  Team *team;
} AnnealOptions;

void plan_improve(Pool *pool, const Sets *leaves, Plan *plan, AnnealOptions options, bool from_hot);
/* Starts hot if there are moves enough, and ends with a run that does not. */
void plan_anneal(Pool *pool, const Sets *leaves, Plan *plan, AnnealOptions options);

typedef struct {
  double entries;    /* the most that may be in memory */
  bool keeps_all;    /* every tensor of a slice stays in memory */
  double slices;     /* at least so many, if there are enough indices */
  double slice_cost; /* the most that one slice should cost, or 0 */
  bool keeps_slices; /* some are finished, so no index is sliced unless it must be */
} Fit;

/* A copy that fits, by slices or in stages, and that is sliced further where this saves much memory for little work. */
Plan plan_slice(Pool *pool, const Sets *leaves, const Plan *plan, Fit fit, AnnealOptions options);

#endif
