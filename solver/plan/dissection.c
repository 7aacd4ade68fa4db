/* Nested dissection: METIS cuts the graph at a small set of vertices, a separator, and then each side likewise. An
 * order that eliminates the sides before their separator is often far narrower than a greedy one on a large graph. */
#include "common/library.h"
#include "common/random.h"
#include "solver/plan/order.h"

#include <metis.h>
#include <pthread.h>
#include <stdlib.h>

/* METIS ends the process if memory runs out, so it is called only with this much room for each vertex and edge. */
enum { ITEM_BYTES = 400 };

/* Smaller sides are left to the greedy rule. */
enum { SMALLEST_SIDE = 30, DEEPEST = 8 };

/* METIS's number for the vertices in the separator. The sides have 0 and 1. */
enum { SEPARATOR = 2 };

/* METIS is loaded when it is first needed. It draws from the C library's generator, so one thread calls it at a time.
 */
static struct {
  pthread_once_t once;
  pthread_mutex_t lock;
  _Atomic(const char *) warning; /* why it cannot be used */
  __typeof__(METIS_SetDefaultOptions) *set_defaults;
  __typeof__(METIS_ComputeVertexSeparator) *separate;
} metis = {.once = PTHREAD_ONCE_INIT, .lock = PTHREAD_MUTEX_INITIALIZER};

/* METIS may be built with indices of 32 or 64 bits, under one name. It sets every option to -1, which shows the width.
 */
static bool has_our_indices(void) {
  idx_t options[2 * METIS_NOPTIONS] = {0};
  metis.set_defaults(options);
  return options[METIS_NOPTIONS - 1] == -1 && options[METIS_NOPTIONS] == 0;
}

static void load_metis(void) {
  metis.set_defaults = LIBRARY_FUNCTION("libmetis.so.5", METIS_SetDefaultOptions);
  metis.separate = LIBRARY_FUNCTION("libmetis.so.5", METIS_ComputeVertexSeparator);
  if (!metis.set_defaults || !metis.separate)
    metis.warning = "warning: METIS (libmetis.so.5) is not installed, so wide problems may take far longer";
  else if (!has_our_indices())
    metis.warning = "warning: METIS (libmetis.so.5) has indices of another width than this program was built for, so "
                    "wide problems may take far longer";
}

const char *dissection_warning(void) { return metis.warning; }

typedef struct {
  Pool *pool;
  Sets graph;
  uint32_t *numbers; /* each vertex's place in the latest side that held it */
  uint8_t *stages;
  Random random;
  idx_t imbalance; /* by how many thousandths a side may exceed half */
} Dissection;

/* For each of the vertices, its side or SEPARATOR. Null if they have no edge or METIS fails. */
static const idx_t *separate(Dissection *dissection, Pool *pool, Words vertices) {
  VECTOR(idx_t) starts = {0}, neighbours = {0};
  for (uint32_t i = 0; i < vertices.count; i++) dissection->numbers[vertices.at[i]] = i;
  PUSH(pool, starts, 0);
  EACH (vertex, vertices) {
    const Set all = sets_get(&dissection->graph, *vertex);
    for (uint32_t i = 0; i < all.count; i++) {
      const uint32_t number = dissection->numbers[all.at[i]];
      if (number < vertices.count && vertices.at[number] == all.at[i]) PUSH(pool, neighbours, (idx_t)number);
    }
    PUSH(pool, starts, (idx_t)neighbours.count);
  }
  if (!neighbours.count) return NULL;
  idx_t options[METIS_NOPTIONS], count = (idx_t)vertices.count, size = 0, *sides = NEW(pool, idx_t, vertices.count);
  metis.set_defaults(options);
  options[METIS_OPTION_SEED] = (idx_t)random_below(&dissection->random, INT32_MAX);
  options[METIS_OPTION_UFACTOR] = dissection->imbalance;
  /* A generator state of its own leaves the host's sequence of rand() as it was. */
  int32_t state[32] = {0};
  pthread_mutex_lock(&metis.lock);
  char *hosts = initstate(1, (char *)state, sizeof state);
  const int status = metis.separate(&count, starts.at, neighbours.at, NULL, options, &size, sides);
  setstate(hosts);
  pthread_mutex_unlock(&metis.lock);
  return status == METIS_OK ? sides : NULL;
}

static void dissect(Dissection *dissection, Words vertices, uint8_t stage) { // NOLINT(misc-no-recursion)
  if (!stage || vertices.count < SMALLEST_SIDE) return;
  pool_poll(dissection->pool);
  Pool *pool = pool_open(dissection->pool);
  const idx_t *sides = separate(dissection, pool, vertices);
  Words parts[SEPARATOR + 1] = {0};
  for (size_t i = 0; sides && i < vertices.count; i++) PUSH(pool, parts[sides[i]], vertices.at[i]);
  EACH (vertex, parts[SEPARATOR]) dissection->stages[*vertex] = stage;
  for (uint32_t side = 0; side < SEPARATOR; side++) dissect(dissection, parts[side], stage - 1);
  pool_close(pool);
}

uint8_t *dissection_stages(Pool *pool, const Sets *sets, uint64_t seed) {
  static const idx_t IMBALANCES[] = {100, 200, 400, 600};
  pthread_once(&metis.once, load_metis);
  if (metis.warning) return NULL;
  const uint32_t count = sets->index_count;
  Pool *scratch = pool_open(pool);
  Dissection dissection = {scratch, sets_neighbours(scratch, sets), NEW(scratch, uint32_t, count), .random = {seed}};
  const size_t items = count + dissection.graph.members.count;
  if (items < INT32_MAX / 2 && items < pool_room(pool) / ITEM_BYTES) {
    Words vertices = {0};
    for (uint32_t vertex = 0; vertex < count; vertex++) PUSH(scratch, vertices, vertex);
    dissection.stages = NEW(pool, uint8_t, count);
    dissection.imbalance = IMBALANCES[random_below(&dissection.random, LENGTH(IMBALANCES))];
    dissect(&dissection, vertices, (uint8_t)(1 + random_below(&dissection.random, DEEPEST)));
  }
  pool_close(scratch);
  return dissection.stages;
}
