/* The trace of a mesh within a limit on its tensors. */
#ifndef SOLVER_ENGINE_COMPRESS_SLICE_H
#define SOLVER_ENGINE_COMPRESS_SLICE_H

#include "solver/engine/compress/decimate.h"

typedef struct {
  Decimation decimate;
  const char *name;     /* starts the names of the checkpoint's records */
  double quick_seconds; /* a slice that took less gets no record */
                        /* Told of each slice that is finished, with its share of the whole mesh. */
  void (*finished)(void *context, double share);
  void *context;
} Slicing;

/* Uses up the mesh, which lives in a child of `pool`. */
Scalar slice_trace(Pool *pool, Mesh *mesh, const Slicing *slicing);

#endif
