#include "solver/engine/work.h"

OpenCube *open_cube_create(Pool *own, Cube cube, Literal literal) {
  Literal *literals = NEW_RAW(own, Literal, cube.count + 1);
  for (uint32_t i = 0; i < cube.count; i++) literals[i] = cube.at[i];
  literals[cube.count] = literal;
  OpenCube *open = NEW(own, OpenCube, 1);
  *open = (OpenCube){.pool = own, .cube = {literals, cube.count + (literal != NONE)}};
  return open;
}

void worker_push_cubes(Worker *worker, CubeStack cubes) {
  VECTOR(Cube) popped = {0};
  while (cubes.count) PUSH(worker->pool, popped, cube_pop(&cubes));
  while (popped.count) worker->push(worker, open_cube_create(pool_open(worker->pool), POP(popped), NONE));
  pool_free(popped.at);
}

void work_save(const Work *work, Record *record) {
  CubeStack cubes = {0};
  EACH (open, work->open) cube_push(record->pool, &cubes, (*open)->cube);
  record_put(record, (uint64_t)work->ticks);
  record_put_value(record, work->sum);
  record_put_words(record, cubes.at, cubes.count);
}

bool work_load(Worker *worker, const Network *network, Record *record) {
  Value *sum = values_create(record->pool, 1);
  const uint64_t ticks = record_get(record);
  record_get_value(record, sum);
  const CubeStack cubes = record_get_cubes(record, record->pool, network->variable_count);
  if (record->is_bad) return false;
  worker->ticks = (Ticks)ticks;
  value_add(worker->sum, sum);
  worker_push_cubes(worker, cubes);
  return true;
}
