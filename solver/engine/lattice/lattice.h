/* The paper's Algorithm 1, on the grid itself. */
#ifndef SOLVER_ENGINE_LATTICE_LATTICE_H
#define SOLVER_ENGINE_LATTICE_LATTICE_H

#include "common/layout.h"
#include "solver/settings.h"

/* Counts the layout's models. The count of a complex layout has two parts. The vectors of `statistics` are allocated in
 * `pool`. */
void lattice_count(Pool *pool, const Layout *layout, const Settings *settings, mpq_ptr count, Statistics *statistics);

/* An input boundary that is a model, found by fixing a few boundary vertices at a time, or null if there is none. */
char *lattice_solve(Pool *pool, const Layout *layout, const Settings *settings);

#endif
