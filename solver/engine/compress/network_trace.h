/* The paper's iterative compression-decimation (ICD), applied to a traced network. */
#ifndef SOLVER_ENGINE_COMPRESS_NETWORK_TRACE_H
#define SOLVER_ENGINE_COMPRESS_NETWORK_TRACE_H

#include "solver/network/network.h"
#include "solver/settings.h"

/* Sets `trace` to the sum over all assignments, given the proven bound |trace| <= 2^bits. No variable may be
 * existential. The trace is a whole number unless settings->real, and has two parts if a weight is complex. Tensors
 * that do not fit in the pool are sliced. */
void icd_trace(Pool *pool, const Network *network, uint64_t bits, const Settings *settings, Value *trace,
               Statistics *statistics);

#endif
