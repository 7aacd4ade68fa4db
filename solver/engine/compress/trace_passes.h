/* The trace of a sparse network as a number: exactly, by passes modulo enough primes and Chinese remaindering, or
 * approximately, by one pass in real numbers. */
#ifndef SOLVER_ENGINE_COMPRESS_TRACE_PASSES_H
#define SOLVER_ENGINE_COMPRESS_TRACE_PASSES_H

#include "solver/engine/compress/decimate.h"

/* How to build a network and how to decimate it. */
typedef struct {
  const char *name; /* for progress and for the checkpoint */
  /* Builds the network over the field of the pass. Several threads may call it at once. */
  SparseNetwork *(*build)(Pool *pool, const SparsePass *pass, const void *source);
  const void *source;
  Decimation decimate;
  uint64_t bits; /* a proven bound: |trace| <= 2^bits */
  bool may_be_negative;
  double entries_left; /* 0, or the most that one pass's merges may make before STATUS_TIME */
  bool is_complex; /* then the trace has two parts, and is exact in either field, since the SVD is for real numbers */
} TraceInput;

void trace_compute(Pool *pool, const TraceInput *input, const Settings *settings, Value *trace, Statistics *statistics);

/* The outcome of a pass modulo one prime. */
typedef struct {
  double residue;
  uint32_t open_values; /* as in a SparseNetwork */
  double entries;       /* that its merges made, by their estimates */
} Residue;

/* The exact trace modulo one prime, of a network without open legs. */
Residue trace_modulo(Pool *pool, const TraceInput *input, const Settings *settings, Prime prime);

/* The same for a network with open legs, which can be neither sliced nor saved in a checkpoint. Returns false if it
 * does not fit in memory, or its merges would make more entries than the input allows. */
bool trace_open(Pool *pool, const TraceInput *input, const Settings *settings, Prime prime, Residue *result);

#endif
