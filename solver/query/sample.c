/* Exact random models. A draw goes down the record of the count and chooses each branch by its value; the indices that
 * the count did not need are then filled in by the engine. Draws go in batches, so that a contraction serves many. */
#include "solver/contract/draw.h"
#include "solver/count/course.h"
#include "solver/search/handoff.h"
#include "solver/search/table.h"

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

static bool draw_free(Sampler *sampler, const Network *network, uint32_t index) {
  const mpz_srcptr pair = network_weight(network, literal_of(index, false));
  if (!pair) return random_next(&sampler->random) & 1;
  mpz_add(sampler->work, pair, pair + 1);
  draw_below(&sampler->random, sampler->work, sampler->work + 1);
  return mpz_cmp(sampler->work + 1, pair) < 0;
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

/* Walks the tape for one row, and lists the contractions that it meets. */
static void walk_tape(Sampler *sampler, const Job *job, Sheet sheet, uint32_t row, Words *open, Keys *met) {
  const Tape *tape = job->tape;
  const Network *network = &search_atlas(job->cubes.search)->network;
  uint8_t *values = sheet.values + row * sheet.stride;
  mpz_t view;
  for (PUSH(job->pool, *open, search_node(job->cubes.search)); open->count;) {
    const uint32_t node = POP(*open);
    const Set words = tape_words(tape, node);
    const NodeKind kind = tape->nodes.at[node].kind;
    if (kind == NODE_CONTRACTION) PUSH(job->pool, *met, key_of(node, row));
    if (kind == NODE_SUM) {
      draw_below(&sampler->random, tape_value(tape, node, view), sampler->work);
      PUSH(job->pool, *open, words.at[mpz_cmp(sampler->work, tape_value(tape, words.at[0], view)) >= 0]);
    }
    if (kind == NODE_TABLE) {
      const Set indices = tape_piece(tape, node, NULL);
      const uint32_t entry = draw_from_table(sampler, indices.at + indices.count, tape_value(tape, node, view));
      for (uint32_t i = 0; i < indices.count; i++) values[sheet.columns[indices.at[i]]] = entry >> i & 1;
    }
    for (const uint32_t *item = words.at; kind == NODE_BRANCH && item < words.at + words.count; item++) {
      const uint32_t number = item_number(*item);
      if (item_kind(*item) == ITEM_NODE) PUSH(job->pool, *open, number);
      if (item_kind(*item) == ITEM_LITERAL) values[sheet.columns[literal_index(number)]] = !literal_negated(number);
      if (item_kind(*item) == ITEM_FREE) values[sheet.columns[number]] = draw_free(sampler, network, number);
    }
  }
}

static uint32_t *compose(Pool *pool, const uint32_t *outer, const uint32_t *inner, uint32_t count) {
  uint32_t *columns = NEW_RAW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) columns[i] = outer[inner[i]];
  return columns;
}

/* Returns the contractions that the rows met, each with its row, in order. `sheet` turns to the atlas's numbering. */
static Keys draw_from_tape(Sampler *sampler, const Job *job, Sheet *sheet) {
  Words open = {0};
  Keys met = {0};
  sheet->columns =
      compose(job->pool, sheet->columns, search_atlas(job->cubes.search)->origin, job->network->index_count);
  for (size_t r = 0; r < sheet->count; r++) {
    pool_poll(job->pool);
    walk_tape(sampler, job, *sheet, sheet->rows[r], &open, &met);
  }
  keys_sort(met.at, met.count);
  return met;
}

/* Weights too far apart for doubles are left to a search that contracts nothing. */
static void draw_from_contraction(Sampler *sampler, const Contraction *contraction, Sheet sheet) {
  Pool *pool = pool_open(sampler->pool);
  const uint32_t size = contraction->network->index_count;
  uint8_t *drawn = NEW(pool, uint8_t, sheet.count * size);
  if (contraction_draw(pool, contraction, sampler->settings->team, &sampler->random, DRAW_BITS, sheet.count, drawn)) {
    for (size_t r = 0; r < sheet.count; r++)
      for (uint32_t i = 0; i < size; i++)
        sheet.values[sheet.rows[r] * sheet.stride + sheet.columns[i]] = drawn[r * size + i];
  } else {
    Job job = {.pool = pool,
               .network = contraction->network,
               .statistics = &(Statistics){0},
               .is_recorded = true,
               .settings = &(Settings){.without = TECHNIQUE_CONTRACT | TECHNIQUE_HANDOFF}};
    turns_count(&job, &(double){INFINITY}, values_create(pool, 1));
    draw_from_tape(sampler, &job, &sheet);
  }
  pool_close(pool);
}

static void draw_component(Sampler *sampler, Job job, Sheet sheet) {
  if (!job.search_pool) {
    draw_from_contraction(sampler, &job.survey.contraction, sheet);
    return;
  }
  job.pool = pool_open(job.pool);
  const Keys met = draw_from_tape(sampler, &job, &sheet);
  Splitter splitter = splitter_create(job.pool, search_atlas(job.cubes.search));
  for (size_t next = 0; next < met.count;) {
    Pool *pool = pool_open(job.pool);
    const uint32_t node = (uint32_t)(met.at[next] >> 32);
    Words rows = {0};
    for (; next < met.count && met.at[next] >> 32 == node; next++) PUSH(pool, rows, (uint32_t)met.at[next]);
    const Set indices = tape_piece(job.tape, node, &splitter);
    const Contraction contraction = handoff_plan_again(pool, &splitter);
    draw_from_contraction(sampler, &contraction,
                          (Sheet){sheet.values, sheet.stride, rows.at, rows.count,
                                  compose(pool, sheet.columns, indices.at, indices.count)});
    pool_close(pool);
  }
  pool_close(job.pool);
}

/* Keeps the shown indices' values, and finds the others'. */
static void complete(Sat *sat, const Network *network, uint8_t *values) {
  bool holds = true;
  memcpy(sat->model, values, network->index_count);
  for (uint32_t i = 0; i < network->index_count && holds; i++)
    if (network->roles[i] == ROLE_SHOWN) holds = sat_assume(sat, literal_of(i, !values[i]));
  if (!holds || sat_extend(sat, NULL, 0, UINT64_MAX) != VERDICT_SATISFIABLE)
    fail(STATUS_INTERNAL, "a sample is no model");
  memcpy(values, sat->model, network->index_count);
  sat_backtrack(sat, 0);
}

static void stream(const Course *course, const Layout *layout, uint64_t draws, ModelSink sink, void *context) {
  Pool *pool = course->pool;
  const Network *network = &course->simple.network;
  Sampler sampler = {pool, course->settings, {scramble(course->settings->seed)}, pool_integers(pool, 2)};
  const size_t stride = network->index_count, batch = MIN(draws, MIN(BATCH_DRAWS, BATCH_BYTES / (stride + 1) + 1));
  uint32_t *rows = NEW_RAW(pool, uint32_t, batch);
  for (uint32_t row = 0; row < batch; row++) rows[row] = row;
  Sheet sheet = {NEW(pool, uint8_t, batch * stride), stride, rows, batch, NULL};
  uint8_t *values = NEW(pool, uint8_t, course->trace.network.index_count);
  Sat *sat = sat_create(pool, network);
  for (bool is_wanted = true; draws && is_wanted; draws -= sheet.count) {
    sheet.count = MIN(draws, batch);
    for (size_t c = 0; c < course->components.count; c++) {
      sheet.columns = course->components.at[c].origin;
      draw_component(&sampler, course->jobs[c], sheet);
    }
    for (size_t row = 0; row < sheet.count && is_wanted; row++) {
      uint8_t *simple = sheet.values + row * stride;
      Pool *scratch = pool_open(pool);
      pool_poll(pool);
      EACH (index, course->free) simple[*index] = draw_free(&sampler, network, *index);
      complete(sat, network, simple);
      simplifier_extend(course->simplifier, simple, values);
      is_wanted = sink(context, trace_model(scratch, layout, &course->trace, values));
      pool_close(scratch);
    }
  }
}

bool solver_sample(Pool *pool, const Layout *layout, const Settings *settings, uint64_t draws, ModelSink sink,
                   void *context) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "samples need the method auto");
  if (settings->real) fail(STATUS_USAGE, "samples are exact, so the field cannot be real");
  EACH (weight, layout->weights)
    if (task_is_weighted(layout->task) && (mpq_sgn(weight->of) < 0 || mpq_sgn(weight->of + 1) < 0))
      fail(STATUS_USAGE, "a weight is negative, so there is no distribution to draw from");
  Pool *work = pool_open(pool);
  Statistics statistics = {0};
  Course course = course_create(work, layout, settings, PURPOSE_SAMPLES, &statistics);
  course_count(&course);
  const Count count = course_result(work, &course);
  if (count.satisfiable && !mpq_sgn(count.value))
    fail(STATUS_USAGE, "every model has weight zero, so there is no distribution to draw from");
  settings_report(settings, "drawing", -1);
  if (count.satisfiable) stream(&course, layout, draws, sink, context);
  pool_close(work);
  return count.satisfiable;
}
