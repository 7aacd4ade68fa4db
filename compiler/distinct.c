/* Finds the signals that share a name, and numbers them. */
#include "compiler/distinct.h"

#include "common/names.h"
#include "common/signals.h"

typedef struct {
  uint32_t first;  /* the first signal that has the name */
  uint32_t suffix; /* the last that was tried for it */
  bool is_shared;
} Use;

typedef struct {
  Pool *pool;
  Layout *layout;
  Names keys;
  VECTOR(Use) uses; /* by key */
} Register;

/* Returns the number of the name's key. */
static uint32_t enter(Register *known, const char *name, uint32_t signal) {
  char *const key = signal_key(known->pool, text_from(name));
  const uint32_t number = names_add(known->pool, &known->keys, text_from(key));
  pool_free(key);
  if (number == known->uses.count) PUSH(known->pool, known->uses, (Use){.first = signal});
  return number;
}

static bool has_suffixed(const Register *known, uint32_t number, uint32_t suffix) {
  char *const key = pool_print(known->pool, "%s~%u", names_text(&known->keys, number).at, suffix);
  const bool found = names_find(&known->keys, text_from(key)) != NAME_NONE;
  pool_free(key);
  return found;
}

/* Whether the name is also that of a bit of a wider signal, as p[0] is beside p. */
static bool names_a_bit(const Register *known, uint32_t number) {
  const BitName parsed = bit_name_parse(names_text(&known->keys, number));
  const uint32_t word = names_find(&known->keys, parsed.word);
  const size_t width = word == NAME_NONE ? 0 : known->layout->signals.at[known->uses.at[word].first].wires.count;
  return width > 1 && parsed.bit < width;
}

void distinct_names(Pool *pool, Layout *layout) {
  Register known = {.pool = pool_open(pool), .layout = layout};
  const size_t count = layout->signals.count;
  uint32_t *const numbers = NEW_RAW(known.pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) numbers[i] = enter(&known, layout->signals.at[i].name, i);
  for (uint32_t i = 0; i < count; i++) {
    Use *const use = known.uses.at + numbers[i];
    /* A bit keeps its name, and counts as the first that has it. */
    if (names_a_bit(&known, numbers[i])) use->suffix = 1;
    /* Layouts of release 1.1 and before have x and x~2 where later ones have x~1 and x~2. */
    use->is_shared |=
        use->first != i || use->suffix || (has_suffixed(&known, numbers[i], 2) && !has_suffixed(&known, numbers[i], 1));
  }
  for (uint32_t i = 0; i < count; i++) {
    Signal *const signal = layout->signals.at + i;
    const char *const name = signal->name;
    if (!known.uses.at[numbers[i]].is_shared) continue;
    for (const size_t before = known.uses.count; known.uses.count == before; enter(&known, signal->name, i))
      signal->name = pool_print(pool, "%s~%u", name, ++known.uses.at[numbers[i]].suffix);
  }
  pool_close(known.pool);
}
