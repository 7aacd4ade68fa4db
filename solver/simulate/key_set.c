#include "solver/simulate/key_set.h"

#include "common/random.h"

enum {
  LEAST_BYTES = 512,
  MOST_PROBES = 256, /* a table that needs more is taken to be full */
  PREFETCHED_KEYS = 16,
  CACHED_BYTES = 1 << 20
};

/* The flags in an entry's first word: the entry is taken, and its other words are written too. */
static const uint64_t TAKEN = UINT64_C(1) << KEY_WORD_BITS, WRITTEN = UINT64_C(2) << KEY_WORD_BITS;

KeySet *key_set_plan(Pool *pool, const Code *code, size_t most_bytes, bool is_shared) {
  KeySet *set = NEW(pool, KeySet, 1);
  const size_t bits = code->keys.count, most_words = MAX(most_bytes, (size_t)LEAST_BYTES) / sizeof(uint64_t);
  set->key_words = (uint32_t)((bits + KEY_WORD_BITS - 1) / KEY_WORD_BITS);
  size_t entries = (size_t)2 << code->inputs.count;
  while (entries > 2 && entries > most_words / set->key_words) entries /= 2;
  /* A bit set is the quicker, even if it is somewhat larger. */
  set->is_hashed = set->key_words > 1 || table_words(bits) > MIN(2 * entries, most_words);
  set->is_shared = is_shared;
  set->word_count = set->is_hashed ? entries * set->key_words : table_words(bits);
  set->key_ticks = (set->word_count * sizeof(uint64_t) > CACHED_BYTES ? 6 : 2) * (set->is_hashed + set->key_words);
  return set;
}

void key_set_allocate(Pool *pool, KeySet *set) { set->words = NEW(pool, _Atomic uint64_t, set->word_count); }

/* The atomic OR is slow, and its result is needed only if another thread may be setting the same bit. */
static void set_bits(const KeySet *set, const uint64_t *keys, size_t count, bool *is_new) {
  _Atomic uint64_t *const words = set->words;
  const bool is_shared = set->is_shared;
  for (size_t i = 0; i < count; i++) {
    const uint64_t key = keys[i], bit = UINT64_C(1) << key % 64;
    __builtin_prefetch((const void *)(words + keys[MIN(i + PREFETCHED_KEYS, count - 1)] / 64));
    uint64_t before = atomic_load_explicit(words + key / 64, memory_order_relaxed);
    if (!is_shared)
      atomic_store_explicit(words + key / 64, before | bit, memory_order_relaxed);
    else if (!(before & bit))
      before = atomic_fetch_or_explicit(words + key / 64, bit, memory_order_relaxed);
    is_new[i] = !(before & bit);
  }
}

static size_t hash_of(const KeySet *set, const uint64_t *key) {
  uint64_t hash = 0;
  for (size_t w = 0; w < set->key_words; w++) hash = scramble(hash + key[w * BLOCK_LANES]);
  return hash;
}

static bool entry_holds(const KeySet *set, _Atomic uint64_t *entry, const uint64_t *key) {
  while (!(atomic_load_explicit(entry, memory_order_acquire) & WRITTEN)) continue;
  for (size_t w = 1; w < set->key_words; w++)
    if (atomic_load_explicit(entry + w, memory_order_relaxed) != key[w * BLOCK_LANES]) return false;
  return true;
}

/* Returns whether the key is new. `last` is the number of entries less 1. */
static bool insert(KeySet *set, const uint64_t *key, size_t last) {
  for (size_t place = hash_of(set, key), probes = 0; probes < MOST_PROBES; place++, probes++) {
    _Atomic uint64_t *entry = set->words + (place & last) * set->key_words;
    uint64_t found = atomic_load_explicit(entry, memory_order_relaxed);
    if (!found && (!set->is_shared || atomic_compare_exchange_strong(entry, &found, *key | TAKEN))) {
      for (size_t w = 1; w < set->key_words; w++)
        atomic_store_explicit(entry + w, key[w * BLOCK_LANES], memory_order_relaxed);
      atomic_store_explicit(entry, *key | TAKEN | WRITTEN, memory_order_release);
      return true;
    }
    if ((found & (TAKEN - 1)) == *key && entry_holds(set, entry, key)) return false;
  }
  set->is_full = true;
  return false;
}

void key_set_add(KeySet *set, const uint64_t *keys, size_t count, bool *is_new) {
  if (!set->is_hashed) {
    set_bits(set, keys, count, is_new);
    return;
  }
  const size_t last = set->word_count / set->key_words - 1;
  for (size_t i = 0; i < count; i++) {
    const size_t ahead = hash_of(set, keys + MIN(i + PREFETCHED_KEYS, count - 1)) & last;
    __builtin_prefetch((const void *)(set->words + ahead * set->key_words));
    is_new[i] = insert(set, keys + i, last);
  }
}
