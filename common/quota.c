#include "common/quota.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

enum {
  ACCOUNTS = 128,          /* threads beyond these share an account, which is slower but still right */
  CACHE_LINE = 128,        /* bytes; x86 fetches its lines of 64 in pairs */
  LARGEST_BATCH = 1 << 20, /* bytes */
  BATCHES_IN_LIMIT = 4096  /* at least, so that the credit of all accounts is a small share of the limit */
};

typedef struct {
  char padding[CACHE_LINE - sizeof(atomic_size_t)];
  atomic_size_t bytes;
} Counter;

struct Quota {
  size_t limit, batch;
  Counter drawn; /* the bytes in use and all credit; at most the limit */
  Counter credits[ACCOUNTS];
};

/* Threads get accounts in turn, so that those of one team have different ones. */
static atomic_size_t *own_credit(Quota *quota) {
  static atomic_size_t threads_seen;
  static _Thread_local size_t number; /* from 1 */
  if (!number) number = ++threads_seen;
  return &quota->credits[number % ACCOUNTS].bytes;
}

Quota *quota_create(size_t limit) {
  Quota *quota = calloc(1, sizeof *quota);
  if (!quota) return NULL;
  quota->limit = limit;
  quota->batch = limit / BATCHES_IN_LIMIT < LARGEST_BATCH ? limit / BATCHES_IN_LIMIT : LARGEST_BATCH;
  return quota;
}

void quota_free(Quota *quota) {
  assert(!quota || quota_room(quota) == quota->limit);
  free(quota);
}

static bool spend_credit(atomic_size_t *credit, size_t bytes) {
  for (size_t held = atomic_load(credit); held >= bytes;)
    if (atomic_compare_exchange_weak(credit, &held, held - bytes)) return true;
  return false;
}

static bool draw(Quota *quota, size_t bytes) {
  for (size_t drawn = atomic_load(&quota->drawn.bytes); bytes <= quota->limit - drawn;)
    if (atomic_compare_exchange_weak(&quota->drawn.bytes, &drawn, drawn + bytes)) return true;
  return false;
}

static void call_back_credit(Quota *quota) {
  for (Counter *credit = quota->credits; credit < quota->credits + ACCOUNTS; credit++)
    if (atomic_load(&credit->bytes)) atomic_fetch_sub(&quota->drawn.bytes, atomic_exchange(&credit->bytes, 0));
}

bool quota_charge(Quota *quota, size_t bytes) {
  assert(bytes <= SIZE_MAX - quota->batch);
  atomic_size_t *credit = own_credit(quota);
  if (spend_credit(credit, bytes)) return true;
  /* A large request takes no batch with it, so that credit does not pile up. */
  if (bytes <= quota->batch && draw(quota, quota->batch)) {
    atomic_fetch_add(credit, quota->batch - bytes);
    return true;
  }
  if (draw(quota, bytes)) return true;
  call_back_credit(quota);
  return draw(quota, bytes);
}

/* An account that passes two batches keeps one, so a thread that allocates and frees in turn stays within its own. */
void quota_refund(Quota *quota, size_t bytes) {
  atomic_size_t *credit = own_credit(quota);
  size_t held = atomic_load(credit), kept = 0;
  do kept = held + bytes > 2 * quota->batch ? quota->batch : held + bytes;
  while (!atomic_compare_exchange_weak(credit, &held, kept));
  if (kept < held + bytes) atomic_fetch_sub(&quota->drawn.bytes, held + bytes - kept);
}

size_t quota_room(const Quota *quota) {
  size_t credit = 0;
  for (size_t account = 0; account < ACCOUNTS; account++) credit += atomic_load(&quota->credits[account].bytes);
  const size_t drawn = atomic_load(&quota->drawn.bytes);
  return quota->limit - (drawn > credit ? drawn - credit : 0);
}
