/* Decimation merges tensors until none is left. A schedule decides which are merged next. */
#ifndef SOLVER_ENGINE_COMPRESS_DECIMATE_H
#define SOLVER_ENGINE_COMPRESS_DECIMATE_H

#include "solver/engine/compress/merge.h"

/* A schedule: compresses and decimates until only the scalar is left. If a merge is too large, it returns false with
 * that pair in `too_large`, and can be called again on a slice of the network. */
typedef bool (*Decimation)(SparseNetwork *network, Pair *too_large);

/* Merges the cheapest pair of neighbours, sweeps, and repeats. */
bool decimate_cheapest(SparseNetwork *network, Pair *too_large);

#endif
