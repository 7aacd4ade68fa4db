#include "solver/schedule/cubes.h"

#include "solver/plan/decomposition.h"

/* Between two reports of progress, and at the least between two records. */
static const double ROUND_TICKS = 5e7;

static void start_cube(Cubes *cubes) {
  CubeStack left = cubes->stack;
  for (uint64_t passed = 0; passed < cubes->cube; passed++) cube_pop(&left);
  if (left.count) search_start(cubes->search, cube_pop(&left));
}

Cubes cubes_create(Pool *pool, Search *search, const uint32_t *order, CubeStack stack) {
  Cubes cubes = {.pool = pool, .search = search, .order = order, .stack = stack, .sum = values_create(pool, 1)};
  for (; stack.count; cube_pop(&stack)) cubes.count++;
  start_cube(&cubes);
  return cubes;
}

static void keep_state(const Cubes *cubes, const Section *section) {
  Record record = {.pool = pool_open(cubes->pool)};
  record_put_words(&record, cubes->order, search_occurrences(cubes->search)->network.variable_count);
  record_put(&record, cubes->cube);
  record_put_value(&record, cubes->sum);
  search_save(cubes->search, &record);
  section_save(section, "search", &record);
  pool_close(record.pool);
}

bool cubes_run(Cubes *cubes, const Settings *settings, const Section *section, double ticks) {
  double due = section ? clock_seconds() + ROUND_TICKS / 2e9 : INFINITY;
  const double end = (double)search_ticks(cubes->search) + ticks;
  while (cubes->cube < cubes->count && ticks > 0) {
    if (search_run(cubes->search, (uint64_t)fmin(ticks, ROUND_TICKS))) {
      value_add(cubes->sum, search_value(cubes->search));
      cubes->cube++;
      start_cube(cubes);
      if (cubes->cube >= cubes->count) break;
    }
    ticks = end - (double)search_ticks(cubes->search);
    settings_report(settings, "searching", ((double)cubes->cube + search_share(cubes->search)) / (double)cubes->count);
    const double now = section ? clock_seconds() : 0;
    if (now < due) continue;
    keep_state(cubes, section);
    /* A slow disk is written to less often. */
    due = now + fmax(ROUND_TICKS / 2e9, 50 * (clock_seconds() - now));
  }
  return cubes->cube >= cubes->count;
}

uint32_t *cubes_stored_order(Pool *pool, const Network *network, const Section *section) {
  Record record;
  return section_load(section, pool, "search", &record) ? decomposition_read_order(pool, network, &record) : NULL;
}

void cubes_resume(Cubes *cubes, const Section *section) {
  Pool *scratch = pool_open(cubes->pool);
  Value *sum = values_create(scratch, 1);
  Record record;
  if (section_load(section, scratch, "search", &record)) {
    record_get_words(&record, scratch, NONE);
    const uint64_t cube = record_get_below(&record, cubes->count);
    record_get_value(&record, sum);
    if (!record.is_bad && search_load(cubes->search, &record)) {
      cubes->cube = cube;
      value_set(cubes->sum, sum);
    }
  }
  pool_close(scratch);
}
