#include "solver/sat/lists.h"

#include <string.h>

enum { FIRST_SLAB = 256, LARGEST_SLAB = 1 << 16 };

void list_arena_reserve(ListArena *list_arena, List *lists, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += lists[i].room;
  uint32_t *words = NEW_RAW(list_arena->pool, uint32_t, total);
  for (size_t i = 0; i < count; i++) {
    lists[i].at = words;
    words += lists[i].room;
  }
}

static uint32_t floor_log(uint32_t number) { return 31 - (uint32_t)__builtin_clz(number); }

static uint32_t *take_block(ListArena *list_arena, uint32_t log) {
  uint32_t *block = list_arena->spare[log];
  const size_t size = (size_t)1 << log;
  if (block) {
    memcpy((void *)&list_arena->spare[log], block, sizeof(uint32_t *));
    return block;
  }
  if (size > LARGEST_SLAB / 8) return NEW_RAW(list_arena->pool, uint32_t, size);
  if (size > list_arena->slab_left) {
    list_arena->slab_size = MIN((size_t)LARGEST_SLAB, 2 * (list_arena->slab_size + size) + FIRST_SLAB);
    list_arena->slab = NEW_RAW(list_arena->pool, uint32_t, list_arena->slab_size);
    list_arena->slab_left = list_arena->slab_size;
  }
  list_arena->slab_left -= size;
  return list_arena->slab + list_arena->slab_left;
}

void list_grow(ListArena *list_arena, List *list) {
  const uint32_t log = list->room < 2 ? 2 : floor_log(list->room) + 1;
  if (log >= LENGTH(list_arena->spare)) fail(STATUS_MEMORY, "out of memory");
  uint32_t *block = take_block(list_arena, log);
  if (list->room) {
    memcpy(block, list->at, list->count * sizeof *block);
    uint32_t **chain = &list_arena->spare[floor_log(list->room)];
    memcpy(list->at, (void *)chain, sizeof *chain);
    *chain = list->at;
  }
  list->at = block;
  list->room = 1U << log;
}
