/* A count under assumptions or new weights: from the general recording, or else afresh. */
#include "solver/query/answers.h"

static void read_count(const Question *question, void *count) {
  question_read(question, &question->recorder->general, question->settings->real, count);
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
