/* One step of the look-ahead search: tries the most promising variables both ways, fixes those that fail one way, and
 * branches on the one that shortens the most clauses both ways. */
#ifndef SOLVER_ENGINE_LOOKAHEAD_PROBER_H
#define SOLVER_ENGINE_LOOKAHEAD_PROBER_H

#include "solver/engine/tree_walk.h"

/* What is left of a network at a node, renumbered. A clause is its length, at least 2, and then its literals. */
typedef struct {
  uint32_t variable_count;
  const uint16_t *clauses, *end;
  float *pressures; /* by literal: how much making it true constrains the rest; 1 on average */
  uint32_t depth;
} Residue;

enum { KIND_BINARY, KIND_TERNARY, KIND_LONG, KIND_COUNT };

/* Scratch for one thread. */
typedef struct {
  Pool *pool;
  uint64_t ticks; /* of about a nanosecond */
  /* For each kind of clause and each literal, the clauses that making it true shortens: their other literals, or for
   * long ones their places. */
  uint32_t *starts[KIND_COUNT], *items[KIND_COUNT];
  uint32_t *stamps, now; /* a literal is true if its stamp is at least `now` */
  Literal *trail;
  uint32_t fixed_count, trail_count; /* the fixed literals come first */
  float *sums, length_weights[16];
  uint64_t *candidates;
} Prober;

/* For this network and its residues. */
Prober prober_create(Pool *pool, const Network *network);

/* Adds the branches, each closed under propagation and in the residue's numbering. Updates the residue's pressures. */
void prober_branch(Prober *prober, const Residue *residue, Branches *branches);

#endif
