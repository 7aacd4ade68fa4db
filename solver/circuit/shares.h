/* The pass down a circuit, which gives all marginals at once. */
#ifndef SOLVER_CIRCUIT_SHARES_H
#define SOLVER_CIRCUIT_SHARES_H

#include "solver/circuit/evaluation.h"

/* For each projected variable of the circuit's network, the share of the count in which it is true. The count is not
 * zero, and the evaluation is in the settings' field. */
mpq_ptr circuit_shares(Pool *pool, const Evaluation *evaluation, const Settings *settings);

#endif
