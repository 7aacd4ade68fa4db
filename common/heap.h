/* Binary heaps of any type, kept in vectors. */
#ifndef COMMON_HEAP_H
#define COMMON_HEAP_H

#include "common/vector.h"

#include <assert.h>

/* Defines name_push and name_pop for `Heap`, a VECTOR(Type). An item is popped before another if is_before(item,
 * other) holds. */
#define DEFINE_HEAP(name, Heap, Type, is_before)                                                                       \
  static inline void name##_push(Pool *pool, Heap heap[static 1], Type item) {                                         \
    PUSH(pool, *heap, item);                                                                                           \
    size_t at = heap->count - 1;                                                                                       \
    for (; at && is_before(item, heap->at[(at - 1) / 2]); at = (at - 1) / 2) heap->at[at] = heap->at[(at - 1) / 2];    \
    heap->at[at] = item;                                                                                               \
  }                                                                                                                    \
  static inline Type name##_pop(Heap heap[static 1]) {                                                                 \
    assert(heap->count);                                                                                               \
    const Type first = heap->at[0], moved = POP(*heap);                                                                \
    size_t at = 0;                                                                                                     \
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {                                      \
      child += child + 1 < heap->count && is_before(heap->at[child + 1], heap->at[child]);                             \
      if (!is_before(heap->at[child], moved)) break;                                                                   \
      heap->at[at] = heap->at[child];                                                                                  \
    }                                                                                                                  \
    heap->at[at] = moved;                                                                                              \
    return first;                                                                                                      \
  }

#endif
