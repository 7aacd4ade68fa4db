/* The network as the search reads it. Variables are renumbered along the tree of separators, so that a component's
 * variables and clauses lie close together, and all lists are sparse bit sets: one step handles up to 64 neighbours or
 * clauses. */
#ifndef SOLVER_ENGINE_SEARCH_OCCURRENCES_H
#define SOLVER_ENGINE_SEARCH_OCCURRENCES_H

#include "common/bits.h"
#include "solver/engine/search/separators.h"
#include "solver/settings.h"

/* One word of a bit set. */
typedef struct __attribute__((packed, aligned(4))) {
  uint64_t bits;
  uint32_t word;
} Chunk;

/* Bit set k is chunks[starts[k]] up to chunks[starts[k + 1]]. */
typedef struct {
  Chunk *chunks;
  uint32_t *starts;
} BitSets;

#define EACH_CHUNK(chunk, sets, number)                                                                                \
  for (const Chunk *chunk = (sets).chunks + (sets).starts[number], *const chunk##_end =                                \
                                                                       (sets).chunks + (sets).starts[(number) + 1];    \
       (chunk) < chunk##_end; (chunk)++)

typedef struct {
  Network network;                              /* its long clauses, of three or more literals, come first */
  uint32_t long_count;                          /* below, "clause" means a long one */
  uint32_t *origin;                             /* each variable's number in the given network */
  uint32_t *places;                             /* the other way round */
  BitSets neighbours;                           /* by variable: those that it shares a binary clause with */
  BitSets holders;                              /* by variable: its clauses */
  BitSets satisfied;                            /* by literal: its clauses */
  BitSets members;                              /* by clause: its variables */
  Sets binaries;                                /* by literal: the other literals of its binary clauses */
  Sets partners;                                /* by literal: the larger literals that it has a binary clause with */
  uint64_t *projected, *existential, *weighted; /* sets of variables */
  Value *totals;                                /* by weighted variable: the sum of its weights */
  float *priorities; /* by variable: the part of its branching score that comes from that tree */
  uint32_t *degrees; /* by variable: how many clauses it has, binary ones too */
} Occurrences;

Occurrences occurrences_create(Pool *pool, const Network *network, const uint32_t *order, const Parameters *parameters);

#endif
