/* Gradients, one at a time and in batches, against brute force. */
#include "tests/tester/check.h"

#include "tests/tester/expect.h"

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
