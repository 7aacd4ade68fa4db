/* Ascending order for plain numbers: sorting, and a heap. */
#ifndef COMMON_SORT_H
#define COMMON_SORT_H

#include "common/heap.h"

typedef VECTOR(uint64_t) Keys;

/* A key that sorts by `rank` and then by `item`, and whose low half is the item. */
static inline uint64_t key_of(uint32_t rank, uint32_t item) { return (uint64_t)rank << 32 | item; }

void words_sort(uint32_t *words, size_t count);
void keys_sort(uint64_t *keys, size_t count);

/* keys_heap_push and keys_heap_pop, which removes the smallest key. */
static inline bool key_is_smaller(uint64_t a, uint64_t b) { return a < b; }
DEFINE_HEAP(keys_heap, Keys, uint64_t, key_is_smaller)

#endif
