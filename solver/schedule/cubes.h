/* A search that runs to its end, over all models or over one part's cubes, and keeps its state in a section. */
#ifndef SOLVER_SCHEDULE_CUBES_H
#define SOLVER_SCHEDULE_CUBES_H

#include "solver/engine/search/search.h"

typedef struct {
  Pool *pool;
  Search *search;
  const uint32_t *order; /* that the search was created with */
  CubeStack stack;
  uint64_t count, cube; /* of all cubes, and of those before the one that is being counted */
  Value *sum;           /* of those before it */
} Cubes;

/* Starts the first cube. The stack is not copied. */
Cubes cubes_create(Pool *pool, Search *search, const uint32_t *order, CubeStack stack);

/* Works for about so many ticks in each thread, and returns true once `sum` is complete. */
bool cubes_run(Cubes *cubes, const Settings *settings, const Section *section, double ticks);

/* The order under which the section holds a search, or null. */
uint32_t *cubes_stored_order(Pool *pool, const Network *network, const Section *section);
/* Goes on from the section's state, if that is of this search. */
void cubes_resume(Cubes *cubes, const Section *section);

#endif
