#include "solver/contract/window.h"

#include "common/vector.h"

#include <assert.h>

/* Threads take runs of 2^RUN_LEGS entries. */
enum { RUN_LEGS = 15 };

typedef struct {
  Pool *pool;
  Window window;
  double factor;
  Prime prime;
  bool writes, adds;
} Copy;

/* Moves the bits of a number, from the lowest up, to the positions of the mask's set bits. */
static uint64_t deposit(uint64_t number, uint64_t mask) {
  uint64_t deposited = 0;
  for (; number; number >>= 1, mask &= mask - 1) deposited |= number & 1 ? mask & -mask : 0;
  return deposited;
}

static void copy_run(void *argument, size_t run, uint32_t worker) {
  (void)worker;
  const Copy copy = *(const Copy *)argument;
  const uint64_t open = copy.window.open;
  const size_t length = (size_t)1 << MIN(__builtin_popcountll(open), RUN_LEGS);
  double *whole = copy.window.whole + copy.window.fixed, *slice = copy.window.slice + run * length;
  uint64_t at = deposit(run * length, open);
  pool_poll(copy.pool);
  for (size_t e = 0; e < length; e++, at = (at - open) & open) {
    if (!copy.writes)
      slice[e] = whole[at];
    else if (copy.adds)
      whole[at] = prime_reduce(copy.prime, whole[at] + copy.factor * slice[e]);
    else
      whole[at] = copy.factor * slice[e];
  }
}

static void copy_runs(Team *team, Copy copy) {
  assert(!(copy.window.open & copy.window.fixed));
  team_for(team, (size_t)1 << MAX(__builtin_popcountll(copy.window.open) - RUN_LEGS, 0), copy_run, &copy);
}

void window_read(Pool *pool, Team *team, Window window) { copy_runs(team, (Copy){.pool = pool, .window = window}); }

void window_write(Pool *pool, Team *team, Window window, double factor, Prime prime, bool adds) {
  copy_runs(team, (Copy){pool, window, factor, prime, true, adds});
}
