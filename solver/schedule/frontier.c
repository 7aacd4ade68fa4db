/* Work stealing. Each worker has a queue of its own, and takes the newest open cube from it, which keeps it working
 * depth first. A worker whose queue is empty steals the oldest cube of another, which is likely to be the largest.
 * Workers share a lock only to fall asleep and to wake each other. */
#include "solver/schedule/frontier.h"

#include <assert.h>
#include <pthread.h>

/* A shorter round is over before other threads have woken. */
static const Ticks LEAST_SHARED_TICKS = 2e6;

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

/* Brings the frontier's `work` up to date with its workers. */
static void collect(Frontier *frontier) {
  Work *work = &frontier->work;
  work->open.count = 0;
  for (Queue *queue = frontier->queues; queue < frontier->queues + frontier->queue_count; queue++) {
    for (OpenCube *open = TAILQ_FIRST(&queue->cubes); open; open = TAILQ_NEXT(open, neighbours))
      PUSH(frontier->pool, work->open, open);
    value_add(work->sum, queue->worker.sum);
    value_set_small(queue->worker.sum, 0);
    work->ticks += queue->worker.ticks;
    queue->worker.ticks = 0;
    statistics_collect(frontier->instance->statistics, &queue->worker.statistics);
  }
  assert(work->open.count == (size_t)frontier->open_cubes);
}

Frontier *frontier_create(Pool *pool, const Instance *instance, const Engine *engine, void *state) {
  const uint32_t count = engine->is_indivisible || instance->is_repeatable ? 1 : team_size(instance->settings->team);
  Frontier *frontier = NEW(pool, Frontier, 1);
  *frontier = (Frontier){pool,
                         instance,
                         engine,
                         state,
                         .work.sum = values_create(pool, 1),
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

void frontier_save(Frontier *frontier) {
  const Engine *engine = frontier->engine;
  Record record = {.pool = pool_open(frontier->pool)};
  if (engine->save)
    engine->save(frontier->state, &frontier->work, &record);
  else
    work_save(&frontier->work, &record);
  section_save(frontier->instance->section, engine->record, &record);
  pool_close(record.pool);
}

bool frontier_load(Frontier *frontier) {
  const Engine *engine = frontier->engine;
  const Instance *instance = frontier->instance;
  if (!instance->section || !engine->record) return false;
  Worker *worker = &frontier->queues->worker;
  Record record;
  const bool is_loaded = engine->load ? engine->load(frontier->state, worker)
                                      : section_load(instance->section, frontier->pool, engine->record, &record) &&
                                            work_load(worker, instance->network, &record);
  collect(frontier);
  return is_loaded;
}

void frontier_run(Frontier *frontier, Ticks ticks) {
  if (!frontier->work.open.count) return;
  for (uint32_t number = 0; number < frontier->queue_count; number++) frontier->queues[number].worker.budget = ticks;
  frontier->round.is_over = false;
  team_for(frontier->instance->settings->team, ticks > LEAST_SHARED_TICKS ? frontier->queue_count : 1, run_worker,
           frontier);
  collect(frontier);
}

const Work *frontier_work(const Frontier *frontier) { return &frontier->work; }
