/* Bit-parallel enumeration: brute force with propagation, for networks in which the first few variables determine the
 * rest, as the inputs of a circuit do. Clause learning is weak on multipliers and hashes. This tries hundreds of
 * assignments at once, and leaves the few that survive propagation to the SAT solver. */
#ifndef SOLVER_SAT_BIT_PARALLEL_H
#define SOLVER_SAT_BIT_PARALLEL_H

#include "solver/sat/sat.h"

enum { MOST_ENUMERATED = 32 }; /* 2^32 assignments are the most that can be tried in useful time */

typedef struct {
  uint32_t count, variables[MOST_ENUMERATED]; /* all assignments to these `count` variables are tried */
  uint64_t steps;                             /* the estimated cost; UINT64_MAX if the network does not suit */
} EnumerationInputs;

EnumerationInputs bit_parallel_inputs(Pool *pool, const Network *network);

/* Fills `model` if there is one. The verdict is unknown if the survivors cost the SAT solver more than the estimate. */
Verdict bit_parallel_run(Pool *pool, const Network *network, const EnumerationInputs *inputs, uint8_t *model);

#endif
