/* Brute force with propagation, for networks in which the first few variables settle the rest, as the inputs of a
 * circuit do. Clause learning is weak on multipliers and hashes; this tries hundreds of settings in each pass, one to
 * a bit of a machine word, and leaves the few that survive to the SAT solver. */
#ifndef SOLVER_SAT_SIEVE_H
#define SOLVER_SAT_SIEVE_H

#include "solver/sat/sat.h"

enum { SIEVE_DEPTH = 32 };

typedef struct {
  uint32_t depth, variables[SIEVE_DEPTH]; /* these are tried in every way */
  uint64_t ticks;                         /* an estimate; UINT64_MAX if the network does not suit */
} SievePlan;

SievePlan sieve_plan(Pool *pool, const Network *network);

/* Unknown if the SAT solver needs more ticks for the survivors than the plan has. Fills `model` if there is one. */
Verdict sieve_run(Pool *pool, const Network *network, const SievePlan *plan, uint8_t *model);

#endif
