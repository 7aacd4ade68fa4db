/* Many short growing lists of words, cut from shared slabs, since a pool block for each would cost more than its
 * content. Growing one list never moves another. */
#ifndef COMMON_SHORT_LISTS_H
#define COMMON_SHORT_LISTS_H

#include "common/vector.h"

typedef struct {
  uint32_t *at;
  uint32_t count, room;
} List;

/* An empty arena has only its pool set. */
typedef struct {
  Pool *pool;
  uint32_t *slab;
  size_t slab_left, slab_size;
  uint32_t *spare[32]; /* chains of unused blocks with room for at least 2^k words */
} ListArena;

/* Gives empty lists the room that their `room` asks for, which must be even. */
void list_arena_reserve(ListArena *arena, List *lists, size_t count);
/* Makes room for at least two more words. */
void list_grow(ListArena *arena, List *list);

static inline void list_push(ListArena *arena, List *list, uint32_t word) {
  if (list->count == list->room) list_grow(arena, list);
  list->at[list->count++] = word;
}

#endif
