/* Counting by search: branching with propagation, learning, components and a cache.
 *
 * An open cube's state is a stack. When another worker is idle, a worker hands it the second branch of its oldest
 * frame, as a helper stack. The first of the two to reach the point where they join leaves its stack behind and looks
 * for other work, and the second goes on with both results. So no worker ever waits for another. */
#include "solver/engine/engine.h"
#include "solver/engine/search/searcher.h"

/* The time between two looks at the limits and the other workers. */
enum { STRIDE_TICKS = 30000 };

/* What another worker takes to assume one literal of a frame that it is given. */
enum { ASSUMING_TICKS = 50 };

/* A searcher takes learned clauses from at most so many others. */
enum { MOST_SOURCES = 7 };

/* The most entries of a contraction inside the search. */
static const double HANDOFF_ENTRIES = 0x1p22;

static const char ORDER_RECORD[] = "order";

typedef struct {
  Pool *pool;
  Instance *instance;
  const uint32_t *order;
  Occurrences lists;
  Searcher first;       /* what each worker's searcher starts as */
  Searcher **searchers; /* by worker, made when needed */
  Probe *probe;         /* likewise */
  Words *published;     /* by worker: learned clauses for the others */
  atomic_uint roots;    /* the cubes that it has begun */
  bool is_resumed, has_saved_order;
  double order_cost; /* these two are the instance's at the time when the search began */
  bool is_satisfiable;
} Search;

/* It is the last resort, so it runs even when it is switched off if there is no contraction. */
static bool suits(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_SEARCH) || instance_contraction_ticks(instance) == INFINITY;
}

static Searcher first_searcher(Search *search) {
  const Instance *instance = search->instance;
  const Settings *settings = instance->settings;
  const uint32_t workers = instance_threads(instance);
  const double room = (double)pool_room(search->pool);
  const size_t usual_cache = (size_t)(instance_parameters(instance)->cache_share * room);
  Searcher first = {.lists = &search->lists,
                    .parameters = instance_parameters(instance),
                    .one = value_create(search->pool, 1, settings->real),
                    .drops_blocked = settings_use(settings, TECHNIQUE_BLOCKED),
                    .drops_autarkies =
                        settings_use(settings, TECHNIQUE_AUTARKY) && network_has_existential(instance->network),
                    .uses_tables = settings_use(settings, TECHNIQUE_TABLE),
                    .uses_handoff = settings_use(settings, TECHNIQUE_HANDOFF) &&
                                    !(instance->is_recorded && network_has_negative_weight(instance->network))};
  if (settings_use(settings, TECHNIQUE_CACHE))
    first.cache = cache_create(search->pool, settings->cache_bytes ? settings->cache_bytes : usual_cache, workers,
                               !instance->is_reproducible, settings_use(settings, TECHNIQUE_RETENTION));
  first.handoff.entries = settings->handoff_entries ? (double)settings->handoff_entries
                                                    : fmin(room / 8 / sizeof(double) / workers, HANDOFF_ENTRIES);
  return first;
}

static Claim claim(const Instance *instance) { return (Claim){1, instance_setup_ticks(instance)}; }

static void *create(Pool *pool, Instance *instance) {
  Record record;
  const uint32_t *stored = section_load(instance->section, pool, ORDER_RECORD, &record)
                               ? record_get_order(&record, pool, instance->network->variable_count)
                               : NULL;
  if (!stored) instance_decompose(instance);
  Search *search = NEW(pool, Search, 1);
  *search =
      (Search){pool,
               instance,
               stored ? stored : COPY(pool, uint32_t, instance->decomposition.order, instance->network->variable_count),
               .searchers = NEW(pool, Searcher *, team_size(instance->settings->team)),
               .published = NEW(pool, Words, team_size(instance->settings->team)),
               .order_cost = instance->decomposition.order_cost,
               .is_satisfiable = instance->is_satisfiable};
  search->lists = occurrences_create(pool, instance->network, search->order, instance_parameters(instance));
  search->first = first_searcher(search);
  return search;
}

/* A young search starts again with a much better order, or from a model that has been found meanwhile. */
static bool is_outdated(void *state, const Work *work) {
  (void)work;
  const Search *search = state;
  const Instance *instance = search->instance;
  const Decomposition *decomposition = &instance->decomposition;
  const Parameters *parameters = instance_parameters(instance);
  if (!suits(instance)) return true;
  if (search->is_resumed || instance->elapsed > parameters->search_restart_ticks) return false;
  return instance->is_satisfiable != search->is_satisfiable ||
         (parameters->search_restart_gain * decomposition->order_cost < search->order_cost &&
          decomposition->order_width < instance->network->variable_count / 2);
}

static Searcher *searcher_of(Search *search, const Worker *worker) {
  if (search->searchers[worker->number]) return search->searchers[worker->number];
  Pool *pool = pool_open(search->pool);
  Searcher *searcher = COPY(pool, Searcher, &search->first, 1);
  searcher->dnnf = worker->dnnf;
  searcher_start(pool, searcher);
  const Instance *instance = search->instance;
  searcher->sat->exports = settings_use(instance->settings, TECHNIQUE_SHARING) && instance_threads(instance) > 1;
  const uint8_t *guess = instance->guess;
  for (uint32_t i = 0; guess && i < search->lists.network.variable_count; i++)
    searcher->sat->model[i] = guess[search->lists.origin[i]];
  return search->searchers[worker->number] = searcher;
}

/* Between rounds, each searcher's short learned clauses are published. The others read them when they next start. */
static void publish_learned_clauses(const Search *search) {
  for (uint32_t worker = 0; worker < team_size(search->instance->settings->team); worker++) {
    Searcher *searcher = search->searchers[worker];
    if (!searcher) continue;
    const Words read = search->published[worker];
    search->published[worker] = searcher->sat->exported;
    searcher->sat->exported = (Words){read.at, 0, read.room};
    searcher->has_news = searcher->sat->exports;
  }
}

/* With many threads, a searcher reads only from its next few neighbours, so that the cost does not grow with them. */
static void import_learned_clauses(const Search *search, uint32_t worker) {
  const uint32_t workers = team_size(search->instance->settings->team);
  Searcher *searcher = search->searchers[worker];
  if (!searcher->has_news) return;
  searcher->has_news = false;
  sat_backtrack(searcher->sat, 0);
  for (uint32_t step = 1; step < MIN(workers, 1 + MOST_SOURCES); step++) {
    const Words clauses = search->published[(worker + step) % workers];
    for (size_t start = 0, end = 0; end < clauses.count; end++) {
      if (clauses.at[end] != NONE) continue;
      sat_import(searcher->sat, clauses.at + start, (uint32_t)(end - start));
      start = end + 1;
    }
  }
  sat_settle(searcher->sat);
}

/* A cube that has not been begun is expected to cost as much as the others do on average. */
static Ticks estimate(void *state, const Work *work) {
  const Search *search = state;
  Statistics *statistics = search->instance->statistics;
  if (search->first.cache) statistics->cache_bytes = MAX(statistics->cache_bytes, cache_bytes(search->first.cache));
  publish_learned_clauses(search);
  if (!search->roots || work->ticks == 0) return UNKNOWN_TICKS;
  Growth growth = {0};
  for (uint32_t worker = 0; worker < team_size(search->instance->settings->team); worker++)
    if (search->searchers[worker]) growth_merge(&growth, &search->searchers[worker]->growth);
  Pool *scratch = pool_open(search->pool);
  const Stacks roots = stack_roots(scratch, work);
  Ticks left = 0;
  EACH (root, roots) left += stack_ticks_left(*root, &growth);
  const Ticks each = (work->ticks + left) / search->roots;
  EACH (open, work->open) left += (*open)->state ? 0 : each;
  pool_close(scratch);
  return left + instance_parameters(search->instance)->search_unseen_share * sqrt(left * work->ticks);
}

static void share_oldest_frame(const Search *search, Worker *worker, Stack *stack) {
  const uint64_t least = (uint64_t)search->first.parameters->sharing_least_ticks;
  Frame *frame = stack->frames.at;
  while (frame <= &LAST(stack->frames) && (frame->is_second || frame->helper)) frame++;
  if (frame <= &LAST(stack->frames) && stack->ticks - frame->born >= least + ASSUMING_TICKS * frame->items)
    stack_offer(worker, stack_add_helper(search->pool, stack, frame));
}

/* Both a helper and its parent call this when they reach their join. It returns true for the second of them. */
static bool is_last_to_join(Stack *helper) { return atomic_exchange(&helper->has_arrival, true); }

static void finish_root(const Search *search, Worker *worker, Stack *root) {
  const uint32_t width = search->instance->decomposition.order_width;
  if (width != NONE) worker->statistics.width = width;
  worker_add(worker, stack_value(root), root->node);
  pool_close(root->pool);
}

/* Returns the stack that the worker goes on with after this one has halted, or null. */
static Stack *pass_join(const Search *search, Worker *worker, Searcher *searcher, Stack *stack, Halt halt) {
  if (halt == HALT_JOINING && !is_last_to_join(LAST(stack->frames).helper)) return NULL;
  if (halt == HALT_FINISHED) {
    Stack *parent = stack->parent;
    stack->is_done = true;
    if (!parent) finish_root(search, worker, stack);
    if (!parent || !is_last_to_join(stack)) return NULL;
    searcher_enter(searcher, stack = parent);
  }
  searcher_join(searcher, stack);
  return stack;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  Search *search = state;
  Searcher *searcher = searcher_of(search, worker);
  Stack *stack = open->state ? open->state : stack_of_cube(search->pool, &search->lists, open->cube);
  search->roots += !open->state;
  pool_close(open->pool);
  uint64_t charged = searcher_ticks(searcher);
  import_learned_clauses(search, worker->number);
  searcher_enter(searcher, stack);
  while (stack) {
    const Halt halt = searcher_run(searcher, stack, (uint64_t)fmin(STRIDE_TICKS, worker->budget / 4 + 1));
    const bool goes_on = worker_goes_on(worker, (Ticks)(searcher_ticks(searcher) - charged));
    charged = searcher_ticks(searcher);
    if (halt != HALT_PAUSED) {
      stack = pass_join(search, worker, searcher, stack, halt);
    } else if (!goes_on) {
      stack_offer(worker, stack);
      stack = NULL;
    } else if (worker_should_share(worker)) {
      share_oldest_frame(search, worker, stack);
    }
  }
  searcher_report(searcher, &worker->statistics);
}

static Choice split(void *state, Cube cube) {
  Search *search = state;
  if (!search->probe) search->probe = probe_create(search->pool, &search->lists, search->first.parameters);
  return probe_choose(search->probe, cube);
}

static void save(void *state, const Work *work, Record *record) {
  Search *search = state;
  Record order = {.pool = record->pool};
  record_put_words(&order, search->order, search->lists.network.variable_count);
  if (!search->has_saved_order) section_save(search->instance->section, ORDER_RECORD, &order);
  search->has_saved_order = true;
  search_record_write(record, &search->lists, work);
}

static void load(void *state, Worker *worker, Record *record) {
  Search *search = state;
  search_record_read(record, search->pool, &search->lists, worker);
  search->roots = search->is_resumed = !record->is_bad;
}

static void add_finished(void *state, const Work *work, Value *sum) {
  const Search *search = state;
  Pool *scratch = pool_open(search->pool);
  const Stacks roots = stack_roots(scratch, work);
  EACH (root, roots) stack_add_finished(scratch, *root, sum);
  pool_close(scratch);
}

const Engine SEARCH_ENGINE = {.name = "search",
                              .phase = "searching",
                              .family = FAMILY_SEARCH,
                              .record = "branches",
                              .suits = suits,
                              .claim = claim,
                              .create = create,
                              .estimate = estimate,
                              .run = run,
                              .split = split,
                              .cubes_per_part = 16,
                              .stored_number = 0,
                              .is_last_resort = true,
                              .shares_work = true,
                              .is_outdated = is_outdated,
                              .save = save,
                              .load = load,
                              .add_finished = add_finished};
