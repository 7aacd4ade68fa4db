#include "solver/engine/search/cache.h"

#include "common/varint.h"

#include <pthread.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/* An entry is the key's length as a varint, the key, its worth as a byte, the packed value, and the note as a varint.
 * The worth is the base 2 logarithm of the entry's ticks. It falls by one in each generation that does not use it. */
enum { FIRST_SLOTS = 64, WORTHS = 64 };

/* The retained entries take at most this part of a generation. */
enum { RETAINED_PART = 2 };

/* With several threads the cache is cut into shards, each with its own lock, so that threads seldom meet. */
enum { FIRST_SHARDS = 16, SHARDS_PER_THREAD = 4, MOST_SHARDS = 4096 };

/* Offsets have 32 bits, so a large cache has enough shards to keep each generation below this size. */
static const size_t MOST_GENERATION_BYTES = (size_t)2 << 30;

typedef struct {
  uint32_t hash, offset; /* an empty slot has offset 0 */
} Slot;

typedef struct {
  Slot *slots;
  uint32_t slot_count, used;
  uint8_t *bytes;
  size_t size, room;
} Generation;

typedef struct {
  pthread_mutex_t lock;
  Generation young, old;
  Value *skipped; /* for finding the end of an entry */
  char gap[64];   /* keeps the next shard off this one's cache line */
} Shard;

struct Cache {
  Pool *pool;
  size_t generation_bytes;
  uint32_t shard_count;
  bool is_shared, may_shrink, retains;
  Shard shards[];
};

Cache *cache_create(Pool *pool, size_t bytes, uint32_t threads, bool may_shrink, bool retains) {
  bytes = MIN(bytes, pool_room(pool));
  const size_t for_threads = threads == 1 ? 1 : FIRST_SHARDS + SHARDS_PER_THREAD * (size_t)threads;
  const uint32_t count = (uint32_t)MAX(for_threads, MIN(bytes / 2 / MOST_GENERATION_BYTES + 1, MOST_SHARDS));
  Cache *cache = pool_zeroed(pool, 1, sizeof(Cache) + count * sizeof(Shard));
  *cache = (Cache){pool, MIN(bytes / count / 2, MOST_GENERATION_BYTES), count, threads > 1, may_shrink, retains};
  Value *skipped = values_create(pool, count);
  for (uint32_t s = 0; s < count; s++) {
    pthread_mutex_init(&cache->shards[s].lock, NULL);
    cache->shards[s].skipped = skipped + s;
  }
  return cache;
}

/* What follows the key in its entry, or null. */
static const uint8_t *look_up(const Generation *generation, uint32_t hash, Bytes key) {
  if (!generation->slots) return NULL;
  for (uint32_t at = hash;; at++) {
    const Slot slot = generation->slots[at & (generation->slot_count - 1)];
    if (!slot.offset) return NULL;
    if (slot.hash != hash) continue;
    const uint8_t *entry = generation->bytes + slot.offset;
    if (varint_get(&entry) == key.count && !memcmp(entry, key.at, key.count)) return entry + key.count;
  }
}

static void place(Generation *generation, Slot slot) {
  uint32_t at = slot.hash;
  while (generation->slots[at & (generation->slot_count - 1)].offset) at++;
  generation->slots[at & (generation->slot_count - 1)] = slot;
}

static bool needs_slots(const Generation *generation) {
  return 4 * (uint64_t)generation->used >= 3 * (uint64_t)generation->slot_count;
}

typedef struct {
  const Cache *cache;
  Shard *shard;
  size_t entry_bytes;
} Need;

/* Drops the old generation, and makes the young one old. */
static void retire(Shard *shard) {
  pool_free(shard->old.slots);
  pool_free(shard->old.bytes);
  shard->old = shard->young;
  shard->young = (Generation){0};
}

typedef struct {
  Bytes key;
  uint8_t *worth;
  size_t size;
} Entry;

static Entry entry_at(const Shard *shard, uint8_t *start) {
  const uint8_t *at = start;
  const size_t key_size = varint_get(&at);
  uint8_t *key = start + (at - start);
  at = value_unpack(key + key_size + 1, shard->skipped);
  varint_get(&at);
  return (Entry){{(char *)key, key_size, key_size}, key + key_size, (size_t)(at - start)};
}

/* The least worth from which on the old entries fit in the part that is retained. */
static uint8_t least_retained_worth(const Shard *shard) {
  size_t bytes[WORTHS] = {0}, counts[WORTHS] = {0}, kept_bytes = 0, kept_count = 0;
  for (size_t offset = 1; offset < shard->old.size;) {
    const Entry entry = entry_at(shard, shard->old.bytes + offset);
    bytes[*entry.worth] += entry.size, counts[*entry.worth]++;
    offset += entry.size;
  }
  uint8_t worth = WORTHS;
  for (; worth > 1; worth--) {
    kept_bytes += bytes[worth - 1], kept_count += counts[worth - 1];
    if (kept_bytes > shard->old.size / RETAINED_PART || kept_count > shard->old.used / RETAINED_PART) break;
  }
  return worth;
}

/* Makes the young generation old. The new young one takes over the old one's memory, and its dearest entries. */
static void retire_and_retain(Shard *shard) {
  const uint8_t least = least_retained_worth(shard);
  Generation kept = {shard->old.slots, shard->old.slot_count, 0, shard->old.bytes, 1, shard->old.room};
  memset(kept.slots, 0, kept.slot_count * sizeof(Slot));
  for (size_t offset = 1, size = 0; offset < shard->old.size; offset += size) {
    const Entry entry = entry_at(shard, kept.bytes + offset);
    size = entry.size;
    if (*entry.worth < least) continue;
    const uint32_t hash = (uint32_t)XXH3_64bits(entry.key.at, entry.key.count);
    if (look_up(&shard->young, hash, entry.key)) continue;
    --*entry.worth;
    place(&kept, (Slot){hash, (uint32_t)kept.size});
    memmove(kept.bytes + kept.size, kept.bytes + offset, size);
    kept.size += size, kept.used++;
  }
  shard->old = shard->young;
  shard->young = kept;
}

static void make_room(void *argument) {
  const Need *need = argument;
  Pool *pool = need->cache->pool;
  Generation *young = &need->shard->young;
  const size_t budget = need->cache->generation_bytes;
  const size_t slot_bytes = (size_t)young->slot_count * sizeof(Slot) * (needs_slots(young) ? 2 : 1);
  if (young->size + need->entry_bytes + slot_bytes > budget)
    (need->cache->retains && need->shard->old.used ? retire_and_retain : retire)(need->shard);
  if (needs_slots(young)) {
    const Generation before = *young;
    const uint32_t count = MAX(2 * before.slot_count, FIRST_SLOTS);
    young->slots = NEW(pool, Slot, count);
    young->slot_count = count;
    for (uint32_t at = 0; at < before.slot_count; at++)
      if (before.slots[at].offset) place(young, before.slots[at]);
    pool_free(before.slots);
  }
  young->size = MAX(young->size, 1);
  if (young->size + need->entry_bytes <= young->room) return;
  const size_t spare = budget - MIN(budget, young->size + young->slot_count * sizeof(Slot));
  const size_t room = young->size + need->entry_bytes + MIN(young->size + 1024, spare);
  young->bytes = pool_resize(pool, young->bytes, room, 1);
  young->room = room;
}

/* The shard is locked. If memory runs out, it forgets its older half and does without the entry. */
static void insert(const Cache *cache, Shard *shard, uint32_t hash, Bytes key, const Value *value, uint32_t note,
                   uint8_t worth) {
  Need need = {cache, shard, key.count + 1 + 2 * (size_t)VARINT_BYTES + value_packed_size(value)};
  Generation *young = &shard->young;
  if (need.entry_bytes > UINT32_MAX / 4) return;
  if (needs_slots(young) || young->size + need.entry_bytes > young->room) {
    Failure failure;
    if (attempt(make_room, &need, &failure) != STATUS_OK) {
      if (!cache->may_shrink) fail_again(&failure);
      retire(shard);
      return;
    }
  }
  place(young, (Slot){hash, (uint32_t)young->size});
  young->used++;
  uint8_t *to = varint_put(young->bytes + young->size, key.count);
  memcpy(to, key.at, key.count);
  to[key.count] = worth;
  young->size = (size_t)(varint_put(value_pack(to + key.count + 1, value), note) - young->bytes);
}

static Shard *lock_shard(Cache *cache, uint64_t hash) {
  Shard *shard = &cache->shards[(hash >> 32) * cache->shard_count >> 32];
  if (cache->is_shared) pthread_mutex_lock(&shard->lock);
  return shard;
}

static void unlock_shard(const Cache *cache, Shard *shard) {
  if (cache->is_shared) pthread_mutex_unlock(&shard->lock);
}

bool cache_find(Cache *cache, Bytes key, Value *value, uint32_t *note) {
  const uint64_t hash = XXH3_64bits(key.at, key.count);
  Shard *shard = lock_shard(cache, hash);
  const uint8_t *young = look_up(&shard->young, (uint32_t)hash, key);
  const uint8_t *entry = young ? young : look_up(&shard->old, (uint32_t)hash, key);
  if (entry) *note = (uint32_t)varint_get(&(const uint8_t *){value_unpack(entry + 1, value)});
  if (entry && !young) insert(cache, shard, (uint32_t)hash, key, value, *note, *entry);
  unlock_shard(cache, shard);
  return entry;
}

size_t cache_bytes(const Cache *cache) {
  size_t bytes = 0;
  for (const Shard *shard = cache->shards; shard < cache->shards + cache->shard_count; shard++)
    bytes +=
        shard->young.size + shard->old.size + ((size_t)shard->young.slot_count + shard->old.slot_count) * sizeof(Slot);
  return bytes;
}

void cache_store(Cache *cache, Bytes key, const Value *value, uint32_t note, uint64_t ticks) {
  const uint64_t hash = XXH3_64bits(key.at, key.count);
  Shard *shard = lock_shard(cache, hash);
  insert(cache, shard, (uint32_t)hash, key, value, note, (uint8_t)(WORTHS - 1 - __builtin_clzll(ticks | 1)));
  unlock_shard(cache, shard);
}
