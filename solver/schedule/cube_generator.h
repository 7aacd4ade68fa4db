/* Deals the assignments of a network out to parts, as cubes. All parts think of one binary tree of splits, and each
 * follows only the paths that lead to its own cubes. */
#ifndef SOLVER_SCHEDULE_CUBE_GENERATOR_H
#define SOLVER_SCHEDULE_CUBE_GENERATOR_H

#include "solver/network/cube.h"

/* Picks a literal whose variable is neither existential nor in the cube. The cube is closed under propagation, and the
 * choice depends on nothing else that changes. */
typedef Choice (*Chooser)(void *context, Cube cube);

typedef struct Dealer Dealer;

Dealer *dealer_create(Pool *pool, const Network *network, Chooser chooser, void *context);

/* No part sees the whole tree, so each says what it has covered: the sum, over the leaves that fell to it, of the
 * product of r or 1 - r for each split on the way, where r is a fixed random residue for the split's variable. Over the
 * leaves of one tree these add up to 1. Those of different trees do so by a chance of about 2^-55. */
#define COVER_MODULUS ((UINT64_C(1) << 61) - 1)

static inline uint64_t cover_add(uint64_t a, uint64_t b) { return (a + b) % COVER_MODULUS; }

typedef struct {
  CubeStack cubes; /* closed under propagation, in the order of their assignment; the refuted ones are left out */
  uint64_t cover;
} Hand;

/* The hand of one part, from 0, with `each` cubes at most. Cubes are meant to be equal in work. */
Hand dealer_deal(Dealer *dealer, Pool *pool, uint32_t part, uint32_t parts, uint32_t each);

#endif
