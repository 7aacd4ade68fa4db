/* The schedule of the paper's Algorithm 1. */
#ifndef SOLVER_ENGINE_LATTICE_DECIMATE_LINES_H
#define SOLVER_ENGINE_LATTICE_DECIMATE_LINES_H

#include "solver/engine/compress/decimate.h"

/* A Decimation that merges whole columns and then whole rows, with sweeps after each. */
bool decimate_lines(SparseNetwork *network, Pair *too_large);

#endif
