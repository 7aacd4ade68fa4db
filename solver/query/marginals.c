/* Each wire's share of the count: from one pass back over a recording, or else from one more count for each wire. */
#include "common/signals.h"
#include "solver/query/answers.h"
#include "solver/query/verify.h"

#include <math.h>

/* Marginals by counts: first the whole count, and then one for each wire. */
typedef struct {
  const Question *question;
  Words wires;
  bool are_outputs;
  const Settings *settings; /* of the next count */
  Marginals marginals;
  Words open;    /* the places of the free wires that have no share yet */
  Timing timing; /* of the finished counts in races */
} Counter;

static mpq_srcptr *share_at(const Counter *counter, uint32_t place) {
  return &counter->marginals.shares[counter->are_outputs ? place : counter->wires.at[place]];
}

static const char *boundary_of(const Counter *counter) {
  return counter->are_outputs ? counter->question->layout->output : counter->question->layout->input;
}

/* It also gives the fixed wires their shares. */
static void count_whole(Pool *pool, Counter *counter) {
  const Question *question = counter->question;
  const Count count = solver_count(pool, question->layout, counter->settings);
  mpq_ptr value = pool_rationals(question->pool, 4), zero = value + 2, one = value + 3;
  mpq_set(value, count.value);
  mpq_set_ui(one, 1, 1);
  if (mpq_sgn(value))
    counter->marginals.shares =
        NEW(question->pool, mpq_srcptr, counter->are_outputs ? counter->wires.count : layout_wires(question->layout));
  for (uint32_t place = 0; counter->marginals.shares && place < counter->wires.count; place++)
    *share_at(counter, place) = boundary_of(counter)[counter->wires.at[place]] == '1' ? one : zero;
  counter->marginals.count = (Count){count.satisfiable, value, question->settings->statistics};
}

static mpq_ptr count_with(Pool *pool, const Counter *counter, uint32_t wire, char value) {
  Layout layout = *counter->question->layout;
  char *boundary = COPY(pool, char, boundary_of(counter), layout_wires(&layout) + 1);
  boundary[wire] = value;
  *(counter->are_outputs ? &layout.output : &layout.input) = boundary;
  Settings settings = *counter->settings;
  settings.verify = false;
  settings.statistics = NULL;
  return solver_count(pool, &layout, &settings).value;
}

/* Finds the share of the count in which the last open wire is 1. A rounded count cannot tell how far a large share is
 * from 1, so in floating point the other side is counted too. */
static void count_wire(Pool *pool, Counter *counter) {
  const uint32_t wire = counter->wires.at[LAST(counter->open)];
  const mpq_srcptr ones = count_with(pool, counter, wire, '1');
  mpq_ptr share = pool_rationals(counter->question->pool, 1);
  mpq_div(share, ones, counter->marginals.count.value);
  if (counter->settings->real && mpq_cmp_ui(share, 1, 2) > 0) {
    mpq_ptr whole = count_with(pool, counter, wire, '0');
    mpq_add(whole, whole, ones);
    if (mpq_sgn(whole)) mpq_div(share, ones, whole);
  }
  *share_at(counter, POP(counter->open)) = share;
}

static void count_next(Pool *pool, void *argument) {
  Counter *counter = argument;
  (counter->marginals.count.value ? count_wire : count_whole)(pool, counter);
}

static size_t counts_left(const Counter *counter) {
  if (!counter->marginals.count.value) return counter->open.count + 1;
  return counter->marginals.shares ? counter->open.count : 0;
}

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

static Marginals finish_by_counting(Counter *counter) {
  for (counter->settings = counter->question->settings; counts_left(counter);) {
    Pool *scratch = pool_open(counter->question->pool);
    count_next(scratch, counter);
    pool_close(scratch);
  }
  return counter->marginals;
}

/* The recording that is to answer, or null. */
static Kept *choose_recording(const Question *question, Counter *counter) {
  if (question->settings->method != METHOD_AUTO) return NULL;
  const Purpose purpose = counter->are_outputs ? PURPOSE_OUTPUTS : PURPOSE_MARGINALS;
  if (!counter->are_outputs && !question_has_particular(question, purpose) && question_has_general(question))
    return &question->recorder->general;
  return question_particular(question, purpose, &(Rival){race, counter});
}

typedef struct {
  Kept *kept;
  bool are_outputs;
  Marginals marginals;
} BackwardPass;

/* Puts the shares of the free input wires in their places, among those of the fixed ones. */
static mpq_srcptr *shares_by_wire(Pool *pool, const Recording *recording, const Layout *layout,
                                  mpq_srcptr *free_shares) {
  mpq_srcptr *shares = NEW(pool, mpq_srcptr, layout_wires(layout));
  mpq_ptr constants = pool_rationals(pool, 2);
  mpq_set_ui(constants + 1, 1, 1);
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (recording->is_shown[wire]) shares[wire] = constants + (layout->input[wire] == '1');
  for (size_t i = 0; i < recording->wires.count; i++) shares[recording->wires.at[i]] = free_shares[i];
  return shares;
}

static void go_back(const Question *question, void *argument) {
  BackwardPass *pass = argument;
  const Settings *settings = question->settings;
  const Reading *reading = question_read(question, pass->kept, settings, &pass->marginals.count);
  settings_report(settings, "going back", -1);
  if (!mpq_sgn(pass->marginals.count.value)) return;
  mpq_srcptr *shares = reading_shares(question->pool, reading, settings);
  pass->marginals.shares = pass->are_outputs
                               ? shares + reading->recording->wires.count
                               : shares_by_wire(question->pool, reading->recording, question->layout, shares);
}

static Marginals find_marginals(const Question *question, Words wires, bool are_outputs) {
  Pool *pool = question->pool;
  const Settings *settings = question->settings;
  if (question->layout->is_complex) fail(STATUS_USAGE, "the marginals of a complex count need icd_marginals_complex");
  const double start = clock_seconds();
  const bool is_known = question_has_particular(question, PURPOSE_MARGINALS);
  Counter counter = {question, wires, .are_outputs = are_outputs};
  for (uint32_t place = 0; place < wires.count; place++)
    if (boundary_of(&counter)[wires.at[place]] == '*') PUSH(pool, counter.open, place);
  BackwardPass pass = {choose_recording(question, &counter), .are_outputs = are_outputs};
  if (!pass.kept || !question_try_pass(question, go_back, &pass)) return finish_by_counting(&counter);
  if (!are_outputs && !is_known && pass.kept == &question->recorder->particular)
    timing_note(&question->recorder->afresh, start);
  if (settings->verify && !are_outputs)
    verify_count(pool, question->layout, settings, &pass.marginals.count, clock_seconds() - start);
  return pass.marginals;
}

Marginals question_marginals(const Question *question) {
  return find_marginals(question, shown_wires(question->pool, question->layout), false);
}

Marginals question_output_marginals(const Question *question) {
  return find_marginals(question, signals_output_wires(question->pool, question->layout), true);
}
