/* Contraction over GMP's integers, for networks that are narrow and whose trace is long: there each prime would repeat
 * thousands of tiny steps. */
#ifndef SOLVER_ENGINE_CONTRACT_INTEGERS_H
#define SOLVER_ENGINE_CONTRACT_INTEGERS_H

#include "solver/engine/contract/contract.h"
#include "solver/engine/contract/program.h"

/* An estimate of the time for an unsliced plan, and infinite if it is wide. */
double integers_seconds(const Contraction *contraction);

void integers_trace(Pool *pool, const Program *program, mpz_ptr trace);

#endif
