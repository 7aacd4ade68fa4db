/* The questions about a cost, against a sum over all models. */
#include "tests/tester/check.h"

#include "common/gaussian.h"
#include "tests/tester/expect.h"

#include <stdlib.h>

enum { MOST_MODELS = 5000, MOST_TERMS = 24 };

typedef struct {
  uint32_t model;
  mpz_ptr cost;
  mpq_srcptr weight; /* two parts */
} Priced;

typedef struct {
  icd_cost terms[MOST_TERMS];
  const icd_cost *given; /* null for the default */
  size_t term_count;
  VECTOR(Priced) models; /* those whose weight is not 0, by rising cost */
} Costs;

static int compare_costs(const void *a, const void *b) {
  return mpz_cmp(((const Priced *)a)->cost, ((const Priced *)b)->cost);
}

/* Amounts are small, or far apart, or too long for a double and nearly equal. */
static void draw_terms(const Check *check, Costs *costs) {
  const Formula *formula = &check->test->formula;
  const uint32_t kind = draw(check, 6);
  mpz_ptr amounts = pool_integers(check->pool, MOST_TERMS);
  for (uint32_t tries = draw(check, MOST_TERMS + 1); tries--;) {
    const uint32_t variable = draw(check, formula->variables);
    if (!(formula->shown >> variable & 1)) continue;
    mpz_set_si(amounts, (int32_t)draw(check, kind == 1 ? 1000 : 7) - 2);
    if (kind == 0) mpz_combit(amounts, 60 + 1100 * (check->models.count % 2));
    costs->terms[costs->term_count++] = (icd_cost){(int32_t)(variable + 1) * (draw(check, 3) ? 1 : -1), amounts++};
  }
  costs->given = costs->terms;
}

static void price_models(const Check *check, Costs *costs) {
  mpz_ptr cost = pool_integers(check->pool, check->models.count);
  EACH (model, check->models) {
    const mpq_srcptr weight = formula_count(check->pool, &check->test->formula, (Words){model, 1, 1}, (Condition){0});
    if (gaussian_is_zero(weight)) continue;
    if (!costs->given) mpz_set_ui(cost, (uint32_t)__builtin_popcount(*model));
    for (const icd_cost *term = costs->terms; term < costs->terms + costs->term_count; term++)
      if ((*model >> (abs(term->literal) - 1) & 1) == (term->literal > 0)) mpz_add(cost, cost, term->amount);
    PUSH(check->pool, costs->models, (Priced){*model, cost++, weight});
  }
  if (costs->models.count) qsort(costs->models.at, costs->models.count, sizeof(Priced), compare_costs);
}

/* Null if the case does not suit these questions. The default cost is left to formulas and feature models. */
static const Costs *draw_costs(const Check *check, bool is_given) {
  const Case *test = check->test;
  if (!test->is_auto || check->models.count > MOST_MODELS) return NULL;
  case_set(check->test, "verify", NULL);
  Costs *costs = NEW(check->pool, Costs, 1);
  if (is_given || test->kind == KIND_OPB) draw_terms(check, costs);
  price_models(check, costs);
  return costs;
}

static void add_weight(mpq_ptr sum, const Priced *priced) {
  for (size_t part = 0; part < 2; part++) mpq_add(sum + part, sum + part, priced->weight + part);
}

static uint32_t bits_of(const icd_model *model) {
  uint32_t bits = 0;
  for (size_t i = 0; i < model->literal_count; i++)
    bits |= (uint32_t)(model->literals[i] > 0) << (abs(model->literals[i]) - 1);
  return bits;
}

void check_best(Check *check) {
  const Formula *formula = &check->test->formula;
  const Costs *costs = draw_costs(check, formula->is_complex || formula_has_signs(formula) || draw(check, 2));
  if (!costs || (!costs->given && strchr(icd_task(check->test->handle), 'w') && formula_has_signs(formula))) return;
  const uint32_t flags = draw(check, 4);
  const icd_optimum *optimum = NULL;
  CALL(check, icd_best(check->test->handle, costs->given, costs->term_count, flags, &optimum));
  EXPECT((optimum != NULL) == (costs->models.count > 0));
  if (!optimum) return;
  EXPECT(optimum->is_weight == (!costs->given && strchr(icd_task(check->test->handle), 'w')));
  const int sign = optimum->is_weight || flags & ICD_MAXIMIZE ? -1 : 1;
  mpq_ptr ties = pool_rationals(check->pool, 2);
  bool is_told = false;
  EACH (priced, costs->models) {
    const int order =
        optimum->is_weight ? mpq_cmp(optimum->value, priced->weight) : mpq_cmp_z(optimum->value, priced->cost);
    EXPECT(sign * order <= 0);
    if (!order) add_weight(ties, priced);
    is_told |= !order && priced->model == bits_of(optimum->model);
  }
  EXPECT(is_told);
  EXPECT(!(flags & ICD_TIES) || (mpq_equal(optimum->ties, ties) && mpq_equal(optimum->ties_imaginary, ties + 1)));
}

void check_histogram(Check *check) {
  const Costs *costs = draw_costs(check, check->test->kind == KIND_NETWORK || draw(check, 3));
  if (!costs) return;
  const icd_bin *bins = NULL;
  size_t count = 0, seen = 0;
  CALL(check, icd_histogram(check->test->handle, costs->given, costs->term_count, &bins, &count));
  mpq_ptr total = pool_rationals(check->pool, 2);
  EACH (priced, costs->models) {
    add_weight(total, priced);
    if ((priced < &LAST(costs->models) && !compare_costs(priced, priced + 1)) || gaussian_is_zero(total)) continue;
    EXPECT(seen < count && mpz_cmp(bins[seen].cost, priced->cost) == 0);
    EXPECT(mpq_equal(bins[seen].count, total) && mpq_equal(bins[seen].imaginary, total + 1));
    total = pool_rationals(check->pool, 2);
    seen++;
  }
  EXPECT(seen == count);
}

void check_moments(Check *check) {
  const Costs *costs = draw_costs(check, check->test->kind == KIND_NETWORK || draw(check, 3));
  if (!costs || check->test->formula.is_complex || !mpq_sgn(check->count)) return;
  mpq_ptr mean = pool_rationals(check->pool, 5), variance = mean + 1, sums = mean + 2, term = mean + 4;
  CALL(check, icd_moments(check->test->handle, costs->given, costs->term_count, mean, variance));
  EACH (priced, costs->models) {
    mpq_set_z(term, priced->cost);
    mpq_sub(term, term, mean);
    mpq_ptr weighted = pool_rationals(check->pool, 1);
    mpq_set(weighted, priced->weight);
    for (size_t power = 0; power < 2; power++) {
      mpq_mul(weighted, weighted, term);
      mpq_add(sums + power, sums + power, weighted);
    }
  }
  mpq_mul(variance, variance, check->count);
  EXPECT(!mpq_sgn(sums) && mpq_equal(sums + 1, variance));
}
