/* Linear arrangements of a graph with narrow cuts. A cut lies between two neighbouring places. Its width is the number
 * of vertices before it that have a neighbour after it. All arithmetic is on integers, so every machine finds the same
 * arrangements. */
#ifndef SOLVER_PLAN_ARRANGEMENT_H
#define SOLVER_PLAN_ARRANGEMENT_H

#include "common/random.h"
#include "solver/plan/index_sets.h"
#include "solver/settings.h"

typedef struct {
  uint32_t count;
  uint32_t *vertices; /* by place */
  uint32_t *widths;   /* widths[i] belongs to the cut after the first i vertices, for i up to `count` */
  int64_t cost;       /* a sum over the cuts, of a term that doubles with every five vertices of width */
} Arrangement;

/* Lists the vertices breadth first, from the one that is farthest from vertex 0. Its cuts lie across a long strip,
 * where those of a grown arrangement may lie along it. It takes little time beside growing one. */
Arrangement arrangement_by_distance(Pool *pool, const Sets *graph);
/* Grows an arrangement greedily from a random vertex. This function and the next add their work to `ticks`. */
Arrangement arrangement_grow(Pool *pool, const Sets *graph, Random *random, Ticks *ticks);
/* Improves it by simulated annealing, for about `allowance` ticks. */
void arrangement_anneal(Pool *pool, const Sets *graph, Arrangement *arrangement, Random *random, Ticks allowance,
                        Ticks *ticks);

/* Whether one of a few first arrangements has no cut wider than this. It is quick where they have. */
bool arrangement_is_narrow(Pool *pool, const Sets *graph, uint32_t most_width);

#endif
