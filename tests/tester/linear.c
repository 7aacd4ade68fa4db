/* Draws linear constraints, from cardinalities to coefficients of 100 bits. */
#include "tests/tester/draw.h"

typedef __int128 Wide;

enum { MOST_TERMS = MOST_VARIABLES + 2, HALF = MOST_VARIABLES / 2 };

typedef enum { ONES, SIGNS, SMALL, MEDIUM, POWERS, NEARLY_EQUAL, HUGE, COEFFICIENT_KINDS } CoefficientKind;

typedef struct {
  uint32_t count;
  uint32_t variables[MOST_TERMS];
  bool is_negated[MOST_TERMS];
  Wide coefficients[MOST_TERMS];
} Terms;

static Wide draw_coefficient(Random *random, CoefficientKind kind) {
  const Wide sign = chance(random, 3) ? -1 : 1;
  switch (kind) {
  case SIGNS: return sign;
  case SMALL: return sign * random_below(random, 6);
  case MEDIUM: return sign * random_below(random, 100000);
  case POWERS: return sign * ((Wide)1 << random_below(random, chance(random, 4) ? 70 : 8));
  case NEARLY_EQUAL: return sign * (((Wide)1 << 63) - 2 + random_below(random, 4));
  case HUGE: return sign * ((Wide)random_next(random) << 36 | random_below(random, 1000));
  default: return 1;
  }
}

/* A variable may occur twice. Long coefficients are slow under tiny budgets, so such sums have few terms. */
static Terms draw_terms(Random *random, uint32_t first, uint32_t reach) {
  const CoefficientKind kind = chance(random, 3) ? ONES : random_below(random, COEFFICIENT_KINDS);
  const uint32_t one_in = 1 + random_below(random, 4) + (kind == MEDIUM || kind >= NEARLY_EQUAL ? reach / 5 : 0),
                 repeats = chance(random, 4) ? 2 : 0;
  const bool has_negations = chance(random, 2);
  Terms terms = {0};
  for (uint32_t i = 0; i < reach + repeats; i++) {
    if (!chance(random, one_in) && (terms.count || i + 1 < reach)) continue;
    terms.variables[terms.count] = first + (i < reach ? i : random_below(random, reach));
    terms.is_negated[terms.count] = has_negations && chance(random, 2);
    terms.coefficients[terms.count++] = draw_coefficient(random, kind);
  }
  return terms;
}

static Wide value_of(const Terms *terms, uint32_t assignment) {
  Wide sum = 0;
  for (uint32_t i = 0; i < terms->count; i++)
    if ((assignment >> terms->variables[i] & 1) != terms->is_negated[i]) sum += terms->coefficients[i];
  return sum;
}

static void note_number(Formula *formula, Wide number) {
  char text[48] = "", *start = text + sizeof text - 1;
  for (Wide rest = number < 0 ? -number : number; rest || !*start; rest /= 10) *--start = (char)('0' + rest % 10);
  NOTE(formula, "%s%s", number < 0 ? "-" : "", start);
}

static void note_terms(Formula *formula, const Terms *terms, bool is_opb) {
  bool has_coefficients = is_opb;
  for (uint32_t i = 0; i < terms->count; i++) has_coefficients |= terms->coefficients[i] != 1;
  if (has_coefficients && !is_opb) formula_note(formula, "w ");
  for (uint32_t i = 0; i < terms->count; i++) {
    if (is_opb && terms->coefficients[i] >= 0) formula_note(formula, "+");
    if (has_coefficients) note_number(formula, terms->coefficients[i]);
    if (is_opb)
      NOTE(formula, " %sx%u ", terms->is_negated[i] ? "~" : "", terms->variables[i] + 1);
    else
      NOTE(formula, "%s%s%u ", has_coefficients ? "*" : "", terms->is_negated[i] ? "-" : "", terms->variables[i] + 1);
  }
}

/* The sign is 1 for >= and -1 for <=. A million sums are quick as two halves that are looked up. */
static void require(Formula *formula, const Terms *terms, bool is_opb, int sign, Wide bound) {
  note_terms(formula, terms, is_opb);
  formula_note(formula, sign > 0 ? ">= " : sign < 0 ? "<= " : "= ");
  note_number(formula, bound);
  formula_note(formula, is_opb ? " ;\n" : "\n");
  Wide low[1 << HALF], high[1 << HALF];
  for (uint32_t half = 0; half < 1U << HALF; half++) {
    low[half] = value_of(terms, half) - bound;
    high[half] = value_of(terms, half << HALF) - value_of(terms, 0);
  }
  size_t kept = 0;
  EACH (model, formula->models) {
    const Wide excess = low[*model % (1U << HALF)] + high[*model >> HALF];
    if (!excess || sign * excess > 0) formula->models.at[kept++] = *model;
  }
  formula->models.count = kept;
}

void linear_draw(Formula *formula, Random *random, bool is_opb, uint32_t first, uint32_t reach,
                 const uint32_t *planted) {
  const Terms terms = draw_terms(random, first, reach);
  const int sign = chance(random, 5) ? 0 : chance(random, 2) ? 1 : -1;
  const Wide reached = value_of(&terms, planted ? *planted : (uint32_t)random_next(random));
  const Wide slack = planted ? (Wide)chance(random, 3) * sign : (Wide)random_below(random, 3) - 1;
  require(formula, &terms, is_opb, sign || is_opb ? sign : 1, reached - slack);
  if (!sign && !is_opb) require(formula, &terms, false, -1, reached + chance(random, 3));
}

void linear_draw_objective(Formula *formula, Random *random) {
  const Terms terms = draw_terms(random, 0, formula->variables);
  formula_note(formula, "min: ");
  note_terms(formula, &terms, true);
  formula_note(formula, ";\n");
}
