/* A list that outgrows its block moves to one of twice the size, and leaves the old block for other lists to reuse. */
#include "common/short_lists.h"

#include <assert.h>
#include <string.h>

enum { FIRST_SLAB = 256, LARGEST_SLAB = 1 << 16 }; /* in words; slabs grow, so that a small arena stays small */

void list_arena_reserve(ListArena *arena, List *lists, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += lists[i].room;
  uint32_t *words = NEW_RAW(arena->pool, uint32_t, total);
  for (size_t i = 0; i < count; i++) {
    assert(lists[i].room % 2 == 0); /* an unused block must hold a pointer */
    lists[i].at = words;
    words += lists[i].room;
  }
}

static uint32_t floor_log(uint32_t number) { return 31 - (uint32_t)__builtin_clz(number); }

static uint32_t *take_block(ListArena *arena, uint32_t log) {
  uint32_t *block = arena->spare[log];
  const size_t size = (size_t)1 << log;
  if (block) {
    memcpy((void *)&arena->spare[log], block, sizeof(uint32_t *));
    return block;
  }
  if (size > LARGEST_SLAB / 8) return NEW_RAW(arena->pool, uint32_t, size);
  if (size > arena->slab_left) {
    arena->slab_size = MIN((size_t)LARGEST_SLAB, 2 * (arena->slab_size + size) + FIRST_SLAB);
    arena->slab = NEW_RAW(arena->pool, uint32_t, arena->slab_size);
    arena->slab_left = arena->slab_size;
  }
  arena->slab_left -= size;
  return arena->slab + arena->slab_left;
}

void list_grow(ListArena *arena, List *list) {
  const uint32_t log = list->room < 2 ? 2 : floor_log(list->room) + 1;
  if (log >= LENGTH(arena->spare)) fail(STATUS_MEMORY, "out of memory");
  uint32_t *block = take_block(arena, log);
  if (list->room) {
    memcpy(block, list->at, list->count * sizeof *block);
    uint32_t **chain = &arena->spare[floor_log(list->room)];
    memcpy(list->at, (void *)chain, sizeof *chain);
    *chain = list->at;
  }
  list->at = block;
  list->room = 1U << log;
}
