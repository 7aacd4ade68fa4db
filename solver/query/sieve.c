#include "solver/query/sieve.h"

#include "solver/query/recording.h"

#include <math.h>

/* A stream ends only after repeats for so many new models, so that mere bad luck seldom ends it. */
enum { MOST_OWED = 4 };

Sieve *sieve_create(Pool *pool, const Layout *layout, uint64_t wanted, ModelSink sink, void *context) {
  Sieve sieve = {wanted, .patience = INFINITY, .pool = pool, sink, context};
  const Words shown = shown_wires(pool, layout);
  EACH (wire, shown)
    if (layout->input[*wire] == '*') PUSH(pool, sieve.wires, *wire);
  sieve.key = NEW(pool, char, sieve.wires.count / 8 + 1);
  return COPY(pool, Sieve, &sieve, 1);
}

bool sieve_take(void *context, const char *model) {
  Sieve *sieve = context;
  const size_t size = sieve->wires.count / 8 + 1, known = sieve->seen.ends.count;
  uint8_t *key = memset(sieve->key, 0, size);
  for (size_t i = 0; i < sieve->wires.count; i++) key[i / 8] |= (uint8_t)((model[sieve->wires.at[i]] == '1') << i % 8);
  if (known == NAME_NONE) fail(STATUS_MEMORY, "more than 2^31 distinct models cannot be told apart");
  if (names_add(sieve->pool, &sieve->seen, (Text){sieve->key, size}) < known) {
    sieve->repeats++;
    return ++sieve->debt < MOST_OWED * sieve->patience;
  }
  sieve->debt = fmax(sieve->debt - sieve->patience, 0);
  sieve->wanted = sieve->sink(sieve->context, model) ? sieve->wanted - 1 : 0;
  return sieve->wanted;
}
