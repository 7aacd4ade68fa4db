/* Runs a command as a process. A stop first asks the work to unwind, so that it can keep a checkpoint and remove its
 * temporary files. A timer ends the process if that takes too long, as it does inside a library or on a stalled pipe.
 */
#include "common/program.h"

#include "common/machine.h"

#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { TICK_MICROSECONDS = 50000, EXIT_STOPPED = 3 };
static const double GRACE_SECONDS = 0.5;

static const char INTERRUPTED[] = "stopped by a signal", TIME_IS_UP[] = "the time limit was reached",
                  OVER_THE_LIMIT[] = "out of memory: the memory limit was reached", OUT_OF_MEMORY[] = "out of memory";

/* Signal handlers read all of this. */
static struct {
  _Atomic double started, seconds, stopped_at;
  atomic_size_t bytes;
  atomic_bool stop, ending;
  _Atomic(const char *) reason, last_words;
  char texts[2][LAST_WORDS_SIZE]; /* `last_words` is null or one of these */
  _Atomic(void (*)(void *)) cancel;
  _Atomic(void *) cancel_context;
} process;

/* Writes a short text, unless its pipe is full. */
static void write_if_ready(int file, const char *text) {
  struct pollfd ready = {.fd = file, .events = POLLOUT};
  if (!text || poll(&ready, 1, 0) != 1) return;
  const ssize_t written = write(file, text, strlen(text));
  (void)written; /* if this fails, the exit code still reports the stop */
}

/* Prints why the program stops. Only the first call prints anything. Safe in a signal handler and in any thread. */
static void say_stopped(const char *before, const char *reason) {
  if (atomic_exchange(&process.ending, true)) return;
  if (isatty(STDERR_FILENO)) write_if_ready(STDERR_FILENO, "\r\033[K");
  write_if_ready(STDERR_FILENO, before);
  write_if_ready(STDERR_FILENO, reason);
  write_if_ready(STDERR_FILENO, "\n");
  write_if_ready(STDOUT_FILENO, process.last_words);
}

static _Noreturn void cut_off(const char *reason) {
  say_stopped("error: ", reason);
  _exit(EXIT_STOPPED);
}

static void request_stop(const char *reason) {
  const char *none = NULL;
  if (!atomic_compare_exchange_strong(&process.reason, &none, reason)) return;
  process.stopped_at = clock_seconds();
  process.stop = true;
  void (*const cancel)(void *) = process.cancel;
  if (cancel) cancel(process.cancel_context);
}

static void check_limits(void) {
  const double now = clock_seconds();
  if (process.stop && now > process.stopped_at + GRACE_SECONDS) cut_off(process.reason);
  if (process.seconds > 0 && now > process.started + process.seconds) request_stop(TIME_IS_UP);
  if (process.bytes && machine_resident_bytes() / 11 > process.bytes / 10) request_stop(OVER_THE_LIMIT);
}

static void on_signal(int number) {
  const int saved = errno;
  if (number == SIGALRM)
    check_limits();
  else
    request_stop(INTERRUPTED);
  errno = saved;
}

static void handle_signals(void) {
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  static const int handled[] = {SIGINT, SIGTERM, SIGXCPU, SIGALRM};
  for (size_t i = 0; i < LENGTH(handled); i++) sigaddset(&action.sa_mask, handled[i]);
  for (size_t i = 0; i < LENGTH(handled); i++) sigaction(handled[i], &action, NULL);
  pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, NULL);
  /* A closed pipe and a file that outgrows its limit become errors of `write`. */
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  const struct timeval tick = {.tv_usec = TICK_MICROSECONDS};
  setitimer(ITIMER_REAL, &(struct itimerval){tick, tick}, NULL);
}

void program_limit(double seconds, size_t bytes) {
  process.seconds = seconds;
  process.bytes = bytes;
}

void program_on_stop(void (*cancel)(void *), void *context) {
  process.cancel_context = context;
  process.cancel = cancel;
  if (process.stop) cancel(context);
}

/* A signal handler may be reading the present text, so the next one goes into the other buffer. */
void program_set_last_words(const char *text) {
  char *const copy = text ? process.texts[process.last_words == process.texts[0]] : NULL;
  if (copy) snprintf(copy, LAST_WORDS_SIZE, "%s", text);
  process.last_words = copy;
}

_Noreturn void program_out_of_memory(void) { cut_off(OUT_OF_MEMORY); }

/* GMP's own allocator aborts, and its manual forbids jumping out of a replacement. */

static void *resize_number(void *block, size_t old_size, size_t size) {
  (void)old_size;
  void *moved = realloc(block, size);
  if (!moved) program_out_of_memory();
  return moved;
}

static void *allocate_number(size_t size) { return resize_number(NULL, 0, size); }

/* If the program starts with a standard stream closed, a file that it opens could get that number, and with it our
 * output. /dev/null takes the number instead, opened in the wrong direction so that using the stream still fails. */
static void reserve_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    if (fcntl(stream, F_GETFD) < 0) (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

typedef struct {
  Pool *pool;
  const Command *program;
  int count;
  char **words;
} Invocation;

static void invoke(void *argument) {
  const Invocation *invocation = argument;
  Pool *const pool = invocation->pool;
  const Arguments arguments = options_parse(pool, invocation->program, invocation->count, invocation->words, stdout);
  if (!arguments.answered) arguments.command->run(pool, &arguments);
  if (fflush(stdout) || ferror(stdout))
    fail_at((Place){.file = "standard output"}, "cannot write: %s", strerror(errno));
}

_Noreturn void program_main(const Command *program, int count, char **words) {
  fesetenv(FE_DFL_ENV);                      /* a library that was linked with -ffast-math may have changed it */
  setenv("OPENBLAS_NUM_THREADS", "1", true); /* or loading it would start threads that we never use */
  process.started = clock_seconds();
  reserve_streams();
  handle_signals();
  mp_set_memory_functions(allocate_number, resize_number, NULL);
  Invocation invocation = {pool_create((Limits){.stop = &process.stop}), program, count, words};
  if (!invocation.pool) program_out_of_memory();
  Failure failure;
  const Status status = attempt(invoke, &invocation, &failure);
  const int code = status_exit_code(status);
  if (code == EXIT_STOPPED) {
    if (status == STATUS_CANCELLED && process.reason)
      say_stopped("error: ", process.reason);
    else
      say_stopped("", failure.message);
  } else if (status != STATUS_OK) {
    fprintf(stderr, "%s\n", failure.message);
    if (status == STATUS_USAGE) fprintf(stderr, "Try '%s --help'.\n", program->name);
  }
  /* Closing the pool removes unfinished output. After an answer, the system takes the memory back faster. */
  if (status != STATUS_OK) pool_close(invocation.pool);
  _exit(code);
}
