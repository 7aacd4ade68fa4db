/* Numbers names in the order in which they are first seen, and finds the nearest to a misspelt one. */
#ifndef COMMON_NAMES_H
#define COMMON_NAMES_H

#include "common/scan.h"
#include "common/vector.h"

enum { NAME_NONE = INT32_MAX };

typedef struct {
  uint32_t hash;
  uint32_t count; /* the name's number plus 1, or 0 in an empty slot */
} NameSlot;

/* Zeroed, it is empty. */
typedef struct {
  Bytes text;
  VECTOR(size_t) ends; /* past each name's NUL */
  NameSlot *table;
  size_t table_size;
} Names;

uint32_t names_add(Pool *pool, Names *names, Text name);
uint32_t names_find(const Names *names, Text name);
/* Ends in a NUL, and is valid until the next names_add. */
Text names_text(const Names *names, uint32_t number);

/* Start with `wanted` set and the rest zero. */
typedef struct {
  Text wanted, best;
  size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, Text name);
/* "; did you mean 'x'?", or nothing if no name came close. */
const char *nearest_hint(Pool *pool, const Nearest *nearest);

#endif
