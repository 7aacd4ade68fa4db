/* The values of components, under their whole keys: a hash only says where to look. All threads share it. When it is
 * full, the entries that were not used in the last half of its life are dropped, except for those that cost the most to
 * compute. */
#ifndef SOLVER_ENGINE_SEARCH_CACHE_H
#define SOLVER_ENGINE_SEARCH_CACHE_H

#include "solver/algebra/value.h"

typedef struct Cache Cache;

/* With `may_shrink`, which several threads need, it drops entries when memory runs out. Otherwise that is a failure.
 * Without `retains`, costs are ignored. */
Cache *cache_create(Pool *pool, size_t bytes, uint32_t threads, bool may_shrink, bool retains);

/* What its entries take now. No other thread may be using it. */
size_t cache_bytes(const Cache *cache);

/* `note` is a number that is kept beside the value, and `ticks` is what the value cost. */
bool cache_find(Cache *cache, Bytes key, Value *value, uint32_t *note);
void cache_store(Cache *cache, Bytes key, const Value *value, uint32_t note, uint64_t ticks);

#endif
