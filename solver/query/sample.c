/* Exact random models: in batches from a recording, or else wire by wire from counts. */
#include "solver/contract/sample.h"
#include "common/random.h"
#include "solver/query/answers.h"
#include "solver/query/rows.h"
#include "solver/schedule/portfolio.h"

static const Circuit *record_by_search(Pool *pool, const Network *network) {
  const Settings *settings =
      settings_with_statistics(pool, &(Settings){.without = TECHNIQUE_CONTRACT | TECHNIQUE_HANDOFF});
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

/* The reading is exact, its count is positive, and no weight is negative. `layout` has the reading's assumptions. */
static void reading_sample(Pool *pool, const Reading *reading, const Layout *layout, const Settings *settings,
                           uint64_t draws, ModelSink sink, void *context) {
  Pool *scratch = pool_open(pool);
  Rows *rows = rows_create(scratch, reading->recording, layout, settings->team, draws);
  Random random = {scramble(settings->seed)};
  for (bool is_wanted = true; draws && is_wanted;) {
    const size_t count = MIN(draws, rows->room);
    circuit_draw(scratch, reading->evaluation, record_by_search, settings->team, random_next(&random), count,
                 rows->values);
    is_wanted = rows_to_models(rows, count, sink, context);
    draws -= count;
  }
  pool_close(scratch);
}

static bool has_distribution(const Count *count) {
  if (count->satisfiable && !mpq_sgn(count->value))
    fail(STATUS_USAGE, "every model has weight zero, so there is no distribution to draw from");
  return count->satisfiable;
}

/* Fixes each shown wire with the probability that it has, given those before it. */
static char *draw_by_counting(Pool *pool, const Layout *given, const Settings *settings, mpq_srcptr count,
                              Random *random) {
  const Words wires = shown_wires(pool, given);
  Layout layout = *given;
  layout.input = COPY(pool, char, given->input, layout_wires(given) + 1);
  mpq_ptr left = pool_rationals(pool, 2), share = left + 1;
  mpz_ptr drawn = pool_integers(pool, 1);
  mpq_set(left, count);
  EACH (wire, wires) {
    if (layout.input[*wire] != '*') continue;
    Pool *scratch = pool_open(pool);
    layout.input[*wire] = '1';
    const mpq_srcptr ones = solver_count(scratch, &layout, settings).value;
    mpq_div(share, ones, left);
    draw_below(random, mpq_denref(share), drawn);
    if (mpz_cmp(drawn, mpq_numref(share)) < 0) {
      mpq_set(left, ones);
    } else {
      layout.input[*wire] = '0';
      mpq_sub(left, left, ones);
    }
    pool_close(scratch);
  }
  char *model = solver_solve(pool, &layout, &(Settings){0});
  if (!model) fail(STATUS_INTERNAL, "a sample is no model");
  return model;
}

static bool sample_by_counting(const Question *question, uint64_t draws, ModelSink sink, void *context) {
  Settings exact = *question->settings;
  exact.real = exact.verify = false;
  const Count count = solver_count(question->pool, question->layout, &exact);
  if (!has_distribution(&count)) return false;
  exact.statistics = NULL;
  Random random = {scramble(exact.seed)};
  for (bool is_wanted = true; draws && is_wanted; draws--) {
    Pool *scratch = pool_open(question->pool);
    is_wanted = sink(context, draw_by_counting(scratch, question->layout, &exact, count.value, &random));
    pool_close(scratch);
  }
  return true;
}

/* The draws depend on the circuit, so this choice depends neither on the clock nor on earlier queries. */
static Kept *choose_recording(const Question *question) {
  if (question->settings->method != METHOD_AUTO) return NULL;
  const bool is_varied = question->layout != question->problem || question->recorder->is_reweighed;
  if (is_varied && question_has_repeatable(question)) return &question->recorder->general;
  return question_particular(question, PURPOSE_SAMPLES, NULL);
}

bool question_sample(const Question *question, uint64_t draws, ModelSink sink, void *context) {
  const Layout *layout = question->layout;
  EACH (weight, layout->weights)
    if (weight->imaginary) fail(STATUS_USAGE, "a weight is complex, so there is no distribution to draw from");
  if (layout_least_weight_sign(layout) < 0)
    fail(STATUS_USAGE, "a weight is negative, so there is no distribution to draw from");
  Kept *kept = choose_recording(question);
  if (!kept) return sample_by_counting(question, draws, sink, context);
  Count count;
  const Reading *reading = question_read(question, kept, &(Settings){.team = question->settings->team}, &count);
  if (!has_distribution(&count)) return false;
  settings_report(question->settings, "drawing", -1);
  reading_sample(question->pool, reading, layout, question->settings, draws, sink, context);
  return true;
}
