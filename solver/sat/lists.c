#include "solver/sat/lists.h"

#include <string.h>

enum { FIRST_SLAB = 256, LARGEST_SLAB = 1 << 16 };

void shelf_furnish(Shelf *shelf, List *lists, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += lists[i].room;
  uint32_t *words = NEW_RAW(shelf->pool, uint32_t, total);
  for (size_t i = 0; i < count; i++) {
    lists[i].at = words;
    words += lists[i].room;
  }
}

static uint32_t floor_log(uint32_t number) { return 31 - (uint32_t)__builtin_clz(number); }

static uint32_t *take_block(Shelf *shelf, uint32_t log) {
  uint32_t *block = shelf->spare[log];
  const size_t size = (size_t)1 << log;
  if (block) {
    memcpy((void *)&shelf->spare[log], block, sizeof(uint32_t *));
    return block;
  }
  if (size > LARGEST_SLAB / 8) return NEW_RAW(shelf->pool, uint32_t, size);
  if (size > shelf->slab_left) {
    shelf->slab_size = MIN((size_t)LARGEST_SLAB, 2 * (shelf->slab_size + size) + FIRST_SLAB);
    shelf->slab = NEW_RAW(shelf->pool, uint32_t, shelf->slab_size);
    shelf->slab_left = shelf->slab_size;
  }
  shelf->slab_left -= size;
  return shelf->slab + shelf->slab_left;
}

void shelf_grow(Shelf *shelf, List *list) {
  const uint32_t log = list->room < 2 ? 2 : floor_log(list->room) + 1;
  if (log >= LENGTH(shelf->spare)) fail(STATUS_MEMORY, "out of memory");
  uint32_t *block = take_block(shelf, log);
  if (list->room) {
    memcpy(block, list->at, list->count * sizeof *block);
    uint32_t **chain = &shelf->spare[floor_log(list->room)];
    memcpy(list->at, (void *)chain, sizeof *chain);
    *chain = list->at;
  }
  list->at = block;
  list->room = 1U << log;
}
