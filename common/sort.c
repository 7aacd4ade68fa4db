/* Sorting of numbers: by insertion for short arrays, and by qsort for long ones. */
#include "common/sort.h"

#include <stdlib.h>

/* Up to this length, insertion beats qsort. */
enum { SHORT = 24 };

#define DEFINE_SORT(name, Type)                                                                                        \
  static int name##_compare(const void *left, const void *right) {                                                     \
    const Type a = *(const Type *)left, b = *(const Type *)right;                                                      \
    return (a > b) - (a < b);                                                                                          \
  }                                                                                                                    \
  void name##_sort(Type name[], size_t count) {                                                                        \
    if (count > SHORT) qsort(name, count, sizeof(Type), name##_compare);                                               \
    for (size_t i = 1; count <= SHORT && i < count; i++) {                                                             \
      const Type moved = (name)[i];                                                                                    \
      size_t at = i;                                                                                                   \
      for (; at && (name)[at - 1] > moved; at--) (name)[at] = (name)[at - 1];                                          \
      (name)[at] = moved;                                                                                              \
    }                                                                                                                  \
  }

DEFINE_SORT(words, uint32_t)
DEFINE_SORT(keys, uint64_t)
