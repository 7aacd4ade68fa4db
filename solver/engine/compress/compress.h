/* Compression: the dimension of a bond shrinks to the rank of the product of its two tensors. A leg is "settled" if its
 * tensor has not changed since the bond was last compressed, so that compressing it again would gain nothing. */
#ifndef SOLVER_ENGINE_COMPRESS_COMPRESS_H
#define SOLVER_ENGINE_COMPRESS_COMPRESS_H

#include "solver/engine/compress/sparse_network.h"

/* Both compress the unsettled bonds of one tensor, and unsettle the legs that this affects. The first keeps the trace,
 * in any field. The second, in real numbers, also drops the singular values below the settings' delta. */
void compress_lossless(SparseNetwork *network, uint32_t number);
void compress_truncating(SparseNetwork *network, uint32_t number);

/* Without weights, a delta up to this is taken as 0. The entries then count partial solutions, so it would drop little
 * but rounding errors, and singular vectors are dense, which makes a large lattice a hundred times slower. */
#define NEGLIGIBLE_DELTA 1e-9

/* Compresses a tensor in the way that the settings ask for, unless all its legs are settled. */
void sweep_tensor(SparseNetwork *network, uint32_t number);

/* The bonds as they are now. On a lattice, the mean counts the bonds that have shrunk to 1 too. */
SweepRecord sweep_measure(const SparseNetwork *network);

/* Sweeps forward and backward as often as the settings say, or until no bond can shrink. */
void sweep_network(SparseNetwork *network);

#endif
