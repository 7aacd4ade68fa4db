/* One pass along a path, which counts one cube. It holds the rows at two cuts, and can pause between batches. */
#ifndef SOLVER_ENGINE_TRANSFER_PASS_H
#define SOLVER_ENGINE_TRANSFER_PASS_H

#include "solver/engine/transfer/batch.h"
#include "solver/engine/transfer/history.h"
#include "solver/engine/transfer/subsets.h"
#include "solver/settings.h"

/* Its rows are those of `boundary`, or under projection those of `subsets`. */
typedef struct {
  Boundary boundary;
  Subsets subsets;
  Amounts amounts;
} Cut;

typedef struct {
  Pool *pool; /* closing it ends the pass */
  const Path *path;
  Batch *batch;
  Projector *projector; /* null unless there are existential variables */
  bool is_recorded;
  uint32_t variable; /* the one that is being summed over */
  Cut from, to;
  size_t row, subset; /* the next of each in `from` */
  Words successors;   /* of the alternatives in `from` */
  History history;
  size_t history_bytes;
  Ticks ticks;
  double *sizes; /* for each finished variable: the rows after it, or the members of all subsets, */
  Ticks *spent;  /* and the ticks until then */
} Pass;

Pass *pass_create(Pool *pool, const Path *path, Cube cube, bool is_real, bool is_recorded);

/* At the last finished cut. */
static inline size_t pass_rows(const Pass *pass) {
  return pass->projector ? pass->from.subsets.rows.count : pass->from.boundary.row_count;
}

static inline bool pass_is_finished(const Pass *pass) {
  return pass->variable == pass->path->network.variable_count || !pass_rows(pass);
}

/* Runs one batch, and returns its ticks. */
Ticks pass_step(Pass *pass);

/* For a finished pass: its count, and the node of its record, which goes into `dnnf` unless that is null. */
const Value *pass_result(Pass *pass, Dnnf *dnnf, uint32_t *node);

size_t pass_bytes(const Pass *pass);

/* Extrapolates from the boundaries so far to those at the cuts ahead. */
Ticks pass_ticks_left(const Pass *pass);

#endif
