/* Carries rows of a boundary across one variable, a few hundred at a time. Each lane of a batch holds one row and one
 * value of the variable. Unit propagation runs in all lanes at once: it drops the lanes that fail, and brings the
 * demands of the others into a form in which more of them are equal. */
#ifndef SOLVER_ENGINE_TRANSFER_BATCH_H
#define SOLVER_ENGINE_TRANSFER_BATCH_H

#include "solver/engine/transfer/boundary.h"
#include "solver/network/cube.h"

typedef struct Batch Batch;

/* Its results assume the path's unit clauses and the cube, which has the variables' original numbers. */
Batch *batch_create(Pool *pool, const Path *path, Cube cube);

/* Takes rows of `from`, the boundary before the variable, and finds or adds the rows that they lead to in `to`, the
 * boundary after it. Starts at *row and advances it, and leaves the amounts alone. Returns the ticks that it took. */
uint64_t batch_run(Batch *batch, uint32_t variable, const Boundary *from, size_t *row, Boundary *to,
                   Transitions *transitions);

#endif
