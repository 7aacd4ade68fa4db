/* A layout as a sparse tensor network on the square lattice. */
#ifndef SOLVER_ENGINE_LATTICE_GRID_H
#define SOLVER_ENGINE_LATTICE_GRID_H

#include "common/layout.h"
#include "solver/engine/compress/sparse_network.h"

/* A vertex's state is its input: a + 2b + 4c. */
enum { VERTEX_STATES = 8 };

/* The values on a vertex's bonds: i = a + 2b and j = c come in; the first output leaves as k, the other two as l. */
typedef struct {
  uint8_t i, j, k, l;
} VertexBonds;

/* The bulk tensor T[i][j][k][l], of dimensions (4, 2, 2, 4), is 1 at these bonds of each state and 0 elsewhere. */
VertexBonds vertex_bonds(VertexKind kind, uint32_t state);

typedef struct {
  const Layout *layout;
  const char *input;     /* in place of the layout's */
  const Value **weights; /* null, or for each input wire null or two exact values: its weights at 0 and at 1 */
  uint32_t columns;      /* of sites, the two boundaries included */
  uint8_t *kinds;        /* of the vertices, column by column */
  Words open;            /* free input wires, ascending, that get open legs; the first gets the highest number */
} Grid;

/* The grid of a layout, with the layout's input boundary and no weights. */
Grid grid_of(Pool *pool, const Layout *layout);

/* Builds the network of `source`, which is a Grid. */
SparseNetwork *grid_build(Pool *pool, const SparsePass *pass, const void *source);

#endif
