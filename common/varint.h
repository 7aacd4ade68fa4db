/* Variable-length integers: seven bits a byte, the lowest first. Checkpoints hold these bytes. */
#ifndef COMMON_VARINT_H
#define COMMON_VARINT_H

#include "common/vector.h"

enum { VARINT_BYTES = 10 }; /* the longest encoding of 64 bits */

/* Returns the end of what it wrote. */
static inline uint8_t *varint_put(uint8_t *to, uint64_t number) {
  for (; number >= 128; number >>= 7) *to++ = (uint8_t)(number | 128);
  *to++ = (uint8_t)number;
  return to;
}

static inline void varint_push(Pool *pool, Bytes *bytes, uint64_t number) {
  RESERVE(pool, *bytes, bytes->count + VARINT_BYTES);
  uint8_t *const start = (uint8_t *)bytes->at;
  bytes->count = (size_t)(varint_put(start + bytes->count, number) - start);
}

/* Reads a number and advances `*from`. It checks no bounds, so it is only for bytes that this process wrote. */
static inline uint64_t varint_get(const uint8_t **from) {
  uint64_t number = 0;
  for (uint32_t shift = 0;; shift += 7) {
    const uint8_t byte = *(*from)++;
    number |= (uint64_t)(byte & 127) << shift;
    if (byte < 128) return number;
  }
}

#endif
