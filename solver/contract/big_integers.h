/* Contraction over GMP's integers, for narrow networks whose trace has many digits. There, a pass for each prime would
 * repeat thousands of tiny steps. */
#ifndef SOLVER_CONTRACT_BIG_INTEGERS_H
#define SOLVER_CONTRACT_BIG_INTEGERS_H

#include "solver/contract/contract.h"
#include "solver/contract/program.h"

void integers_trace(Pool *pool, const Program *program, Value *trace);

#endif
