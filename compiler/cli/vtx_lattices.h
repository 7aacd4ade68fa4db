/* The commands of vtx that write models on a square lattice. */
#ifndef COMPILER_CLI_VTX_LATTICES_H
#define COMPILER_CLI_VTX_LATTICES_H

#include "common/options.h"

enum { LATTICE_ROWS, LATTICE_COLUMNS, LATTICE_BOUNDARY, LATTICE_OUTPUT, LATTICE_OPTION_COUNT };
enum {
  ISING_BETA = LATTICE_OPTION_COUNT,
  ISING_COUPLINGS,
  ISING_NEGATIVE,
  ISING_FIELD,
  ISING_SEED,
  ISING_DIGITS,
  ISING_OPTION_COUNT
};
enum { VERTEX_A = LATTICE_OPTION_COUNT, VERTEX_B, VERTEX_C, VERTEX_D, VERTEX_OPTION_COUNT };

extern const Option ising_options[ISING_OPTION_COUNT], vertex_options[VERTEX_OPTION_COUNT];

void run_ising(Pool *pool, const Arguments *arguments);
/* The command for six vertices has the options before VERTEX_D. */
void run_vertex_model(Pool *pool, const Arguments *arguments);

#endif
