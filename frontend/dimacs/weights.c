/* Weights in their four dialects, which differ in what a missing one means. */
#include "frontend/dimacs/dimacs.h"

#include <ctype.h>
#include <inttypes.h>

void dimacs_refuse_complex(Place place, Text word) {
  if (word.at[word.size - 1] == 'i' && (word.size == 1 || isdigit((uint8_t)word.at[word.size - 2])))
    fail_at(place, "%s is a complex number, and " NOT_COMPLEX, text_quote(word).text);
}

void dimacs_after_weight(Place place, Text word, bool may_be_zero) {
  if (may_be_zero && text_is(word, "0")) return;
  const bool is_numeric = isdigit((uint8_t)*word.at) || *word.at == '+' || *word.at == '-' || *word.at == '.';
  fail_at(place, "only 0 may follow a weight, %s %s%s", may_be_zero ? "not" : "but the line goes on with",
          text_quote(word).text, is_numeric ? "; if the weight has an imaginary part, " NOT_COMPLEX : "");
}

void dimacs_weight(Dimacs *dimacs, Place place, WeightStyle style, int32_t literal, Text word) {
  Pool *const pool = dimacs->lexing.pool;
  if (!literal) fail_at(place, "0 is not a literal, so it has no weight");
  if (dimacs->weights.count > 2 * (size_t)LIMIT_VARIABLES)
    fail_at(place, "more weights than the limit of %d", 2 * LIMIT_VARIABLES);
  dimacs_refuse_complex(place, word);
  const DimacsWeight weight = {place, style, literal, pool_rationals(pool, 1)};
  dimacs->weight_digits += text_to_rational(pool, word, LIMIT_WEIGHT_DIGITS, place, weight.value);
  if (dimacs->weight_digits > LIMIT_ALL_WEIGHT_DIGITS)
    fail_at(place, "the weights have more digits together than the limit of %d", LIMIT_ALL_WEIGHT_DIGITS);
  PUSH(pool, dimacs->weights, weight);
}

void dimacs_listed_weight(Dimacs *dimacs, Place place, Text word) {
  const uint32_t position = dimacs->listed_weights++;
  const int32_t variable = (int32_t)(position / 2 + 1);
  dimacs_weight(dimacs, place, STYLE_LIST, position % 2 ? -variable : variable, word);
}

/* The weights come in pairs, so a 0 that is left over ends the list. */
void dimacs_end_weight_list(Dimacs *dimacs) {
  if (dimacs->listed_weights % 2 == 0 || mpq_sgn(LAST(dimacs->weights).value)) return;
  dimacs->listed_weights--;
  dimacs->weights.count--;
}

static bool is_cachet(const Dimacs *dimacs, const DimacsWeight *weight) {
  return weight->style == STYLE_LINE && !dimacs->header.is_weighted;
}

/* For each Bit, 1 plus the number of the weight that it was given, or 0. */
static uint32_t *index_weights(const Dimacs *dimacs) {
  uint32_t *given = NEW(dimacs->lexing.pool, uint32_t, 2 * dimacs->header.variables + 2);
  for (uint32_t i = 0; i < dimacs->weights.count; i++) {
    const DimacsWeight *const weight = dimacs->weights.at + i;
    const Bit bit = bit_from_dimacs(weight->literal);
    dimacs_check_variable(dimacs, weight->place, bit_node(bit));
    if (is_cachet(dimacs, weight) && weight->literal < 0)
      fail_at(weight->place, "after 'p cnf', a 'w' line gives a variable's probability; for weights of literals, "
                             "write 'p wcnf' or use 'c p weight'");
    const DimacsWeight *const earlier = given[bit] ? dimacs->weights.at + given[bit] - 1 : NULL;
    if (earlier && !mpq_equal(earlier->value, weight->value))
      fail_at(weight->place, "literal %d has another weight on line %" PRIu64, weight->literal, earlier->place.line);
    given[bit] = i + 1;
  }
  return given;
}

/* Sets the weights of a variable of which only one literal has one. Returns whether the result is suspect. */
static bool complete(const Dimacs *dimacs, const DimacsWeight *lone, mpq_ptr of) {
  mpq_ptr own = of + (lone->literal > 0), other = of + (lone->literal < 0);
  const bool cachet = is_cachet(dimacs, lone);
  mpq_set_ui(other, 1, 1);
  mpq_set(own, cachet && mpq_cmp_si(lone->value, -1, 1) == 0 ? other : lone->value);
  if (cachet ? mpq_cmp_si(lone->value, -1, 1) != 0 : lone->style == STYLE_COMPETITION) mpq_sub(other, other, own);
  return lone->style == STYLE_COMPETITION && (mpq_sgn(own) <= 0 || mpq_sgn(other) <= 0);
}

/* The shown variables define those of "c p optshow", so showing one adds no models, and lets its weights count. */
static void show_weighted_optionals(const Dimacs *dimacs, const uint32_t *given) {
  EACH (variable, dimacs->optional.variables) {
    if (given[2 * *variable] || given[2 * *variable + 1]) PUSH(dimacs->logic->pool, dimacs->logic->shown, *variable);
  }
}

void dimacs_apply_weights(Dimacs *dimacs) {
  Logic *const logic = dimacs->logic;
  const uint32_t *const given = index_weights(dimacs);
  if (task_is_projected(logic->task)) show_weighted_optionals(dimacs, given);
  bool *const shown = NEW(dimacs->lexing.pool, bool, dimacs->header.variables + 1);
  if (task_is_projected(logic->task))
    EACH (variable, logic->shown) shown[*variable] = true;
  bool has_cachet = false;
  EACH (weight, dimacs->weights) has_cachet = has_cachet || is_cachet(dimacs, weight);
  mpq_ptr halves = pool_rationals(logic->pool, 2), of = pool_rationals(dimacs->lexing.pool, 2);
  mpq_set_ui(halves, 1, 2);
  mpq_set_ui(halves + 1, 1, 2);

  const DimacsWeight *suspect = NULL;
  size_t suspects = 0;
  for (uint32_t variable = 1; variable <= dimacs->header.variables; variable++) {
    if (variable % 1024 == 0) pool_poll(logic->pool);
    if (task_is_projected(logic->task) && !shown[variable]) continue;
    const uint32_t positive = given[2 * variable], negative = given[2 * variable + 1];
    if (positive && negative) {
      logic_add_weight(logic, variable, dimacs->weights.at[negative - 1].value, dimacs->weights.at[positive - 1].value);
    } else if (positive || negative) {
      const DimacsWeight *const lone = dimacs->weights.at + positive + negative - 1;
      if (complete(dimacs, lone, of) && suspects++ == 0) suspect = lone;
      logic_add_weight(logic, variable, of, of + 1);
    } else if (has_cachet) {
      PUSH(logic->pool, logic->weights, (Weight){variable, halves});
    }
  }
  if (suspect)
    options_warn(dimacs->options, suspect->place,
                 "the weight w of literal %d is outside (0, 1), and %d has none, so it gets 1 - w%s", suspect->literal,
                 -suspect->literal,
                 suspects > 1 ? pool_print(logic->pool, " (and likewise for %zu more)", suspects - 1) : "");
}
