/* Checks the backbone and distinct samples, and the options that give a problem another shown set or more weights. */
#include "tests/tester/check.h"

#include "common/gaussian.h"
#include "tests/tester/expect.h"

#include <math.h>
#include <stdlib.h>

void check_backbone(Check *check) {
  const Formula *formula = &check->test->formula;
  if (!check->test->is_auto) return;
  const icd_literal *literals = NULL;
  size_t count = 0, next = 0;
  CALL(check, icd_backbone(check->test->handle, &literals, &count));
  EXPECT((literals != NULL) == (check->models.count > 0));
  if (!literals) return;
  uint32_t varies = ~formula->shown;
  EACH (model, check->models) varies |= *model ^ *check->models.at;
  for (int32_t i = 0; (uint32_t)i < formula->variables; i++)
    if (!(varies >> i & 1))
      EXPECT(next < count && literals[next++].literal == (*check->models.at >> i & 1 ? i + 1 : -i - 1));
  EXPECT(next == count);
}

static mpq_srcptr weight_of(const Check *check, uint32_t model) {
  return formula_count(check->pool, &check->test->formula, (Words){&model, 1, 1}, (Condition){0});
}

/* Given the draws before it, each draw meets the event with a known probability. For any tilt, the evidence against
 * that is the logarithm of a martingale, so fair draws fail the test with a probability below 6 exp(-30). */
static void expect_fair_in_turn(const Stream *stream, const mpq_srcptr *weights, Condition event) {
  static const double TILTS[] = {0.4, -0.4, 3, -3, 60, -60};
  const Check *check = stream->check;
  mpq_ptr sides = pool_rationals(check->pool, 4), left = sides + 2, share = sides + 3;
  mpq_set(sides + 1, formula_count(check->pool, &check->test->formula, check->models, event));
  mpq_sub(sides, check->count, sides + 1);
  double evidence[LENGTH(TILTS)] = {0};
  for (size_t i = 0; i < stream->told.count; i++) {
    const bool holds = (stream->told.at[i] & event.fixed) == event.values;
    double chances[2];
    mpq_add(left, sides, sides + 1);
    for (size_t side = 0; side < 2; side++) mpq_div(share, sides + side, left), chances[side] = mpq_get_d(share);
    for (size_t t = 0; t < LENGTH(TILTS); t++) {
      evidence[t] += TILTS[t] * holds - log(chances[0] + chances[1] * exp(TILTS[t]));
      EXPECT(evidence[t] < 30);
    }
    mpq_sub(sides + holds, sides + holds, weights[i]);
  }
}

void check_distinct(Check *check) {
  enum { MOST_DRAWS = 300 };
  Case *test = check->test;
  if (formula_has_signs(&test->formula) || (check->models.count && !mpq_sgn(check->count))) return;
  const uint32_t draws = 1 + draw(check, test->is_auto ? MOST_DRAWS : 3);
  Stream stream = {.check = check};
  CALL(check, (stream.told.count = 0, icd_sample_distinct(test->handle, draws, take_model, &stream)));
  expect_models(&stream);
  EXPECT(stream.told.count <= draws);
  mpq_srcptr weights[MOST_DRAWS];
  mpq_ptr total = pool_rationals(check->pool, 1);
  for (size_t i = 0; i < stream.told.count; i++) {
    for (size_t before = 0; before < i; before++) EXPECT(stream.told.at[before] != stream.told.at[i]);
    weights[i] = weight_of(check, stream.told.at[i]);
    EXPECT(mpq_sgn(weights[i]) > 0);
    mpq_add(total, total, weights[i]);
  }
  EXPECT(stream.told.count == draws || mpq_equal(total, check->count));
  for (uint32_t event = 0; stream.told.count && event < 4; event++) {
    const uint32_t one = 1U << draw(check, test->formula.variables), other = 1U << draw(check, test->formula.variables);
    const uint32_t fixed = test->formula.shown & (one | other);
    expect_fair_in_turn(&stream, weights, (Condition){fixed, *stream.told.at & fixed});
  }
}

static void free_handle(void *block) { icd_free(*(icd **)block); }

static const char *draw_shown_list(const Check *check, Formula *changed) {
  const char *list = NULL;
  changed->shown &= (uint32_t)random_next(&check->test->random);
  for (uint32_t i = 0; i < changed->variables; i++)
    if (changed->shown >> i & 1) list = pool_print(check->pool, "%s%s%u", list ? list : "", list ? "," : "", i + 1);
  return list;
}

static const char *draw_weight_lines(const Check *check, Formula *changed) {
  const char *lines = "";
  mpq_ptr factor = pool_rationals(check->pool, 2);
  for (uint32_t left = draw(check, 5); left; left--) {
    const uint32_t variable = draw(check, changed->variables), value = draw(check, 2);
    const int above = (int)draw(check, 9) - 2;
    lines = pool_print(check->pool, "%s%s%u %d/7\n", lines, value ? "" : "-", variable + 1, above);
    mpq_set_si(factor, above, 7);
    mpq_canonicalize(factor);
    gaussian_multiply(formula_weight(changed, variable, value), factor);
  }
  return lines;
}

/* The handle's layout is read into another handle. A network has no projected count with its weights. */
void check_show_and_weights(Check *check) {
  Case *test = check->test;
  Formula changed = test->formula;
  changed.weights = pool_rationals(check->pool, 4 * (size_t)changed.variables);
  for (uint32_t i = 0; i < 4 * changed.variables; i++) mpq_set(changed.weights + i, test->formula.weights + i);
  const char *list = changed.kind == KIND_NETWORK ? NULL : draw_shown_list(check, &changed);
  if (!list) changed.shown = test->formula.shown;
  const char *lines = draw_weight_lines(check, &changed), *path = scratch_path(test->folder, "layout.vtx");
  case_tell(test, pool_print(check->pool, "--show %s, and the weights\n%s", list ? list : "(default)", lines));
  CALL(check, icd_write_layout(test->handle, path, false));
  icd *other = *(icd **)pool_resource(check->pool, sizeof(icd *), free_handle) = icd_new();
  EXPECT_OK(other, icd_set(other, "threads", "1"));
  EXPECT_OK(other, icd_set(other, "show", list));
  EXPECT_OK(other, icd_set(other, "weights", scratch_write(test->folder, "weights", lines)));
  EXPECT_OK(other, icd_read_file(other, path));
  mpq_ptr found = pool_rationals(check->pool, 2);
  EXPECT_OK(other, icd_count_complex(other, found, found + 1));
  const Words models = formula_models(check->pool, &changed, (Condition){0});
  EXPECT(gaussian_equal(found, formula_count(check->pool, &changed, models, (Condition){0})));
}
