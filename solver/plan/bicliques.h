/* Compression of binary clauses. Where every literal of one set has a clause with every literal of another, the bond
 * between the two sets has rank 2, and one new variable carries it: the AND of the first set. */
#ifndef SOLVER_PLAN_BICLIQUES_H
#define SOLVER_PLAN_BICLIQUES_H

#include "solver/network/network.h"

/* Replaces the network, and `guess`, its value for each variable, if that makes it much conditioner. The trace and the
 * old variables stay as they are. The network has no unit clause. */
void bicliques_compress(Pool *pool, Network *network, uint8_t **guess);

#endif
