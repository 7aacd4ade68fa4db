/* Makes, copies and spells out layouts. */
#include "common/layout.h"

#include "common/limits.h"
#include "common/random.h"
#include "common/scan.h"
#include "common/walk.h"

#include <math.h>
#include <string.h>

const char *vertex_name(VertexKind kind) {
  static const char *const names[] = {"ID-ID", "SWAP-ID", "ID-SWAP", "SWAP-SWAP", "TOFFOLI"};
  return names[kind];
}

const char *task_name(Task task) {
  static const char *const names[] = {"mc", "wmc", "pmc", "pwmc"};
  return names[task];
}

const char *layout_task_name(const Layout *layout) {
  return layout->is_complex ? COMPLEX_TASK : task_name(layout->task);
}

bool task_parse(const char *name, size_t length, Task *task) {
  const Text text = {name, length};
  for (Task known = TASK_MC; known <= TASK_PWMC; known++) {
    if (!text_is(text, task_name(known)) && !(known == TASK_PWMC && text_is(text, "wpmc"))) continue;
    *task = known;
    return true;
  }
  return false;
}

static char *free_boundary(Pool *pool, uint32_t wires) {
  char *boundary = NEW(pool, char, (size_t)wires + 1);
  return memset(boundary, '*', wires);
}

Layout *layout_create(Pool *pool, uint32_t rows, uint32_t columns) {
  if (!rows || rows > LIMIT_WIRES / 3 || !columns || columns > LIMIT_COLUMNS)
    fail(STATUS_INPUT, "a cylinder of %u x %u vertices is outside the limits of 1 x 1 and %d x %d", rows, columns,
         LIMIT_WIRES / 3, LIMIT_COLUMNS);
  Layout *layout = NEW(pool, Layout, 1);
  *layout = (Layout){.rows = rows, .columns = columns};
  layout->input = free_boundary(pool, 3 * rows);
  layout->output = free_boundary(pool, 3 * rows);
  return layout;
}

static void add_vertex(Pool *pool, Layout *layout, uint32_t column, uint32_t row, uint32_t kind) {
  if (kind != VERTEX_ID) PUSH(pool, layout->runs, run_create(column, row, 1, kind));
}

Layout *layout_from_letters(Pool *pool, uint32_t rows, uint32_t columns, const char *letters, const char *input,
                            const char *output) {
  Layout *layout = layout_create(pool, rows, columns);
  memcpy(layout->input, input, layout_wires(layout));
  memcpy(layout->output, output, layout_wires(layout));
  for (uint32_t column = 0; column < columns; column++)
    for (uint32_t row = 0; row < rows; row++) {
      const VertexKind kind = vertex_from_letter(*letters++);
      if (kind == VERTEX_KINDS) fail(STATUS_INPUT, "a vertex must be one of the letters " VERTEX_LETTERS);
      add_vertex(pool, layout, column, row, kind);
    }
  return layout;
}

static size_t plain_area(uint32_t rows, uint32_t columns, size_t limit) {
  const size_t area = (size_t)rows * columns;
  if (area > limit)
    fail(STATUS_INPUT, "%u x %u vertices are too many to spell out one by one; the limit is %zu", rows, columns, limit);
  return area;
}

char *layout_letters(Pool *pool, const Layout *layout) {
  const size_t area = plain_area(layout->rows, layout->columns, LIMIT_PLAIN_AREA);
  char *letters = memset(NEW(pool, char, area + 1), 'I', area);
  size_t done = 0;
  EACH (run, layout->runs) {
    for (size_t column = run->column; column < (size_t)run->column + run->length; column++) {
      if (++done % 65536 == 0) pool_poll(pool);
      letters[column * layout->rows + run->row] = VERTEX_LETTERS[run->kind];
    }
  }
  return letters;
}

#define UNSHARE(pool, vector)                                                                                          \
  ((vector).at = pool_copy(pool, (vector).at, (vector).count, sizeof *(vector).at), (vector).room = (vector).count)

int layout_least_weight_sign(const Layout *layout) {
  int sign = 1;
  for (size_t i = 0; task_is_weighted(layout->task) && i < layout->weights.count; i++) {
    const Weight *weight = &layout->weights.at[i];
    sign = weight->imaginary ? -1 : MIN(sign, MIN(mpq_sgn(weight->of), mpq_sgn(weight->of + 1)));
  }
  return sign;
}

Signal signal_copy(Pool *pool, const Signal *signal) {
  Signal copy = *signal;
  copy.name = text_copy(pool, text_from(signal->name));
  UNSHARE(pool, copy.wires);
  if (!signal->state_names) return copy;
  copy.state_names = NEW_RAW(pool, char *, signal->wires.count);
  for (size_t i = 0; i < signal->wires.count; i++)
    copy.state_names[i] = text_copy(pool, text_from(signal->state_names[i]));
  return copy;
}

Layout *layout_copy(Pool *pool, const Layout *layout) {
  Layout *copy = COPY(pool, Layout, layout, 1);
  copy->input = text_copy(pool, text_from(layout->input));
  copy->output = text_copy(pool, text_from(layout->output));
  UNSHARE(pool, copy->runs);
  UNSHARE(pool, copy->variables);
  UNSHARE(pool, copy->signals);
  UNSHARE(pool, copy->shown);
  UNSHARE(pool, copy->weights);
  UNSHARE(pool, copy->sums);
  EACH (signal, copy->signals) *signal = signal_copy(pool, signal);
  UNSHARE(pool, copy->tables);
  EACH (table, copy->tables) *table = table_copy(pool, table);
  EACH (sum, copy->sums) *sum = sum_copy(pool, sum);
  EACH (weight, copy->weights) *weight = weight_copy(pool, weight->wire, weight);
  layout_set_multiplier(pool, copy, layout->multiplier);
  return copy;
}

void layout_set_multiplier(Pool *pool, Layout *layout, mpq_srcptr multiplier) {
  layout->multiplier = multiplier ? pool_rationals(pool, 2) : NULL;
  if (multiplier) mpq_set(layout->multiplier, multiplier);
  if (multiplier && layout->is_complex) mpq_set(layout->multiplier + 1, multiplier + 1);
}

Weight weight_create(Pool *pool, uint32_t wire, mpq_srcptr of_zero, mpq_srcptr of_one) {
  const Weight weight = {wire, pool_rationals(pool, 2), NULL};
  mpq_set(weight.of, of_zero);
  mpq_set(weight.of + 1, of_one);
  return weight;
}

void weight_set_imaginary(Pool *pool, Weight *weight, mpq_srcptr of_zero, mpq_srcptr of_one) {
  weight->imaginary = mpq_sgn(of_zero) || mpq_sgn(of_one) ? weight_create(pool, 0, of_zero, of_one).of : NULL;
}

Weight weight_copy(Pool *pool, uint32_t wire, const Weight *weight) {
  Weight copy = weight_create(pool, wire, weight->of, weight->of + 1);
  if (weight->imaginary) weight_set_imaginary(pool, &copy, weight->imaginary, weight->imaginary + 1);
  return copy;
}

/* Frees the wires of `count` vertices of a column, each subset being as likely as any other. */
static void free_vertices(const Layout *layout, char *boundary, uint32_t column, uint32_t count, Random *random) {
  for (uint32_t row = 0; row < layout->rows; row++) {
    if (random_below(random, layout->rows - row) >= count) continue;
    count--;
    const uint32_t window = layout_window(layout, (Run){.column = column, .row = row});
    for (uint32_t i = 0; i < 3; i++) boundary[(window + i) % layout_wires(layout)] = '*';
  }
}

Layout *layout_random(Pool *pool, uint32_t rows, uint32_t columns, double toffoli, double free, uint64_t seed) {
  plain_area(rows, columns, LIMIT_RUNS);
  Layout *layout = layout_create(pool, rows, columns);
  Random random = {scramble(seed)};
  for (uint32_t column = 0; column < columns; column++) {
    pool_poll(pool);
    for (uint32_t row = 0; row < rows; row++)
      add_vertex(pool, layout, column, row, random_unit(&random) < toffoli ? VERTEX_TOFFOLI : random_below(&random, 4));
  }
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    layout->input[wire] = layout->output[wire] = "01"[random_below(&random, 2)];
  layout_run(pool, layout, false, layout->output);
  const uint32_t count = (uint32_t)lround(free * rows);
  free_vertices(layout, layout->input, 0, count, &random);
  free_vertices(layout, layout->output, columns - 1, count, &random);
  return layout;
}
