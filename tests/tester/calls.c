/* The calls that the tester draws from, each with its check against brute force. */
#include "tests/tester/check.h"

#include "common/gaussian.h"
#include "tests/tester/expect.h"
#include "tests/tester/nnf_reader.h"

#include <math.h>
#include <stdlib.h>

static void count_down(void *context, const char *phase, double share) {
  (void)phase, (void)share;
  Case *test = context;
  if (test->until_stop && --test->until_stop == 0) icd_cancel(test->handle);
}

void prepare_stop(Check *check) {
  check->test->until_stop = check->stops_left ? 1 + (int)draw(check, 2U << draw(check, 7)) : 0;
}

bool must_repeat(Check *check, icd_status status) {
  Case *test = check->test;
  if (status != ICD_CANCELLED) {
    EXPECT_OK(test->handle, status);
    return false;
  }
  const icd_report *report = icd_stop_report(test->handle);
  EXPECT(!report || !report->lower_bound || mpq_cmp(report->lower_bound, check->count) <= 0);
  case_tell(test, "stopped");
  check->stops_left -= check->stops_left > 0;
  prepare_stop(check);
  return true;
}

void expect_number(const Check *check, mpq_srcptr found, mpq_srcptr right) {
  if (!check->test->is_real || !mpq_sgn(right)) {
    EXPECT(mpq_equal(found, right) || (check->test->is_real && formula_has_signs(&check->test->formula)));
    return;
  }
  mpq_ptr ratio = pool_rationals(check->pool, 1);
  mpq_div(ratio, found, right);
  EXPECT(fabs(mpq_get_d(ratio) - 1) < 1e-9 || formula_has_signs(&check->test->formula));
}

void expect_count(const Check *check, mpq_srcptr found) {
  for (size_t part = 0; part < 2; part++) expect_number(check, found + part, check->count + part);
  EXPECT(icd_last_report(check->test->handle)->satisfiable == (check->models.count > 0));
}

static void count(Check *check) {
  mpq_ptr found = pool_rationals(check->pool, 2);
  CALL(check, icd_count_complex(check->test->handle, found, found + 1));
  expect_count(check, found);
}

static mpq_ptr share_of(const Check *check, int32_t variable) {
  const uint32_t bit = 1U << (variable - 1);
  mpq_ptr share = formula_count(check->pool, &check->test->formula, check->models, (Condition){bit, bit});
  gaussian_divide(share, check->count);
  return share;
}

static mpq_ptr complement(const Check *check, mpq_srcptr share) {
  mpq_ptr rest = pool_rationals(check->pool, 1);
  mpq_set_ui(rest, 1, 1);
  mpq_sub(rest, rest, share);
  return rest;
}

static void marginals(Check *check) {
  const Formula *formula = &check->test->formula;
  icd *handle = check->test->handle;
  mpq_ptr found = pool_rationals(check->pool, 2);
  const icd_marginal *real = NULL;
  const icd_complex_marginal *gaussian = NULL;
  size_t listed = 0;
  CALL(check, formula->is_complex ? icd_marginals_complex(handle, found, found + 1, &gaussian, &listed)
                                  : icd_marginals(handle, found, &real, &listed));
  expect_count(check, found);
  if (check->test->is_real && formula_has_signs(formula)) return;
  EXPECT(listed == (gaussian_is_zero(check->count) ? 0 : (size_t)__builtin_popcount(formula->shown)));
  for (size_t i = 0; i < listed; i++) {
    EXPECT(real || gaussian);
    const mpq_srcptr share = real ? real[i].share : gaussian[i].real;
    const mpq_srcptr right = share_of(check, real ? real[i].variable : gaussian[i].variable);
    expect_number(check, share, right);
    expect_number(check, complement(check, share), complement(check, right));
    if (!real) expect_number(check, gaussian[i].imaginary, right + 1);
  }
}

bool take_model(void *context, const icd_model *model) {
  Stream *stream = context;
  uint32_t bits = 0, told = 0;
  for (size_t i = 0; i < model->literal_count; i++) {
    told |= 1U << (abs(model->literals[i]) - 1);
    bits |= (uint32_t)(model->literals[i] > 0) << (abs(model->literals[i]) - 1);
  }
  PUSH(stream->check->pool, stream->told, told == stream->check->test->formula.shown ? bits : NO_MODEL);
  return true;
}

void expect_models(const Stream *stream) {
  const Words models = stream->check->models;
  EACH (model, stream->told) EXPECT(bsearch(model, models.at, models.count, sizeof *model, compare_words));
}

static void solve(Check *check) {
  const icd_model *model = NULL;
  Stream stream = {.check = check};
  CALL(check, icd_solve(check->test->handle, &model));
  EXPECT((model != NULL) == (check->models.count > 0));
  if (model) take_model(&stream, model);
  expect_models(&stream);
}

static void list_models(Check *check) {
  Stream stream = {.check = check};
  if (!check->test->is_auto) return;
  CALL(check, (stream.told.count = 0, icd_models(check->test->handle, take_model, &stream)));
  EXPECT(stream.told.count == check->models.count);
  if (stream.told.count) qsort(stream.told.at, stream.told.count, sizeof(uint32_t), compare_words);
  for (size_t i = 0; i < stream.told.count; i++) EXPECT(stream.told.at[i] == check->models.at[i]);
}

/* By Chernoff's bound, fair draws fail this test with a probability below 2 exp(-40). */
static void expect_fair(const Stream *stream, Condition event) {
  const Check *check = stream->check;
  mpq_ptr share = formula_count(check->pool, &check->test->formula, check->models, event);
  mpq_div(share, share, check->count);
  const double draws = (double)stream->told.count, right[] = {mpq_get_d(complement(check, share)), mpq_get_d(share)};
  double seen[2] = {0}, surprise = 0;
  EACH (model, stream->told) seen[(*model & event.fixed) == event.values]++;
  for (size_t side = 0; side < 2; side++)
    surprise += seen[side] > 0 ? seen[side] * log(seen[side] / draws / right[side]) : 0;
  EXPECT(surprise < 40);
}

static Stream draw_samples(Check *check, const char *seed, uint32_t draws) {
  icd *handle = check->test->handle;
  Stream stream = {.check = check};
  CALL(check, (stream.told.count = 0, icd_set(handle, "seed", seed), icd_sample(handle, draws, take_model, &stream)));
  return stream;
}

/* The same seed gives the same draws again, with other threads and without the checkpoint. */
static void sample(Check *check) {
  Case *test = check->test;
  if (formula_has_signs(&test->formula) || (check->models.count && !mpq_sgn(check->count))) return;
  const uint32_t draws = test->is_auto ? 400 : 2;
  const char *seed = pool_print(check->pool, "%u", draw(check, 1000));
  const Stream first = draw_samples(check, seed, draws);
  EXPECT(first.told.count == (check->models.count ? draws : 0));
  expect_models(&first);
  if (!check->models.count) return;
  for (uint32_t event = 0; event < 6; event++) {
    const uint32_t one = 1U << draw(check, test->formula.variables), other = 1U << draw(check, test->formula.variables);
    const uint32_t fixed = test->formula.shown & (one | other);
    expect_fair(&first, (Condition){fixed, first.told.at[draw(check, draws)] & fixed});
  }
  if (!check->is_interrupted && draw(check, 4)) return;
  check->stops_left = 0;
  case_set(test, "checkpoint", NULL);
  case_set(test, "threads", draw(check, 2) ? "1" : "3");
  case_set(test, "field", test->is_real ? "real" : NULL);
  const Stream second = draw_samples(check, seed, draws);
  EXPECT(second.told.count == draws && !memcmp(second.told.at, first.told.at, draws * sizeof(uint32_t)));
}

/* An export holds no weights, so it is counted under new, unequal ones. Its hidden variables are false. */
static void export(Check *check) {
  Case *test = check->test;
  if (!test->is_auto || test->formula.kind == KIND_NETWORK) return;
  const bool is_c2d = draw(check, 2);
  const char *path = scratch_path(test->folder, "circuit.nnf");
  CALL(check, icd_write_nnf(test->handle, path, is_c2d ? "c2d" : "d4"));
  Formula reweighed = test->formula;
  reweighed.shown = UINT32_MAX;
  reweighed.weights = pool_rationals(check->pool, 4 * (size_t)reweighed.variables);
  for (uint32_t i = 0; i < reweighed.variables; i++) {
    const uint32_t ones = 1 + draw(check, 96);
    mpq_set_ui(formula_weight(&reweighed, i, true), ones, 97);
    mpq_set_ui(formula_weight(&reweighed, i, false), is_c2d ? 1 + draw(check, 96) : 97 - ones, 97);
  }
  EXPECT(mpq_equal(nnf_count(check->pool, path, is_c2d, reweighed.weights),
                   formula_count(check->pool, &reweighed, check->models, (Condition){0})));
}

static void count_in_parts(Check *check) {
  Case *test = check->test;
  if (!test->is_auto || test->is_real) return;
  const uint32_t parts = 1 + draw(check, 5);
  const char *lines = "", *line = NULL;
  for (uint32_t part = parts; part; part--) {
    case_set(test, "threads", draw(check, 4) ? "1" : "2");
    CALL(check, icd_count_part(test->handle, part, parts, &line));
    lines = pool_print(check->pool, "%s%s\n", lines, line);
  }
  const char *path = scratch_write(test->folder, "parts", lines);
  mpq_ptr found = pool_rationals(check->pool, 2);
  CALL(check, icd_merge_complex(test->handle, &path, 1, found, found + 1));
  expect_count(check, found);
}

static void assume(Check *check) {
  Case *test = check->test;
  int32_t literals[4];
  const uint32_t size = draw(check, LENGTH(literals) + 1);
  test->assumed = (Condition){0};
  test->is_contradictory = false;
  for (uint32_t i = 0; i < size; i++) {
    const uint32_t variable = draw(check, test->formula.variables), bit = 1U << variable, value = draw(check, 2) * bit;
    literals[i] = (int32_t)(variable + 1) * (value ? 1 : -1);
    case_tell(test, pool_print(check->pool, "  %d", literals[i]));
    test->is_contradictory |= test->assumed.fixed & (test->assumed.values ^ value) & bit;
    test->assumed = (Condition){test->assumed.fixed | bit, test->assumed.values | value};
  }
  EXPECT_OK(test->handle, icd_assume(test->handle, literals, size));
}

static void reweigh(Check *check) { formula_reweigh(&check->test->formula, &check->test->random, check->test->handle); }
static void change_options(Check *check) { case_draw_options(check->test); }

static const struct {
  const char *name;
  void (*make)(Check *check);
  uint32_t frequency;
} CALLS[] = {{"count", count, 8},
             {"marginals", marginals, 4},
             {"gradients", check_gradients, 3},
             {"batch", check_batch, 2},
             {"sample", sample, 3},
             {"distinct samples", check_distinct, 3},
             {"backbone", check_backbone, 2},
             {"show and weights", check_show_and_weights, 1},
             {"export", export, 2},
             {"parts", count_in_parts, 2},
             {"solve", solve, 1},
             {"assume", assume, 6},
             {"models", list_models, 1},
             {"best", check_best, 3},
             {"histogram", check_histogram, 2},
             {"moments", check_moments, 1},
             {"new weights", reweigh, 3},
             {"new options", change_options, 3}};

void case_call(Case *test) {
  uint32_t total = 0, kind = 0;
  for (size_t i = 0; i < LENGTH(CALLS); i++) total += CALLS[i].frequency;
  for (uint32_t rest = random_below(&test->random, total); rest >= CALLS[kind].frequency;)
    rest -= CALLS[kind++].frequency;
  Check check = {test, pool_open(test->pool), .is_interrupted = !random_below(&test->random, 3)};
  check.models = formula_models(check.pool, &test->formula, test->is_contradictory ? (Condition){0, 1} : test->assumed);
  check.count = formula_count(check.pool, &test->formula, check.models, (Condition){0});
  check.stops_left = check.is_interrupted ? 1 + draw(&check, 12) : 0;
  const char *checkpoint = scratch_path(test->folder, pool_print(check.pool, "checkpoint-%u", test->checkpoints++));
  case_set(test, "checkpoint", check.is_interrupted ? checkpoint : NULL);
  icd_on_progress(test->handle, count_down, test);
  case_tell(test, CALLS[kind].name);
  CALLS[kind].make(&check);
  pool_close(check.pool);
}
