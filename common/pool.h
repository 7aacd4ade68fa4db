/* Pools own memory and carry limits. They form a tree: closing one frees its blocks and closes its children. Any
 * thread may use any pool, but each pool has a lock, so a thread that allocates often should open its own. Allocation
 * never returns null: it fails with STATUS_MEMORY. */
#ifndef COMMON_POOL_H
#define COMMON_POOL_H

#include "common/failure.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include <gmp.h>

typedef struct Pool Pool;

/* Zero means "none" in every field. */
typedef struct {
  double seconds;
  size_t bytes;
  const atomic_bool *stop; /* cancels the work once it is true */
  size_t assumed_room;     /* what pool_room reports, so that no choice depends on the memory that is really there */
} Limits;

/* A root pool, or null when memory is out. */
Pool *pool_create(Limits limits);
Pool *pool_open(Pool *parent);
/* A child whose limits hold on top of its parent's. */
Pool *pool_open_limited(Pool *parent, Limits limits);
void pool_close(Pool *pool);
/* Gives a pool a new parent, so that it outlives the old one and its limits. The new parent may have no limit that the
 * old one has not. No other thread may be using the pool. */
void pool_move(Pool *pool, Pool *parent);

/* Runs body(child, argument) in a child with these limits and closes the child. Returns false if the body reached
 * one of them or ran out of memory. Any other failure, and the parent's own time limit, fail in the caller. */
bool pool_try(Pool *parent, Limits limits, void (*body)(Pool *, void *), void *argument);

void *pool_zeroed(Pool *pool, size_t count, size_t size);
void *pool_raw(Pool *pool, size_t count, size_t size);
/* A null block is allocated in `pool`; any other stays in its own pool. New bytes are not cleared. */
void *pool_resize(Pool *pool, void *block, size_t count, size_t size);
void *pool_copy(Pool *pool, const void *source, size_t count, size_t size);
void pool_free(void *block);

#define NEW(pool, Type, count) ((Type *)pool_zeroed(pool, count, sizeof(Type)))
#define NEW_RAW(pool, Type, count) ((Type *)pool_raw(pool, count, sizeof(Type)))
#define COPY(pool, Type, source, count) ((Type *)pool_copy(pool, source, count, sizeof(Type)))

/* Zeroed memory that is handed to `release` when it is freed. Children close first; then the newest block goes first.
 * `release` must not fail. */
void *pool_resource(Pool *pool, size_t size, void (*release)(void *));
/* Numbers set to zero and cleared with the pool. */
mpz_ptr pool_integers(Pool *pool, size_t count);
mpq_ptr pool_rationals(Pool *pool, size_t count);
char *pool_print(Pool *pool, const char *format, ...) PRINTF_LIKE(2);

/* Fails if time is up or the work is cancelled. Costs about as much as reading the clock. */
void pool_poll(const Pool *pool);
/* The bytes that may still be allocated. It reads a counter of every thread, so it is not for inner loops. */
size_t pool_room(const Pool *pool);

/* Seconds on a monotonic clock. */
double clock_seconds(void);
/* The processor time of all threads of the process. */
double clock_processor_seconds(void);

#endif
