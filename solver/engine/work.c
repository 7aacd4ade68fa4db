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
