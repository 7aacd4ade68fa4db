/* Sums the weights of some lanes of a simulator's block. */
#ifndef SOLVER_SIMULATE_WEIGHER_H
#define SOLVER_SIMULATE_WEIGHER_H

#include "solver/simulate/simulator.h"

/* A sum of weights. Without weights it grows only in its first part, which is far quicker. */
typedef struct {
  uint64_t lanes;
  Value *weight;
} Tally;

/* So many zeros. */
Tally *tallies_create(Pool *pool, size_t count);

static inline void tally_add(Tally *tally, const Tally *term) {
  tally->lanes += term->lanes;
  if (!value_is_zero(term->weight)) value_add(tally->weight, term->weight);
}

/* Moves the first part into the second, and returns that. */
Value *tally_value(Tally *tally);

typedef struct Weigher Weigher;

/* It adds its ticks to the simulator's. */
Weigher *weigher_create(Pool *pool, Simulator *simulator, bool real);

/* The weight of some of the models of the simulator's block. It is valid until the next call. */
Tally *weigher_weigh(Weigher *weigher, const Slot *lanes);

#endif
