/* Models of statistical mechanics on a square lattice, written as UAI files. docs/vertex-models.md defines them. The
 * caller finishes the output. */
#ifndef COMPILER_TOOLS_LATTICE_MODELS_H
#define COMPILER_TOOLS_LATTICE_MODELS_H

#include "common/output.h"

/* A cylinder is periodic from the last row to the first. Only the vertex models have a domain wall. */
typedef enum { BOUNDARY_OPEN, BOUNDARY_PERIODIC, BOUNDARY_CYLINDER, BOUNDARY_DOMAIN_WALL } Boundary;

typedef struct {
  uint32_t rows, columns;
  Boundary boundary;
} SquareLattice;

typedef struct {
  double beta, field;
  bool is_gaussian;      /* the couplings are normal, with mean 0 and variance 1; otherwise they are 1 or -1 */
  double negative_share; /* the chance of -1 */
  uint64_t seed;
  int digits; /* of each Boltzmann weight */
} IsingModel;

void ising_write(SquareLattice lattice, IsingModel model, Output *output);

/* The weights are the texts of Baxter's a, b, c and d. The six-vertex model has d = 0. */
void eight_vertex_write(SquareLattice lattice, const char *const weights[4], Output *output);

#endif
