/* A general recording of sums and products becomes a tape. One with leaves answers each row by a pass of its own. */
#include "solver/query/batch.h"

#include "solver/query/gradients.h"

/* The layout without the weights of these wires, and with room for new ones. */
static Layout without_weights_of(Pool *pool, const Layout *layout, Words wires) {
  bool *is_listed = NEW(pool, bool, layout_wires(layout));
  EACH (wire, wires) is_listed[*wire] = true;
  Layout rest = *layout;
  rest.task |= TASK_WMC;
  rest.weights.at = NEW_RAW(pool, Weight, rest.weights.room = layout->weights.count + wires.count);
  rest.weights.count = 0;
  for (size_t i = 0; task_is_weighted(layout->task) && i < layout->weights.count; i++)
    if (!is_listed[layout->weights.at[i].wire]) PUSH(pool, rest.weights, layout->weights.at[i]);
  return rest;
}

/* The number times the layout's multiplier. */
static Real multiplied(mpq_srcptr number, const Layout *layout) {
  Real product = real_of(1, 0);
  const mpq_srcptr factors[] = {number, layout->multiplier};
  for (size_t i = 0; i < LENGTH(factors) && factors[i]; i++) {
    const Real top = real_of_integer(mpq_numref(factors[i])), bottom = real_of_integer(mpq_denref(factors[i]));
    product =
        real_of(product.mantissa * top.mantissa / bottom.mantissa, product.exponent + top.exponent - bottom.exponent);
  }
  return product;
}

static const Tape *make_tape(const Question *question, const Recording *recording, Words wires) {
  Pool *pool = pool_open(question->pool), *scratch = pool_open(question->pool);
  const Literal *by_wire = recording->circuit ? recording_images_by_wire(scratch, recording) : NULL;
  Words images = {0};
  EACH (wire, wires)
    for (uint32_t side = 0; side < 2; side++)
      PUSH(scratch, images,
           by_wire && recording->is_shown[*wire] ? image_with_sign(by_wire[*wire], side) : IMAGE_FALSE);
  const Layout rest = without_weights_of(scratch, question->problem, wires);
  Value *factor = value_create(scratch, 1, false);
  mpq_ptr scale = pool_rationals(scratch, 3), whole = scale + 2;
  const Value *const *weights = by_wire ? recording_weights(scratch, recording, &rest, factor, scale) : NULL;
  value_to_rational(factor, whole);
  mpq_mul(whole, whole, scale);
  const Tape *tape = tape_create(pool, recording->circuit, images, weights, multiplied(whole, &rest));
  pool_close(scratch);
  pool_move(pool, recording->pool);
  return tape;
}

typedef struct {
  const Question *question;
  const Recording *recording;
  Words wires, shown; /* all of the batch's, and those that are not hidden */
  const WeightRows *rows;
  Limits limits; /* of one row */
  Settings settings;
} Passes;

static Layout layout_of_row(Pool *pool, const Passes *passes, size_t row) {
  Layout layout = without_weights_of(pool, passes->question->layout, passes->wires);
  const double *weights = passes->rows->weights + row * passes->rows->inputs;
  mpq_ptr pair = pool_rationals(pool, passes->rows->inputs);
  for (size_t i = 0; i < passes->wires.count; i++, pair += 2) {
    if (!passes->recording->is_shown[passes->wires.at[i]]) continue;
    mpq_set_d(pair + 1, weights[2 * i]);
    mpq_set_d(pair, weights[2 * i + 1]);
    PUSH(pool, layout.weights, (Weight){passes->wires.at[i], pair, NULL});
  }
  return layout;
}

static void answer_row(void *argument, size_t row, uint32_t worker) {
  const Passes *passes = argument;
  const WeightRows *rows = passes->rows;
  if (!worker) settings_report(passes->question->settings, "answering", (double)row / (double)rows->rows);
  Pool *pool = pool_open_limited(passes->question->pool, passes->limits);
  const Layout layout = layout_of_row(pool, passes, row);
  const Gradients gradients = recording_gradients(pool, passes->recording, &layout,
                                                  rows->gradients ? passes->shown : (Words){0}, &passes->settings);
  const Real count = multiplied(gradients.count.value, &layout);
  rows_set_count(rows, row, count);
  for (size_t input = 0, place = 0; rows->gradients && input < rows->inputs; input++) {
    const bool is_shown = passes->recording->is_shown[passes->wires.at[input / 2]];
    const Real gradient = is_shown ? multiplied(gradient_at(gradients, place, input % 2 == 0), &layout) : (Real){0};
    rows_set_gradient(rows, row, input, gradient, count);
    place += is_shown && input % 2;
  }
  pool_close(pool);
}

/* The threads take a row each, or share the leaves if the rows are too few. */
static void answer_row_by_row(const Question *question, const Recording *recording, Words wires,
                              const WeightRows *rows) {
  Team *team = question->settings->team;
  const bool shares_rows = rows->rows >= team_size(team);
  Passes passes = {question,
                   recording,
                   wires,
                   .rows = rows,
                   .limits = {.bytes = shares_rows ? pool_room(question->pool) / team_size(team) + 1 : 0},
                   .settings = {.real = true, .team = shares_rows ? NULL : team}};
  EACH (wire, wires)
    if (recording->is_shown[*wire]) PUSH(question->pool, passes.shown, *wire);
  team_for(shares_rows ? team : NULL, rows->rows, answer_row, &passes);
}

/* An assumption on a hidden wire makes a problem of its own. */
void question_batch(const Question *question, Words wires, WeightRows rows) {
  Question own = *question;
  Recording *recording = question_general(&own);
  if (!recording_allows(recording, own.layout->input)) {
    own.recorder = recorder_create(own.pool);
    own.problem = own.layout;
    recording = question_general(&own);
  }
  if (recording->circuit && recording->circuit->contractions) {
    answer_row_by_row(&own, recording, wires, &rows);
    return;
  }
  if (!recording->tape) recording->tape = make_tape(&own, recording, wires);
  for (uint32_t input = 0; input < rows.inputs; input++)
    if (own.layout->input[wires.at[input / 2]] == "01"[input % 2]) PUSH(own.pool, rows.barred, input);
  tape_run(own.pool, recording->tape, &rows, own.settings);
}
