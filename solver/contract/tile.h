/* The innermost loops of the contraction of two dense tensors, a and b, into c, with one version for each instruction
 * set. A tile is the part of the contraction that one call of a kernel does. */
#ifndef SOLVER_CONTRACT_TILE_H
#define SOLVER_CONTRACT_TILE_H

#include "solver/algebra/prime.h"
#include "solver/algebra/simd.h"

/* An offset into each of the three tensors, in entries. */
typedef struct {
  size_t a, b, c;
} Offset;

/* The most legs that each loop of a tile runs over. A leg has two values. */
enum { LANE_LEGS = 3, BLOCK_LEGS = 2, TERM_LEGS = 5, SPOT_LEGS = 5, TILE_TERMS = 1 << TERM_LEGS };

_Static_assert(TILE_TERMS << LANE_LEGS <= PRIME_TERMS, "a tile's sums are exact without a reduction on the way");

/* The offsets that each loop goes through. The lanes of a vector run over the lowest legs. Rows run over legs of c that
 * b lacks, columns over legs of c that a lacks, and terms over legs that are summed. A block of rows by columns of
 * vectors is summed over the terms in registers, and that is repeated at each of the spots, which are places in c. */
typedef struct {
  Offset lanes[1 << LANE_LEGS], rows[1 << BLOCK_LEGS], columns[1 << BLOCK_LEGS];
  Offset terms[TILE_TERMS], spots[1 << SPOT_LEGS];
  uint32_t row_count, column_count, term_count, spot_count;
  /* If the lanes run over a leg that is summed, several lanes belong to one entry of c. Entry l is then the sum of the
   * lanes folds[j][l].a, for j below fold_count. */
  Offset folds[1 << LANE_LEGS][1 << LANE_LEGS];
  uint32_t fold_count;
  Prime prime;
  bool is_tropical; /* as in a Pairing */
} Tile;

typedef struct {
  uint32_t lane_legs, row_legs; /* the legs that this kernel's lanes and rows can run over */
  void (*run)(const Tile *tile, const double *a, const double *b, double *c, bool accumulate);
} TileKernel;

TileKernel tile_kernel(Simd simd, bool is_tropical);

#endif
