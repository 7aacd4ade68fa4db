/* Decimation's one move: two tensors become one. */
#ifndef SOLVER_ENGINE_COMPRESS_MERGE_H
#define SOLVER_ENGINE_COMPRESS_MERGE_H

#include "solver/engine/compress/mesh.h"

typedef struct {
  uint32_t first, second;
} Pair;

/* An estimate of the merged tensor's entries. */
double merge_size(const Mesh *mesh, Pair pair);

/* Contracts the second tensor into the first, over their bond if they have one. Their bonds to a common neighbour fuse.
 * Returns false, and changes nothing, if the result would be too large. */
bool merge_pair(Mesh *mesh, Pair pair);

#endif
