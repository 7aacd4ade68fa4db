/* One pass along a path, which counts one cube. It holds two boundaries, and can pause between batches. */
#ifndef SOLVER_ENGINE_TRANSFER_PASS_H
#define SOLVER_ENGINE_TRANSFER_PASS_H

#include "solver/engine/transfer/batch.h"
#include "solver/settings.h"

typedef struct {
  Pool *pool; /* closing it ends the pass */
  const Path *path;
  Batch *batch;
  uint32_t variable; /* the one that is being summed over */
  Boundary *from, *to;
  size_t row; /* the next of `from` */
  Ticks ticks;
  double *row_counts; /* for each finished variable, of the boundary after it */
  Ticks *spent;       /* and the ticks until then */
} Pass;

Pass *pass_create(Pool *pool, const Path *path, Cube cube, bool is_real);

/* Once it is finished, the count is the sum of `from`. */
static inline bool pass_is_finished(const Pass *pass) {
  return pass->variable == pass->path->network.variable_count || !pass->from->row_count;
}

/* Runs one batch, and returns its ticks. */
Ticks pass_step(Pass *pass);

static inline size_t pass_bytes(const Pass *pass) { return boundary_bytes(pass->from) + boundary_bytes(pass->to); }

/* Extrapolates from the boundaries so far to those at the cuts ahead. */
Ticks pass_ticks_left(const Pass *pass);

#endif
