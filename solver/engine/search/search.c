/* Threads take stacks from a list. When one has none, another gives it the second branch of its oldest frame. A stack
 * that needs an unfinished helper is put aside, so no thread waits while there is work. */
#include "solver/engine/search/search.h"

#include "solver/engine/search/searcher.h"

#include <pthread.h>
#include <string.h>

/* Ticks between two looks at the other threads and the limits, and the age at which a frame is worth sharing. */
enum { STRIDE_TICKS = 30000, SHARING_TICKS = 100000 };

struct Search {
  Pool *pool;
  const Settings *settings;
  Occurrences lists;
  Searcher model; /* what each thread's searcher starts as */
  const uint8_t *guess;
  Searcher **searchers;
  uint32_t threads;
  Stack *root;
  uint64_t ticks;
  pthread_mutex_t lock;
  pthread_cond_t wake;
  Stacks ready; /* has room for every stack */
  size_t stack_count;
  atomic_bool is_stopping;
  atomic_int hunger; /* threads without work, less stacks that are ready */
};

Search *search_create(Pool *pool, const Network *network, const uint32_t *order, const uint8_t *guess,
                      const Settings *settings, Dnnf *dnnf) {
  Search *search = NEW(pool, Search, 1);
  const uint32_t threads = dnnf ? 1 : team_size(settings->team);
  search->pool = pool;
  search->settings = settings;
  search->lists = occurrences_create(pool, network, order);
  search->guess = guess;
  search->searchers = NEW(pool, Searcher *, threads);
  search->threads = threads;
  pthread_mutex_init(&search->lock, NULL);
  pthread_cond_init(&search->wake, NULL);
  const size_t room = pool_room(pool);
  Searcher *model = &search->model;
  model->lists = &search->lists;
  if (settings_use(settings, TECHNIQUE_CACHE))
    model->cache =
        cache_create(pool, settings->cache_bytes ? settings->cache_bytes : MIN(room / 2, (size_t)8 << 30), threads);
  model->dnnf = dnnf;
  model->real = settings->real && !dnnf;
  model->uses_tables = settings_use(settings, TECHNIQUE_TABLE);
  model->uses_handoff = settings_use(settings, TECHNIQUE_HANDOFF) && !(dnnf && network_has_negative_weight(network));
  model->handoff.entries = settings->handoff_entries ? (double)settings->handoff_entries
                                                     : fmin((double)room / 8 / sizeof(double) / threads, 0x1p22);
  return search;
}

/* No thread is at work. */
static void adopt(Search *search, Stacks stacks) {
  search->root = stacks.at[0];
  search->stack_count = stacks.count;
  search->ready.count = 0;
  RESERVE(search->pool, search->ready, stacks.count);
  EACH (stack, stacks)
    if (!(*stack)->is_done) search->ready.at[search->ready.count++] = *stack;
}

void search_start(Search *search, Cube cube) {
  if (search->root) pool_close(search->root->pool);
  search->root = NULL;
  Stack *root = stack_create(search->pool);
  const Component whole = component_whole(root->pool, &search->lists, &root->cells);
  PUSH(root->pool, root->components, whole);
  for (uint32_t i = 0; i < cube.count; i++)
    PUSH(root->pool, root->items, item_of(ITEM_LITERAL, occurrences_literal(&search->lists, cube.at[i])));
  stack_push(root, 0, NONE)->is_second = true;
  adopt(search, (Stacks){&root, 1, 1});
}

/* The search is locked. */
static void offer(Search *search, Stack *stack) {
  search->ready.at[search->ready.count++] = stack;
  atomic_fetch_sub(&search->hunger, 1);
  pthread_cond_signal(&search->wake);
}

static void stop(Search *search) {
  pthread_mutex_lock(&search->lock);
  atomic_store(&search->is_stopping, true);
  pthread_cond_broadcast(&search->wake);
  pthread_mutex_unlock(&search->lock);
}

/* Null once the run is over. */
static Stack *take(Search *search) {
  pthread_mutex_lock(&search->lock);
  atomic_fetch_add(&search->hunger, 1);
  while (!search->ready.count && !atomic_load(&search->is_stopping)) pthread_cond_wait(&search->wake, &search->lock);
  Stack *stack = atomic_load(&search->is_stopping) ? NULL : POP(search->ready);
  pthread_mutex_unlock(&search->lock);
  return stack;
}

static void grow_list(void *argument) {
  Search *search = argument;
  RESERVE(search->pool, search->ready, search->stack_count + 1);
}

static void share_work(Search *search, Stack *stack) {
  Frame *frame = stack->frames.at;
  while (frame <= &LAST(stack->frames) && (frame->is_second || frame->helper)) frame++;
  if (frame > &LAST(stack->frames) || stack->ticks - frame->born < SHARING_TICKS + 50 * frame->items) return;
  Stack *helper = stack_fork(search->pool, stack, frame);
  Failure failure;
  pthread_mutex_lock(&search->lock);
  if (attempt(grow_list, search, &failure) == STATUS_OK) {
    search->stack_count++;
    offer(search, helper);
  }
  pthread_mutex_unlock(&search->lock);
  if (failure.status != STATUS_OK) fail_again(&failure);
}

/* Returns whether this thread goes on with the stack. */
static bool handle(Search *search, Searcher *searcher, Stack *stack, Halt halt) {
  Stack *helper = halt == HALT_JOINING ? LAST(stack->frames).helper : NULL;
  pthread_mutex_lock(&search->lock);
  const bool can_join = helper && helper->is_done;
  if (helper) helper->waiter = stack;
  if (halt == HALT_FINISHED) stack->is_done = true;
  if (halt == HALT_FINISHED && stack->waiter) offer(search, stack->waiter);
  if (halt == HALT_PAUSED) offer(search, stack);
  search->stack_count -= can_join;
  pthread_mutex_unlock(&search->lock);
  if (halt == HALT_FINISHED && stack == search->root) stop(search);
  if (can_join) searcher_join(searcher, stack);
  return can_join;
}

static Searcher *searcher_for(Search *search, size_t thread) {
  if (search->searchers[thread]) return search->searchers[thread];
  Pool *pool = pool_open(search->pool);
  Searcher *searcher = COPY(pool, Searcher, &search->model, 1);
  searcher_start(pool, searcher);
  for (uint32_t i = 0; search->guess && i < search->lists.network.variable_count; i++)
    searcher->sat->model[i] = search->guess[search->lists.origin[i]];
  return search->searchers[thread] = searcher;
}

typedef struct {
  Search *search;
  size_t thread;
} Shift;

static void work(void *argument) {
  const Shift *shift = argument;
  Search *search = shift->search;
  uint64_t start = UINT64_MAX;
  for (Stack *stack = take(search); stack; stack = take(search)) {
    Searcher *searcher = searcher_for(search, shift->thread);
    start = MIN(start, searcher_ticks(searcher));
    searcher_enter(searcher, stack);
    for (bool goes_on = true; goes_on;) {
      const Halt halt = searcher_run(searcher, stack, STRIDE_TICKS);
      pool_poll(search->pool);
      if (halt == HALT_PAUSED && searcher_ticks(searcher) - start > search->ticks) stop(search);
      if (halt != HALT_PAUSED || atomic_load_explicit(&search->is_stopping, memory_order_relaxed))
        goes_on = handle(search, searcher, stack, halt);
      else if (atomic_load_explicit(&search->hunger, memory_order_relaxed) > 0)
        share_work(search, stack);
    }
  }
}

static void run_thread(void *argument, size_t item, uint32_t worker) {
  (void)item;
  Failure failure;
  if (attempt(work, &(Shift){argument, worker}, &failure) == STATUS_OK) return;
  stop(argument);
  fail_again(&failure);
}

bool search_run(Search *search, uint64_t ticks) {
  if (search->root->is_done) return true;
  search->ticks = ticks;
  atomic_store(&search->is_stopping, false);
  atomic_store(&search->hunger, -(int)search->ready.count);
  team_for(search->settings->team, ticks > 20 * (uint64_t)SHARING_TICKS ? search->threads : 1, run_thread, search);
  return search->root->is_done;
}

const Value *search_value(const Search *search) { return &search->root->tallies.at[0]->sum; }
uint32_t search_node(const Search *search) { return search->root->node; }
const Occurrences *search_occurrences(const Search *search) { return &search->lists; }
double search_share(const Search *search) { return stack_share(search->root); }

uint64_t search_ticks(const Search *search) {
  uint64_t most = 0;
  for (uint32_t thread = 0; thread < search->threads; thread++)
    if (search->searchers[thread]) most = MAX(most, searcher_ticks(search->searchers[thread]));
  return most;
}

void search_add_statistics(const Search *search, Statistics *statistics) {
  for (uint32_t thread = 0; thread < search->threads; thread++) {
    const Searcher *searcher = search->searchers[thread];
    if (!searcher) continue;
    statistics->decisions += searcher->decisions;
    statistics->cache_hits += searcher->cache_hits;
    statistics->handoffs += searcher->handoff.count;
  }
}

void search_save(const Search *search, Record *record) {
  record_put_words(record, search->lists.origin, search->lists.network.variable_count);
  stack_write(record, search->root);
}

bool search_load(Search *search, Record *record) {
  const uint32_t count = search->lists.network.variable_count;
  const Words origin = record_get_words(record, record->pool, count);
  if (origin.count != count || memcmp(origin.at, search->lists.origin, count * sizeof *origin.at) != 0) return false;
  const Stacks stacks = stack_read(search->pool, &search->lists, record);
  if (stacks.count) adopt(search, stacks);
  return stacks.count;
}
