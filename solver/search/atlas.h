/* The network as the search reads it. Indices are renumbered along the guide, so that a component's indices and clauses
 * lie close together, and all lists are sparse bit sets: one step handles up to 64 neighbours or clauses. */
#ifndef SOLVER_SEARCH_ATLAS_H
#define SOLVER_SEARCH_ATLAS_H

#include "solver/algebra/value.h"
#include "solver/search/guide.h"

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
  Network network;                     /* its long clauses, of three or more literals, come first */
  uint32_t long_count;                 /* below, "clause" means a long one */
  uint32_t *origin;                    /* each index's number in the given network */
  uint32_t *places;                    /* the other way round */
  BitSets neighbours;                  /* by index: those that it shares a binary clause with */
  BitSets opposed;                     /* the same by literal, only if some index is hidden */
  BitSets holders;                     /* by index: its clauses */
  BitSets satisfied;                   /* by literal: its clauses */
  BitSets members;                     /* by clause: its indices */
  Sets partners;                       /* by literal: the larger literals that it has a binary clause with */
  uint64_t *shown, *hidden, *weighted; /* sets of indices */
  mpz_ptr totals;                      /* by weighted index: the sum of its weights */
  float *priorities;                   /* by index: the guide's part of its score */
  uint32_t *degrees;                   /* by index: how many clauses it has, binary ones too */
} Atlas;

static inline size_t bit_words(size_t bits) { return bits / 64 + 1; }
static inline bool bit_is_set(const uint64_t *set, uint32_t bit) { return set[bit / 64] >> bit % 64 & 1; }
static inline uint32_t lowest_bit(uint32_t word, uint64_t bits) { return 64 * word + (uint32_t)__builtin_ctzll(bits); }

Atlas atlas_create(Pool *pool, const Network *network, const uint32_t *order);

/* A literal of the given network, in the atlas's numbering. */
static inline Literal atlas_literal(const Atlas *atlas, Literal literal) {
  return literal_of(atlas->places[literal_index(literal)], literal_negated(literal));
}

#endif
