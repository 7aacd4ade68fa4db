/* Exact random models: in batches from a recording, or else wire by wire from counts.
 *
 * Distinct models are at first independent draws, less the repeats. Once repeats prevail, the rest come from an urn,
 * which is slower for each draw but never repeats itself. It needs a circuit without contractions. */
#include "common/random.h"
#include "solver/circuit/urn.h"
#include "solver/network/translate.h"
#include "solver/query/answers.h"
#include "solver/query/rows.h"
#include "solver/query/sieve.h"
#include "solver/schedule/portfolio.h"

#include <math.h>

enum { WITHOUT_CONTRACTIONS = TECHNIQUE_CONTRACT | TECHNIQUE_HANDOFF };

/* A batch for distinct models has room for so many rows, however few are wanted. */
enum { LEAST_ROWS = 1024 };

static const Circuit *record_by_search(Pool *pool, const Network *network) {
  const Settings *settings = settings_with_statistics(pool, &(Settings){.without = WITHOUT_CONTRACTIONS});
  Circuit *circuit = circuit_create(pool, network, network_split(pool, network));
  EACH (component, circuit->components) {
    Instance *instance = instance_create(pool, &component->network, settings, settings->statistics);
    instance->is_recorded = instance->is_repeatable = true;
    portfolio_count(instance, &SEARCH_ENGINE);
    circuit_add_component(circuit, instance->result.dnnf, instance->result.root);
    pool_close(instance->pool);
  }
  circuit_finish(circuit);
  return circuit;
}

typedef struct {
  const Question *question;
  Random random;
  const Reading *reading; /* exact, with a positive count; null if the draws come from counts */
  mpq_srcptr count;       /* only then */
} Sampler;

static Settings exact_settings(const Question *question) {
  Settings exact = *question->settings;
  exact.real = exact.verify = false;
  return exact;
}

/* The draws depend on the circuit, so this choice depends neither on the clock nor on earlier queries. */
static Kept *choose_recording(const Question *question) {
  if (question->settings->method != METHOD_AUTO) return NULL;
  const bool is_varied = question->layout != question->problem || question->recorder->is_reweighed;
  if (is_varied && question_has_repeatable(question)) return &question->recorder->general;
  return question_particular(question, PURPOSE_SAMPLES, NULL);
}

/* Returns false if there is no model. */
static bool open_sampler(Sampler *sampler, const Question *question) {
  const Layout *layout = question->layout;
  EACH (weight, layout->weights)
    if (weight->imaginary) fail(STATUS_USAGE, "a weight is complex, so there is no distribution to draw from");
  if (layout_least_weight_sign(layout) < 0)
    fail(STATUS_USAGE, "a weight is negative, so there is no distribution to draw from");
  *sampler = (Sampler){question, .random = {scramble(question->settings->seed)}};
  const Settings exact = exact_settings(question);
  Kept *kept = choose_recording(question);
  Count count;
  if (kept) {
    sampler->reading = question_read(question, kept, &(Settings){.team = exact.team}, &count);
  } else {
    count = solver_count(question->pool, layout, &exact);
    sampler->count = count.value;
  }
  if (count.satisfiable && !mpq_sgn(count.value))
    fail(STATUS_USAGE, "every model has weight zero, so there is no distribution to draw from");
  if (count.satisfiable) settings_report(question->settings, "drawing", -1);
  return count.satisfiable;
}

static Rows *open_rows(const Sampler *sampler, Pool *pool, uint64_t wanted) {
  const Question *question = sampler->question;
  return rows_create(pool, sampler->reading->recording, question->layout, question->settings->team, wanted);
}

/* Independent draws, at most as many as the rows have room for. Returns false if the sink has had enough. */
static bool draw_batch(Sampler *sampler, Rows *rows, size_t count, ModelSink sink, void *context) {
  circuit_draw(rows->pool, sampler->reading->evaluation, record_by_search, sampler->question->settings->team,
               random_next(&sampler->random), count, rows->values);
  return rows_to_models(rows, count, sink, context);
}

/* A number that makes the weight of every model whole. */
static mpq_srcptr common_denominator(Pool *pool, const Layout *layout) {
  mpq_ptr product = pool_rationals(pool, 1);
  Value *room = values_create(pool, 3);
  mpq_set_ui(product, 1, 1);
  EACH (weight, layout->weights) {
    weight_to_integers(weight, room, room[2].digits);
    mpz_mul(mpq_numref(product), mpq_numref(product), room[2].digits);
  }
  return product;
}

static mpz_srcptr whole_multiple(Pool *pool, mpq_srcptr count, mpq_srcptr denominator) {
  mpq_ptr whole = pool_rationals(pool, 1);
  mpq_mul(whole, count, denominator);
  ensure(mpz_cmp_ui(mpq_denref(whole), 1) == 0);
  return mpq_numref(whole);
}

/* Finds the model that the urn has picked, with a count for each shown wire. */
static char *find_by_counting(Pool *pool, const Question *question, Urn *urn, mpq_srcptr denominator) {
  Settings exact = exact_settings(question);
  exact.statistics = NULL;
  Layout layout = *question->layout;
  layout.input = COPY(pool, char, layout.input, layout_wires(&layout) + 1);
  const Words wires = shown_wires(pool, &layout);
  EACH (wire, wires) {
    if (layout.input[*wire] != '*') continue;
    Pool *scratch = pool_open(pool);
    layout.input[*wire] = '1';
    if (!urn_choose(urn, whole_multiple(scratch, solver_count(scratch, &layout, &exact).value, denominator)))
      layout.input[*wire] = '0';
    pool_close(scratch);
  }
  char *model = solver_solve(pool, &layout, &(Settings){0});
  if (!model) fail(STATUS_INTERNAL, "a sample is no model");
  return model;
}

static void draw_by_counting(Sampler *sampler, uint64_t draws, bool is_distinct, ModelSink sink, void *context) {
  Pool *pool = sampler->question->pool;
  const mpq_srcptr denominator = common_denominator(pool, sampler->question->layout);
  Urn *urn = urn_create(pool, whole_multiple(pool, sampler->count, denominator));
  for (bool is_wanted = true; draws && is_wanted && urn_pick(urn, &sampler->random); draws--) {
    Pool *scratch = pool_open(pool);
    is_wanted = sink(context, find_by_counting(scratch, sampler->question, urn, denominator));
    if (is_distinct) urn_take(urn);
    pool_close(scratch);
  }
}

bool question_sample(const Question *question, uint64_t draws, ModelSink sink, void *context) {
  Sampler sampler;
  if (!open_sampler(&sampler, question)) return false;
  if (!sampler.reading) {
    draw_by_counting(&sampler, draws, false, sink, context);
    return true;
  }
  Rows *rows = open_rows(&sampler, question->pool, draws);
  while (draws && draw_batch(&sampler, rows, MIN(draws, rows->room), sink, context)) draws -= MIN(draws, rows->room);
  return true;
}

/* Each batch is larger than the last by its repeats, since it runs the circuit's contractions again. */
static void sift_independent_draws(Sampler *sampler, Sieve *sieve, double patience) {
  Pool *pool = pool_open(sampler->question->pool);
  Rows *rows = open_rows(sampler, pool, MAX(sieve->wanted, LEAST_ROWS));
  sieve->patience = patience;
  for (bool goes_on = sieve->wanted; goes_on;) {
    const size_t count = MIN(MIN(sieve->wanted, rows->room) + sieve->repeats, rows->room);
    goes_on = draw_batch(sampler, rows, count, sieve_take, sieve);
  }
  sieve->patience = INFINITY;
  pool_close(pool);
}

static void sift_urn(Sampler *sampler, Sieve *sieve) {
  Pool *pool = sampler->question->pool;
  const Evaluation *evaluation = sampler->reading->evaluation;
  Urn *urn = urn_create(
      pool, evaluation_item(evaluation, item_of(ITEM_NODE, evaluation->circuit->root), values_create(pool, 1))->digits);
  Rows *rows = open_rows(sampler, pool, LEAST_ROWS);
  for (size_t count = 1; count && sieve->wanted;) {
    count =
        circuit_draw_distinct(pool, evaluation, urn, &sampler->random, MIN(sieve->wanted, rows->room), rows->values);
    rows_to_models(rows, count, sieve_take, sieve);
  }
}

static bool has_contractions(const Sampler *sampler) { return sampler->reading->recording->circuit->contractions; }

typedef struct {
  Sampler *sampler;
  Manner manner;
} Rerecording;

static void record_again(Pool *pool, void *argument) {
  const Rerecording *again = argument;
  const Question *question = again->sampler->question;
  Settings settings = exact_settings(question);
  settings.without |= WITHOUT_CONTRACTIONS;
  settings.checkpoint = NULL;
  const Recording *recording = recording_create(pool, question->layout, &settings, PURPOSE_SAMPLES, again->manner);
  if (!recording) return;
  const Reading *reading = reading_create(pool, recording, question->layout, &settings);
  pool_move(recording->pool, question->pool);
  pool_move(reading->pool, question->pool);
  again->sampler->reading = reading;
}

/* Leaves the sampler as it is if the new recording is given up, or does not fit in memory. */
static void try_without_contractions(Sampler *sampler, Manner manner) {
  settings_log(sampler->question->settings, "most draws are repeats, so the problem is recorded without contractions");
  pool_try(sampler->question->pool, (Limits){0}, record_again, &(Rerecording){sampler, manner});
  settings_report(sampler->question->settings, "drawing", -1);
}

/* A search can take far longer than a contraction, so after a brief try it waits until repeats are nearly all. */
static void sift_recording(Sampler *sampler, Sieve *sieve) {
  const Parameters *parameters = settings_parameters(sampler->question->settings);
  sift_independent_draws(sampler, sieve, parameters->distinct_repeats);
  if (sieve->wanted && has_contractions(sampler)) try_without_contractions(sampler, MANNER_BRIEF);
  if (has_contractions(sampler)) sift_independent_draws(sampler, sieve, parameters->distinct_most_repeats);
  if (sieve->wanted && has_contractions(sampler)) try_without_contractions(sampler, MANNER_REPEATABLE);
  if (!sieve->wanted) return;
  if (has_contractions(sampler)) {
    const Settings exact = exact_settings(sampler->question);
    sampler->count = solver_count(sampler->question->pool, sampler->question->layout, &exact).value;
  } else {
    sift_urn(sampler, sieve);
  }
}

bool question_sample_distinct(const Question *question, uint64_t draws, ModelSink sink, void *context) {
  Sampler sampler;
  if (!open_sampler(&sampler, question)) return false;
  Sieve *sieve = sieve_create(question->pool, question->layout, draws, sink, context);
  if (sampler.reading) sift_recording(&sampler, sieve);
  if (sampler.count) draw_by_counting(&sampler, draws, true, sieve_take, sieve);
  return true;
}
