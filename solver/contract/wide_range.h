/* A contraction in floating point in which every entry has an exponent of its own. It is for tensors whose entries lie
 * too far apart for doubles, as Boltzmann weights do at a low temperature. It uses neither vectors nor threads, but one
 * such pass is still far quicker than an exact count of so many digits. */
#ifndef SOLVER_CONTRACT_WIDE_RANGE_H
#define SOLVER_CONTRACT_WIDE_RANGE_H

#include "solver/contract/contract.h"

void wide_range_trace(Pool *pool, const Contraction *contraction, Portion portion, Value *trace);

#endif
