/* A weight on one input wire joins that wire's weights. Any other goes on a new input, which is true just when the
 * line's pins hold. */
#include "compiler/reweigh.h"

#include "common/amounts.h"
#include "common/gaussian.h"
#include "common/limits.h"
#include "compiler/trace.h"

typedef struct {
  Pool *pool, *scratch;
  Layout *layout;
  uint32_t *places; /* by wire: its place among the weights plus 1, or 0 */
  mpq_ptr *pairs;   /* by wire: null, or its new weights at 0 and at 1, each as in common/gaussian.h */
} Reweighing;

static mpq_ptr pair_of_ones(Pool *pool) {
  mpq_ptr pair = pool_rationals(pool, 4);
  for (size_t value = 0; value < 2; value++) mpq_set_ui(pair + 2 * value, 1, 1);
  return pair;
}

static mpq_ptr present_pair(const Reweighing *reweighing, uint32_t wire) {
  mpq_ptr pair = pair_of_ones(reweighing->scratch);
  if (!reweighing->places[wire]) return pair;
  const Weight *const weight = reweighing->layout->weights.at + reweighing->places[wire] - 1;
  for (size_t value = 0; value < 2; value++) {
    mpq_set(pair + 2 * value, weight->of + value);
    if (weight->imaginary) mpq_set(pair + 2 * value + 1, weight->imaginary + value);
  }
  return pair;
}

static size_t digits_of(mpq_srcptr number) {
  return mpz_sizeinbase(mpq_numref(number), 10) + mpz_sizeinbase(mpq_denref(number), 10);
}

static void multiply(const Reweighing *reweighing, const Amount *amount) {
  const Pin pin = *amount->pins.at;
  if (!reweighing->pairs[pin.wire]) reweighing->pairs[pin.wire] = present_pair(reweighing, pin.wire);
  mpq_ptr number = reweighing->pairs[pin.wire] + (pin.value ? 2 : 0);
  gaussian_multiply(number, amount->number);
  if (MAX(digits_of(number), digits_of(number + 1)) > LIMIT_MULTIPLIER_DIGITS)
    fail_at(amount->place, "the product of this literal's weights passes the limit of %d digits",
            LIMIT_MULTIPLIER_DIGITS);
}

/* Weights may share their numbers, so each that has changed is made anew. */
static void store_pairs(const Reweighing *reweighing) {
  Layout *const layout = reweighing->layout;
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) {
    const mpq_srcptr pair = reweighing->pairs[wire];
    if (!pair) continue;
    Weight weight = weight_create(reweighing->pool, wire, pair, pair + 2);
    weight_set_imaginary(reweighing->pool, &weight, pair + 1, pair + 3);
    if (reweighing->places[wire])
      layout->weights.at[reweighing->places[wire] - 1] = weight;
    else
      PUSH(reweighing->pool, layout->weights, weight);
  }
}

static bool is_shown(const bool *shown, const Amount *amount) {
  bool all = true;
  EACH (pin, amount->pins) {
    if (pin->is_output)
      fail_at(amount->place, "in a projected count only what is shown has a weight, so add this output to --show");
    all &= shown[pin->wire];
  }
  return all;
}

static Amounts without_hidden(Pool *pool, const Layout *layout, Amounts amounts, const ReadOptions *options) {
  if (!task_is_projected(layout->task)) return amounts;
  bool *const shown = NEW(pool, bool, layout_wires(layout)), has_warned = false;
  EACH (wire, layout->shown) shown[*wire] = true;
  Amounts kept = {0};
  EACH (amount, amounts) {
    if (is_shown(shown, amount)) {
      PUSH(pool, kept, *amount);
    } else if (!has_warned) {
      options_warn(options, amount->place, "this is not shown, and such weights are no part of a projected count");
      has_warned = true;
    }
  }
  return kept;
}

/* Words and outputs are signals, and the traced ones give each of their wires its Bit. */
static Logic *weigh_conditions(Pool *pool, const Layout *layout, Amounts amounts) {
  Logic *const logic = trace_layout(pool, layout);
  Bit *const bits[] = {NEW(pool, Bit, layout_wires(layout)), NEW(pool, Bit, layout_wires(layout))};
  for (size_t i = 0; i < layout->signals.count; i++) {
    const Signal *const signal = layout->signals.at + i;
    for (size_t bit = 0; bit < signal->wires.count; bit++)
      bits[signal->is_output][signal->wires.at[bit]] = logic->signals.at[i].wires.at[bit];
  }
  const mpq_srcptr one = pair_of_ones(pool);
  EACH (amount, amounts) {
    logic->place = amount->place;
    pool_poll(pool);
    Bit holds = BIT_TRUE;
    EACH (pin, amount->pins) holds = logic_and(logic, holds, bits[pin->is_output][pin->wire] ^ !pin->value);
    const uint32_t node = bit_node(logic_input_equal_to(logic, holds));
    PUSH(pool, logic->shown, node);
    logic_add_complex_weight(logic, node, one, amount->number);
  }
  return logic;
}

Logic *reweigh_apply(Pool *pool, Pool *scratch, Layout *layout, const ReadOptions *options) {
  if (!options->weights) return NULL;
  if (options->has_task && !task_is_weighted(options->task))
    fail(STATUS_USAGE, "--weights asks for a weighted count, and --type %s for one that is not",
         task_name(options->task));
  const Amounts all = amounts_read(scratch, input_open(scratch, options->weights), layout, AMOUNT_WEIGHT);
  const Amounts amounts = without_hidden(scratch, layout, all, options);
  const Reweighing reweighing = {pool, scratch, layout, NEW(scratch, uint32_t, layout_wires(layout)),
                                 NEW(scratch, mpq_ptr, layout_wires(layout))};
  for (uint32_t i = 0; i < layout->weights.count; i++) reweighing.places[layout->weights.at[i].wire] = i + 1;
  layout->task |= TASK_WMC;
  Amounts conditions = {0};
  EACH (amount, amounts) {
    pool_poll(scratch);
    layout->is_complex |= mpq_sgn(amount->number + 1) != 0;
    if (amount->pins.count == 1 && !amount->pins.at->is_output)
      multiply(&reweighing, amount);
    else
      PUSH(scratch, conditions, *amount);
  }
  store_pairs(&reweighing);
  return conditions.count ? weigh_conditions(scratch, layout, conditions) : NULL;
}
