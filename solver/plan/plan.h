/* A plan says how to contract a network: a contraction tree, and indices to slice. Slicing an index fixes it to each
 * value in turn and adds the results, which trades time for memory. Plans depend on the arguments alone, not on
 * threads. */
#ifndef SOLVER_PLAN_PLAN_H
#define SOLVER_PLAN_PLAN_H

#include "common/team.h"
#include "solver/checkpoint/record.h"
#include "solver/plan/contraction_tree.h"

enum {
  MOST_SLICED = 48, /* indices, so that a slice's number fits in 64 bits */
  MOVE_TICKS = 25   /* the time of one annealing move */
};

typedef struct {
  Tree tree;
  Words sliced;
  uint32_t width; /* the most legs of any tensor */
  double cost;    /* multiply-adds for all slices; infinite if the plan is of no use */
  double entries; /* of all tensors of one slice */
  double room;    /* if not 0, a slice runs in the stages that fit in so many entries */
} Plan;

/* Measures a tree with these indices sliced. The plan refers to the tree and the list, and copies neither. */
Plan plan_of_tree(Pool *pool, const Sets *leaves, Tree tree, Words sliced);

/* The same plan in stages; its cost is infinite if they cannot fit. */
Plan plan_in_stages(Pool *pool, const Sets *leaves, Plan plan, double room);

/* How to look for a better tree: `chains` independent runs of `moves` each. */
typedef struct {
  uint64_t moves, seed;
  uint32_t chains;
  Team *team;
} AnnealOptions;

/* anneal.c: one such run, with the options' moves and seed. It improves the tree in place, and never makes it costlier.
 * `shape` is the tree's shape beforehand, with a finite cost. A hot start can change the tree's coarse structure. */
void anneal_tree(Pool *pool, Tree *tree, const Shape *shape, AnnealOptions options, bool from_hot);
/* Anneals the plan's tree, and keeps the best result of the chains if it is cheaper. */
void plan_improve(Pool *pool, const Sets *leaves, Plan *plan, AnnealOptions options, bool from_hot);
/* Like plan_improve: from a hot start if there are enough moves, and then from a warm one. */
void plan_anneal(Pool *pool, const Sets *leaves, Plan *plan, AnnealOptions options);

/* What a sliced plan must satisfy. */
typedef struct {
  double entries;    /* the most that may be in memory */
  bool keeps_all;    /* every tensor of a slice stays in memory */
  double slices;     /* the fewest slices, if there are enough indices */
  double slice_cost; /* the most that one slice should cost, or 0 */
  bool keeps_slices; /* some slices are finished, so no further index is sliced unless it must be */
} Fit;

/* A copy that fits, by slices or in stages, and that is sliced further where this saves much memory for little work. */
Plan plan_slice(Pool *pool, const Sets *leaves, const Plan *plan, Fit fit, AnnealOptions options);

/* Its tree and its sliced indices in a record. Reading returns false unless that holds a plan for these leaves. */
void plan_write(Record *record, const Plan *plan);
bool plan_read(Record *record, Pool *pool, const Sets *leaves, Plan *plan);

#endif
