/* A count: afresh, or under assumptions or new weights from the general recording. */
#include "common/gaussian.h"
#include "solver/query/answers.h"
#include "solver/query/verify.h"
#include "solver/sums/sums.h"

/* Only an exact trace has digits, and that is still far quicker than floating point without them. */
static bool wants_polynomial(Pool *pool, const Layout *layout, const Settings *settings) {
  Pool *scratch = pool_open(pool);
  Polynomial polynomial = {0};
  if (layout->sums.count) sums_translate(scratch, layout, (Words){0}, settings, GOAL_EXACT_COUNT, &polynomial);
  pool_close(scratch);
  return polynomial.axis_count;
}

Count solver_count(Pool *pool, const Layout *layout, const Settings *given) {
  const Settings *settings = settings_with_statistics(pool, given);
  const double start = clock_seconds();
  Pool *work = pool_open(pool);
  Settings own = *settings;
  own.real = settings->real && !wants_polynomial(work, layout, settings);
  Count count = pipeline_count(work, layout, &own, PURPOSE_COUNT, MANNER_FASTEST).count;
  mpq_ptr value = pool_rationals(pool, 2);
  gaussian_set(value, count.value);
  count.value = value;
  pool_close(work);
  if (settings->verify && !settings->real) verify_count(pool, layout, settings, &count, clock_seconds() - start);
  return count;
}

static void read_count(const Question *question, void *count) {
  question_read(question, &question->recorder->general, question->settings, count);
}

Count question_count(const Question *question) {
  Recorder *recorder = question->recorder;
  const Settings *settings = question->settings;
  const bool has_general = settings->method == METHOD_AUTO && !settings->verify && question_has_general(question);
  const double start = clock_seconds();
  Count count;
  const bool is_read = has_general && question_try_pass(question, read_count, &count);
  if (!is_read) {
    recorder_make_room(recorder);
    count = solver_count(question->pool, question->layout, settings);
  }
  timing_note(is_read ? &recorder->from_record : &recorder->afresh, start);
  return count;
}
