/* The SAT solver fills in the variables that the circuit did not need, and the simplifier those that it removed. Then
 * the layout checks the models, 32 at a time. */
#include "solver/query/rows.h"

#include "common/walk.h"

enum { BATCH_ROWS = 8192, BATCH_BYTES = 64 << 20, WORD_ROWS = 32 };

/* Keeps the projected variables' values, and finds the others'. */
static void complete(const Rows *rows, uint32_t worker, uint8_t *values) {
  const Network *network = &rows->recording->reduction->simple.network;
  if (!rows->has_existential && !memchr(values, UNDRAWN, network->variable_count)) return;
  if (!rows->solvers[worker]) rows->solvers[worker] = sat_create(pool_open(rows->pool), network);
  Sat *sat = rows->solvers[worker];
  bool holds = true;
  for (uint32_t i = 0; i < network->variable_count && holds; i++) {
    if (values[i] != UNDRAWN) sat->model[i] = values[i];
    if (network->roles[i] == ROLE_PROJECTED) holds = sat_assume(sat, literal_of(i, !values[i]));
  }
  if (!holds || sat_extend(sat, NULL, 0, UINT64_MAX) != VERDICT_SATISFIABLE)
    fail(STATUS_INTERNAL, "a row of the circuit is no model");
  memcpy(values, sat->model, network->variable_count);
  sat_backtrack(sat, 0);
}

static void check(Pool *pool, const Rows *rows, const uint32_t *models) {
  const Layout *layout = rows->layout;
  const Words wires = rows->recording->wires;
  uint32_t *words = NEW_RAW(pool, uint32_t, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    words[wire] = layout->input[wire] == '1' ? UINT32_MAX : 0;
  for (size_t i = 0; i < wires.count; i++) {
    if (layout->input[wires.at[i]] != '*' && words[wires.at[i]] != models[i])
      fail(STATUS_INTERNAL, "a row of the circuit denies an assumption");
    words[wires.at[i]] = models[i];
  }
  layout_check_models(pool, layout, words);
}

/* The last row also fills the bits after its own. */
static void finish_word(void *argument, size_t word, uint32_t worker) {
  const Rows *rows = argument;
  const Recording *recording = rows->recording;
  const size_t wires = recording->wires.count;
  Pool *pool = pool_open(rows->pool);
  uint32_t *models = memset(rows->models + word * wires, 0, wires * sizeof(uint32_t));
  for (size_t row = word * WORD_ROWS; row < MIN((word + 1) * WORD_ROWS, rows->count); row++) {
    uint8_t *simple = rows->values + row * recording->reduction->simple.network.variable_count;
    const uint32_t bits = (row + 1 == rows->count ? UINT32_MAX : 1U) << row % WORD_ROWS;
    pool_poll(pool);
    complete(rows, worker, simple);
    uint8_t *values = simplified_extend(pool, &recording->reduction->simple, simple);
    for (size_t i = 0; i < wires; i++) models[i] |= values[i] * bits;
    pool_free(values);
  }
  check(pool, rows, models);
  pool_close(pool);
}

static bool hand_over(const Rows *rows, ModelSink sink, void *context) {
  const Words wires = rows->recording->wires;
  char *model = rows->model;
  for (size_t row = 0; row < rows->count; row++) {
    const uint32_t *models = rows->models + row / WORD_ROWS * wires.count;
    pool_poll(rows->pool);
    for (size_t i = 0; i < wires.count; i++) model[wires.at[i]] = (char)('0' + (models[i] >> row % WORD_ROWS & 1));
    if (!sink(context, model)) return false;
  }
  return true;
}

Rows *rows_create(Pool *pool, const Recording *recording, const Layout *layout, Team *team, uint64_t wanted) {
  const Network *network = &recording->reduction->simple.network;
  const size_t stride = network->variable_count, wires = recording->wires.count;
  const size_t room = MIN(wanted, MIN(BATCH_ROWS, BATCH_BYTES / (stride + wires / 8 + 1) + 1));
  const bool has_existential = network_has_existential(network);
  /* Hidden wires get their values from a thread's SAT solver, and a layout without names shows them. */
  const bool shows_hidden = has_existential && !layout->is_dimacs && !layout->signals.count;
  const Rows rows = {room,
                     NEW_RAW(pool, uint8_t, room * stride),
                     pool,
                     recording,
                     layout,
                     shows_hidden ? NULL : team,
                     has_existential,
                     NEW(pool, Sat *, team_size(team)),
                     .models = NEW_RAW(pool, uint32_t, (room / WORD_ROWS + 1) * wires),
                     .model = COPY(pool, char, layout->input, layout_wires(layout) + 1)};
  return COPY(pool, Rows, &rows, 1);
}

bool rows_to_models(Rows *rows, size_t count, ModelSink sink, void *context) {
  ensure(count <= rows->room);
  rows->count = count;
  team_for(rows->team, (count + WORD_ROWS - 1) / WORD_ROWS, finish_word, rows);
  return hand_over(rows, sink, context);
}
