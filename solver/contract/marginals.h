/* All marginals of a contraction from one pass back down its tree. */
#ifndef SOLVER_CONTRACT_MARGINALS_H
#define SOLVER_CONTRACT_MARGINALS_H

#include "solver/contract/contract.h"

/* Sets parts[l], for each positive literal l, to the part of the trace in which it holds. A literal of weight 0,
 * positive or not, gets the part that it would have with the weight 1. In the real field all literals get their parts,
 * but only to the precision of doubles. Memory must hold all the plan's tensors twice. */
void contraction_marginals(Pool *pool, const Contraction *contraction, const Settings *settings, Section *section,
                           Value *parts);

#endif
