/* The paper's Algorithm 1, on the grid itself. */
#ifndef SOLVER_ENGINE_LATTICE_LATTICE_H
#define SOLVER_ENGINE_LATTICE_LATTICE_H

#include "common/layout.h"
#include "solver/algebra/value.h"
#include "solver/settings.h"

/* Sets `trace` to the layout's count, with each wire's weights scaled to integers as by weight_to_integers. */
void lattice_trace(Pool *pool, const Layout *layout, const Settings *settings, Value *trace, Statistics *statistics);

/* An input boundary that is a model, found by fixing a few boundary vertices at a time, or null if there is none. */
char *lattice_solve(Pool *pool, const Layout *layout, const Settings *settings);

#endif
