/* Copies between a whole tensor and one of its slices, in which some legs have fixed values. */
#ifndef SOLVER_CONTRACT_WINDOW_H
#define SOLVER_CONTRACT_WINDOW_H

#include "common/team.h"
#include "solver/algebra/prime.h"

/* Both masks have a bit for each leg of the whole. The slice has the `open` legs, in the same order. Each other leg has
 * the value of its bit in `fixed`. */
typedef struct {
  double *whole, *slice;
  uint64_t open, fixed;
} Window;

/* Copies from the whole to the slice. */
void window_read(Pool *pool, Team *team, Window window);

/* Stores `factor` times the slice in the whole, or with `adds` adds it. Sums are reduced unless p is 0. */
void window_write(Pool *pool, Team *team, Window window, double factor, Prime prime, bool adds);

#endif
