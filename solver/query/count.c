/* A count under assumptions or new weights: from the general recording, or else afresh. */
#include "solver/query/answers.h"

Count question_count(const Question *question) {
  Recorder *recorder = question->recorder;
  const Settings *settings = question->settings;
  const bool has_general = settings->method == METHOD_AUTO && !settings->verify && question_has_general(question);
  const double start = clock_seconds();
  Count count;
  if (has_general) {
    question_read(question, &recorder->general, settings->real, &count);
  } else {
    recorder_make_room(recorder);
    count = solver_count(question->pool, question->layout, settings);
  }
  timing_note(has_general ? &recorder->from_record : &recorder->afresh, start);
  return count;
}
