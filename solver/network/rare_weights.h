/* A table with many values is lowered to as many weighted variables, of which one is true at a time. The bound on the
 * trace lets all of them be true at once, so it says little about the digits that an exact count will handle. */
#ifndef SOLVER_NETWORK_RARE_WEIGHTS_H
#define SOLVER_NETWORK_RARE_WEIGHTS_H

#include "solver/network/network.h"

/* An estimate of the bits that network_bound_bits has in excess for this reason. */
double rare_weights_excess_bits(Pool *pool, const Network *network);

#endif
