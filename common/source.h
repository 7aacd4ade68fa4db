/* The bytes of a file or of memory, with compression undone. */
#ifndef COMMON_SOURCE_H
#define COMMON_SOURCE_H

#include "common/pool.h"

typedef struct Source Source;

/* A null path is standard input. `name` must live as long as the pool. */
Source *source_open(Pool *pool, const char *name, const char *path);
Source *source_from_memory(Pool *pool, const char *name, const void *bytes, size_t size);

/* Reads up to `room` bytes, and returns how many: 0 only at the end. A damaged or truncated compressed stream fails. */
size_t source_read(Source *source, void *buffer, size_t room);

#endif
