/* The paper's iterative compression-decimation (ICD), applied to a traced network. */
#ifndef SOLVER_ENGINE_COMPRESS_NETWORK_TRACE_H
#define SOLVER_ENGINE_COMPRESS_NETWORK_TRACE_H

#include "solver/network/network.h"
#include "solver/settings.h"

/* Sets `trace` to the sum over all assignments, given the proven bound |trace| <= 2^bits. No variable may be
 * existential. The trace is a whole number unless settings->real, and has two parts if a weight is complex. Tensors
 * that do not fit in the pool are sliced. The vectors of `statistics` are allocated in `results`. */
void icd_trace(Pool *pool, const Network *network, uint64_t bits, const Settings *settings, mpq_ptr trace,
               Pool *results, Statistics *statistics);

#endif
