/* Finds the signals that share a name, and numbers them. */
#include "compiler/distinct.h"

#include "common/names.h"
#include "common/signals.h"

typedef struct {
  Pool *pool;
  Layout *layout;
  Names names;  /* in UTF-8 */
  Words owners; /* by name: the first signal that has it */
  Bytes utf8;
} Register;

/* Names are compared as JSON shows them, where a byte that is no UTF-8 is taken for Latin-1. */
static Text in_utf8(Register *known, const char *name) {
  known->utf8.count = 0;
  for (const char *at = name; *at;) {
    const uint8_t byte = (uint8_t)*at;
    size_t length = byte < 0x80 ? 1 : utf8_length(at);
    if (!length) {
      PUSH(known->pool, known->utf8, (char)(0xc0 | byte >> 6));
      PUSH(known->pool, known->utf8, (char)(byte & 0xbf));
      at++;
    }
    for (; length; length--) PUSH(known->pool, known->utf8, *at++);
  }
  return (Text){known->utf8.count ? known->utf8.at : "", known->utf8.count};
}

/* Returns the number of the name. */
static uint32_t enter(Register *known, const char *name, uint32_t signal) {
  const uint32_t number = names_add(known->pool, &known->names, in_utf8(known, name));
  if (number == known->owners.count) PUSH(known->pool, known->owners, signal);
  return number;
}

/* Whether the name is also that of a bit of a wider signal, as p[0] is beside p. */
static bool names_a_bit(Register *known, const char *name) {
  const BitName parsed = bit_name_parse(in_utf8(known, name));
  const uint32_t word = names_find(&known->names, parsed.word);
  const size_t width = word < known->owners.count ? known->layout->signals.at[known->owners.at[word]].wires.count : 0;
  return width > 1 && parsed.bit < width;
}

void distinct_names(Pool *pool, Layout *layout) {
  Register known = {.pool = pool_open(pool), .layout = layout};
  const size_t count = layout->signals.count;
  uint32_t *const numbers = NEW_RAW(known.pool, uint32_t, count);
  uint32_t *const copies = NEW(known.pool, uint32_t, count); /* by name: the suffixes that have been tried */
  for (uint32_t i = 0; i < count; i++) numbers[i] = enter(&known, layout->signals.at[i].name, i);
  for (uint32_t i = 0; i < count; i++) {
    Signal *const signal = layout->signals.at + i;
    const char *const name = signal->name;
    if (known.owners.at[numbers[i]] == i && !names_a_bit(&known, name)) continue;
    for (const size_t before = known.owners.count; known.owners.count == before; enter(&known, signal->name, i))
      signal->name = pool_print(pool, "%s~%u", name, 2 + copies[numbers[i]]++);
  }
  pool_close(known.pool);
}
