/* Growing arrays in a pool. A zeroed vector is empty. The macros evaluate `vector` more than once. */
#ifndef COMMON_VECTOR_H
#define COMMON_VECTOR_H

#include "common/pool.h"

#include <string.h>

#define VECTOR(Type)                                                                                                   \
  struct {                                                                                                             \
    Type *at;                                                                                                          \
    size_t count, room;                                                                                                \
  }

typedef VECTOR(uint32_t) Words;
typedef VECTOR(char) Bytes;

static inline void *vector_grow(Pool *pool, void *items, size_t *room, size_t wanted, size_t size) {
  const size_t roomier = *room + *room / 2 + 4, granted = wanted > roomier ? wanted : roomier;
  void *moved = pool_resize(pool, items, granted, size);
  *room = granted;
  return moved;
}

static inline void bytes_append(Pool *pool, Bytes *bytes, const void *source, size_t size) {
  const size_t wanted = bytes->count + size;
  if (wanted > bytes->room) bytes->at = vector_grow(pool, bytes->at, &bytes->room, wanted, 1);
  if (size) memcpy(bytes->at + bytes->count, source, size);
  bytes->count = wanted;
}

static inline void words_append(Pool *pool, Words *words, const uint32_t *source, size_t count) {
  const size_t wanted = words->count + count;
  if (wanted > words->room || !words->at)
    words->at = vector_grow(pool, words->at, &words->room, wanted, sizeof *source);
  if (count) memcpy(words->at + words->count, source, count * sizeof *source);
  words->count = wanted;
}

#define RESERVE(pool, vector, wanted)                                                                                  \
  ((vector).at = (wanted) > (vector).room || !(vector).at                                                              \
                     ? vector_grow(pool, (vector).at, &(vector).room, wanted, sizeof(__typeof__(*(vector).at)))        \
                     : (vector).at)

/* Appends an item, whose expression may read the vector. */
#define PUSH(pool, vector, ...)                                                                                        \
  (RESERVE(pool, vector, (vector).count + 1), (vector).at[(vector).count] = (__VA_ARGS__), (void)(vector).count++)
#define POP(vector) ((vector).at[--(vector).count])
#define LAST(vector) ((vector).at[(vector).count - 1])
/* `item` points at each element in turn; the vector must not grow meanwhile. */
#define EACH(item, vector)                                                                                             \
  for (__typeof__(&*(vector).at) item = (vector).at; (vector).count && (item) < (vector).at + (vector).count; (item)++)

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LENGTH(array) (sizeof(array) / sizeof(array)[0])

#endif
