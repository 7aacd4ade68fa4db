/* Nested dissection: METIS cuts the graph at a small set of vertices, a separator, and then each side likewise. An
 * order that eliminates the sides before their separator is often far narrower than a greedy one on a large graph. */
#ifndef SOLVER_PLAN_DISSECTION_H
#define SOLVER_PLAN_DISSECTION_H

#include "solver/plan/index_sets.h"

/* For each index, the stage at which to eliminate it: 0 for those in no separator, and the highest for the first
 * separator. The seed chooses how deep and how evenly to cut. Null if METIS cannot be used or memory is short. The
 * result may differ from machine to machine. */
uint8_t *dissection_stages(Pool *pool, const Sets *sets, uint64_t seed);

/* Null unless a dissection was wanted and METIS could not be used. */
const char *dissection_warning(void);

#endif
