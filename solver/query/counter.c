#include "solver/query/counter.h"

#include "common/gaussian.h"

#include <math.h>

mpq_ptr counter_count(Pool *pool, const Counter *counter, const Layout *layout) {
  Settings settings = *counter->settings;
  settings.verify = false;
  settings.statistics = NULL;
  return solver_count(pool, layout, &settings).value;
}

static void count_whole(Pool *pool, Counter *counter) {
  const Question *question = counter->question;
  const Count count = solver_count(pool, question->layout, counter->settings);
  mpq_ptr value = pool_rationals(question->pool, 2);
  gaussian_set(value, count.value);
  counter->whole = (Count){count.satisfiable, value, question->settings->statistics};
  if (counter->ends_at_zero && gaussian_is_zero(value)) counter->open.count = 0;
}

static void count_next(Pool *pool, void *argument) {
  Counter *counter = argument;
  if (!counter->whole.value) {
    count_whole(pool, counter);
    return;
  }
  counter->count_place(pool, counter, LAST(counter->open));
  counter->open.count--;
}

static size_t counts_left(const Counter *counter) { return counter->open.count + !counter->whole.value; }

/* It goes on while the counts so far promise an end within the time that the recording has had. A count that does not
 * finish loses at most an eighth of that time. */
static bool race(void *context, double seconds) {
  Counter *counter = context;
  const Settings *given = counter->question->settings;
  const Settings quiet = {.real = given->real,
                          .without = given->without,
                          .verify = given->verify,
                          .parameters = given->parameters,
                          .engines = given->engines};
  for (const double end = clock_seconds() + seconds; counts_left(counter);) {
    const double start = clock_seconds(), left = (double)counts_left(counter);
    if (start > end || counter->timing.seconds * left > seconds * counter->timing.count) return false;
    counter->settings = &quiet;
    const Limits limits = {.seconds = seconds / (counter->timing.count > 0 ? 8 : fmax(left, 8))};
    if (!pool_try(counter->question->pool, limits, count_next, counter)) return false;
    timing_note(&counter->timing, start);
  }
  return true;
}

Rival counter_rival(Counter *counter) { return (Rival){race, counter}; }

void counter_finish(Counter *counter) {
  const double all = (double)counts_left(counter);
  for (counter->settings = counter->question->settings; counts_left(counter);) {
    settings_report(counter->settings, "counting each variable", 1 - (double)counts_left(counter) / all);
    Pool *scratch = pool_open(counter->question->pool);
    count_next(scratch, counter);
    pool_close(scratch);
  }
}
