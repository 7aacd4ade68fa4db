/* A cmocka test whose state is a pool. */
#ifndef TESTS_SUPPORT_POOLED_H
#define TESTS_SUPPORT_POOLED_H

#include "common/pool.h"
#include "tests/support/check.h"

static inline int pooled_set_up(void **state) { return !(*state = pool_create((Limits){0})); }

static inline int pooled_tear_down(void **state) {
  pool_close(*state);
  return 0;
}

#define POOL_TEST(test) cmocka_unit_test_setup_teardown(test, pooled_set_up, pooled_tear_down)

/* ThreadSanitizer makes a test dozens of times slower. Under it, a SERIAL_TEST, which starts no thread, is skipped,
 * and a long loop advances by ROUND_STEP. */
#ifdef __SANITIZE_THREAD__
enum { ROUND_STEP = 7 };
#define SERIAL_TEST(test)                                                                                              \
  { #test, pooled_skip, NULL, NULL, (void *)(test) }
static inline void pooled_skip(void **state) {
  (void)state;
  skip();
}
#else
enum { ROUND_STEP = 1 };
#define SERIAL_TEST(test) POOL_TEST(test)
#endif

#endif
