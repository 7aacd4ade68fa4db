/* Weights in their four dialects, which differ in what a missing one means. */
#include "frontend/dimacs/dimacs.h"

#include "common/gaussian.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static void append(Pool *pool, Bytes *bytes, Text text) { bytes_append(pool, bytes, text.at, text.size); }

/* No number has so many words that one which is left out here could matter. */
void dimacs_number_word(Dimacs *dimacs, Place place, Text word) {
  DimacsNumber *const number = &dimacs->number;
  if (number->count == LENGTH(number->words)) return;
  number->places[number->count] = place;
  number->words[number->count].count = 0;
  append(dimacs->lexing.pool, &number->words[number->count++], word);
}

static bool starts_with_sign(Text word) { return word.size && (*word.at == '+' || *word.at == '-'); }

static bool is_real_number(Text word) {
  return word.size > starts_with_sign(word) && !text_is_complex(word) &&
         (isdigit((uint8_t)word.at[starts_with_sign(word)]) || word.at[starts_with_sign(word)] == '.');
}

/* Appends the words of an imaginary part, if there is one, to the first word. Returns how many words the number has. */
static uint32_t join_imaginary_part(Pool *pool, Bytes *first, const Text *words) {
  if (!is_real_number(words[0])) return 1;
  const bool ends_with_sign = starts_with_sign((Text){words[0].at + words[0].size - 1, 1});
  if ((ends_with_sign || starts_with_sign(words[1])) && text_is_complex(words[1])) {
    append(pool, first, words[1]);
    return 2;
  }
  if (starts_with_sign(words[1]) && words[1].size == 1 && text_is_complex(words[2])) {
    append(pool, first, words[1]);
    append(pool, first, words[2]);
    return 3;
  }
  if (!is_real_number(words[1]) || !text_is(words[2], "0")) return 1;
  if (!starts_with_sign(words[1])) append(pool, first, text_from("+"));
  append(pool, first, words[1]);
  append(pool, first, text_from("i"));
  return 2;
}

Text dimacs_take_number(Dimacs *dimacs) {
  DimacsNumber *const number = &dimacs->number;
  Text words[LENGTH(number->words)] = {0};
  for (uint32_t i = 0; i < number->count; i++) words[i] = (Text){number->words[i].at, number->words[i].count};
  const uint32_t used = join_imaginary_part(dimacs->lexing.pool, number->words, words);
  const uint32_t end = used + text_is(words[used], "0");
  if (end < number->count)
    fail_at(number->places[end], "only 0 may follow a weight, %s %s%s",
            end == used ? "not" : "but the line goes on with", text_quote(words[end]).text,
            is_real_number(words[end]) ? "; a complex weight is written 0.5+2i 0, or 0.5 2 0" : "");
  number->count = 0;
  return (Text){number->words->at, number->words->count};
}

size_t dimacs_read_number(Dimacs *dimacs, Place place, Text word, size_t most_digits, mpq_ptr value) {
  dimacs->logic->is_complex |= text_is_complex(word);
  return text_to_gaussian(dimacs->lexing.pool, word, most_digits, place, value);
}

void dimacs_weight(Dimacs *dimacs, Place place, WeightStyle style, int32_t literal, Text word) {
  Pool *const pool = dimacs->lexing.pool;
  if (!literal) fail_at(place, "0 is not a literal, so it has no weight");
  if (dimacs->weights.count > 2 * (size_t)LIMIT_VARIABLES)
    fail_at(place, "more weights than the limit of %d", 2 * LIMIT_VARIABLES);
  const DimacsWeight weight = {place, style, literal, pool_rationals(pool, 2)};
  dimacs->weight_digits += dimacs_read_number(dimacs, place, word, LIMIT_WEIGHT_DIGITS, weight.value);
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
  if (dimacs->listed_weights % 2 == 0 || !gaussian_is_zero(LAST(dimacs->weights).value)) return;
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
    if (earlier && !gaussian_equal(earlier->value, weight->value))
      fail_at(weight->place, "literal %d has another weight on line %" PRIu64, weight->literal, earlier->place.line);
    given[bit] = i + 1;
  }
  return given;
}

/* Outside [0, 1], the weight is no probability, and its writer may well have meant the opposite literal to weigh 1. */
static void check_probability(const DimacsWeight *lone) {
  if (!mpq_sgn(lone->value + 1) && mpq_sgn(lone->value) >= 0 && mpq_cmp_ui(lone->value, 1, 1) <= 0) return;
  fail_at(lone->place, "the weight w of literal %d is not from 0 to 1, so %d could be meant to weigh 1 - w or 1; %s",
          lone->literal, -lone->literal,
          lone->style == STYLE_COMPETITION ? "give it a weight too" : "give both weights with 'c p weight'");
}

/* Sets the weights, of two parts each, of a variable of which only one literal has one. */
static void complete(const Dimacs *dimacs, const DimacsWeight *lone, mpq_ptr of) {
  mpq_ptr own = lone->literal > 0 ? of + 2 : of, other = lone->literal > 0 ? of : of + 2;
  const bool cachet = is_cachet(dimacs, lone);
  const bool is_unweighted = cachet && mpq_cmp_si(lone->value, -1, 1) == 0 && !mpq_sgn(lone->value + 1);
  mpq_set_ui(other, 1, 1);
  mpq_set_ui(other + 1, 0, 1);
  gaussian_set(own, is_unweighted ? other : lone->value);
  if (cachet ? is_unweighted : lone->style != STYLE_COMPETITION) return;
  check_probability(lone);
  mpq_sub(other, other, own);
}

/* The shown variables define those of "c p optshow", so showing one adds no models, and lets its weights count. */
static void show_weighted_optionals(const Dimacs *dimacs, const uint32_t *given) {
  EACH (variable, dimacs->optional.variables) {
    if (given[2 * *variable] || given[2 * *variable + 1]) PUSH(dimacs->logic->pool, dimacs->logic->shown, *variable);
  }
}

static void warn_of_hidden(const Dimacs *dimacs, const bool *shown) {
  EACH (weight, dimacs->weights) {
    const uint32_t variable = bit_node(bit_from_dimacs(weight->literal));
    if (shown[variable]) continue;
    options_warn(dimacs->options, weight->place,
                 "variable %u is not shown, and the weights of such variables are no part of a projected count",
                 variable);
    return;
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
  mpq_ptr halves = pool_rationals(logic->pool, 2), of = pool_rationals(dimacs->lexing.pool, 4);
  mpq_set_ui(halves, 1, 2);
  mpq_set_ui(halves + 1, 1, 2);

  if (task_is_projected(logic->task)) warn_of_hidden(dimacs, shown);
  for (uint32_t variable = 1; variable <= dimacs->header.variables; variable++) {
    if (variable % 1024 == 0) pool_poll(logic->pool);
    if (task_is_projected(logic->task) && !shown[variable]) continue;
    const uint32_t positive = given[2 * variable], negative = given[2 * variable + 1];
    if (positive && negative) {
      logic_add_complex_weight(logic, variable, dimacs->weights.at[negative - 1].value,
                               dimacs->weights.at[positive - 1].value);
    } else if (positive || negative) {
      complete(dimacs, dimacs->weights.at + positive + negative - 1, of);
      logic_add_complex_weight(logic, variable, of, of + 2);
    } else if (has_cachet) {
      PUSH(logic->pool, logic->weights, (Weight){variable, halves, NULL});
    }
  }
}
