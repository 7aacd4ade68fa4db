/* All marginals of a contraction from one pass back down its tree. */
#ifndef SOLVER_ENGINE_CONTRACT_BACKWARD_H
#define SOLVER_ENGINE_CONTRACT_BACKWARD_H

#include "solver/engine/contract/contract.h"

/* Sets ones[i], for each of the network's indices, to the part of the trace in which it is 1. The plan fits with all
 * its tensors kept, twice. */
void contraction_marginals(Pool *pool, const Contraction *contraction, mpz_srcptr trace, Team *team, mpz_ptr ones);

#endif
