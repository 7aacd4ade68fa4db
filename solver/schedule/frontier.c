/* Work stealing. Each worker has a queue of its own, and takes the newest open cube from it, which keeps it working
 * depth first. A worker whose queue is empty steals the oldest cube of another, which is likely to be the largest.
 * Workers share a lock only to fall asleep and to wake each other. */
#include "solver/schedule/frontier.h"

#include <pthread.h>

typedef struct {
  Worker worker; /* comes first, so that `push` can find the queue */
  Frontier *frontier;
  pthread_mutex_t lock; /* guards `cubes` */
  TAILQ_HEAD(OpenCubes, OpenCube) cubes;
  char gap[64]; /* keeps the next queue off this one's cache line */
} Queue;

struct Frontier {
  Pool *pool;
  const Instance *instance;
  const Engine *engine;
  void *state;
  Work work;
  Queue *queues;
  uint32_t queue_count;
  RoundState round;
  atomic_int open_cubes; /* queued, or in the hands of a worker */
  pthread_mutex_t sleep_lock;
  pthread_cond_t wake;
};

static void wake_workers(Frontier *frontier, int (*wake)(pthread_cond_t *)) {
  pthread_mutex_lock(&frontier->sleep_lock);
  wake(&frontier->wake);
  pthread_mutex_unlock(&frontier->sleep_lock);
}

static void end_round(Frontier *frontier) {
  frontier->round.is_over = true;
  wake_workers(frontier, pthread_cond_broadcast);
}

static void push(Worker *worker, OpenCube *open) {
  Queue *queue = (Queue *)worker;
  Frontier *frontier = queue->frontier;
  frontier->open_cubes++;
  pthread_mutex_lock(&queue->lock);
  TAILQ_INSERT_TAIL(&queue->cubes, open, neighbours);
  frontier->round.queued_cubes++;
  pthread_mutex_unlock(&queue->lock);
  if (frontier->round.idle_workers) wake_workers(frontier, pthread_cond_signal);
}

static OpenCube *pop(Queue *queue, bool newest) {
  pthread_mutex_lock(&queue->lock);
  OpenCube *open = newest ? TAILQ_LAST(&queue->cubes, OpenCubes) : TAILQ_FIRST(&queue->cubes);
  if (open) {
    TAILQ_REMOVE(&queue->cubes, open, neighbours);
    queue->frontier->round.queued_cubes--;
  }
  pthread_mutex_unlock(&queue->lock);
  return open;
}

static void sleep_until_pushed(Frontier *frontier) {
  RoundState *round = &frontier->round;
  pthread_mutex_lock(&frontier->sleep_lock);
  round->idle_workers++;
  while (!round->queued_cubes && !round->is_over) pthread_cond_wait(&frontier->wake, &frontier->sleep_lock);
  round->idle_workers--;
  pthread_mutex_unlock(&frontier->sleep_lock);
}

/* The worker's next open cube, or null once the round is over. */
static OpenCube *take(Frontier *frontier, uint32_t worker) {
  for (; !frontier->round.is_over; sleep_until_pushed(frontier))
    for (uint32_t i = 0; i < frontier->queue_count; i++) {
      OpenCube *open = pop(&frontier->queues[(worker + i) % frontier->queue_count], i == 0);
      if (open) return open;
    }
  return NULL;
}

static void work(void *argument) {
  Queue *queue = argument;
  Frontier *frontier = queue->frontier;
  for (OpenCube *open = NULL; (open = take(frontier, queue->worker.number));) {
    frontier->engine->run(frontier->state, &queue->worker, open);
    if (--frontier->open_cubes == 0 || !worker_goes_on(&queue->worker, 0)) end_round(frontier);
  }
}

/* A worker that fails must still wake those that sleep. */
static void run_worker(void *argument, size_t item, uint32_t thread) {
  (void)item;
  Frontier *frontier = argument;
  Failure failure;
  if (attempt(work, &frontier->queues[thread], &failure) == STATUS_OK) return;
  end_round(frontier);
  fail_again(&failure);
}

/* Brings the frontier's `work` up to date with its workers. Returns the most ticks that one of them has used. */
static Ticks collect(Frontier *frontier) {
  Work *work = &frontier->work;
  Ticks longest = 0;
  work->open.count = 0;
  for (Queue *queue = frontier->queues; queue < frontier->queues + frontier->queue_count; queue++) {
    for (OpenCube *open = TAILQ_FIRST(&queue->cubes); open; open = TAILQ_NEXT(open, neighbours))
      PUSH(frontier->pool, work->open, open);
    value_add(work->sum, queue->worker.sum);
    value_set_small(queue->worker.sum, 0);
    work->node = dnnf_add_sum(work->dnnf, work->node, queue->worker.node);
    queue->worker.node = NODE_NOTHING;
    queue->worker.dnnf = work->dnnf;
    work->ticks += queue->worker.ticks;
    longest = fmax(longest, queue->worker.ticks);
    queue->worker.ticks = 0;
    statistics_collect(frontier->instance->statistics, &queue->worker.statistics);
  }
  ensure(work->open.count == (size_t)frontier->open_cubes);
  return longest;
}

Frontier *frontier_create(Pool *pool, const Instance *instance, const Engine *engine, void *state) {
  const uint32_t count = engine->is_indivisible ? 1 : instance_threads(instance);
  Frontier *frontier = NEW(pool, Frontier, 1);
  *frontier =
      (Frontier){pool,
                 instance,
                 engine,
                 state,
                 .work = {.sum = values_create(pool, 1), .dnnf = instance->is_recorded ? dnnf_create(pool) : NULL},
                 .queues = NEW(pool, Queue, count),
                 .queue_count = count,
                 .sleep_lock = PTHREAD_MUTEX_INITIALIZER,
                 .wake = PTHREAD_COND_INITIALIZER};
  for (uint32_t number = 0; number < count; number++) {
    Queue *queue = &frontier->queues[number];
    *queue = (Queue){{pool_open(pool), number, values_create(pool, 1), .round = &frontier->round, .push = push},
                     frontier,
                     .lock = PTHREAD_MUTEX_INITIALIZER};
    TAILQ_INIT(&queue->cubes);
  }
  return frontier;
}

void frontier_add(Frontier *frontier, CubeStack cubes) {
  worker_push_cubes(&frontier->queues->worker, cubes);
  collect(frontier);
}

/* The record holds the ticks, the sum, the open cubes, any d-DNNF and the sum's node, and then the engine's own part.
 */
void frontier_save(Frontier *frontier) {
  const Engine *engine = frontier->engine;
  const Work *work = &frontier->work;
  Record record = {.pool = pool_open(frontier->pool)};
  CubeStack cubes = {0};
  EACH (open, work->open)
    if (!engine->load || !(*open)->state) cube_push(record.pool, &cubes, (*open)->cube);
  record_put(&record, (uint64_t)work->ticks);
  record_put_value(&record, work->sum);
  record_put_words(&record, cubes.at, cubes.count);
  if (work->dnnf) dnnf_write(&record, work->dnnf), record_put(&record, work->node);
  if (engine->save) engine->save(frontier->state, work, &record);
  section_save(frontier->instance->section, engine->record, &record);
  pool_close(record.pool);
}

bool frontier_load(Frontier *frontier) {
  const Engine *engine = frontier->engine;
  const Network *network = frontier->instance->network;
  Worker *worker = &frontier->queues->worker;
  Record record;
  if (!engine->record || !section_load(frontier->instance->section, frontier->pool, engine->record, &record))
    return false;
  Value *sum = values_create(frontier->pool, 1);
  const uint64_t ticks = record_get(&record);
  record_get_value(&record, sum);
  const CubeStack cubes = record_get_cubes(&record, frontier->pool, network->variable_count);
  worker->dnnf = frontier->work.dnnf ? dnnf_read(&record, frontier->pool, network) : NULL;
  const uint32_t node = worker->dnnf ? record_get_below(&record, dnnf_node_count(worker->dnnf)) : NODE_NOTHING;
  if (engine->load) engine->load(frontier->state, worker, &record);
  pool_free(record.bytes.at);
  if (record.is_bad) return false;
  frontier->work.dnnf = worker->dnnf;
  worker->ticks = (Ticks)ticks;
  worker_add(worker, sum, node);
  frontier_add(frontier, cubes);
  return true;
}

Ticks frontier_run(Frontier *frontier, Ticks ticks) {
  const Instance *instance = frontier->instance;
  if (!frontier->work.open.count) return 0;
  for (uint32_t number = 0; number < frontier->queue_count; number++) frontier->queues[number].worker.budget = ticks;
  frontier->round.is_over = false;
  const bool is_shared = ticks > instance_parameters(instance)->threads_least_ticks;
  team_for(instance->settings->team, is_shared ? frontier->queue_count : 1, run_worker, frontier);
  return collect(frontier);
}

const Work *frontier_work(const Frontier *frontier) { return &frontier->work; }
