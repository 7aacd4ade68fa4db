/* Replaces bicliques of binary clauses, as in bounded variable addition. Where every literal of one set has a clause
 * with every literal of another, one new variable can carry all that passes between the sets: the AND of the first. */
#ifndef SOLVER_PLAN_BICLIQUES_H
#define SOLVER_PLAN_BICLIQUES_H

#include "solver/network/network.h"

/* Replaces the network, and `guess`, its value for each variable, if that makes it much narrower. The trace and the old
 * variables stay as they are. The network must have no unit clause. */
void bicliques_compress(Pool *pool, Network *network, uint8_t **guess);

#endif
