/* The innermost loops of a pairing, one version for each instruction set. */
#ifndef SOLVER_ENGINE_CONTRACT_TILE_H
#define SOLVER_ENGINE_CONTRACT_TILE_H

#include "solver/algebra/prime.h"
#include "solver/algebra/simd.h"

/* Distances in the three tensors. */
typedef struct {
  size_t a, b, c;
} Offset;

/* TILE_TERMS times the lanes is at most PRIME_TERMS. */
enum { LANE_LEGS = 3, BLOCK_LEGS = 2, TERM_LEGS = 5, SPOT_LEGS = 5, TILE_TERMS = 1 << TERM_LEGS };

/* At each spot, a block of rows (which b lacks) by columns (which a lacks) of vectors is summed over the terms. */
typedef struct {
  Offset lanes[1 << LANE_LEGS], rows[1 << BLOCK_LEGS], columns[1 << BLOCK_LEGS];
  Offset terms[TILE_TERMS], spots[1 << SPOT_LEGS];
  uint32_t row_count, column_count, term_count, spot_count;
  /* Where c lacks legs of the lanes, they are folded: its entry l sums the lanes folds[j][l].a, for j below the count.
   */
  Offset folds[1 << LANE_LEGS][1 << LANE_LEGS];
  uint32_t fold_count;
  Prime prime;
} Tile;

typedef struct {
  uint32_t lane_legs, row_legs;
  void (*run)(const Tile *tile, const double *a, const double *b, double *c, bool accumulate);
} TileKernel;

TileKernel tile_kernel(Simd simd);

#endif
