/* Tells where a search would first branch within a cube, without searching. */
#ifndef SOLVER_SEARCH_SCOUT_H
#define SOLVER_SEARCH_SCOUT_H

#include "solver/network/cube.h"
#include "solver/search/atlas.h"

typedef struct Scout Scout;

Scout *scout_create(Pool *pool, const Atlas *atlas);

/* The cube is closed under propagation. It and the choice are in the numbering of the network that the atlas is of. */
Choice scout_choose(Scout *scout, Cube cube);

#endif
