/* The entries of a stored tensor that one slice of a stage reads or writes. */
#ifndef SOLVER_ENGINE_CONTRACT_WINDOW_H
#define SOLVER_ENGINE_CONTRACT_WINDOW_H

#include "common/team.h"
#include "solver/algebra/prime.h"

/* Both masks are of the legs of the whole. The piece has the open legs, in the same order, and `fixed` those of the
 * others that are 1. */
typedef struct {
  double *whole, *piece;
  uint64_t open, fixed;
} Window;

void window_read(Pool *pool, Team *team, Window window);

/* The whole takes `factor` times the piece, or adds that to what it has. Sums are reduced unless p is 0. */
void window_write(Pool *pool, Team *team, Window window, double factor, Prime prime, bool adds);

#endif
