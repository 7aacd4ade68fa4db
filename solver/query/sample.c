/* Exact random models. A draw goes down the record of the count and chooses each branch by its value; the variables
 * that the count did not need are then filled in by the SAT solver. Draws go in batches, so that a contraction serves
 * many. */
#include "solver/engine/contract/sample.h"
#include "solver/engine/search/dnnf.h"
#include "solver/engine/search/handoff.h"
#include "solver/engine/search/truth_table.h"
#include "solver/schedule/pipeline.h"
#include "solver/schedule/portfolio.h"

#include <string.h>

enum { BATCH_DRAWS = 8192, BATCH_BYTES = 64 << 20 };

/* Rows of values, of which a network fills the columns that `columns` names. */
typedef struct {
  uint8_t *values;
  size_t stride;
  const uint32_t *rows;
  size_t count;
  const uint32_t *columns;
} Sheet;

typedef struct {
  Pool *pool;
  const Settings *settings;
  Random random;
  mpz_ptr work; /* two */
} Sampler;

static bool draw_free(Sampler *sampler, const Network *network, uint32_t variable) {
  const Value *pair = network_weight(network, literal_of(variable, false));
  if (!pair) return random_next(&sampler->random) & 1;
  mpz_add(sampler->work, pair[0].digits, pair[1].digits);
  draw_below(&sampler->random, sampler->work, sampler->work + 1);
  return mpz_cmp(sampler->work + 1, pair[0].digits) < 0;
}

/* The entry of a random set bit. */
static uint32_t draw_from_table(Sampler *sampler, const uint32_t *halves, mpz_srcptr models) {
  draw_below(&sampler->random, models, sampler->work);
  uint64_t skipped = mpz_get_ui(sampler->work), word = 0;
  for (uint32_t w = 0;; w++) {
    memcpy(&word, halves + 2 * (size_t)w, sizeof word);
    for (; word; word &= word - 1)
      if (!skipped--) return lowest_bit(w, word);
  }
}

/* Walks the dnnf for one row, and lists the contractions that it meets. */
static void walk_dnnf(Sampler *sampler, Pool *pool, const Dnnf *dnnf, Sheet sheet, uint32_t row, Words *open,
                      Keys *met) {
  const Network *network = &dnnf->lists->network;
  uint8_t *values = sheet.values + row * sheet.stride;
  mpz_t view;
  for (PUSH(pool, *open, dnnf->root); open->count;) {
    const uint32_t node = POP(*open);
    const Set words = dnnf_words(dnnf, node);
    const NodeKind kind = dnnf->nodes.at[node].kind;
    if (kind == NODE_CONTRACTION) PUSH(pool, *met, key_of(node, row));
    if (kind == NODE_SUM) {
      draw_below(&sampler->random, dnnf_value(dnnf, node, view), sampler->work);
      PUSH(pool, *open, words.at[mpz_cmp(sampler->work, dnnf_value(dnnf, words.at[0], view)) >= 0]);
    }
    if (kind == NODE_TABLE) {
      const Set variables = dnnf_component(dnnf, node, NULL);
      const uint32_t entry = draw_from_table(sampler, variables.at + variables.count, dnnf_value(dnnf, node, view));
      for (uint32_t i = 0; i < variables.count; i++) values[sheet.columns[variables.at[i]]] = entry >> i & 1;
    }
    for (const uint32_t *item = words.at; kind == NODE_BRANCH && item < words.at + words.count; item++) {
      const uint32_t number = item_number(*item);
      if (item_kind(*item) == ITEM_NODE) PUSH(pool, *open, number);
      if (item_kind(*item) == ITEM_LITERAL) values[sheet.columns[literal_variable(number)]] = !literal_negated(number);
      if (item_kind(*item) == ITEM_FREE) values[sheet.columns[number]] = draw_free(sampler, network, number);
    }
  }
}

static uint32_t *compose(Pool *pool, const uint32_t *outer, const uint32_t *inner, uint32_t count) {
  uint32_t *columns = NEW_RAW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) columns[i] = outer[inner[i]];
  return columns;
}

/* Returns the contractions that the rows met, each with its row, in order. `sheet` turns to the search's numbering. */
static Keys draw_from_dnnf(Sampler *sampler, Pool *pool, const Dnnf *dnnf, Sheet *sheet) {
  Words open = {0};
  Keys met = {0};
  sheet->columns = compose(pool, sheet->columns, dnnf->lists->origin, dnnf->lists->network.variable_count);
  for (size_t r = 0; r < sheet->count; r++) {
    pool_poll(pool);
    walk_dnnf(sampler, pool, dnnf, *sheet, sheet->rows[r], &open, &met);
  }
  keys_sort(met.at, met.count);
  return met;
}

/* Weights too far apart for doubles are left to a search that contracts nothing. */
static void draw_from_contraction(Sampler *sampler, const Contraction *contraction, Sheet sheet) {
  Pool *pool = pool_open(sampler->pool);
  const uint32_t size = contraction->network->variable_count;
  uint8_t *drawn = NEW(pool, uint8_t, sheet.count * size);
  if (contraction_draw(pool, contraction, sampler->settings->team, &sampler->random, DRAW_BITS, sheet.count, drawn)) {
    for (size_t r = 0; r < sheet.count; r++)
      for (uint32_t i = 0; i < size; i++)
        sheet.values[sheet.rows[r] * sheet.stride + sheet.columns[i]] = drawn[r * size + i];
  } else {
    const Settings searching = {.without = TECHNIQUE_CONTRACT | TECHNIQUE_HANDOFF};
    Instance *instance = instance_create(pool, contraction->network, &searching, statistics_create(pool));
    instance->is_recorded = true;
    portfolio_count(instance, INFINITY, values_create(pool, 1));
    draw_from_dnnf(sampler, pool, instance->dnnf, &sheet);
  }
  pool_close(pool);
}

static void draw_component(Sampler *sampler, const Instance *instance, Sheet sheet) {
  const Dnnf *dnnf = instance->dnnf;
  if (!dnnf) {
    draw_from_contraction(sampler, &instance->decomposition.contraction, sheet);
    return;
  }
  Pool *scratch = pool_open(instance->pool);
  const Keys met = draw_from_dnnf(sampler, scratch, dnnf, &sheet);
  Splitter splitter = splitter_create(scratch, dnnf->lists);
  for (size_t next = 0; next < met.count;) {
    Pool *pool = pool_open(scratch);
    const uint32_t node = (uint32_t)(met.at[next] >> 32);
    Words rows = {0};
    for (; next < met.count && met.at[next] >> 32 == node; next++) PUSH(pool, rows, (uint32_t)met.at[next]);
    const Set variables = dnnf_component(dnnf, node, &splitter);
    const Contraction contraction = handoff_plan_again(pool, &splitter);
    draw_from_contraction(sampler, &contraction,
                          (Sheet){sheet.values, sheet.stride, rows.at, rows.count,
                                  compose(pool, sheet.columns, variables.at, variables.count)});
    pool_close(pool);
  }
  pool_close(scratch);
}

/* Keeps the projected variables' values, and finds the others'. */
static void complete(Sat *sat, const Network *network, uint8_t *values) {
  bool holds = true;
  memcpy(sat->model, values, network->variable_count);
  for (uint32_t i = 0; i < network->variable_count && holds; i++)
    if (network->roles[i] == ROLE_PROJECTED) holds = sat_assume(sat, literal_of(i, !values[i]));
  if (!holds || sat_extend(sat, NULL, 0, UINT64_MAX) != VERDICT_SATISFIABLE)
    fail(STATUS_INTERNAL, "a sample is no model");
  memcpy(values, sat->model, network->variable_count);
  sat_backtrack(sat, 0);
}

static void stream(const Pipeline *pipeline, const Layout *layout, uint64_t draws, ModelSink sink, void *context) {
  Pool *pool = pipeline->pool;
  const Network *network = &pipeline->simple.network;
  Sampler sampler = {pool, pipeline->settings, {scramble(pipeline->settings->seed)}, pool_integers(pool, 2)};
  const size_t stride = network->variable_count, batch = MIN(draws, MIN(BATCH_DRAWS, BATCH_BYTES / (stride + 1) + 1));
  uint32_t *rows = NEW_RAW(pool, uint32_t, batch);
  for (uint32_t row = 0; row < batch; row++) rows[row] = row;
  Sheet sheet = {NEW(pool, uint8_t, batch * stride), stride, rows, batch, NULL};
  uint8_t *values = NEW(pool, uint8_t, pipeline->translation.network.variable_count);
  Sat *sat = sat_create(pool, network);
  for (bool is_wanted = true; draws && is_wanted; draws -= sheet.count) {
    sheet.count = MIN(draws, batch);
    for (size_t c = 0; c < pipeline->components.count; c++) {
      sheet.columns = pipeline->components.at[c].origin;
      draw_component(&sampler, pipeline->instances[c], sheet);
    }
    for (size_t row = 0; row < sheet.count && is_wanted; row++) {
      uint8_t *simple = sheet.values + row * stride;
      Pool *scratch = pool_open(pool);
      pool_poll(pool);
      EACH (variable, pipeline->free) simple[*variable] = draw_free(&sampler, network, *variable);
      complete(sat, network, simple);
      simplifier_extend(pipeline->simplifier, simple, values);
      is_wanted = sink(context, translation_model(scratch, layout, &pipeline->translation, values));
      pool_close(scratch);
    }
  }
}

bool solver_sample(Pool *pool, const Layout *layout, const Settings *settings, uint64_t draws, ModelSink sink,
                   void *context) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "samples need the method auto");
  if (settings->real) fail(STATUS_USAGE, "samples are exact, so the field cannot be real");
  EACH (weight, layout->weights)
    if (weight->imaginary) fail(STATUS_USAGE, "a weight is complex, so there is no distribution to draw from");
  EACH (weight, layout->weights)
    if (task_is_weighted(layout->task) && (mpq_sgn(weight->of) < 0 || mpq_sgn(weight->of + 1) < 0))
      fail(STATUS_USAGE, "a weight is negative, so there is no distribution to draw from");
  Pool *work = pool_open(pool);
  Pipeline *pipeline = pipeline_create(work, layout, settings, PURPOSE_SAMPLES, work);
  pipeline_count(pipeline);
  const Count count = pipeline_result(work, pipeline);
  if (count.satisfiable && !mpq_sgn(count.value))
    fail(STATUS_USAGE, "every model has weight zero, so there is no distribution to draw from");
  settings_report(settings, "drawing", -1);
  if (count.satisfiable) stream(pipeline, layout, draws, sink, context);
  pool_close(work);
  return count.satisfiable;
}
