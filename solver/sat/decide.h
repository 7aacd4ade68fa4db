/* Decides whether a whole network has a model. Easy questions go to our own SAT solver, which starts faster, and hard
 * ones to bit-parallel enumeration or to CaDiCaL. The answer and the model depend on the arguments alone, unless memory
 * is short. */
#ifndef SOLVER_SAT_DECIDE_H
#define SOLVER_SAT_DECIDE_H

#include "solver/sat/sat.h"

/* `model` has a 0 or 1 for each variable: a first guess, and the model if there is one. `conflicts` is CaDiCaL's
 * budget: with 0 it is not asked, and with UINT64_MAX the verdict is never unknown. */
Verdict sat_decide(Pool *pool, const Network *network, uint64_t conflicts, uint8_t *model);

#endif
