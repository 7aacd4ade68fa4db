/* A layout as a mesh on the square lattice. */
#ifndef SOLVER_ENGINE_LATTICE_GRID_H
#define SOLVER_ENGINE_LATTICE_GRID_H

#include "common/layout.h"
#include "solver/engine/compress/mesh.h"

typedef struct {
  const Layout *layout;
  const char *input;   /* in place of the layout's */
  mpz_srcptr *weights; /* null, or for each input wire null or two integers: its weights at 0 and at 1 */
  uint32_t columns;    /* of sites, the two boundaries included */
  uint8_t *kinds;      /* of the vertices, column by column */
} Grid;

/* With the layout's input and no weights. */
Grid grid_of(Pool *pool, const Layout *layout);

/* `source` is a Grid. */
Mesh *grid_build(Pool *pool, const Job *job, const void *source);

#endif
