/* Gradients, one at a time and in batches, against brute force. */
#include "tests/tester/check.h"

#include "tests/tester/expect.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static Formula with_own_weights(Pool *pool, const Formula *formula) {
  Formula copy = *formula;
  copy.weights = pool_rationals(pool, 4 * (size_t)formula->variables);
  for (size_t i = 0; i < 4 * (size_t)formula->variables; i++) mpq_set(copy.weights + i, formula->weights + i);
  return copy;
}

/* The count is linear in each weight. */
static mpq_srcptr derivative(const Check *check, const Formula *formula, uint32_t variable, bool value) {
  const Formula changed = with_own_weights(check->pool, formula);
  mpq_set_ui(formula_weight(&changed, variable, value), 1, 1);
  mpq_set_ui(formula_weight(&changed, variable, value) + 1, 0, 1);
  return formula_count(check->pool, &changed, check->models, (Condition){1U << variable, (uint32_t)value << variable});
}

void check_gradients(Check *check) {
  const Formula *formula = &check->test->formula;
  mpq_ptr count = pool_rationals(check->pool, 2);
  const icd_gradient *gradients = NULL;
  size_t listed = 0;
  CALL(check, icd_gradients(check->test->handle, count, count + 1, &gradients, &listed));
  expect_count(check, count);
  EXPECT(listed == 2 * (size_t)__builtin_popcount(formula->shown));
  uint32_t told[2] = {0};
  for (const icd_gradient *found = gradients; found < gradients + listed; found++) {
    const uint32_t variable = (uint32_t)abs(found->literal) - 1;
    const mpq_srcptr right = derivative(check, formula, variable, found->literal > 0);
    told[found->literal > 0] |= 1U << variable;
    expect_number(check, found->real, right);
    expect_number(check, found->imaginary, right + 1);
  }
  EXPECT(told[0] == formula->shown && told[1] == formula->shown);
}

/* Enough for several blocks of the library's, and a last one that is not full. */
enum { MOST_ROWS = 40 };

typedef struct {
  size_t rows, inputs;
  bool logarithms;
  double *weights, *counts, *gradients;
} Batch;

/* Only logarithms can tell the counts of weights that lie far apart, and only counts can be negative. */
static double draw_weight(const Check *check, bool logarithms, uint32_t zero_one_in, bool is_odd) {
  if (!draw(check, zero_one_in)) return 0;
  const double weight = (1 + draw(check, 999)) / 1000.0;
  if (!is_odd || draw(check, 2)) return weight;
  return logarithms ? ldexp(weight, (int)draw(check, 1400) - 700) : -weight;
}

static Formula formula_of_row(const Check *check, const Batch *batch, size_t row, bool as_magnitudes) {
  const Formula formula = with_own_weights(check->pool, &check->test->formula);
  for (uint32_t input = 0; input < batch->inputs; input++) {
    const double weight = batch->weights[row * batch->inputs + input];
    mpq_set_d(formula_weight(&formula, input / 2, input % 2 == 0), as_magnitudes ? fabs(weight) : weight);
  }
  return formula;
}

/* Rounding errs in proportion to the sum of the terms' magnitudes. */
static void expect_near(double found, mpq_srcptr right, mpq_srcptr magnitude) {
  EXPECT(fabs(found - mpq_get_d(right)) <= 1e-9 * mpq_get_d(magnitude) + (mpq_sgn(magnitude) ? DBL_MIN : 0));
}

static void expect_logarithm(double found, mpq_srcptr count) {
  int64_t exponent = 0;
  const double mantissa = icd_number_double(count, &exponent);
  EXPECT(mpq_sgn(count) ? fabs(found - log(mantissa) - (double)exponent * M_LN2) < 1e-9 : found == -INFINITY);
}

static void expect_row(const Check *check, const Batch *batch, size_t row) {
  const Formula formulas[] = {formula_of_row(check, batch, row, false), formula_of_row(check, batch, row, true)};
  const mpq_srcptr count = formula_count(check->pool, formulas, check->models, (Condition){0});
  if (batch->logarithms)
    expect_logarithm(batch->counts[row], count);
  else
    expect_near(batch->counts[row], count, formula_count(check->pool, formulas + 1, check->models, (Condition){0}));
  for (uint32_t tries = 0; batch->gradients && tries < 6; tries++) {
    const uint32_t input = draw(check, (uint32_t)batch->inputs), variable = input / 2;
    const double found = batch->gradients[row * batch->inputs + input];
    mpq_ptr right = pool_rationals(check->pool, 2);
    for (size_t i = 0; i < 2 && formulas->shown >> variable & 1; i++) {
      mpq_set(right + i, derivative(check, formulas + i, variable, input % 2 == 0));
      if (batch->logarithms && mpq_sgn(count)) mpq_div(right + i, right + i, count);
    }
    if (batch->logarithms && !mpq_sgn(count))
      EXPECT(mpq_sgn(right) ? found == INFINITY : isnan(found));
    else
      expect_near(found, right, right + 1);
  }
}

/* With weights of 0 beside ones that lie far apart, a logarithm's gradient could be too large for a double. A network's
 * entries could take its count out of range. */
void check_batch(Check *check) {
  const Case *test = check->test;
  if (!test->is_auto || test->formula.is_complex || test->formula.has_negative_entry) return;
  Batch batch = {1 + draw(check, MOST_ROWS), 2 * (size_t)test->formula.variables,
                 .logarithms = test->formula.kind == KIND_NETWORK || draw(check, 2)};
  batch.weights = NEW(check->pool, double, batch.rows *batch.inputs);
  batch.counts = NEW(check->pool, double, batch.rows);
  batch.gradients = draw(check, 4) ? NEW(check->pool, double, batch.rows *batch.inputs) : NULL;
  const bool is_odd = draw(check, 2);
  const uint32_t zero_one_in = is_odd && batch.logarithms ? UINT32_MAX : 4U << draw(check, 6);
  for (size_t i = 0; i < batch.rows * batch.inputs; i++)
    batch.weights[i] = draw_weight(check, batch.logarithms, zero_one_in, is_odd);
  CALL(check,
       icd_count_batch(test->handle, batch.rows, batch.weights, batch.logarithms, batch.counts, batch.gradients));
  expect_row(check, &batch, batch.rows - 1);
  expect_row(check, &batch, draw(check, (uint32_t)batch.rows));
}
