/* Each wire's share of the count: from one pass back over a recording, or else from one more count for each wire. */
#include "common/gaussian.h"
#include "common/signals.h"
#include "solver/query/answers.h"
#include "solver/query/counter.h"
#include "solver/query/verify.h"

typedef struct {
  Words wires;
  bool are_outputs;
  Kept *kept;
  Marginals marginals;
} Job;

static mpq_srcptr *share_at(const Job *job, uint32_t place) {
  return &job->marginals.shares[job->are_outputs ? place : job->wires.at[place]];
}

static mpq_ptr count_with(Pool *pool, const Counter *counter, uint32_t wire, char value) {
  const Job *job = counter->context;
  Layout layout = *counter->question->layout;
  char **boundary = job->are_outputs ? &layout.output : &layout.input;
  *boundary = COPY(pool, char, *boundary, layout_wires(&layout) + 1);
  (*boundary)[wire] = value;
  return counter_count(pool, counter, &layout);
}

/* A rounded count cannot tell how far a large share is from 1, so in floating point the other side is counted too. */
static void count_share(Pool *pool, const Counter *counter, uint32_t place) {
  const Job *job = counter->context;
  const mpq_srcptr ones = count_with(pool, counter, job->wires.at[place], '1');
  mpq_ptr share = pool_rationals(counter->question->pool, 2);
  gaussian_set(share, ones);
  gaussian_divide(share, counter->whole.value);
  if (counter->settings->real && mpq_cmp_ui(share, 1, 2) > 0) {
    mpq_ptr whole = count_with(pool, counter, job->wires.at[place], '0');
    for (size_t part = 0; part < 2; part++) mpq_add(whole + part, whole + part, ones + part);
    if (!gaussian_is_zero(whole)) gaussian_set(share, ones), gaussian_divide(share, whole);
  }
  *share_at(job, place) = share;
}

/* Gives the fixed wires their shares, and lists the places of the free ones. */
static Words share_fixed_wires(const Question *question, Job *job) {
  const Layout *layout = question->layout;
  const char *boundary = job->are_outputs ? layout->output : layout->input;
  mpq_ptr zero = pool_rationals(question->pool, 4), one = zero + 2;
  mpq_set_ui(one, 1, 1);
  job->marginals.shares = NEW(question->pool, mpq_srcptr, job->are_outputs ? job->wires.count : layout_wires(layout));
  Words free = {0};
  for (uint32_t place = 0; place < job->wires.count; place++) {
    *share_at(job, place) = boundary[job->wires.at[place]] == '1' ? one : zero;
    if (boundary[job->wires.at[place]] == '*') PUSH(question->pool, free, place);
  }
  return free;
}

static void go_back(const Question *question, void *argument) {
  Job *job = argument;
  const Settings *settings = question->settings;
  const Reading *reading = question_read(question, job->kept, settings, &job->marginals.count);
  settings_report(settings, "going back", -1);
  if (gaussian_is_zero(job->marginals.count.value)) return;
  const Words free = reading->recording->wires;
  mpq_srcptr *shares = reading_shares(question->pool, reading, settings);
  if (job->are_outputs) job->marginals.shares = shares + free.count;
  for (size_t i = 0; !job->are_outputs && i < free.count; i++) job->marginals.shares[free.at[i]] = shares[i];
}

static Marginals find_marginals(const Question *question, Words wires, bool are_outputs) {
  const Settings *settings = question->settings;
  const double start = clock_seconds();
  Job job = {wires, are_outputs, .kept = NULL};
  Counter counter = {question, count_share, &job, true, .open = share_fixed_wires(question, &job)};
  job.kept = question_recording(question, are_outputs ? PURPOSE_OUTPUTS : PURPOSE_MARGINALS, counter_rival(&counter));
  if (!job.kept || !question_try_pass(question, go_back, &job)) {
    counter_finish(&counter);
    job.marginals.count = counter.whole;
  } else if (settings->verify && !are_outputs) {
    verify_count(question->pool, question->layout, settings, &job.marginals.count, clock_seconds() - start);
  }
  if (gaussian_is_zero(job.marginals.count.value)) job.marginals.shares = NULL;
  return job.marginals;
}

Marginals question_marginals(const Question *question) {
  return find_marginals(question, shown_wires(question->pool, question->layout), false);
}

Marginals question_output_marginals(const Question *question) {
  return find_marginals(question, signals_output_wires(question->pool, question->layout), true);
}
