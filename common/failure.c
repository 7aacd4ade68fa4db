#include "common/failure.h"

#include <assert.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Handler {
  jmp_buf landing;
  Failure *failure;
  struct Handler *outer;
} Handler;

/* Null whenever the thread is outside the library. */
static _Thread_local Handler *innermost;

_Noreturn void fail_again(const Failure *failure) {
  assert(failure->status != STATUS_OK);
  if (!innermost) abort(); /* a bug: every program, API call and thread starts with an attempt */
  if (innermost->failure != failure) *innermost->failure = *failure;
  longjmp(innermost->landing, 1);
}

static void describe(Failure *failure, Place place, const char *format, va_list arguments) {
  char *const text = failure->message;
  const size_t room = sizeof failure->message;
  int used = 0;
  if (place.line)
    used = snprintf(text, room, "%.900s:%" PRIu64 ":%" PRIu64 ": error: ", place.file, place.line, place.column);
  else if (place.file)
    used = snprintf(text, room, "%.900s: error: ", place.file);
  else
    used = snprintf(text, room, "error: ");
  (void)vsnprintf(text + used, room - (size_t)used, format, arguments);
}

_Noreturn void fail(Status status, const char *format, ...) {
  Failure failure = {.status = status};
  va_list arguments;
  va_start(arguments, format);
  describe(&failure, (Place){0}, format, arguments);
  va_end(arguments);
  fail_again(&failure);
}

_Noreturn void fail_at(Place place, const char *format, ...) {
  Failure failure = {.status = STATUS_INPUT};
  va_list arguments;
  va_start(arguments, format);
  describe(&failure, place, format, arguments);
  va_end(arguments);
  fail_again(&failure);
}

Status attempt(void (*body)(void *), void *argument, Failure *failure) {
  Handler handler = {.failure = failure, .outer = innermost};
  innermost = &handler;
  if (setjmp(handler.landing) == 0) {
    body(argument);
    failure->status = STATUS_OK;
    failure->message[0] = '\0';
  }
  innermost = handler.outer;
  return failure->status;
}

int status_exit_code(Status status) {
  switch (status) {
  case STATUS_OK: return 0;
  case STATUS_USAGE: return 2;
  case STATUS_TIME:
  case STATUS_MEMORY:
  case STATUS_CANCELLED: return 3;
  default: return 1;
  }
}
