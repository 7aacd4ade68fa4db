#include "solver/simulate/key_set.h"

#include "common/random.h"

enum {
  LEAST_BYTES = 512,
  MOST_PROBES = 256, /* a table that needs more is taken to be full */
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
  set->simd = simd_best();
  set->word_count = set->is_hashed ? entries * set->key_words : table_words(bits);
  set->key_ticks = (set->word_count * sizeof(uint64_t) > CACHED_BYTES ? 6U : 3U) * (set->is_hashed + set->key_words);
  return set;
}

void key_set_allocate(Pool *pool, KeySet *set) { set->words = NEW(pool, _Atomic uint64_t, set->word_count); }

/* Returns whether the key is new. The atomic OR is slow, and is needed only if another thread may be setting the bit.
 */
KERNEL bool set_bit(_Atomic uint64_t *words, const uint64_t *key, bool is_shared) {
  _Atomic uint64_t *word = words + *key / 64;
  const uint64_t bit = UINT64_C(1) << *key % 64;
  __builtin_prefetch((const void *)(words + key[KEY_LOOKAHEAD] / 64));
  uint64_t before = atomic_load_explicit(word, memory_order_relaxed);
  if (!is_shared)
    atomic_store_explicit(word, before | bit, memory_order_relaxed);
  else if (!(before & bit))
    before = atomic_fetch_or_explicit(word, bit, memory_order_relaxed);
  return !(before & bit);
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
  __builtin_prefetch((const void *)(set->words + (hash_of(set, key + KEY_LOOKAHEAD) & last) * set->key_words));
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

KERNEL void add_keys(KeySet *set, const uint64_t *key, Slot *lanes, bool is_hashed, bool is_shared) {
  _Atomic uint64_t *const words = set->words;
  const size_t last = set->word_count / set->key_words - 1;
  for (size_t w = 0; w < BLOCK_WORDS; w++) {
    uint64_t kept = 0;
    for (uint64_t left = lanes->words[w]; left; left &= left - 1, key++)
      kept |= left & -left & -(uint64_t)(is_hashed ? insert(set, key, last) : set_bit(words, key, is_shared));
    lanes->words[w] = kept;
  }
}

KERNEL bool add_by_form(KeySet *set, const uint64_t *keys, Slot *lanes) {
  if (set->is_hashed)
    add_keys(set, keys, lanes, true, false);
  else if (set->is_shared)
    add_keys(set, keys, lanes, false, true);
  else
    add_keys(set, keys, lanes, false, false);
  return table_count(lanes->words, LANE_INPUTS);
}

DEFINE_DISPATCH(bool, key_set_add, add_by_form, set->simd >= SIMD_AVX2,
                (KeySet * set, const uint64_t *keys, Slot *lanes), set, keys, lanes)
