/* The schedule of the paper's Algorithm 1. */
#ifndef SOLVER_ENGINE_LATTICE_DECIMATE_LINES_H
#define SOLVER_ENGINE_LATTICE_DECIMATE_LINES_H

#include "solver/engine/compress/decimate.h"

/* A line of the lattice is a column or a row. */
typedef enum { COLUMNS, ROWS } Direction;

/* Two lines are joined if their largest merge is at most `factor` times that of the cheapest two lines, or has at most
 * `small` entries. */
typedef struct {
  double factor, small;
} Selection;

static const Selection DEFAULT_SELECTION = {4, 256};

/* One step of decimation: joins the selected lines of one direction in pairs. If a merge is too large, it returns false
 * with that pair in `too_large`. */
bool decimate_direction(SparseNetwork *network, Direction direction, Selection selection, Pair *too_large);

/* A Decimation that merges whole columns and then whole rows, with sweeps after each. */
bool decimate_lines(SparseNetwork *network, Pair *too_large);

#endif
