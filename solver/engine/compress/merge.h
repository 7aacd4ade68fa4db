/* Merging, the one step of decimation: two tensors become one. */
#ifndef SOLVER_ENGINE_COMPRESS_MERGE_H
#define SOLVER_ENGINE_COMPRESS_MERGE_H

#include "solver/engine/compress/sparse_network.h"

typedef struct {
  uint32_t first, second;
} Pair;

/* An estimate of the merged tensor's entries. */
double merge_size(const SparseNetwork *network, Pair pair);

/* Contracts the second tensor into the first, over their bond if they have one. Their bonds to a common neighbour fuse.
 * Returns false, and changes nothing, if the result would be too large. */
bool merge_pair(SparseNetwork *network, Pair pair);

#endif
