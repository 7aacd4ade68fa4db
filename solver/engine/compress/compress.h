/* Compression: the dimension of a bond shrinks to the rank of the product of its two tensors. A leg is "settled" if its
 * tensor has not changed since the bond was last compressed, so that compressing it again would gain nothing. */
#ifndef SOLVER_ENGINE_COMPRESS_COMPRESS_H
#define SOLVER_ENGINE_COMPRESS_COMPRESS_H

#include "solver/engine/compress/sparse_network.h"

/* Compress the unsettled bonds of one tensor, modulo primes or in real numbers, and unsettle the legs that this
 * affects. */
void compress_exact(SparseNetwork *network, uint32_t number);
void compress_real(SparseNetwork *network, uint32_t number);

/* Sweeps forward and backward as often as the settings say, or until no bond can shrink. */
void sweep_network(SparseNetwork *network);

#endif
