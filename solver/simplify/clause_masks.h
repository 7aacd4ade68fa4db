/* Clauses over a neighbourhood of at most 64 variables, as bit masks. */
#ifndef SOLVER_SIMPLIFY_CLAUSE_MASKS_H
#define SOLVER_SIMPLIFY_CLAUSE_MASKS_H

#include "solver/network/mask.h"
#include "solver/simplify/clause_store.h"

/* The variables that the bits stand for. While it is in use, store->slots[variables[b]] is b + 1. */
typedef struct {
  uint32_t count, variables[MASK_BITS];
} Neighbourhood;

/* Adds a literal to a mask, and its variable to the neighbourhood. Returns false if that is full. */
static inline bool mask_add(Store *store, Neighbourhood *near, Mask *mask, Literal literal) {
  uint32_t *slot = &store->slots[literal_variable(literal)];
  if (!*slot) {
    if (near->count == MASK_BITS) return false;
    near->variables[near->count] = literal_variable(literal);
    *slot = ++near->count;
  }
  *(literal_negated(literal) ? &mask->negative : &mask->positive) |= 1ULL << (*slot - 1);
  return true;
}

static inline void neighbourhood_release(Store *store, const Neighbourhood *near) {
  for (uint32_t bit = 0; bit < near->count; bit++) store->slots[near->variables[bit]] = 0;
}

#endif
