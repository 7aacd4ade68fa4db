/* Errors. `fail` unwinds to the innermost `attempt` of its thread. Everything is allocated in pools, so whoever
 * attempts a job closes the job's pool afterwards and nothing leaks. */
#ifndef COMMON_FAILURE_H
#define COMMON_FAILURE_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  STATUS_OK,
  STATUS_INPUT, /* bad input, or an I/O failure */
  STATUS_USAGE, /* a request that makes no sense, or that the chosen method cannot do */
  STATUS_TIME,
  STATUS_MEMORY,
  STATUS_CANCELLED,
  STATUS_INTERNAL /* one of our own checks failed, so no answer is given */
} Status;

enum { FAILURE_MESSAGE_SIZE = 2048 };

/* The message is ready to print: "FILE:LINE:COLUMN: error: cause", or "error: cause", without a last newline. */
typedef struct {
  Status status;
  char message[FAILURE_MESSAGE_SIZE];
} Failure;

/* Lines and columns count from 1. Line 0 stands for the file as a whole. */
typedef struct {
  const char *file;
  uint64_t line, column;
} Place;

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

_Noreturn void fail(Status status, const char *format, ...) PRINTF_LIKE(2);
/* Fails with STATUS_INPUT. */
_Noreturn void fail_at(Place place, const char *format, ...) PRINTF_LIKE(2);
/* Passes on a failure that an attempt has caught. */
_Noreturn void fail_again(const Failure *failure);

/* Like assert, but in every build. It is for the invariants that guard an answer. */
#define ensure(condition)                                                                                              \
  ((condition) ? (void)0 : fail(STATUS_INTERNAL, "%s:%d: a check failed: %s", __FILE__, __LINE__, #condition))

/* Runs body(argument) and returns its status, which `failure` then holds too. */
Status attempt(void (*body)(void *), void *argument, Failure *failure);

/* Whether a limit or a request has ended the work. */
static inline bool status_is_stop(Status status) {
  return status == STATUS_TIME || status == STATUS_MEMORY || status == STATUS_CANCELLED;
}

/* The programs' exit code for a status. */
int status_exit_code(Status status);

#endif
