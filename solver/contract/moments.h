/* The first moments of a cost over a contraction's models. */
#ifndef SOLVER_CONTRACT_MOMENTS_H
#define SOLVER_CONTRACT_MOMENTS_H

#include "solver/contract/contract.h"

/* Sets moments[k] to the sum of each model's weight times its cost to the power k, for k up to 2. `costs` has one for
 * each literal, which is 0 unless its variable has a factor for its weights. No weight is complex, each moment is below
 * 2^bits in magnitude, and memory must hold all the plan's tensors twice. */
void contraction_moments(Pool *pool, const Contraction *contraction, Team *team, mpz_srcptr costs, uint64_t bits,
                         Value moments[3]);

#endif
