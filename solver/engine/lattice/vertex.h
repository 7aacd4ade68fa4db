/* The tensors of single vertices, in the paper's notation. */
#ifndef SOLVER_ENGINE_LATTICE_VERTEX_H
#define SOLVER_ENGINE_LATTICE_VERTEX_H

#include "common/layout.h"

/* A vertex's state is its input: a + 2b + 4c. */
enum { VERTEX_STATES = 8 };

/* The values on a vertex's bonds: i = a + 2b and j = c come in; the first output leaves as k, the other two as l. */
typedef struct {
  uint8_t i, j, k, l;
} VertexBonds;

/* The bulk tensor T[i][j][k][l], of dimensions (4, 2, 2, 4), is 1 at these bonds of each state and 0 elsewhere. */
VertexBonds vertex_bonds(VertexKind kind, uint32_t state);

/* The boundary tensor: whether three bits, the first lowest, agree with `boundary` from wire `first` on. */
bool vertex_boundary(const Layout *layout, const char *boundary, uint64_t first, uint32_t bits);

#endif
