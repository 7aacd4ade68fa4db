/* A hash table of names, and edit distances. */
#include "common/names.h"

#include <ctype.h>
#include <string.h>
#include <xxhash.h>

enum { LONGEST_COMPARED = 48 };

Text names_text(const Names *names, uint32_t number) {
  const size_t start = number ? names->ends.at[number - 1] : 0;
  return (Text){names->text.at + start, names->ends.at[number] - start - 1};
}

static uint32_t hash_of(Text name) { return (uint32_t)XXH3_64bits(name.at, name.size); }

static NameSlot *find_slot(const Names *names, Text name, uint32_t hash) {
  for (size_t i = hash;; i++) {
    NameSlot *const slot = names->table + (i & (names->table_size - 1));
    if (!slot->count || (slot->hash == hash && text_equal(names_text(names, slot->count - 1), name))) return slot;
  }
}

uint32_t names_find(const Names *names, Text name) {
  const uint32_t count = names->table ? find_slot(names, name, hash_of(name))->count : 0;
  return count ? count - 1 : NAME_NONE;
}

static void grow_table(Pool *pool, Names *names) {
  const size_t size = names->table_size ? 2 * names->table_size : 64;
  NameSlot *const table = NEW(pool, NameSlot, size);
  for (size_t old = 0; old < names->table_size; old++) {
    if (old % 65536 == 0) pool_poll(pool);
    if (!names->table[old].count) continue;
    size_t i = names->table[old].hash;
    while (table[i & (size - 1)].count) i++;
    table[i & (size - 1)] = names->table[old];
  }
  pool_free(names->table);
  names->table = table;
  names->table_size = size;
}

uint32_t names_add(Pool *pool, Names *names, Text name) {
  if (2 * names->ends.count >= names->table_size) grow_table(pool, names);
  const uint32_t hash = hash_of(name);
  NameSlot *const slot = find_slot(names, name, hash);
  if (!slot->count) {
    RESERVE(pool, names->text, names->text.count + name.size + 1);
    memcpy(names->text.at + names->text.count, name.at, name.size);
    names->text.count += name.size;
    names->text.at[names->text.count++] = '\0';
    PUSH(pool, names->ends, names->text.count);
    *slot = (NameSlot){hash, (uint32_t)names->ends.count};
  }
  return slot->count - 1;
}

/* Insertions, deletions, changes and swaps of neighbours cost 1 each; case is free. */
static size_t edit_distance(Text a, Text b) {
  uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
  for (size_t i = 0; i <= a.size; i++)
    for (size_t j = 0; j <= b.size; j++) {
      int best = (int)(i + j);
      if (i && j) {
        best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
        best = MIN(best, cost[i - 1][j - 1] + (tolower((uint8_t)a.at[i - 1]) != tolower((uint8_t)b.at[j - 1])));
        if (i > 1 && j > 1 && a.at[i - 1] == b.at[j - 2] && a.at[i - 2] == b.at[j - 1])
          best = MIN(best, cost[i - 2][j - 2] + 1);
      }
      cost[i][j] = (uint8_t)best;
    }
  return cost[a.size][b.size];
}

void nearest_offer(Nearest *nearest, Text name) {
  if (name.size > LONGEST_COMPARED || nearest->wanted.size > LONGEST_COMPARED) return;
  const size_t distance = edit_distance(nearest->wanted, name);
  if (distance > 1 + nearest->wanted.size / 3 || (nearest->best.at && distance >= nearest->distance)) return;
  nearest->best = name;
  nearest->distance = distance;
}

const char *nearest_hint(Pool *pool, const Nearest *nearest) {
  return nearest->best.at ? pool_print(pool, "; did you mean %s?", text_quote(nearest->best).text) : "";
}
