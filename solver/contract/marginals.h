/* All marginals of a contraction from one pass back down its tree. */
#ifndef SOLVER_CONTRACT_MARGINALS_H
#define SOLVER_CONTRACT_MARGINALS_H

#include "solver/contract/contract.h"

/* Sets parts[l], for each positive literal l, to the part of the trace in which it holds. In the real field it sets
 * those of the negative literals too, and all only to the precision of doubles. Memory must hold all the plan's tensors
 * twice. */
void contraction_marginals(Pool *pool, const Contraction *contraction, const Settings *settings, Section *section,
                           Value *parts);

#endif
