/* All marginals of a contraction from one pass back down its tree. */
#ifndef SOLVER_CONTRACT_MARGINALS_H
#define SOLVER_CONTRACT_MARGINALS_H

#include "solver/contract/contract.h"

/* Sets ones[i], for each variable i, to the part of the trace in which it is 1; in the real field, only to the
 * precision of doubles. Memory must hold all the plan's tensors twice. */
void contraction_marginals(Pool *pool, const Contraction *contraction, const Settings *settings, mpz_ptr ones);

#endif
