/* Exact random models: from a recording, or else wire by wire from counts.
 *
 * Draws from a recording go in batches. The circuit gives each its projected variables, the SAT solver fills in those
 * that the count did not need, and the simplifier those that it removed. Then the layout checks them, 32 at a time. */
#include "solver/contract/sample.h"
#include "common/random.h"
#include "common/walk.h"
#include "solver/query/answers.h"
#include "solver/sat/sat.h"
#include "solver/schedule/portfolio.h"

enum { BATCH_DRAWS = 8192, BATCH_BYTES = 64 << 20, WORD_DRAWS = 32 };

typedef struct {
  Pool *pool;
  const Recording *recording;
  const Layout *layout;
  bool has_existential;
  Sat **solvers; /* by thread, made when needed */
  size_t count;
  uint8_t *rows;    /* for each draw, the variables of the simplified network */
  uint32_t *models; /* for each 32 draws, a word for each free input wire */
} Batch;

/* Keeps the projected variables' values, and finds the others'. */
static void complete(const Batch *batch, uint32_t worker, uint8_t *values) {
  const Network *network = &batch->recording->reduction->simple.network;
  if (!batch->has_existential && !memchr(values, UNDRAWN, network->variable_count)) return;
  if (!batch->solvers[worker]) batch->solvers[worker] = sat_create(pool_open(batch->pool), network);
  Sat *sat = batch->solvers[worker];
  bool holds = true;
  for (uint32_t i = 0; i < network->variable_count && holds; i++) {
    if (values[i] != UNDRAWN) sat->model[i] = values[i];
    if (network->roles[i] == ROLE_PROJECTED) holds = sat_assume(sat, literal_of(i, !values[i]));
  }
  if (!holds || sat_extend(sat, NULL, 0, UINT64_MAX) != VERDICT_SATISFIABLE)
    fail(STATUS_INTERNAL, "a sample is no model");
  memcpy(values, sat->model, network->variable_count);
  sat_backtrack(sat, 0);
}

static void check(Pool *pool, const Batch *batch, const uint32_t *models) {
  const Layout *layout = batch->layout;
  const Words wires = batch->recording->wires;
  uint32_t *words = NEW_RAW(pool, uint32_t, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    words[wire] = layout->input[wire] == '1' ? UINT32_MAX : 0;
  for (size_t i = 0; i < wires.count; i++) {
    if (layout->input[wires.at[i]] != '*' && words[wires.at[i]] != models[i])
      fail(STATUS_INTERNAL, "a sample denies an assumption");
    words[wires.at[i]] = models[i];
  }
  layout_check_models(pool, layout, words);
}

/* The batch's last draw also fills the bits after its own. */
static void finish_word(void *argument, size_t word, uint32_t worker) {
  const Batch *batch = argument;
  const Recording *recording = batch->recording;
  const size_t wires = recording->wires.count;
  Pool *pool = pool_open(batch->pool);
  uint32_t *models = memset(batch->models + word * wires, 0, wires * sizeof(uint32_t));
  for (size_t row = word * WORD_DRAWS; row < MIN((word + 1) * WORD_DRAWS, batch->count); row++) {
    uint8_t *simple = batch->rows + row * recording->reduction->simple.network.variable_count;
    const uint32_t bits = (row + 1 == batch->count ? UINT32_MAX : 1U) << row % WORD_DRAWS;
    pool_poll(pool);
    complete(batch, worker, simple);
    uint8_t *values = simplified_extend(pool, &recording->reduction->simple, simple);
    for (size_t i = 0; i < wires; i++) models[i] |= values[i] * bits;
    pool_free(values);
  }
  check(pool, batch, models);
  pool_close(pool);
}

static bool hand_over(const Batch *batch, char *model, ModelSink sink, void *context) {
  const Words wires = batch->recording->wires;
  for (size_t row = 0; row < batch->count; row++) {
    const uint32_t *models = batch->models + row / WORD_DRAWS * wires.count;
    pool_poll(batch->pool);
    for (size_t i = 0; i < wires.count; i++) model[wires.at[i]] = (char)('0' + (models[i] >> row % WORD_DRAWS & 1));
    if (!sink(context, model)) return false;
  }
  return true;
}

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
  const Recording *recording = reading->recording;
  const size_t stride = recording->reduction->simple.network.variable_count, wires = recording->wires.count;
  const size_t most = MIN(draws, MIN(BATCH_DRAWS, BATCH_BYTES / (stride + wires / 8 + 1) + 1));
  Batch batch = {scratch,
                 recording,
                 layout,
                 network_has_existential(&recording->reduction->simple.network),
                 NEW(scratch, Sat *, team_size(settings->team)),
                 .rows = NEW_RAW(scratch, uint8_t, most * stride),
                 .models = NEW_RAW(scratch, uint32_t, (most / WORD_DRAWS + 1) * wires)};
  /* Hidden wires get their values from a thread's SAT solver, and a layout without names shows them. */
  const bool shows_hidden = batch.has_existential && !layout->is_dimacs && !layout->signals.count;
  char *model = COPY(scratch, char, layout->input, layout_wires(layout) + 1);
  Random random = {scramble(settings->seed)};
  for (bool is_wanted = true; draws && is_wanted; draws -= batch.count) {
    batch.count = MIN(draws, most);
    circuit_draw(scratch, reading->evaluation, record_by_search, settings->team, random_next(&random), batch.count,
                 batch.rows);
    team_for(shows_hidden ? NULL : settings->team, (batch.count + WORD_DRAWS - 1) / WORD_DRAWS, finish_word, &batch);
    is_wanted = hand_over(&batch, model, sink, context);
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
