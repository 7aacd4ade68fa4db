/* Threads take strands from a list. When one has none, another gives it the second branch of its oldest frame. A strand
 * that needs an unfinished helper is put aside, so no thread waits while there is work. */
#include "solver/search/search.h"

#include "solver/search/explore.h"

#include <pthread.h>
#include <string.h>

/* Ticks between two looks at the other threads and the limits, and the age at which a frame is worth sharing. */
enum { STRIDE_TICKS = 30000, SHARING_TICKS = 100000 };

struct Search {
  Pool *pool;
  const Settings *settings;
  Atlas atlas;
  Explorer model; /* what each thread's explorer starts as */
  const uint8_t *guess;
  Explorer **explorers;
  uint32_t threads;
  Strand *root;
  uint64_t ticks;
  pthread_mutex_t lock;
  pthread_cond_t wake;
  Strands ready; /* has room for every strand */
  size_t strand_count;
  atomic_bool is_stopping;
  atomic_int hunger; /* threads without work, less strands that are ready */
};

Search *search_create(Pool *pool, const Network *network, const uint32_t *order, const uint8_t *guess,
                      const Settings *settings, Tape *tape) {
  Search *search = NEW(pool, Search, 1);
  const uint32_t threads = tape ? 1 : team_size(settings->team);
  search->pool = pool;
  search->settings = settings;
  search->atlas = atlas_create(pool, network, order);
  search->guess = guess;
  search->explorers = NEW(pool, Explorer *, threads);
  search->threads = threads;
  pthread_mutex_init(&search->lock, NULL);
  pthread_cond_init(&search->wake, NULL);
  const size_t room = pool_room(pool);
  Explorer *model = &search->model;
  model->atlas = &search->atlas;
  if (settings_use(settings, TECHNIQUE_CACHE))
    model->cache =
        cache_create(pool, settings->cache_bytes ? settings->cache_bytes : MIN(room / 2, (size_t)8 << 30), threads);
  model->tape = tape;
  model->real = settings->real && !tape;
  model->uses_tables = settings_use(settings, TECHNIQUE_TABLE);
  model->uses_handoff = settings_use(settings, TECHNIQUE_HANDOFF) && !(tape && network_has_negative_weight(network));
  model->handoff.entries = settings->handoff_entries ? (double)settings->handoff_entries
                                                     : fmin((double)room / 8 / sizeof(double) / threads, 0x1p22);
  return search;
}

/* No thread is at work. */
static void adopt(Search *search, Strands strands) {
  search->root = strands.at[0];
  search->strand_count = strands.count;
  search->ready.count = 0;
  RESERVE(search->pool, search->ready, strands.count);
  EACH (strand, strands)
    if (!(*strand)->is_done) search->ready.at[search->ready.count++] = *strand;
}

void search_start(Search *search, Cube cube) {
  if (search->root) pool_close(search->root->pool);
  search->root = NULL;
  Strand *root = strand_create(search->pool);
  const Piece whole = piece_whole(root->pool, &search->atlas, &root->cells);
  PUSH(root->pool, root->pieces, whole);
  for (uint32_t i = 0; i < cube.count; i++)
    PUSH(root->pool, root->items, item_of(ITEM_LITERAL, atlas_literal(&search->atlas, cube.at[i])));
  strand_push(root, 0, NONE)->is_second = true;
  adopt(search, (Strands){&root, 1, 1});
}

/* The search is locked. */
static void offer(Search *search, Strand *strand) {
  search->ready.at[search->ready.count++] = strand;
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
static Strand *take(Search *search) {
  pthread_mutex_lock(&search->lock);
  atomic_fetch_add(&search->hunger, 1);
  while (!search->ready.count && !atomic_load(&search->is_stopping)) pthread_cond_wait(&search->wake, &search->lock);
  Strand *strand = atomic_load(&search->is_stopping) ? NULL : POP(search->ready);
  pthread_mutex_unlock(&search->lock);
  return strand;
}

static void grow_list(void *argument) {
  Search *search = argument;
  RESERVE(search->pool, search->ready, search->strand_count + 1);
}

static void share_work(Search *search, Strand *strand) {
  Frame *frame = strand->frames.at;
  while (frame <= &LAST(strand->frames) && (frame->is_second || frame->helper)) frame++;
  if (frame > &LAST(strand->frames) || strand->ticks - frame->born < SHARING_TICKS + 50 * frame->items) return;
  Strand *helper = strand_fork(search->pool, strand, frame);
  Failure failure;
  pthread_mutex_lock(&search->lock);
  if (attempt(grow_list, search, &failure) == STATUS_OK) {
    search->strand_count++;
    offer(search, helper);
  }
  pthread_mutex_unlock(&search->lock);
  if (failure.status != STATUS_OK) fail_again(&failure);
}

/* Returns whether this thread goes on with the strand. */
static bool handle(Search *search, Explorer *explorer, Strand *strand, Halt halt) {
  Strand *helper = halt == HALT_JOINING ? LAST(strand->frames).helper : NULL;
  pthread_mutex_lock(&search->lock);
  const bool can_join = helper && helper->is_done;
  if (helper) helper->waiter = strand;
  if (halt == HALT_FINISHED) strand->is_done = true;
  if (halt == HALT_FINISHED && strand->waiter) offer(search, strand->waiter);
  if (halt == HALT_PAUSED) offer(search, strand);
  search->strand_count -= can_join;
  pthread_mutex_unlock(&search->lock);
  if (halt == HALT_FINISHED && strand == search->root) stop(search);
  if (can_join) explorer_join(explorer, strand);
  return can_join;
}

static Explorer *explorer_for(Search *search, size_t thread) {
  if (search->explorers[thread]) return search->explorers[thread];
  Pool *pool = pool_open(search->pool);
  Explorer *explorer = COPY(pool, Explorer, &search->model, 1);
  explorer_start(pool, explorer);
  for (uint32_t i = 0; search->guess && i < search->atlas.network.index_count; i++)
    explorer->sat->model[i] = search->guess[search->atlas.origin[i]];
  return search->explorers[thread] = explorer;
}

typedef struct {
  Search *search;
  size_t thread;
} Shift;

static void work(void *argument) {
  const Shift *shift = argument;
  Search *search = shift->search;
  uint64_t start = UINT64_MAX;
  for (Strand *strand = take(search); strand; strand = take(search)) {
    Explorer *explorer = explorer_for(search, shift->thread);
    start = MIN(start, explorer_ticks(explorer));
    explorer_enter(explorer, strand);
    for (bool goes_on = true; goes_on;) {
      const Halt halt = explorer_run(explorer, strand, STRIDE_TICKS);
      pool_poll(search->pool);
      if (halt == HALT_PAUSED && explorer_ticks(explorer) - start > search->ticks) stop(search);
      if (halt != HALT_PAUSED || atomic_load_explicit(&search->is_stopping, memory_order_relaxed))
        goes_on = handle(search, explorer, strand, halt);
      else if (atomic_load_explicit(&search->hunger, memory_order_relaxed) > 0)
        share_work(search, strand);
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
const Atlas *search_atlas(const Search *search) { return &search->atlas; }
double search_share(const Search *search) { return strand_share(search->root); }

uint64_t search_ticks(const Search *search) {
  uint64_t most = 0;
  for (uint32_t thread = 0; thread < search->threads; thread++)
    if (search->explorers[thread]) most = MAX(most, explorer_ticks(search->explorers[thread]));
  return most;
}

void search_add_statistics(const Search *search, Statistics *statistics) {
  for (uint32_t thread = 0; thread < search->threads; thread++) {
    const Explorer *explorer = search->explorers[thread];
    if (!explorer) continue;
    statistics->decisions += explorer->decisions;
    statistics->cache_hits += explorer->cache_hits;
    statistics->handoffs += explorer->handoff.count;
  }
}

void search_save(const Search *search, Record *record) {
  record_put_words(record, search->atlas.origin, search->atlas.network.index_count);
  strand_write(record, search->root);
}

bool search_load(Search *search, Record *record) {
  const uint32_t count = search->atlas.network.index_count;
  const Words origin = record_get_words(record, record->pool, count);
  if (origin.count != count || memcmp(origin.at, search->atlas.origin, count * sizeof *origin.at) != 0) return false;
  const Strands strands = strand_read(search->pool, &search->atlas, record);
  if (strands.count) adopt(search, strands);
  return strands.count;
}
