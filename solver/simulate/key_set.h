/* The values that the keys of some code have had so far: a bit for each possible value, or a hash table of whole keys
 * if that is smaller. It does not grow, and several threads may add to it at once. */
#ifndef SOLVER_SIMULATE_KEY_SET_H
#define SOLVER_SIMULATE_KEY_SET_H

#include "solver/simulate/code.h"

/* A key is cut into words of so many bits. Its place in memory is fetched so many keys ahead. */
enum { KEY_WORD_BITS = 62, KEY_LOOKAHEAD = 48 };

typedef struct {
  uint32_t key_words;
  bool is_hashed, is_shared;
  Simd simd;
  size_t word_count;
  uint64_t key_ticks;      /* about what adding a key takes */
  _Atomic uint64_t *words; /* null until key_set_allocate */
  atomic_bool is_full;     /* it has had no room for some key, so nothing that was counted with it is of use */
} KeySet;

/* Chooses the form and the size, within about so many bytes. Without `is_shared`, only one thread may add. */
KeySet *key_set_plan(Pool *pool, const Code *code, size_t most_bytes, bool is_shared);
void key_set_allocate(Pool *pool, KeySet *set);

/* Adds a key for each of the lanes, and clears the lanes whose keys were there before. The i-th lane's key has its word
 * w in keys[w * BLOCK_LANES + i]. KEY_LOOKAHEAD further keys are read, and may be any earlier ones or 0. Returns
 * whether some lane is left. */
bool key_set_add(KeySet *set, const uint64_t *keys, Slot *lanes);

#endif
