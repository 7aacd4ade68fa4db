#include "solver/query/costs.h"

#include "common/gaussian.h"
#include "solver/circuit/costs.h"
#include "solver/query/rows.h"

/* Fixes each wire that has a weight of 0 to its other value. Returns false if that leaves no model. */
static bool pin_weightless(Layout *layout) {
  bool agree = true;
  for (size_t i = 0; task_is_weighted(layout->task) && i < layout->weights.count; i++) {
    const Weight *weight = &layout->weights.at[i];
    for (uint32_t value = 0; value < 2; value++)
      if (!mpq_sgn(weight->of + value) && !(weight->imaginary && mpq_sgn(weight->imaginary + value)))
        agree &= layout_pin(layout, (Pin){weight->wire, false, !value});
  }
  return agree;
}

/* Tells the engines what their leaves will cost in this semiring, and switches off those whose leaves could not answer.
 * A contraction finds a histogram as one number with a digit for each cost that might occur. */
static void suit_engines(Pool *pool, const Layout *layout, CostQuestion question, Watched *watched,
                         Settings *settings) {
  static const double LONGEST_NUMBER_BITS = 1e9, MOMENT_PRODUCTS = 6;
  mpz_ptr range = pool_integers(pool, 2), step = range + 1;
  EACH (term, question.cost->terms) {
    (mpz_sgn(term->amount) > 0 ? mpz_add : mpz_sub)(range, range, term->amount);
    mpz_gcd(step, step, term->amount);
  }
  if (question.semiring == SEMIRING_HEAVIEST || mpz_sizeinbase(range, 2) > SIMULATED_COST_BITS)
    settings->without |= TECHNIQUE_SIMULATE;
  watched->block_ticks = simulated_pricing_ticks(question.semiring, question.cost->terms.count, range);
  if (mpz_sgn(step)) mpz_divexact(range, range, step);
  double bits = PRIME_BITS;
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) bits += layout->input[wire] == '*';
  if (question.semiring == SEMIRING_HISTOGRAM) bits *= mpz_fits_uint_p(range) ? mpz_get_d(range) + 1 : INFINITY;
  if (question.semiring == SEMIRING_MOMENTS) bits *= MOMENT_PRODUCTS;
  if (question.semiring > SEMIRING_HEAVIEST) settings->without |= TECHNIQUE_FORK;
  if (bits > LONGEST_NUMBER_BITS) settings->without |= TECHNIQUE_CONTRACT;
  watched->passes = question.semiring <= SEMIRING_HEAVIEST ? 1 : fmin(bits, LONGEST_NUMBER_BITS) / PRIME_BITS;
}

static const Recording *record(Pool *pool, const Layout *layout, const Settings *given, CostQuestion question) {
  Watched watched = {0};
  EACH (term, question.cost->terms) {
    Words *wires = term->pin.is_output ? &watched.outputs : &watched.inputs;
    PUSH(pool, *wires, term->pin.wire);
  }
  if (task_is_weighted(layout->task))
    EACH (weight, layout->weights) PUSH(pool, watched.inputs, weight->wire);
  Settings settings = *given;
  settings.watched = &watched;
  Parameters parameters = *settings_parameters(given);
  parameters.planning_weight *= parameters.recording_planning_factor;
  settings.parameters = &parameters;
  suit_engines(pool, layout, question, &watched, &settings);
  return recording_create(pool, layout, &settings, PURPOSE_COSTS, MANNER_FASTEST);
}

/* Gives each literal of the simplified network the amounts of the wires that were merged into it. Those of the wires
 * that are fixed go into `constant`. */
static mpz_srcptr carry_costs(Pool *pool, const Recording *recording, const Layout *layout, const Cost *cost,
                              mpz_ptr constant) {
  const Simplified *simple = &recording->reduction->simple;
  mpz_ptr costs = pool_integers(pool, 2 * (size_t)simple->network.variable_count);
  Literal *inputs = NEW_RAW(pool, Literal, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) inputs[wire] = IMAGE_TRUE + (layout->input[wire] == '0');
  for (size_t i = 0; i < recording->wires.count; i++) inputs[recording->wires.at[i]] = simple->images.at[i];
  const Literal *outputs = simple->images.at + recording->wires.count;
  mpz_set(constant, cost->constant);
  EACH (term, cost->terms) {
    const Literal image = image_with_sign(term->pin.is_output ? *outputs++ : inputs[term->pin.wire], !term->pin.value);
    ensure(image <= IMAGE_FALSE);
    mpz_ptr sum = image == IMAGE_TRUE ? constant : image == IMAGE_FALSE ? NULL : costs + image;
    if (sum) mpz_add(sum, sum, term->amount);
  }
  return costs;
}

static const Value **weights_by_literal(Pool *pool, const Value *const *pairs, uint32_t count) {
  const Value **weights = NEW(pool, const Value *, 2 * (size_t)count);
  for (Literal literal = 0; pairs && literal < 2 * count; literal++)
    if (pairs[literal_variable(literal)])
      weights[literal] = pairs[literal_variable(literal)] + literal_negated(literal);
  return weights;
}

typedef struct {
  Pool *pool;
  char **model;
} Keeper;

static bool keep_model(void *context, const char *boundary) {
  const Keeper *keeper = context;
  *keeper->model = text_copy(keeper->pool, text_from(boundary));
  return false;
}

static void price(Pool *pool, const Recording *recording, const Layout *layout, const Settings *settings,
                  CostQuestion question, CostAnswer *answer) {
  Value *factor = value_create(pool, 1, false);
  mpz_ptr constant = pool_integers(pool, 1);
  const Value *const *pairs = recording_weights(pool, recording, layout, factor, answer->scale);
  const Pricing pricing = {
      question.semiring, weights_by_literal(pool, pairs, recording->circuit->network->variable_count),
      carry_costs(pool, recording, layout, question.cost, constant), question.wants_ties, settings->team};
  Rows *rows = rows_create(pool, recording, layout, settings->team, 1);
  settings_report(settings, "going back", -1);
  circuit_price(pool, recording->circuit, &pricing, &answer->total, rows->values);
  Element rest = {.pool = answer->total.pool}, room = rest;
  element_set(question.semiring, &rest, constant, factor);
  element_multiply(question.semiring, &answer->total, &rest, &room);
  if (question.semiring <= SEMIRING_HEAVIEST) rows_to_models(rows, 1, keep_model, &(Keeper){rest.pool, &answer->model});
}

CostAnswer solver_price(Pool *pool, const Layout *given, const Settings *settings, CostQuestion question) {
  CostAnswer answer = {.total = {.pool = pool}, .scale = pool_rationals(pool, 2)};
  Pool *work = pool_open(pool);
  Layout layout = *given;
  layout.input = COPY(work, char, given->input, layout_wires(given) + 1);
  const Recording *recording = pin_weightless(&layout) ? record(work, &layout, settings, question) : NULL;
  answer.satisfiable = recording && recording->circuit;
  if (answer.satisfiable) price(work, recording, &layout, settings, question, &answer);
  pool_close(work);
  return answer;
}
