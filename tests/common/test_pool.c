/* Limits of pools, failures inside a team, and sorting. */
#include "common/random.h"
#include "common/sort.h"
#include "common/team.h"
#include "tests/support/pooled.h"

#include <pthread.h>

static void take_megabytes(Pool *pool, void *argument) {
  for (size_t left = *(const size_t *)argument; left; left--) NEW(pool_open(pool), char, 1 << 20);
}

static void poll_for_ever(Pool *pool, void *argument) {
  (void)argument;
  for (;;) pool_poll(pool);
}

static void limits_end_a_try_and_give_the_memory_back(void **state) {
  Pool *pool = pool_open_limited(*state, (Limits){.bytes = 16 << 20});
  const size_t room = pool_room(pool);
  const atomic_bool stop = true;
  assert_true(pool_try(pool, (Limits){.bytes = 4 << 20}, take_megabytes, &(size_t){3}));
  assert_false(pool_try(pool, (Limits){.bytes = 4 << 20}, take_megabytes, &(size_t){5}));
  assert_false(pool_try(pool, (Limits){0}, take_megabytes, &(size_t){17}));
  assert_false(pool_try(pool, (Limits){.seconds = 0.001}, poll_for_ever, NULL));
  assert_false(pool_try(pool, (Limits){.stop = &stop}, poll_for_ever, NULL));
  assert_int_equal(pool_room(pool), room);
}

enum { LIMIT = 8 << 20, BLOCK = 1000, THREADS = 4 };

typedef struct {
  Pool *pool;
  atomic_size_t blocks;
} Filling;

static void allocate_until_refused(void *argument) {
  Filling *filling = argument;
  for (Pool *own = pool_open(filling->pool);; filling->blocks++) NEW_RAW(own, char, BLOCK);
}

static void fill(void *filling, size_t item, uint32_t worker) {
  (void)item, (void)worker;
  if (attempt(allocate_until_refused, filling, &(Failure){0}) != STATUS_MEMORY) fail(STATUS_INTERNAL, "not refused");
}

/* The header of a block takes its share of the limit too. */
static void threads_fill_a_limit_exactly(void **state) {
  Pool *limited = pool_open_limited(*state, (Limits){.bytes = LIMIT});
  void *one = NEW_RAW(limited, char, BLOCK);
  const size_t block_bytes = LIMIT - pool_room(limited);
  pool_free(one);
  Team *team = team_create(*state, THREADS);
  for (int round = 0; round < 3; round++) {
    Filling filling = {.pool = pool_open(limited)};
    team_for(team, THREADS, fill, &filling);
    fill(&filling, 0, 0);
    assert_int_equal(filling.blocks, LIMIT / block_bytes);
    assert_int_equal(pool_room(limited), LIMIT % block_bytes);
    pool_close(filling.pool);
    assert_int_equal(pool_room(limited), LIMIT);
  }
}

static void *allocate_and_free(void *pool) {
  pool_free(NEW(pool, char, BLOCK));
  return NULL;
}

static void the_credit_of_another_thread_is_not_lost(void **state) {
  Pool *limited = pool_open_limited(*state, (Limits){.bytes = LIMIT});
  pthread_t thread;
  assert_int_equal(pthread_create(&thread, NULL, allocate_and_free, limited), 0);
  assert_int_equal(pthread_join(thread, NULL), 0);
  assert_non_null(NEW_RAW(limited, char, LIMIT - 100));
}

typedef struct {
  Team *team;
  size_t failing;
  atomic_size_t sum;
} Loop;

static void add_item(void *argument, size_t item, uint32_t worker) {
  Loop *loop = argument;
  if (item == loop->failing || worker >= team_size(loop->team)) fail(STATUS_INPUT, "item %zu", item);
  atomic_fetch_add(&loop->sum, item);
}

static void run_loop(void *argument) { team_for(((Loop *)argument)->team, 1000, add_item, argument); }

static void a_team_outlives_a_failed_loop(void **state) {
  Loop failed = {.team = team_create(*state, 4), .failing = 500}, whole = {.team = failed.team, .failing = 1000};
  Failure failure;
  assert_int_equal(attempt(run_loop, &failed, &failure), STATUS_INPUT);
  assert_non_null(strstr(failure.message, "item 500"));
  assert_int_equal(attempt(run_loop, &whole, &failure), STATUS_OK);
  assert_int_equal(atomic_load(&whole.sum), 999 * 500);
}

static void sorting_and_the_heap_agree(void **state) {
  Random random = {1};
  for (size_t count = 0; count < 60; count++) {
    Keys heap = {0};
    uint64_t keys[60];
    for (size_t i = 0; i < count; i++) keys_heap_push(*state, &heap, keys[i] = random_below(&random, 40));
    keys_sort(keys, count);
    for (size_t i = 0; i < count; i++) {
      assert_true(!i || keys[i - 1] <= keys[i]);
      assert_int_equal(keys_heap_pop(&heap), keys[i]);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(limits_end_a_try_and_give_the_memory_back),
                                     POOL_TEST(threads_fill_a_limit_exactly),
                                     POOL_TEST(the_credit_of_another_thread_is_not_lost),
                                     POOL_TEST(a_team_outlives_a_failed_loop), POOL_TEST(sorting_and_the_heap_agree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
