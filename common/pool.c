#include "common/pool.h"

#include "common/machine.h"
#include "common/quota.h"

#include <assert.h>
#include <malloc.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

/* The header in front of each allocation, which links it into its pool's list. */
typedef struct Block {
  _Alignas(max_align_t) struct Block *newer;
  struct Block *older;
  Pool *pool;
  size_t size; /* this header included */
  void (*release)(void *);
} Block;

struct Pool {
  Pool *parent, *first_child;
  Pool *newer, *older; /* siblings */
  Pool *limited;       /* the nearest pool with limits: this one or an ancestor */
  Block *newest;
  pthread_mutex_t lock; /* guards the lists of blocks and of children */
  Limits limits;
  double deadline;
  Quota *quota; /* with a limit on bytes: it is charged for this pool's blocks and all its descendants' */
};

static double read_clock(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_seconds(void) { return read_clock(CLOCK_MONOTONIC); }

double clock_processor_seconds(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

static Pool *outer_limited(const Pool *limited) { return limited->parent ? limited->parent->limited : NULL; }

static Pool *allocate_pool(void) {
  Pool *pool = calloc(1, sizeof *pool);
  if (pool) pthread_mutex_init(&pool->lock, NULL);
  return pool;
}

/* Closes the pool and returns false when memory is out. */
static bool set_limits(Pool *pool, Limits limits) {
  pool->limited = pool;
  pool->limits = limits;
  if (limits.seconds > 0) pool->deadline = clock_seconds() + limits.seconds;
  if (limits.bytes) pool->quota = quota_create(limits.bytes);
  if (pool->quota || !limits.bytes) return true;
  pool_close(pool);
  return false;
}

Pool *pool_create(Limits limits) {
  Pool *pool = allocate_pool();
  return pool && set_limits(pool, limits) ? pool : NULL;
}

static void attach(Pool *pool, Pool *parent) {
  pool->parent = parent;
  pool->newer = NULL;
  pthread_mutex_lock(&parent->lock);
  pool->older = parent->first_child;
  if (pool->older) pool->older->newer = pool;
  parent->first_child = pool;
  pthread_mutex_unlock(&parent->lock);
}

static void detach(const Pool *pool) {
  pthread_mutex_lock(&pool->parent->lock);
  *(pool->newer ? &pool->newer->older : &pool->parent->first_child) = pool->older;
  if (pool->older) pool->older->newer = pool->newer;
  pthread_mutex_unlock(&pool->parent->lock);
}

Pool *pool_open(Pool *parent) {
  Pool *pool = allocate_pool();
  if (!pool) fail(STATUS_MEMORY, "out of memory");
  pool->limited = parent->limited;
  attach(pool, parent);
  return pool;
}

Pool *pool_open_limited(Pool *parent, Limits limits) {
  Pool *pool = pool_open(parent);
  if (!set_limits(pool, limits)) fail(STATUS_MEMORY, "out of memory");
  return pool;
}

void pool_close(Pool *pool) {
  if (!pool) return;
  /* Each call takes its object off the list, which the analyser cannot see. */
  while (pool->first_child) pool_close(pool->first_child); // NOLINT(clang-analyzer-unix.Malloc)
  while (pool->newest) pool_free(pool->newest + 1);
  if (pool->parent) detach(pool);
  quota_free(pool->quota);
  pthread_mutex_destroy(&pool->lock);
  free(pool);
}

typedef struct {
  Pool *pool;
  void (*body)(Pool *, void *);
  void *argument;
} Trial;

static void run_trial(void *argument) {
  const Trial *trial = argument;
  trial->body(trial->pool, trial->argument);
}

bool pool_try(Pool *parent, Limits limits, void (*body)(Pool *, void *), void *argument) {
  Trial trial = {pool_open_limited(parent, limits), body, argument};
  Failure failure;
  const Status status = attempt(run_trial, &trial, &failure);
  pool_close(trial.pool);
  if (status == STATUS_OK) return true;
  if (status != STATUS_TIME && status != STATUS_MEMORY && status != STATUS_CANCELLED) fail_again(&failure);
  pool_poll(parent);
  return false;
}

/* Refunds the quotas from the pool's nearest one outward, up to but not including that of `end`. */
static void refund_until(const Pool *pool, const Pool *end, size_t bytes) {
  for (const Pool *limited = pool->limited; limited != end; limited = outer_limited(limited))
    if (limited->quota) quota_refund(limited->quota, bytes);
}

static void refund(const Pool *pool, size_t bytes) { refund_until(pool, NULL, bytes); }

/* Puts a pool and its descendants under other limits, and returns the bytes that they hold. */
static size_t change_limits(Pool *pool, const Pool *from, Pool *to) {
  size_t bytes = 0;
  if (pool->limited == from) pool->limited = to;
  for (const Block *block = pool->newest; block; block = block->older) bytes += block->size;
  for (Pool *child = pool->first_child; child; child = child->older) bytes += change_limits(child, from, to);
  return bytes;
}

void pool_move(Pool *pool, Pool *parent) {
  if (pool->parent == parent) return;
  refund_until(pool->parent, parent->limited, change_limits(pool, pool->parent->limited, parent->limited));
  detach(pool);
  attach(pool, parent);
}

/* malloc maps fresh pages for a large block, while the pages of freed small blocks stay resident. Those go back to the
 * system first if the process would otherwise pass the limit. Under LEAST_LIMIT there is too little to gain. */
static void release_free_pages(size_t bytes, size_t limit) {
  enum { LARGE_SHARE = 128, LEAST_LIMIT = 32 << 20 };
  if (limit >= LEAST_LIMIT && bytes >= limit / LARGE_SHARE && machine_resident_bytes() + bytes > limit) malloc_trim(0);
}

static void charge(const Pool *pool, size_t bytes) {
  for (const Pool *limited = pool->limited; limited; limited = outer_limited(limited)) {
    if (!limited->quota) continue;
    if (!quota_charge(limited->quota, bytes)) {
      refund_until(pool, limited, bytes);
      fail(STATUS_MEMORY, "out of memory: the work needs more than %zu MB", limited->limits.bytes >> 20);
    }
    release_free_pages(bytes, limited->limits.bytes);
  }
}

static size_t block_size(size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4) fail(STATUS_MEMORY, "out of memory");
  return bytes + sizeof(Block);
}

/* Points a block's neighbours at it. The pool is locked. */
static void link_block(Block *block) {
  *(block->newer ? &block->newer->older : &block->pool->newest) = block;
  if (block->older) block->older->newer = block;
}

/* Large tables are read at random, and huge pages save them most page faults and TLB misses. */
static void advise_huge_pages(Block *block) {
  enum { PAGE = 4096, LARGE = 4 << 20 };
  const size_t lead = (uintptr_t)block % PAGE;
  if (block->size >= LARGE) (void)madvise((char *)block - lead, block->size + lead, MADV_HUGEPAGE);
}

static void *allocate(Pool *pool, size_t bytes, bool zeroed) {
  charge(pool, bytes);
  Block *block = zeroed ? calloc(1, bytes) : malloc(bytes);
  if (!block) {
    refund(pool, bytes);
    fail(STATUS_MEMORY, "out of memory");
  }
  pthread_mutex_lock(&pool->lock);
  *block = (Block){.older = pool->newest, .pool = pool, .size = bytes};
  link_block(block);
  pthread_mutex_unlock(&pool->lock);
  advise_huge_pages(block);
  return block + 1;
}

void *pool_zeroed(Pool *pool, size_t count, size_t size) { return allocate(pool, block_size(count, size), true); }

void *pool_raw(Pool *pool, size_t count, size_t size) { return allocate(pool, block_size(count, size), false); }

void *pool_copy(Pool *pool, const void *source, size_t count, size_t size) {
  void *copy = pool_raw(pool, count, size);
  if (count) memcpy(copy, source, count * size);
  return copy;
}

void *pool_resize(Pool *pool, void *block, size_t count, size_t size) {
  if (!block) return pool_raw(pool, count, size);
  Block *old = (Block *)block - 1;
  Pool *const owner = old->pool;
  assert(!old->release); /* a resource may point into itself, so it must not move */
  const size_t before = old->size, after = block_size(count, size);
  const size_t growth = after > before ? after - before : 0;
  charge(owner, growth);
  pthread_mutex_lock(&owner->lock);
  Block *moved = realloc(old, after);
  if (moved) {
    moved->size = after;
    link_block(moved);
  }
  pthread_mutex_unlock(&owner->lock);
  refund(owner, moved ? before + growth - after : growth);
  if (!moved) fail(STATUS_MEMORY, "out of memory");
  advise_huge_pages(moved);
  return moved + 1;
}

void pool_free(void *block) {
  if (!block) return;
  Block *header = (Block *)block - 1;
  Pool *const pool = header->pool; // NOLINT(clang-analyzer-unix.Malloc): see pool_close
  if (header->release) header->release(block);
  pthread_mutex_lock(&pool->lock);
  *(header->newer ? &header->newer->older : &pool->newest) = header->older;
  if (header->older) header->older->newer = header->newer;
  pthread_mutex_unlock(&pool->lock);
  refund(pool, header->size);
  free(header);
}

void *pool_resource(Pool *pool, size_t size, void (*release)(void *)) {
  void *block = pool_zeroed(pool, 1, size);
  ((Block *)block - 1)->release = release;
  return block;
}

static size_t payload_size(const void *block) { return ((const Block *)block - 1)->size - sizeof(Block); }

static void clear_integers(void *block) {
  mpz_ptr integers = block;
  for (size_t i = 0; i < payload_size(block) / sizeof *integers; i++) mpz_clear(integers + i);
}

static void clear_rationals(void *block) {
  mpq_ptr rationals = block;
  for (size_t i = 0; i < payload_size(block) / sizeof *rationals; i++) mpq_clear(rationals + i);
}

mpz_ptr pool_integers(Pool *pool, size_t count) {
  mpz_ptr integers = pool_resource(pool, count * sizeof *integers, clear_integers);
  for (size_t i = 0; i < count; i++) mpz_init(integers + i);
  return integers;
}

mpq_ptr pool_rationals(Pool *pool, size_t count) {
  mpq_ptr rationals = pool_resource(pool, count * sizeof *rationals, clear_rationals);
  for (size_t i = 0; i < count; i++) mpq_init(rationals + i);
  return rationals;
}

char *pool_print(Pool *pool, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (length < 0) fail(STATUS_MEMORY, "out of memory");
  char *text = NEW_RAW(pool, char, (size_t)length + 1);
  va_start(arguments, format);
  (void)vsnprintf(text, (size_t)length + 1, format, arguments);
  va_end(arguments);
  return text;
}

void pool_poll(const Pool *pool) {
  for (const Pool *limited = pool->limited; limited; limited = outer_limited(limited)) {
    if (limited->limits.stop && atomic_load_explicit(limited->limits.stop, memory_order_relaxed))
      fail(STATUS_CANCELLED, "stopped on request");
    if (limited->deadline > 0 && clock_seconds() > limited->deadline) fail(STATUS_TIME, "the time limit was reached");
  }
}

size_t pool_room(const Pool *pool) {
  size_t room = SIZE_MAX / 4;
  for (const Pool *limited = pool->limited; limited; limited = outer_limited(limited)) {
    if (limited->limits.assumed_room) return limited->limits.assumed_room;
    const size_t left = limited->quota ? quota_room(limited->quota) : room;
    if (left < room) room = left;
  }
  return room;
}
