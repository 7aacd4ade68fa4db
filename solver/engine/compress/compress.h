/* Compression: bonds shrink to their rank. */
#ifndef SOLVER_ENGINE_COMPRESS_COMPRESS_H
#define SOLVER_ENGINE_COMPRESS_COMPRESS_H

#include "solver/engine/compress/mesh.h"

/* Each compresses the unsettled bonds of one tensor, and unsettles what that changes. */
void compress_exact(Mesh *mesh, uint32_t number);
void compress_real(Mesh *mesh, uint32_t number);

/* Sweeps forward and backward as often as the settings say, or until no bond can shrink. */
void sweep_mesh(Mesh *mesh);

#endif
