/* Divides the assignments of a network among parts, as cubes. The cubes are the leaves of one binary tree of splits. No
 * part builds that whole tree: each follows only the paths that lead to its own cubes. */
#ifndef SOLVER_SCHEDULE_CUBE_GENERATOR_H
#define SOLVER_SCHEDULE_CUBE_GENERATOR_H

#include "solver/network/cube.h"

/* Picks a literal whose variable is neither existential nor in the cube. The cube is closed under propagation, and the
 * same cube always gets the same choice. */
typedef Choice (*Chooser)(void *context, Cube cube);

/* Parts that were built differently might follow different trees, so each reports what it has covered. Every split has
 * a fixed random residue r, which is the factor of one side; the other has 1 - r. A part's cover is the sum, over its
 * leaves, of the product of the factors on the way. Over the leaves of one tree these add up to 1. Leaves of different
 * trees do so by a chance of about 2^-55. */
#define COVER_MODULUS ((UINT64_C(1) << 61) - 1)

static inline uint64_t cover_add(uint64_t a, uint64_t b) { return (a + b) % COVER_MODULUS; }

typedef struct {
  CubeStack cubes; /* closed under propagation; those that propagation refutes are left out */
  uint64_t cover;
} PartCubes;

/* The cubes of one part, from 0, which are at most `each`. All cubes are meant to be equal in work. The network has no
 * unit clause. */
PartCubes cubes_of_part(Pool *pool, const Network *network, Chooser chooser, void *context, uint32_t part,
                        uint32_t parts, uint32_t each);

#endif
