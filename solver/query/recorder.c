#include "solver/query/recorder.h"

#include "common/gaussian.h"

#include <math.h>

Recorder *recorder_create(Pool *pool) { return COPY(pool, Recorder, &(Recorder){.pool = pool}, 1); }

static void drop_reading(Reading **reading) {
  if (*reading) pool_close((*reading)->pool);
  *reading = NULL;
}

static void drop(Kept *kept) {
  drop_reading(&kept->reading);
  if (kept->recording) pool_close(kept->recording->pool);
  kept->recording = NULL;
}

static void drop_general(Recorder *recorder) {
  drop_reading(&recorder->models);
  drop(&recorder->general);
}

static void move(const Kept *kept, Pool *pool) {
  if (kept->recording) pool_move(kept->recording->pool, pool);
  if (kept->reading) pool_move(kept->reading->pool, pool);
}

void recorder_keep(Recorder *recorder) {
  move(&recorder->general, recorder->pool);
  move(&recorder->particular, recorder->pool);
  move(&(Kept){.reading = recorder->models}, recorder->pool);
}

void recorder_reweigh(Recorder *recorder) {
  recorder->is_reweighed = true;
  drop_reading(&recorder->general.reading);
  drop(&recorder->particular);
}

void recorder_make_room(Recorder *recorder) { drop(&recorder->particular); }

/* One try to make a recording within limits. */
typedef struct {
  const Question *question;
  const Layout *layout;
  const Settings *settings;
  Purpose purpose;
  Manner manner;
  Kept made;
} Try;

/* A reading holds a number for each node. If those are long, it takes far more memory than an export does. */
static bool is_worth_reading(const Recording *recording) {
  enum { LONGEST_BITS = 8192 };
  return recording->circuit && (recording->purpose != PURPOSE_EXPORT ||
                                mpz_sizeinbase(mpq_numref(recording->count.value), 2) <= LONGEST_BITS);
}

/* The first reading is made within the same limits, since it can take more memory than the circuit. */
static void record(Pool *pool, void *argument) {
  Try *try = argument;
  Kept made = {recording_create(pool, try->layout, try->settings, try->purpose, try->manner), NULL};
  const Settings reading = {.real = try->settings->real && try->manner == MANNER_FASTEST, .team = try->settings->team};
  if (made.recording && is_worth_reading(made.recording))
    made.reading = reading_create(pool, made.recording, try->layout, &reading);
  move(&made, try->question->pool);
  try->made = made;
}

/* A contraction that every query will run again is worth so many times the planning that a count gives it. */
enum { PLAN_PATIENCE = 5 };

/* A general recording leaves half of the memory to the queries that it cannot serve. */
static bool try_general(const Question *question, double seconds, Manner manner, bool may_contract) {
  Recorder *recorder = question->recorder;
  Settings settings = *question->settings;
  Parameters parameters = *settings_parameters(&settings);
  parameters.contraction_weight /= PLAN_PATIENCE;
  parameters.planning_weight *= PLAN_PATIENCE;
  if (may_contract)
    settings.parameters = &parameters;
  else
    settings.without |= TECHNIQUE_CONTRACT | TECHNIQUE_SIMULATE;
  Try try = {question, question->problem, &settings, PURPOSE_QUERIES, manner, {0}};
  drop(&recorder->particular);
  settings_log(&settings, "recording the problem for further queries");
  pool_try(question->pool, (Limits){.seconds = seconds, .bytes = pool_room(question->pool) / 2 + 1}, record, &try);
  statistics_time(settings.statistics, NULL);
  if (!try.made.recording) return false;
  drop_general(recorder);
  recorder->general = try.made;
  recorder->afresh.seconds += recorder->from_record.seconds;
  recorder->afresh.count += recorder->from_record.count;
  recorder->from_record = (Timing){0};
  return true;
}

static double mean(Timing timing) { return timing.count > 0 ? timing.seconds / timing.count : 0; }

/* The seconds that a try may take now, or 0. All tries together take a share of the time that the queries have taken,
 * and each is long enough to do better than the one before. */
static double allowance(const Recorder *recorder, const Parameters *parameters) {
  const double spent = recorder->afresh.seconds + recorder->from_record.seconds, each = mean(recorder->afresh);
  const double seconds = fmin(parameters->recording_advance * spent, parameters->recording_most_advance_seconds) +
                         fmin(spent, parameters->recording_early_queries * each) + parameters->recording_share * spent -
                         recorder->wasted;
  return seconds >= fmax(parameters->recording_least_queries * each, 2 * recorder->last_wasted) ? seconds : 0;
}

/* A pass over a large circuit can take longer than a count that the assumptions make easy. */
static bool is_slower_than_counting(const Recorder *recorder) {
  enum { TELLING_COUNTS = 8 };
  return recorder->from_record.count >= TELLING_COUNTS && recorder->afresh.count > 0 &&
         mean(recorder->from_record) > 2 * mean(recorder->afresh);
}

static bool general_allows(const Question *question) {
  const Recording *recording = question->recorder->general.recording;
  return recording && recording_allows(recording, question->layout->input);
}

static bool may_improve(const Recorder *recorder) {
  const Recording *general = recorder->general.recording;
  return !general || (general->circuit && general->circuit->contractions);
}

/* A query passes over only those nodes that it changes, but runs a whole contraction again. So the search is tried
 * first, and again from time to time while a contraction serves. */
bool question_has_general(const Question *question) {
  Recorder *recorder = question->recorder;
  const Recording *general = recorder->general.recording;
  const double seconds = allowance(recorder, settings_parameters(question->settings)), start = clock_seconds();
  if (may_improve(recorder) && seconds > 0 && !try_general(question, seconds, MANNER_FASTEST, false)) {
    const double lost = clock_seconds() - start;
    if (!general && !try_general(question, seconds, MANNER_FASTEST, true))
      settings_log(question->settings, "the recording is given up for now");
    recorder->last_wasted = lost;
    /* A try that ends early has run out of memory, and so would any other. */
    recorder->wasted += lost < seconds ? INFINITY : clock_seconds() - start;
  }
  return general_allows(question) && !is_slower_than_counting(recorder);
}

Recording *question_general(const Question *question) {
  Recorder *recorder = question->recorder;
  if (may_improve(recorder) && !recorder->has_searched)
    try_general(question, settings_parameters(question->settings)->recording_batch_seconds, MANNER_FASTEST, false);
  recorder->has_searched = true;
  if (!recorder->general.recording && !try_general(question, 0, MANNER_FASTEST, true))
    fail(STATUS_MEMORY, "the record of the count does not fit in half of the memory");
  return recorder->general.recording;
}

static bool is_repeatable(const Recording *recording) { return recording && recording->manner == MANNER_BRIEF; }

bool question_has_repeatable(const Question *question) {
  Recorder *recorder = question->recorder;
  if (!is_repeatable(recorder->general.recording) && !recorder->needs_long)
    recorder->needs_long = !try_general(question, 0, MANNER_BRIEF, false);
  return is_repeatable(recorder->general.recording) && general_allows(question);
}

const Recording *question_exportable(const Question *question) {
  Recorder *recorder = question->recorder;
  const Recording *general = recorder->general.recording;
  const bool is_whole = question->layout == question->problem;
  if (is_whole && general && general->purpose == PURPOSE_EXPORT) return general;
  drop(&recorder->particular);
  if (is_whole) drop_general(recorder);
  Try try = {question, question->layout, question->settings, PURPOSE_EXPORT, MANNER_FASTEST, {0}};
  record(question->pool, &try);
  if (is_whole && try.made.reading) recorder->general = try.made;
  return try.made.recording;
}

/* Watches a recording through its reports of progress, and lets the rival race each time that it has run twice as long.
 */
typedef struct {
  const Question *question;
  const Rival *rival;
  double start, due;
  atomic_bool is_beaten;
} Watch;

static void race(void *argument) {
  Watch *watch = argument;
  watch->is_beaten = watch->rival->race(watch->rival->context, watch->due);
}

/* It must return normally. A stop that ends the race ends the recording too, at its next look at the limits. */
static void watch_progress(void *context, const char *phase, double share) {
  Watch *watch = context;
  settings_report(watch->question->settings, phase, share);
  if (clock_seconds() - watch->start < watch->due || watch->is_beaten) return;
  Failure ignored;
  watch->due = clock_seconds() - watch->start;
  attempt(race, watch, &ignored);
  watch->due = 2 * (clock_seconds() - watch->start);
}

static void watch_log(void *context, const char *line) {
  settings_log(((const Watch *)context)->question->settings, "%s", line);
}

bool question_has_particular(const Question *question, Purpose purpose) {
  const Recording *recording = question->recorder->particular.recording;
  return recording && recording->purpose == purpose && strcmp(recording->input, question->layout->input) == 0 &&
         recording->is_real == (question->settings->real && purpose != PURPOSE_SAMPLES && purpose < PURPOSE_QUERIES);
}

Kept *question_particular(const Question *question, Purpose purpose, const Rival *rival) {
  Kept *kept = &question->recorder->particular;
  if (question_has_particular(question, purpose)) return kept;
  drop(kept);
  const double first_race = settings_parameters(question->settings)->recording_race_seconds;
  Watch watch = {question, rival, clock_seconds(), rival ? first_race : INFINITY, false};
  Settings watched = *question->settings;
  watched.progress = watch_progress;
  watched.log = watched.log ? watch_log : NULL;
  watched.context = &watch;
  Try try = {
      question, question->layout, &watched, purpose, purpose == PURPOSE_SAMPLES ? MANNER_REPEATABLE : MANNER_FASTEST,
      {0}};
  if (!pool_try(question->pool, (Limits){.stop = &watch.is_beaten}, record, &try)) {
    statistics_time(question->settings->statistics, NULL);
    settings_log(question->settings, "the record %s, so the query is answered by counts",
                 watch.is_beaten ? "takes too long" : "does not fit in memory");
    return NULL;
  }
  *kept = try.made;
  return kept;
}

Kept *question_recording(const Question *question, Purpose purpose, Rival rival) {
  if (question->settings->method != METHOD_AUTO) return NULL;
  if (question_has_particular(question, purpose)) return &question->recorder->particular;
  if (purpose != PURPOSE_OUTPUTS && question_has_general(question)) return &question->recorder->general;
  Question patient = *question;
  Settings settings = *question->settings;
  Parameters parameters = *settings_parameters(&settings);
  parameters.planning_weight *= parameters.recording_planning_factor;
  settings.parameters = &parameters;
  patient.settings = &settings;
  const double start = clock_seconds();
  Kept *kept = question_particular(&patient, purpose, &rival);
  if (kept && purpose != PURPOSE_OUTPUTS) timing_note(&question->recorder->afresh, start);
  return kept;
}

static bool has_models(const Question *question) {
  Recorder *recorder = question->recorder;
  const Layout plain = without_weights(question->problem);
  if (!recorder->models)
    recorder->models = reading_create(question->pool, recorder->general.recording, &plain,
                                      &(Settings){.team = question->settings->team});
  reading_assume(recorder->models, question->pool, question->settings->team, question->layout->input);
  return mpq_sgn(reading_count(question->pool, recorder->models));
}

const Reading *question_read(const Question *question, Kept *kept, const Settings *settings, Count *count) {
  const Recording *recording = kept->recording;
  *count = (Count){recording->count.satisfiable, pool_rationals(question->pool, 2), question->settings->statistics};
  if (!recording->circuit) return NULL;
  if (kept->reading && kept->reading->is_real != settings->real) drop_reading(&kept->reading);
  if (!kept->reading) kept->reading = reading_create(question->pool, recording, question->problem, settings);
  if (recording_is_general(recording))
    reading_assume(kept->reading, question->pool, settings->team, question->layout->input);
  count->value = reading_count(question->pool, kept->reading);
  if (recording_is_general(recording) && gaussian_is_zero(count->value))
    count->satisfiable = layout_least_weight_sign(question->problem) <= 0 && has_models(question);
  return kept->reading;
}

typedef struct {
  Question question;
  void (*pass)(const Question *, void *);
  void *argument;
} Pass;

static void run_pass(void *argument) {
  const Pass *own = argument;
  own->pass(&own->question, own->argument);
}

bool question_try_pass(const Question *question, void (*pass)(const Question *, void *), void *argument) {
  Recorder *recorder = question->recorder;
  Pass own = {*question, pass, argument};
  own.question.pool = pool_open(question->pool);
  Failure failure;
  if (attempt(run_pass, &own, &failure) == STATUS_OK) return true;
  if (failure.status != STATUS_MEMORY) fail_again(&failure);
  if (recorder->general.recording) recorder->wasted = INFINITY;
  drop_general(recorder);
  drop(&recorder->particular);
  pool_close(own.question.pool);
  settings_log(question->settings, "a pass over the record does not fit in memory, so the query is answered by counts");
  return false;
}
