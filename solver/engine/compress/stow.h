/* A mesh that waits for its turn, with its uniform tensors packed into a few bytes an entry. */
#ifndef SOLVER_ENGINE_COMPRESS_STOW_H
#define SOLVER_ENGINE_COMPRESS_STOW_H

#include "solver/engine/compress/mesh.h"

typedef struct {
  Mesh *mesh;    /* not to be used until it is fetched */
  Bytes *packed; /* by tensor */
} Stowed;

Stowed mesh_stow(Mesh *mesh);
Mesh *mesh_fetch(Stowed stowed);

#endif
