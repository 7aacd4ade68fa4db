/* Tells where a search would first branch within a cube, without searching. */
#ifndef SOLVER_ENGINE_SEARCH_PROBE_H
#define SOLVER_ENGINE_SEARCH_PROBE_H

#include "solver/engine/search/component.h"
#include "solver/network/cube.h"

typedef struct Probe Probe;

Probe *probe_create(Pool *pool, const Occurrences *lists, const Parameters *parameters);

/* The cube is closed under propagation. It and the choice are in the numbering of the given network. */
Choice probe_choose(Probe *probe, Cube cube);

#endif
