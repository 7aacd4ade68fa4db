/* Disjoint sets as a forest: each item holds its parent, and a root, which stands for its set, holds itself. */
#ifndef COMMON_UNION_FIND_H
#define COMMON_UNION_FIND_H

#include "common/pool.h"

/* A forest in which each item is a set of its own. */
static inline uint32_t *union_find_create(Pool *pool, uint32_t count) {
  uint32_t *parents = NEW_RAW(pool, uint32_t, count);
  for (uint32_t item = 0; item < count; item++) parents[item] = item;
  return parents;
}

/* The root of an item's set. Halves the path to it, so that later calls are quicker. */
static inline uint32_t union_find_root(uint32_t *parents, uint32_t item) {
  while (parents[item] != item) item = parents[item] = parents[parents[item]];
  return item;
}

#endif
