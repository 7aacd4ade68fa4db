/* Draws go in batches. The circuit gives each its projected variables, the SAT solver fills in those that the count did
 * not need, and the simplifier those that it removed. Then the layout checks them, 32 at a time. */
#include "solver/query/samples.h"

#include "common/random.h"
#include "common/walk.h"
#include "solver/circuit/draw.h"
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

void reading_sample(Pool *pool, const Reading *reading, const Layout *layout, const Settings *settings, uint64_t draws,
                    ModelSink sink, void *context) {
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
