#include "tests/tester/formula.h"

#include "common/gaussian.h"
#include "common/sort.h"
#include "tests/tester/draw.h"
#include "tests/tester/expect.h"

#include <stdlib.h>

typedef struct {
  Formula *formula;
  Random *random;
  icd *handle;      /* null if the text alone is drawn */
  uint32_t planted; /* an assignment that is made to satisfy every constraint, unless the drawer is careless */
  bool is_careless;
  uint32_t other_one_in; /* how seldom a constraint of 'p cnf+' is no sum */
  uint32_t first, reach; /* the next constraint is over so many variables from the first on */
} Drawer;

void formula_note(Formula *formula, const char *text) {
  bytes_append(formula->pool, &formula->text, text, strlen(text));
}

void formula_start(Formula *formula, uint32_t variables) {
  formula->variables = variables;
  formula->shown = (1U << variables) - 1;
  formula->weights = pool_rationals(formula->pool, 4 * (size_t)variables);
  for (uint32_t i = 0; i < 2 * variables; i++) mpq_set_ui(formula->weights + 2 * i, 1, 1);
}

static void constrain(Drawer *drawer, bool is_xor, int32_t *literals, uint32_t count) {
  Formula *formula = drawer->formula;
  uint32_t mask = 0, negated = 0;
  for (uint32_t i = 0; i < count; i++) {
    mask |= 1U << (abs(literals[i]) - 1);
    negated |= (uint32_t)(literals[i] < 0) << (abs(literals[i]) - 1);
  }
  const uint32_t held = (drawer->planted ^ negated) & mask;
  if (!drawer->is_careless && !(is_xor ? __builtin_parity(held) : held != 0)) return;
  if (drawer->handle)
    EXPECT_OK(drawer->handle, (is_xor ? icd_add_xor : icd_add_clause)(drawer->handle, literals, count));
  formula_note(formula, is_xor ? "x " : "");
  for (uint32_t i = 0; i < count; i++) formula_note(formula, pool_print(formula->pool, "%d ", literals[i]));
  formula_note(formula, "0\n");
  size_t kept = 0;
  EACH (model, formula->models) {
    const uint32_t bits = (*model ^ negated) & mask;
    if (is_xor ? __builtin_parity(bits) : bits != 0) formula->models.at[kept++] = *model;
  }
  formula->models.count = kept;
}

/* Up to `wanted` literals of distinct variables. Returns their number. */
static uint32_t pick(const Drawer *drawer, uint32_t wanted, int32_t *literals) {
  uint32_t count = 0;
  for (uint32_t used = 0; count < MIN(wanted, drawer->reach);) {
    const uint32_t variable = drawer->first + random_below(drawer->random, drawer->reach);
    if (!(used >> variable & 1)) literals[count++] = (int32_t)(variable + 1) * (chance(drawer->random, 2) ? 1 : -1);
    used |= 1U << variable;
  }
  return count;
}

/* An XOR as the clauses that other tools write for it, in which the simplifier has to find it again. */
static void add_xor_as_clauses(Drawer *drawer, const int32_t *literals, uint32_t count) {
  for (uint32_t pattern = 0; pattern < 1U << count; pattern++) {
    int32_t clause[MOST_VARIABLES];
    for (uint32_t i = 0; i < count; i++) clause[i] = pattern >> i & 1 ? -literals[i] : literals[i];
    if (!__builtin_parity(pattern)) constrain(drawer, false, clause, count);
  }
}

/* Negates the first literal if the planted assignment would otherwise make an even number of them true. */
static void make_odd(const Drawer *drawer, int32_t *literals, uint32_t count) {
  bool is_odd = false;
  for (uint32_t i = 0; i < count; i++) is_odd ^= (drawer->planted >> (abs(literals[i]) - 1) & 1) == (literals[i] > 0);
  if (!is_odd && !drawer->is_careless) literals[0] = -literals[0];
}

typedef enum { CLAUSE, BINARY, LONG_CLAUSE, GATE, XOR, XOR_AS_CLAUSES, CHOICE, BICLIQUE, UNIT_OR_PAIR, SHAPES } Shape;

static void add_shape(Drawer *drawer, Shape shape) {
  static const uint32_t SIZES[SHAPES][2] = {{3, 4}, {2, 2}, {5, 20}, {3, 4}, {3, 6}, {3, 4}, {3, 6}, {6, 10}, {1, 2}};
  const FormulaKind kind = drawer->formula->kind;
  if (kind == KIND_OPB || (kind == KIND_CNF_PLUS && !chance(drawer->random, drawer->other_one_in))) {
    linear_draw(drawer->formula, drawer->random, kind == KIND_OPB, drawer->first, drawer->reach,
                drawer->is_careless ? NULL : &drawer->planted);
    return;
  }
  int32_t literals[MOST_VARIABLES] = {0};
  const uint32_t count =
      pick(drawer, SIZES[shape][0] + random_below(drawer->random, SIZES[shape][1] - SIZES[shape][0] + 1), literals);
  if (shape == XOR || shape == XOR_AS_CLAUSES || shape == UNIT_OR_PAIR) make_odd(drawer, literals, count);
  if (shape == XOR_AS_CLAUSES)
    add_xor_as_clauses(drawer, literals, count);
  else if (shape != BICLIQUE)
    constrain(drawer, shape == XOR || shape == UNIT_OR_PAIR, literals, count);
  /* Each literal before `split` excludes each later one: a gate's output its inputs, and in a choice all each other. */
  const uint32_t split = shape == GATE ? 1 : shape == CHOICE ? count : shape == BICLIQUE ? count / 2 : 0;
  for (uint32_t i = 0; i < split; i++)
    for (uint32_t k = shape == CHOICE ? i + 1 : split; k < count; k++)
      constrain(drawer, false, (int32_t[]){-literals[i], -literals[k]}, 2);
}

/* A formula has a few favourite shapes. They lie anywhere, in a band, or in separate blocks. */
static void add_constraints(Drawer *drawer) {
  Random *random = drawer->random;
  const uint32_t variables = drawer->formula->variables, locality = random_below(random, 4);
  Shape favourites[3];
  for (size_t i = 0; i < LENGTH(favourites); i++)
    favourites[i] = i && chance(random, 2) ? favourites[0] : chance(random, 3) ? CLAUSE : random_below(random, SHAPES);
  drawer->reach = locality < 2 ? variables : (variables + 1) / 2;
  const size_t most_models = MIN(MOST_MODELS, (size_t)2 << random_below(random, variables + 4));
  for (uint32_t left = 5 * variables; left && drawer->formula->models.count > most_models; left--) {
    const uint32_t slack = variables - drawer->reach;
    drawer->first = locality == 3 ? slack * random_below(random, 2) : random_below(random, slack + 1);
    add_shape(drawer, chance(random, 12) ? random_below(random, SHAPES) : favourites[random_below(random, 3)]);
  }
  drawer->first = 0, drawer->reach = variables;
  while (drawer->formula->models.count > MOST_MODELS) add_shape(drawer, CLAUSE);
}

typedef enum { SMALL, LONG, FAR_APART, SIGNED, WEIGHT_KINDS } WeightKind;

static void draw_number(Random *random, WeightKind kind, mpq_ptr number) {
  mpq_set_si(number, (long)random_below(random, 6) + (kind == SIGNED ? -2 : !chance(random, 8)),
             1 + random_below(random, 4));
  if (kind == LONG) mpz_set_ui(mpq_numref(number), random_next(random));
  if (kind == FAR_APART && chance(random, 3))
    mpz_mul_2exp(mpq_denref(number), mpq_denref(number), chance(random, 4) ? 600 : 70);
  mpq_canonicalize(number);
}

static void draw_weights(Formula *formula, Random *random, uint32_t variable, WeightKind kind, bool is_complex) {
  for (uint32_t value = 0; value < 2; value++) {
    mpq_ptr weight = formula_weight(formula, variable, value);
    draw_number(random, kind, weight);
    mpq_set_ui(weight + 1, 0, 1);
    if (is_complex && chance(random, 2)) draw_number(random, kind, weight + 1);
    Output *line = output_to_memory(formula->pool);
    output_print(line, "c p weight %s%u ", value ? "" : "-", variable + 1);
    output_gaussian(line, weight, is_complex ? weight + 1 : NULL);
    output_text(line, " 0\n");
    formula_note(formula, output_finish(line).at);
  }
}

static void add_task(Formula *formula, Random *random, icd *handle) {
  const uint32_t hidden_one_in = chance(random, 3) ? 2 + random_below(random, 3) : 0;
  const uint32_t weighted_one_in = chance(random, 2) ? 1 + random_below(random, 3) : 0;
  const WeightKind kind = random_below(random, WEIGHT_KINDS);
  const bool is_complex = chance(random, 6);
  if (hidden_one_in && handle) EXPECT_OK(handle, icd_show(handle, NULL, 0));
  if (hidden_one_in) formula_note(formula, "c p show 0\n");
  formula->shown = 0;
  for (int32_t variable = 1; variable <= (int32_t)formula->variables; variable++) {
    if (hidden_one_in && chance(random, hidden_one_in)) continue;
    formula->shown |= 1U << (variable - 1);
    if (hidden_one_in && handle) EXPECT_OK(handle, icd_show(handle, &variable, 1));
    if (hidden_one_in) formula_note(formula, pool_print(formula->pool, "c p show %d 0\n", variable));
    if (!weighted_one_in || !chance(random, weighted_one_in)) continue;
    draw_weights(formula, random, (uint32_t)variable - 1, kind, is_complex);
    formula->is_complex = is_complex;
    if (!handle) continue;
    const mpq_srcptr no = formula_weight(formula, (uint32_t)variable - 1, false), yes = no + 2;
    EXPECT_OK(handle, is_complex ? icd_set_complex_weights(handle, variable, yes, yes + 1, no, no + 1)
                                 : icd_set_weights(handle, variable, yes, no));
  }
}

/* Clauses go to the handle call by call, and the other two kinds as text. */
static void draw_constraints(Formula *formula, Random *random, icd *handle) {
  const uint32_t variables = chance(random, 3) ? 1 + random_below(random, 12) : 13 + random_below(random, 8);
  formula_start(formula, variables);
  RESERVE(formula->pool, formula->models, (size_t)1 << variables);
  for (uint32_t model = 0; model < 1U << variables; model++) formula->models.at[formula->models.count++] = model;
  if (formula->kind == KIND_OPB) {
    NOTE(formula, "* #variable= %u\n", variables);
    if (chance(random, 2)) linear_draw_objective(formula, random);
  } else {
    NOTE(formula, "p cnf%s %u 0\n", handle ? "" : "+", variables);
  }
  if (handle) EXPECT_OK(handle, icd_start_formula(handle, variables));
  Drawer drawer = {formula, random, handle, .planted = (uint32_t)random_next(random)};
  drawer.is_careless = chance(random, 4);
  drawer.other_one_in = 2U << random_below(random, 4);
  add_constraints(&drawer);
  if (formula->kind != KIND_OPB) add_task(formula, random, handle);
}

Formula formula_draw(Pool *pool, Random *random, FormulaKind kind, icd *handle) {
  Formula formula = {pool, kind, .denominator = pool_integers(pool, 1)};
  mpz_set_ui(formula.denominator, 1);
  if (kind == KIND_NETWORK)
    network_draw(&formula, random);
  else if (kind == KIND_FEATURES)
    features_draw(&formula, random);
  else
    draw_constraints(&formula, random, kind == KIND_CLAUSES ? handle : NULL);
  EXPECT_OK(handle, kind == KIND_CLAUSES ? icd_compile(handle)
                                         : icd_read_memory(handle, "drawn", formula.text.at, formula.text.count));
  EXPECT(icd_variable_count(handle) == formula.variables);
  return formula;
}

void formula_reweigh(Formula *formula, Random *random, icd *handle) {
  const uint32_t variable = random_below(random, formula->variables);
  draw_weights(formula, random, variable, random_below(random, WEIGHT_KINDS), false);
  const mpq_srcptr no = formula_weight(formula, variable, false);
  EXPECT_OK(handle, icd_change_weights(handle, (int32_t)variable + 1, no + 2, no));
}

bool formula_has_signs(const Formula *formula) {
  if (formula->has_negative_entry) return true;
  for (uint32_t i = 0; i < 2 * formula->variables; i++) {
    const mpq_srcptr weight = formula->weights + 2 * i;
    if (formula->shown >> i / 2 & 1 && (mpq_sgn(weight) < 0 || mpq_sgn(weight + 1))) return true;
  }
  return false;
}

Words formula_models(Pool *pool, const Formula *formula, Condition condition) {
  Words models = {0};
  RESERVE(pool, models, 1);
  EACH (model, formula->models)
    if ((*model & condition.fixed) == condition.values) PUSH(pool, models, *model & formula->shown);
  words_sort(models.at, models.count);
  size_t kept = 0;
  EACH (model, models)
    if (!kept || *model != models.at[kept - 1]) models.at[kept++] = *model;
  models.count = kept;
  return models;
}

/* Whole numbers are far quicker than fractions, so each variable's weights are brought to a common denominator. */
typedef struct {
  const Formula *formula;
  Condition further;
  mpz_ptr weights; /* in the order of the formula's; 1 for a hidden variable */
  mpz_ptr sums;    /* two for each number of variables */
} Summation;

static mpz_srcptr factor_of(const Formula *formula, uint32_t model) {
  const uint32_t *const found = bsearch(&model, formula->models.at, formula->models.count, sizeof model, compare_words);
  return formula->factors + (found - formula->models.at);
}

/* Sets sums[2 * variables] to the count of models that agree on all later variables. It overwrites the lower sums. */
// NOLINTNEXTLINE(misc-no-recursion)
static void sum_over(const Summation *summation, const uint32_t *models, size_t count, size_t variables) {
  const Condition further = summation->further;
  mpz_ptr sum = summation->sums + 2 * variables;
  mpz_set_ui(sum, !variables && count);
  mpz_set_ui(sum + 1, 0);
  if (!variables && count && summation->formula->factors) mpz_set(sum, factor_of(summation->formula, *models));
  if (!variables--) return;
  for (size_t start = 0, end = 0; start < count; start = end) {
    const size_t value = models[start] >> variables & 1;
    while (end < count && (models[end] >> variables & 1) == value) end++;
    if (further.fixed >> variables & 1 && (further.values >> variables & 1) != value) continue;
    sum_over(summation, models + start, end - start, variables);
    const mpz_srcptr weight = summation->weights + 4 * variables + 2 * value, below = sum - 2;
    mpz_addmul(sum, weight, below);
    mpz_submul(sum, weight + 1, below + 1);
    mpz_addmul(sum + 1, weight, below + 1);
    mpz_addmul(sum + 1, weight + 1, below);
  }
}

mpq_ptr formula_count(Pool *pool, const Formula *formula, Words models, Condition further) {
  const size_t variables = formula->variables;
  const Summation summation = {formula, further, pool_integers(pool, 4 * variables),
                               pool_integers(pool, 2 * variables + 2)};
  mpz_ptr denominator = pool_integers(pool, 2), own = denominator + 1;
  mpz_set(denominator, formula->denominator);
  for (size_t i = 0; i < variables; i++) {
    const mpq_srcptr given = formula->weights + 4 * i;
    mpz_set_ui(own, 1);
    for (size_t k = 0; k < 4 && formula->shown >> i & 1; k++) mpz_lcm(own, own, mpq_denref(given + k));
    for (size_t k = 0; k < 4; k++) {
      mpz_ptr weight = summation.weights + 4 * i + k;
      mpz_mul(weight, own, mpq_numref(given + k));
      mpz_tdiv_q(weight, weight, mpq_denref(given + k));
      if (!(formula->shown >> i & 1)) mpz_set_ui(weight, k % 2 == 0);
    }
    mpz_mul(denominator, denominator, own);
  }
  sum_over(&summation, models.at, models.count, variables);
  mpq_ptr count = pool_rationals(pool, 2);
  for (size_t part = 0; part < 2; part++) {
    mpq_set_num(count + part, summation.sums + 2 * variables + part);
    mpq_set_den(count + part, denominator);
    mpq_canonicalize(count + part);
  }
  return count;
}
