/* Takes the trace of a sparse network within a limit on the size of its tensors, by slicing bonds where needed. */
#ifndef SOLVER_ENGINE_COMPRESS_BOND_SLICING_H
#define SOLVER_ENGINE_COMPRESS_BOND_SLICING_H

#include "solver/engine/compress/decimate.h"

typedef struct {
  Decimation decimate;
  const char *name;                              /* starts the names of the checkpoint's records */
  double quick_seconds;                          /* a slice that took less gets no record */
  void (*finished)(void *context, double share); /* called for each slice, with its share of the whole */
  void *context;
} BondSlicing;

/* Returns the trace and frees the network, which lives in a child of `pool`. */
Scalar trace_by_slices(Pool *pool, SparseNetwork *network, const BondSlicing *slicing);

#endif
