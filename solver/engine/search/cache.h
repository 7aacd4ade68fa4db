/* The values of components, under their whole keys: a hash only says where to look. All threads share it. When it is
 * full, the entries that were not used in the last half of its life are dropped. */
#ifndef SOLVER_ENGINE_SEARCH_CACHE_H
#define SOLVER_ENGINE_SEARCH_CACHE_H

#include "solver/algebra/value.h"

typedef struct Cache Cache;

Cache *cache_create(Pool *pool, size_t bytes, uint32_t threads);

/* `note` is a number that is kept beside the value. */
bool cache_find(Cache *cache, Bytes key, Value *value, uint32_t *note);
void cache_store(Cache *cache, Bytes key, const Value *value, uint32_t note);

#endif
