/* Iterative compression-decimation of a traced network. */
#ifndef SOLVER_ENGINE_COMPRESS_ICD_H
#define SOLVER_ENGINE_COMPRESS_ICD_H

#include "solver/network/network.h"
#include "solver/settings.h"

/* Sets `trace`, given the proven bound |trace| <= 2^bits. No index may be hidden. The trace is a whole number unless
 * settings->real. What does not fit in the pool's room is sliced. `statistics` grows in `results`. */
void icd_trace(Pool *pool, const Network *network, uint64_t bits, const Settings *settings, mpq_ptr trace,
               Pool *results, Statistics *statistics);

#endif
