/* Exact random models of a recorded circuit. */
#ifndef SOLVER_RECORDING_DRAW_H
#define SOLVER_RECORDING_DRAW_H

#include "solver/recording/evaluation.h"

/* What a row holds for a variable that the circuit does not set. */
enum { UNDRAWN = 2 };

/* Fills `count` rows of `values`, each with a byte for each of the network's variables. The evaluation is exact, its
 * root is positive, and no weight is negative. The draws do not depend on the team. */
void circuit_draw(Pool *pool, const Evaluation *evaluation, Team *team, uint64_t seed, size_t count, uint8_t *values);

#endif
