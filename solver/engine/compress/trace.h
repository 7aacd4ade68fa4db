/* The trace of a mesh as a number: over enough primes and by Chinese remaindering, or once in real numbers. */
#ifndef SOLVER_ENGINE_COMPRESS_TRACE_H
#define SOLVER_ENGINE_COMPRESS_TRACE_H

#include "solver/engine/compress/decimate.h"

typedef struct {
  const char *name; /* for progress and for the checkpoint */
  /* Builds the mesh over the job's field. Several threads may call it at once. */
  Mesh *(*build)(Pool *pool, const Job *job, const void *source);
  const void *source;
  Decimation decimate;
  uint64_t bits; /* a proven bound: |trace| <= 2^bits */
  bool may_be_negative;
  double patience; /* 0, or the entries that the merges of one batch of primes may make; more fail with STATUS_TIME */
} Problem;

/* `statistics` grows in `results`. */
void trace_problem(Pool *pool, const Problem *problem, const Settings *settings, mpq_ptr trace, Pool *results,
                   Statistics *statistics);

/* The exact trace modulo one prime. */
double trace_modulo(Pool *pool, const Problem *problem, const Settings *settings, Prime prime);

#endif
