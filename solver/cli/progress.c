/* Shows the phase, the share done and the time left, which is estimated from the pace so far. */
#include "solver/cli/progress.h"

#include "common/machine.h"
#include "common/pool.h"

#include <time.h>

/* A run that ends before the first drawing shows nothing. */
enum { REDRAW_NANOSECONDS = 500000000, LOG_SECONDS = 3, SECOND = 1000000000, TEXT_SIZE = 64 };

static const char *duration(double seconds, char text[TEXT_SIZE / 2]) {
  if (seconds < 100)
    snprintf(text, TEXT_SIZE / 2, "%.0f s", seconds);
  else if (seconds < 6000)
    snprintf(text, TEXT_SIZE / 2, "%.0f min", seconds / 60);
  else if (seconds < 48 * 3600)
    snprintf(text, TEXT_SIZE / 2, "%.1f h", seconds / 3600);
  else
    snprintf(text, TEXT_SIZE / 2, "%.3g days", seconds / 86400);
  return text;
}

/* The share is that of the engine which is expected to finish, even while another has its turn. */
static void describe(const Progress *progress, char line[4 * TEXT_SIZE]) {
  char done[TEXT_SIZE] = "", left[TEXT_SIZE] = "", text[TEXT_SIZE / 2];
  const double spent = clock_seconds() - progress->started, share = progress->last.share;
  const double gained = share - progress->first.share, seen = progress->last.time - progress->first.time;
  if (share > 0 && share < 1) {
    const double pace = gained > 0 && seen > 1 ? gained / seen : share / spent;
    snprintf(done, sizeof done, ": %.3g%%", 100 * share);
    snprintf(left, sizeof left, ", about %s left", duration((1 - share) / pace, text));
  }
  snprintf(line, 4 * TEXT_SIZE, "%s%s after %s%s", progress->phase, done, duration(spent, text), left);
}

void progress_log(void *progress, const char *line) {
  fprintf(stderr, "c o [%8.2f s %6zu MB] %s\n", clock_seconds() - ((Progress *)progress)->started,
          machine_resident_bytes() >> 20, line);
}

/* Returns false once the line is to end. The lock is held. */
static bool await_redraw(Progress *progress) {
  struct timespec due;
  clock_gettime(CLOCK_MONOTONIC, &due);
  if (progress->is_log)
    due.tv_sec += LOG_SECONDS;
  else
    due.tv_nsec += REDRAW_NANOSECONDS;
  due = (struct timespec){due.tv_sec + due.tv_nsec / SECOND, due.tv_nsec % SECOND};
  while (!progress->is_ending)
    if (pthread_cond_clockwait(&progress->wake, &progress->lock, CLOCK_MONOTONIC, &due)) return true;
  return false;
}

/* The lock is let go while writing, so that a paused terminal does not hold up the solver. */
static void *redraw(void *argument) {
  Progress *progress = argument;
  char line[4 * TEXT_SIZE] = "";
  pthread_mutex_lock(&progress->lock);
  while (await_redraw(progress)) {
    describe(progress, line);
    pthread_mutex_unlock(&progress->lock);
    if (progress->is_log)
      progress_log(progress, line);
    else
      fprintf(stderr, "\r%s\033[K", line);
    pthread_mutex_lock(&progress->lock);
  }
  pthread_mutex_unlock(&progress->lock);
  if (*line && !progress->is_log) fputs("\r\033[K", stderr);
  return NULL;
}

void progress_start(Progress *progress, bool is_log) {
  progress->phase = "working";
  progress->last.share = -1;
  progress->is_log = is_log;
  pthread_mutex_init(&progress->lock, NULL);
  pthread_cond_init(&progress->wake, NULL);
  progress->is_running = pthread_create(&progress->thread, NULL, redraw, progress) == 0;
}

void progress_update(Progress *progress, const char *phase, double share) {
  if (!progress->is_running) return;
  const Milestone reached = {clock_seconds(), share};
  pthread_mutex_lock(&progress->lock);
  progress->phase = phase;
  if (share < progress->last.share) progress->first = (Milestone){progress->started, 0};
  if (progress->last.share < 0) progress->first = reached;
  progress->last = reached;
  pthread_mutex_unlock(&progress->lock);
}

void progress_end(Progress *progress) {
  if (!progress->is_running) return;
  progress->is_running = false;
  pthread_mutex_lock(&progress->lock);
  progress->is_ending = true;
  pthread_cond_signal(&progress->wake);
  pthread_mutex_unlock(&progress->lock);
  pthread_join(progress->thread, NULL);
}
