/* Contractions that go entry by entry, in numbers for which there are no vector kernels. They use one thread. */
#ifndef SOLVER_CONTRACT_ENTRYWISE_H
#define SOLVER_CONTRACT_ENTRYWISE_H

#include "solver/contract/contract.h"
#include "solver/contract/descent.h"

/* Over GMP's integers, for narrow networks whose trace has many digits. There, a pass for each prime would repeat
 * thousands of tiny steps. */
void integers_trace(Pool *pool, const Program *program, Value *trace);
/* Adds to `parts` what contraction_marginals gives in the exact field. Both programs are of one plan, and the first
 * keeps all its tensors. */
void integers_parts(Pool *pool, const Program *kept, const Program *stacked, Descent descent, Value *parts);

/* In floating point with an exponent for each entry. It is for tensors whose entries lie too far apart for doubles, as
 * Boltzmann weights do at a low temperature, and is still far quicker than an exact count of so many digits. */
void wide_range_trace(Pool *pool, const Contraction *contraction, Portion portion, Value *trace);

#endif
