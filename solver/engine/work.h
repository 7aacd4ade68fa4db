/* An engine's work on an instance is a set of open cubes, which do not overlap, and the sum of those that are finished.
 * The scheduler hands open cubes to workers, one for each thread. This file is what an engine sees of that. */
#ifndef SOLVER_ENGINE_WORK_H
#define SOLVER_ENGINE_WORK_H

#include "solver/engine/instance.h"

#include <sys/queue.h>

typedef struct OpenCube {
  Pool *pool; /* holds the open cube, and is closed when that is finished or replaced */
  Cube cube;
  void *state; /* what the engine has made of it so far; null at first */
  TAILQ_ENTRY(OpenCube) neighbours;
} OpenCube;

/* An open cube in `own`, which becomes its pool. It copies `cube`, and adds `literal` unless that is NONE. */
OpenCube *open_cube_create(Pool *own, Cube cube, Literal literal);

/* The state of the work while no worker runs. */
typedef struct {
  VECTOR(OpenCube *) open;
  Value *sum;
  Dnnf *dnnf;    /* null unless the instance is recorded */
  uint32_t node; /* of the sum */
  Ticks ticks;   /* of all threads, and of earlier runs that a checkpoint has kept */
} Work;

/* What the workers of one round tell each other. */
typedef struct {
  atomic_bool is_over;
  atomic_int idle_workers, queued_cubes;
} RoundState;

typedef struct Worker Worker;

struct Worker {
  Pool *pool;            /* the parent of the pools of new open cubes */
  uint32_t number;       /* below the size of the team */
  Value *sum;            /* the engine adds what it has finished, */
  Dnnf *dnnf;            /* and its record, if this is not null, */
  uint32_t node;         /* to the sum in this node; */
  Statistics statistics; /* it counts here what it did */
  Ticks ticks, budget;   /* in this round */
  const RoundState *round;
  void (*push)(Worker *worker, OpenCube *open); /* makes an open cube available to all workers */
};

/* Charges ticks to the worker and checks the limits. After false, the engine pushes what is left and returns. */
static inline bool worker_goes_on(Worker *worker, Ticks ticks) {
  pool_poll(worker->pool);
  worker->ticks += ticks;
  return worker->ticks < worker->budget && !atomic_load_explicit(&worker->round->is_over, memory_order_relaxed);
}

static inline void worker_add(Worker *worker, const Value *value, uint32_t node) {
  value_add(worker->sum, value);
  worker->node = dnnf_add_sum(worker->dnnf, worker->node, node);
}

/* Whether another worker waits for an open cube. */
static inline bool worker_should_share(const Worker *worker) {
  return worker->round->idle_workers > worker->round->queued_cubes;
}

/* Pushes a copy of each cube, the bottom of the stack first. */
void worker_push_cubes(Worker *worker, CubeStack cubes);

#endif
