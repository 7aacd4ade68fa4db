/* Exact random models of a recorded circuit. */
#ifndef SOLVER_CIRCUIT_DRAW_H
#define SOLVER_CIRCUIT_DRAW_H

#include "solver/circuit/evaluation.h"

/* What a row holds for a variable that the circuit does not set. */
enum { UNDRAWN = 2 };

/* Records a network by search alone, for a contraction whose weights lie too far apart to draw from it in doubles. */
typedef const Circuit *(*Searching)(Pool *pool, const Network *network);

/* Fills `count` rows of `values`, each with a byte for each of the network's variables. The evaluation is exact, its
 * root is positive, and no weight is negative. The draws do not depend on the team. */
void circuit_draw(Pool *pool, const Evaluation *evaluation, Searching searching, Team *team, uint64_t seed,
                  size_t count, uint8_t *values);

#endif
