/* Exact random models: in batches from a recording, or else wire by wire from counts.
 *
 * Distinct models are at first independent draws, less the repeats. Once repeats prevail, the rest come from a
 * way of drawing that is slower but never repeats itself: an urn over a circuit without contractions, or else one
 * contraction of the whole network. */
#include "solver/contract/sample.h"
#include "common/random.h"
#include "solver/circuit/urn.h"
#include "solver/network/translate.h"
#include "solver/query/answers.h"
#include "solver/query/rows.h"
#include "solver/query/sieve.h"
#include "solver/schedule/portfolio.h"
#include "solver/sums/sums.h"

#include <math.h>

enum { WITHOUT_CONTRACTIONS = TECHNIQUE_CONTRACT | TECHNIQUE_HANDOFF | TECHNIQUE_SIMULATE };

/* However few distinct models are wanted, a batch of independent draws has room for the first number of rows. Draws
 * that are made one by one are checked in batches of the second. */
enum { LEAST_ROWS = 1024, CHECKED_ROWS = 128 };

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
  mpq_srcptr count;       /* null until they do */
} Sampler;

static Settings exact_settings(const Question *question) {
  Settings exact = *question->settings;
  exact.real = exact.verify = false;
  return exact;
}

/* The draws depend on the circuit, so this choice depends neither on the clock nor on earlier queries. */
static Kept *choose_recording(const Question *question) {
  if (question->settings->method != METHOD_AUTO) return NULL;
  if (sums_resist_recording(question->pool, question->layout, question->settings)) return NULL;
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

static void sift_urn(Pool *pool, Sampler *sampler, Sieve *sieve) {
  const Evaluation *evaluation = sampler->reading->evaluation;
  Urn *urn = urn_create(
      pool, evaluation_item(evaluation, item_of(ITEM_NODE, evaluation->circuit->root), values_create(pool, 1))->digits);
  Rows *rows = open_rows(sampler, pool, CHECKED_ROWS);
  for (size_t count = 1; count && sieve->wanted;) {
    count =
        circuit_draw_distinct(pool, evaluation, urn, &sampler->random, MIN(sieve->wanted, rows->room), rows->values);
    rows_to_models(rows, count, sieve_take, sieve);
  }
  sieve->wanted = 0;
}

typedef struct {
  Sampler *sampler;
  Sieve *sieve;
  Rows *rows;
  size_t filled;
} Sifting;

static bool sift_rows(Sifting *sifting) {
  const size_t count = sifting->filled;
  sifting->filled = 0;
  return rows_to_models(sifting->rows, count, sieve_take, sifting->sieve);
}

static bool take_row(void *context, const uint8_t *values) {
  Sifting *sifting = context;
  const size_t stride = sifting->rows->recording->reduction->simple.network.variable_count;
  memcpy(sifting->rows->values + sifting->filled++ * stride, values, stride);
  return sifting->filled < MIN(sifting->sieve->wanted, sifting->rows->room) || sift_rows(sifting);
}

/* Each draw may read a whole tensor, so the plan must be narrow. If it is not, or if the weights lie too far apart, the
 * sieve is left wanting. */
static void sift_contraction(Pool *pool, void *argument) {
  Sifting *sifting = argument;
  Sampler *sampler = sifting->sampler;
  const Settings *settings = sampler->question->settings;
  const Parameters *parameters = settings_parameters(settings);
  const Network *network = &sampler->reading->recording->reduction->simple.network;
  ensure(!recording_is_general(sampler->reading->recording)); /* so the network has the weights and the assumptions */
  if (network_has_existential(network) || !settings_use(settings, TECHNIQUE_CONTRACT)) return;
  Decomposition decomposition = decomposition_create(pool, network, true, (AnnealOptions){.chains = 1}, 0);
  const Ticks planning = fmin(decomposition_ticks(&decomposition, true), parameters->distinct_planning_ticks);
  decomposition_improve(&decomposition, planning);
  const Contraction *contraction = &decomposition.contraction;
  if (decomposition_ticks(&decomposition, true) == INFINITY || contraction->plan.width > parameters->distinct_width)
    return;
  sifting->rows = open_rows(sampler, pool, CHECKED_ROWS);
  const bool is_over =
      contraction_draw_distinct(pool, contraction, settings->team, &sampler->random, DRAW_BITS, take_row, sifting);
  sift_rows(sifting);
  if (is_over) sifting->sieve->wanted = 0;
}

static void sift_search(Pool *pool, void *argument) {
  const Sifting *sifting = argument;
  const Question *question = sifting->sampler->question;
  Settings settings = exact_settings(question);
  settings.without |= WITHOUT_CONTRACTIONS;
  settings.checkpoint = NULL;
  settings_log(&settings, "most draws are repeats, so the problem is recorded without contractions");
  const Recording *recording = recording_create(pool, question->layout, &settings, PURPOSE_SAMPLES, MANNER_REPEATABLE);
  Sampler searched = {question, .reading = reading_create(pool, recording, question->layout, &settings)};
  searched.random.state = random_next(&sifting->sampler->random);
  settings_report(&settings, "drawing", -1);
  sift_urn(pool, &searched, sifting->sieve);
}

/* Leaves the sieve wanting only if memory is short. */
static void sift_recording(Sampler *sampler, Sieve *sieve) {
  Pool *pool = sampler->question->pool;
  const Parameters *parameters = settings_parameters(sampler->question->settings);
  const bool suits_urn = !sampler->reading->recording->circuit->contractions;
  sift_independent_draws(sampler, sieve, suits_urn ? parameters->distinct_repeats : parameters->distinct_most_repeats);
  if (sieve->wanted && suits_urn) sift_urn(pool, sampler, sieve);
  if (sieve->wanted) pool_try(pool, (Limits){0}, sift_contraction, &(Sifting){sampler, .sieve = sieve});
  if (sieve->wanted) pool_try(pool, (Limits){0}, sift_search, &(Sifting){sampler, .sieve = sieve});
}

bool question_sample_distinct(const Question *question, uint64_t draws, ModelSink sink, void *context) {
  Sampler sampler;
  if (!open_sampler(&sampler, question)) return false;
  Sieve *sieve = sieve_create(question->pool, question->layout, draws, sink, context);
  if (sampler.reading) sift_recording(&sampler, sieve);
  if (!sieve->wanted) return true;
  const Settings exact = exact_settings(question);
  if (!sampler.count) sampler.count = solver_count(question->pool, question->layout, &exact).value;
  draw_by_counting(&sampler, draws, true, sieve_take, sieve);
  return true;
}
