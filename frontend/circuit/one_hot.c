#include "frontend/circuit/one_hot.h"

#include "common/sort.h"

enum {
  MOST_VALUES = 64,    /* of a word with options, so that one machine word has a lane for each */
  VALUES_PER_WORD = 4, /* the most values of one word, for each word that it must differ from */
  MOST_GATES = 400     /* of a condition that is restated */
};

/* A word that is factor * base + offset, where the base takes `count` values from `first` on. */
typedef struct {
  const Form *base;
  long first, count, factor, offset;
} Choice;

static bool is_small(mpz_srcptr number) { return mpz_sizeinbase(number, 2) < 30; }

/* `q + 3` is 5 just when q is 2, so all words that are made from q share its bits for its values. */
static bool find_choice(Circuit *circuit, Form *word, long most_values, Choice *choice) {
  *choice = (Choice){.factor = 1};
  Expansion sum;
  if (word->addends.count && form_expand(circuit, &(Addend){word, form_unit(false)}, 1, &sum) &&
      sum.leaves.count == 1 && is_small(sum.leaves.at->factor) && is_small(sum.constant)) {
    const Addend leaf = *sum.leaves.at;
    *choice = (Choice){.factor = mpz_get_si(leaf.factor), .offset = mpz_get_si(sum.constant)};
    word = leaf.form;
  }
  if (!is_small(word->least) || !is_small(word->most)) return false;
  choice->base = word;
  choice->first = mpz_get_si(word->least);
  choice->count = mpz_get_si(word->most) - choice->first + 1;
  return choice->count <= most_values;
}

static Bit bit_of(long value, uint32_t index) { return (uint64_t)value >> MIN(index, 63U) & 1; }

static Bit has_value(Logic *logic, Word word, long value) {
  Bit equal = BIT_TRUE;
  for (uint32_t i = 0; i < MAX(word.width, 32U); i++)
    equal = logic_and(logic, equal, word.bits[MIN(i, word.width - 1)] ^ !bit_of(value, i));
  return equal;
}

/* With a bit for each word and value: each word has one value, and each value at most one word. With as many words as
 * values, each value has exactly one. */
bool one_hot_require_distinct(OneHot *one_hot, Form *const *words, size_t count) {
  Circuit *const circuit = one_hot->circuit;
  Pool *const pool = circuit->builder.pool;
  Logic *const logic = circuit->builder.logic;
  const long most_values = (long)MIN((size_t)MOST_VALUES, VALUES_PER_WORD * count);
  Choice *const choices = NEW(pool, Choice, count);
  for (size_t i = 0; i < count; i++)
    if (!find_choice(circuit, words[i], most_values, choices + i)) return false;
  if (logic->sum_area + 64 * count * (size_t)most_values > LIMIT_SUM_AREA) return false;
  Names values = {0};
  VECTOR(SumTerms) takers = {0}; /* by value */
  for (const Choice *choice = choices; choice < choices + count; choice++) {
    const Word word = choice->base->word;
    for (uint32_t i = 0; i < word.width; i++) one_hot->owners[bit_node(word.bits[i])] = choice->base;
    SumTerms own = {0};
    for (long base = choice->first; base < choice->first + choice->count; base++) {
      const SumTerm term = {has_value(logic, word, base), form_unit(false)};
      if (term.at == BIT_FALSE) continue;
      const long value = choice->factor * base + choice->offset;
      const uint32_t number = names_add(pool, &values, (Text){(const char *)&value, sizeof value});
      if (number >= takers.count) PUSH(pool, takers, (SumTerms){0});
      PUSH(pool, takers.at[number], term);
      PUSH(pool, own, term);
    }
    logic_require_sum(logic, own.at, own.count, form_unit(false), form_unit(false));
  }
  if (takers.count < count) logic_require(logic, BIT_FALSE);
  EACH (terms, takers)
    logic_require_sum(logic, terms->at, terms->count, takers.count == count ? form_unit(false) : NULL,
                      form_unit(false));
  return true;
}

/* The nodes below a bit, ascending, down to the bits of two words with options. None if it reads anything else. */
static Words find_cone(const OneHot *one_hot, Bit bit, const Form **words) {
  const Builder builder = one_hot->circuit->builder;
  Names seen = {0};
  Words cone = {0}, open = {0};
  for (PUSH(builder.pool, open, bit_node(bit)); open.count;) {
    const uint32_t node = POP(open);
    if (names_add(builder.pool, &seen, (Text){(const char *)&node, sizeof node}) < cone.count) continue;
    PUSH(builder.pool, cone, node);
    const Form *const owner = one_hot->owners[node];
    const LogicNode gate = builder.logic->nodes.at[node];
    if (owner && (!words[0] || words[0] == owner))
      words[0] = owner;
    else if (owner && (!words[1] || words[1] == owner))
      words[1] = owner;
    else if (owner || node_is_input(gate) || cone.count > MOST_GATES)
      return (Words){0};
    else
      words_append(builder.pool, &open, (uint32_t[]){bit_node(gate.left), bit_node(gate.right)}, 2);
  }
  words_sort(cone.at, cone.count);
  return words[1] ? cone : (Words){0};
}

static uint64_t lanes_of(Words cone, const uint64_t *lanes, Bit bit) {
  size_t low = 0;
  for (size_t step = 512; step; step /= 2)
    if (low + step < cone.count && cone.at[low + step] <= bit_node(bit)) low += step;
  return bit & 1 ? ~lanes[low] : lanes[low];
}

/* A node of a word, which has the value first + step * k in lane k. */
static uint64_t lanes_of_word(const Form *form, uint32_t node, long first, long step) {
  uint32_t index = 0;
  while (bit_node(form->word.bits[index]) != node) index++;
  uint64_t lanes = 0;
  for (long k = 0; k < MOST_VALUES; k++)
    lanes |= (uint64_t)(bit_of(first + step * k, index) ^ (form->word.bits[index] & 1)) << k;
  return lanes;
}

/* Evaluates the bit for each pair of values, and forbids those pairs on which it fails. */
static bool require_of_two_words(const OneHot *one_hot, Bit bit) {
  const Builder builder = one_hot->circuit->builder;
  const Form *words[2] = {NULL, NULL};
  const Words cone = find_cone(one_hot, bit, words);
  if (!cone.count) return false;
  uint64_t *const lanes = NEW(builder.pool, uint64_t, cone.count);
  const long first = mpz_get_si(words[1]->least), last = mpz_get_si(words[1]->most);
  for (long value = mpz_get_si(words[0]->least); value <= mpz_get_si(words[0]->most); value++) {
    for (size_t i = 0; i < cone.count; i++) {
      const Form *const owner = one_hot->owners[cone.at[i]];
      const LogicNode gate = builder.logic->nodes.at[cone.at[i]];
      if (owner) {
        lanes[i] = lanes_of_word(owner, cone.at[i], owner == words[0] ? value : first, owner != words[0]);
        continue;
      }
      const uint64_t a = lanes_of(cone, lanes, gate.left), b = lanes_of(cone, lanes, gate.right);
      lanes[i] = node_is_and(gate) ? a & b : a ^ b;
    }
    const uint64_t holds = lanes_of(cone, lanes, bit);
    for (long other = first; other <= last; other++) {
      if (holds >> (other - first) & 1) continue;
      const Bit pair[] = {bit_not(has_value(builder.logic, words[0]->word, value)),
                          bit_not(has_value(builder.logic, words[1]->word, other))};
      logic_add_clause(builder.logic, pair, LENGTH(pair));
    }
  }
  return true;
}

/* Whether the bit is an OR of options, which are then appended. */
static bool list_options(const OneHot *one_hot, Bit bit, Words *options) {
  const Builder builder = one_hot->circuit->builder;
  Words open = {0};
  size_t gates = 0;
  for (PUSH(builder.pool, open, bit); open.count;) {
    bit = POP(open);
    const LogicNode gate = builder.logic->nodes.at[bit_node(bit)];
    if (!(bit & 1) && one_hot->is_option[bit_node(bit)])
      PUSH(builder.pool, *options, bit);
    else if (bit & 1 && node_is_and(gate) && ++gates <= MOST_GATES)
      words_append(builder.pool, &open, (Bit[]){bit_not(gate.left), bit_not(gate.right)}, 2);
    else
      return false;
  }
  return true;
}

/* As in "no queen stands where one of those above attacks". */
static bool require_exclusion(const OneHot *one_hot, Bit bit) {
  Logic *const logic = one_hot->circuit->builder.logic;
  const LogicNode gate = logic->nodes.at[bit_node(bit)];
  Words left = {0}, right = {0};
  if (!(bit & 1) || !node_is_and(gate) || !list_options(one_hot, gate.left, &left) ||
      !list_options(one_hot, gate.right, &right) || MIN(left.count, right.count) > 1)
    return false;
  EACH (a, left)
    EACH (b, right) logic_add_clause(logic, (Bit[]){bit_not(*a), bit_not(*b)}, 2);
  return true;
}

bool one_hot_require(OneHot *one_hot, Bit bit) {
  const Logic *const logic = one_hot->circuit->builder.logic;
  const bool has_room = logic->constraints.count < LIMIT_STEPS && logic->nodes.count < LIMIT_NODES / 2;
  return has_room && !bit_is_constant(bit) && (require_exclusion(one_hot, bit) || require_of_two_words(one_hot, bit));
}
