/* Schedules: what is merged next. */
#ifndef SOLVER_ENGINE_COMPRESS_DECIMATE_H
#define SOLVER_ENGINE_COMPRESS_DECIMATE_H

#include "solver/engine/compress/merge.h"

/* Compresses and decimates until the mesh is traced. If a merge is too large it returns false with that pair in
 * `stuck`, and can be called again on a slice of the mesh. */
typedef bool (*Decimation)(Mesh *mesh, Pair *stuck);

/* Merges the cheapest pair of neighbours, sweeps, and repeats. */
bool decimate_cheapest(Mesh *mesh, Pair *stuck);

#endif
