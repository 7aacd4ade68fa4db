/* Packs a slice that waits to be traced, so that it takes less memory. Only uniform tensors, whose values are integers
 * that all primes share, are packed; they shrink to a few bytes an entry. */
#ifndef SOLVER_ENGINE_COMPRESS_PACK_H
#define SOLVER_ENGINE_COMPRESS_PACK_H

#include "solver/engine/compress/sparse_network.h"

typedef struct {
  SparseNetwork *network; /* not to be used until it is unpacked */
  Bytes *bytes;           /* by tensor */
} PackedNetwork;

PackedNetwork network_pack(SparseNetwork *network);
SparseNetwork *network_unpack(PackedNetwork packed);

#endif
