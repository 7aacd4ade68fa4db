/* The rows at a cut under projection. Once the counted variables before the cut have values, the existential ones may
 * leave any of several sets of demands, and the rest of the network needs to meet only one of them. These alternatives
 * are the rows of a Boundary. A subset of them is the key of a row here, as in the subset construction that makes an
 * automaton deterministic. An alternative is dropped from a subset that also has a weaker one. */
#ifndef SOLVER_ENGINE_TRANSFER_SUBSETS_H
#define SOLVER_ENGINE_TRANSFER_SUBSETS_H

#include "solver/engine/transfer/boundary.h"

typedef struct {
  Amount amount;
  size_t end; /* of its members */
} Subset;

typedef struct {
  VECTOR(Subset) rows;
  Words members; /* each row's alternatives, in no order */
  Slots slots;
} Subsets;

/* Removes all rows, and prepares for about so many. */
void subsets_clear(Pool *pool, Subsets *subsets, size_t expected_rows);
/* Makes the only row one of alternative 0 and of amount 1. */
void subsets_start(Pool *pool, Subsets *subsets);
size_t subsets_bytes(const Subsets *subsets);

/* Carries subsets across one variable after the other. */
typedef struct Projector Projector;

Projector *projector_create(Pool *pool, const Path *path);
size_t projector_bytes(const Projector *projector);

/* Begins a variable. `successors` has for each alternative before it, and for its positive and then its negative
 * literal, a row of `alternatives` or NONE. The alternatives that stay in some subset get the amount 1. */
uint64_t projector_begin(Projector *projector, uint32_t variable, const uint32_t *successors, Boundary *alternatives);
/* Like batch_run, for subsets. An existential variable has only transitions for its positive literal, which stand for
 * both values. */
uint64_t projector_run(Projector *projector, const Subsets *from, size_t *row, Subsets *to, Transitions *transitions);

#endif
