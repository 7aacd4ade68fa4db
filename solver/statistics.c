#include "solver/statistics.h"

#include <assert.h>
#include <string.h>

Statistics *statistics_create(Pool *pool) { return COPY(pool, Statistics, &(Statistics){.pool = pool}, 1); }

EngineStatistics *statistics_of_engine(Statistics *statistics, const char *name) {
  EngineStatistics *engine = statistics->engines;
  while (engine->name && strcmp(engine->name, name) != 0) engine++;
  assert(engine + 1 < statistics->engines + MOST_ENGINES);
  engine->name = name;
  return engine;
}

void statistics_time(Statistics *statistics, double *seconds) {
  const double now = clock_seconds();
  if (statistics->running) *statistics->running += now - statistics->running_since;
  statistics->running = seconds;
  statistics->running_since = now;
}

void statistics_start_again(Statistics *statistics) {
  memset(statistics->finished, 0, sizeof statistics->finished);
  statistics->width = statistics->primes = 0;
  statistics->slices = 0;
  for (EngineStatistics *engine = statistics->engines; engine->name; engine++) engine->has_finished = false;
}

void statistics_collect(Statistics *totals, Statistics *own) {
  totals->width = MAX(totals->width, own->width);
  totals->primes = MAX(totals->primes, own->primes);
  totals->slices += own->slices;
  totals->decisions += own->decisions;
  totals->conflicts += own->conflicts;
  totals->cache_hits += own->cache_hits;
  totals->handoffs += own->handoffs;
  totals->forks += own->forks;
  *own = (Statistics){0};
}
