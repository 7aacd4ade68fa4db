/* A required AND requires its operands, so a condition is found however it was joined to others: by `&&`, through a
 * variable or a function, or as an item of two equal arrays. */
#include "frontend/circuit/assertion.h"

#include "frontend/circuit/form.h"

enum {
  LEAST_DISTINCT = 4, /* words; fewer are compared pair by pair */
  MOST_VALUES = 128,  /* of one of those words */
  VALUES_PER_WORD = 4 /* the most values of one word, for each word that there is */
};

/* Where `bit` holds, left - right lies between these multiples of 1: each is -1, 0, 1 or NO_BOUND. Or else the `words`
 * all differ. */
struct Condition {
  Bit bit;
  Form *left, *right;
  int least, most;
  VECTOR(Form *) words;
};

enum { NO_BOUND = 2 };

void assertion_note_comparison(Circuit *circuit, Bit bit, SyntaxKind kind, Value left, Value right) {
  Condition condition = {bit, form_of(circuit, left), form_of(circuit, right), .least = 0, .most = 0};
  if (bit_is_constant(bit) || !condition.left || !condition.right) return;
  condition.left->is_examined = condition.right->is_examined = true;
  if (kind == SYNTAX_EQUAL || kind == SYNTAX_UNEQUAL) {
    condition.bit ^= kind == SYNTAX_UNEQUAL;
    PUSH(circuit->pool, circuit->conditions, condition);
    return;
  }
  /* One value of the bit gives an upper bound, and the other the lower bound that is one higher. */
  condition.bit ^= kind == SYNTAX_GREATER || kind == SYNTAX_AT_LEAST;
  const int most = kind == SYNTAX_LESS || kind == SYNTAX_AT_LEAST ? -1 : 0;
  PUSH(circuit->pool, circuit->conditions,
       (Condition){condition.bit, condition.left, condition.right, .least = NO_BOUND, .most = most});
  PUSH(circuit->pool, circuit->conditions,
       (Condition){bit_not(condition.bit), condition.left, condition.right, .least = most + 1, .most = NO_BOUND});
}

void assertion_note_distinct(Circuit *circuit, Bit bit, Values values) {
  if (bit_is_constant(bit) || values.count < LEAST_DISTINCT) return;
  Condition condition = {.bit = bit};
  EACH (value, values) {
    Form *const form = form_of(circuit, *value);
    if (!form) return;
    PUSH(circuit->pool, condition.words, form);
  }
  PUSH(circuit->pool, circuit->conditions, condition);
}

/* Sets a bound on left - right, less the constant. Returns null if there is none. */
static mpz_srcptr shift_bound(Pool *pool, int bound, mpz_srcptr constant) {
  if (bound == NO_BOUND) return NULL;
  const mpz_ptr shifted = pool_integers(pool, 1);
  mpz_set_si(shifted, bound);
  mpz_sub(shifted, shifted, constant);
  return shifted;
}

/* A required comparison with a constant narrows the range of a leaf. */
static void narrow_range(Circuit *circuit, const Condition *condition) {
  if (!condition->left || condition->left->addends.count || condition->right->addends.count) return;
  const bool is_left = word_is_constant(condition->right->word);
  Form *const form = is_left ? condition->left : condition->right;
  const Form *const constant = is_left ? condition->right : condition->left;
  if (!word_is_constant(constant->word) || word_is_constant(form->word)) return;
  for (int is_upper = 0; is_upper < 2; is_upper++) {
    const int bound = is_upper == is_left ? condition->most : condition->least;
    if (bound == NO_BOUND) continue;
    const mpz_ptr end = is_upper ? form->most : form->least;
    mpz_set_si(circuit->result, is_left ? bound : -bound);
    mpz_add(circuit->result, circuit->result, constant->least);
    if ((mpz_cmp(circuit->result, end) < 0) == is_upper) mpz_set(end, circuit->result);
  }
}

/* Whether other gates read the highest bit that the sum's range needs, so that its adders are there anyway. */
static bool is_added_anyway(const Form *form, const Expansion *expansion, const bool *is_read) {
  const size_t width = MAX(integer_width(form->least, true), integer_width(form->most, true));
  const uint32_t node = bit_node(word_bit(form->word, width - 2));
  if (!form->addends.count || !node || !is_read[node]) return false;
  EACH (term, expansion->terms)
    if (bit_node(term->at) == node) return false;
  return true;
}

static bool expand_comparison(Circuit *circuit, const Condition *condition, Expansion *expansion) {
  const Addend sides[] = {{condition->left, form_unit(false)}, {condition->right, form_unit(true)}};
  return (condition->left->addends.count || condition->right->addends.count) &&
         form_expand(circuit, sides, LENGTH(sides), expansion) && form_is_worth_keeping(circuit, expansion);
}

static bool require_sum(Circuit *circuit, const Condition *condition, const bool *is_read) {
  Pool *const pool = circuit->builder.pool;
  Expansion sum;
  if (!expand_comparison(circuit, condition, &sum) || is_added_anyway(condition->left, &sum, is_read) ||
      is_added_anyway(condition->right, &sum, is_read))
    return false;
  logic_require_sum(circuit->builder.logic, sum.terms.at, sum.terms.count,
                    shift_bound(pool, condition->least, sum.constant),
                    shift_bound(pool, condition->most, sum.constant));
  return true;
}

/* A word that is factor * base + offset, where the base takes `count` values from `first` on. */
typedef struct {
  Word base;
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
  choice->base = word->word;
  choice->first = mpz_get_si(word->least);
  choice->count = mpz_get_si(word->most) - choice->first + 1;
  return choice->count <= most_values;
}

static Bit has_value(Logic *logic, Word word, long value) {
  Bit equal = BIT_TRUE;
  for (uint32_t i = 0; i < MAX(word.width, 32U); i++)
    equal = logic_and(logic, equal, word.bits[MIN(i, word.width - 1)] ^ !((uint64_t)value >> MIN(i, 63U) & 1));
  return equal;
}

/* With a bit for each word and value: each word has one value, and each value at most one word. With as many words as
 * values, each value has exactly one. */
static bool require_distinct(Circuit *circuit, const Condition *condition) {
  Pool *const pool = circuit->builder.pool;
  Logic *const logic = circuit->builder.logic;
  const size_t count = condition->words.count;
  const long most_values = (long)MIN((size_t)MOST_VALUES, VALUES_PER_WORD * count);
  Choice *const choices = NEW(pool, Choice, count);
  for (size_t i = 0; i < count; i++)
    if (!find_choice(circuit, condition->words.at[i], most_values, choices + i)) return false;
  if (logic->sum_area + 64 * count * (size_t)most_values > LIMIT_SUM_AREA) return false;
  Names values = {0};
  VECTOR(SumTerms) takers = {0}; /* by value */
  for (const Choice *choice = choices; choice < choices + count; choice++) {
    SumTerms own = {0};
    for (long base = choice->first; base < choice->first + choice->count; base++) {
      const SumTerm term = {has_value(logic, choice->base, base), form_unit(false)};
      if (term.at == BIT_FALSE) continue;
      const long value = choice->factor * base + choice->offset;
      const uint32_t number = names_add(pool, &values, (Text){(const char *)&value, sizeof value});
      if (number == takers.count) PUSH(pool, takers, (SumTerms){0});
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

static bool is_candidate(Circuit *circuit, const Condition *condition) {
  Pool *const pool = circuit->builder.pool;
  circuit->builder.pool = pool_open(pool);
  const bool is = condition->words.count || expand_comparison(circuit, condition, &(Expansion){0});
  pool_close(circuit->builder.pool);
  circuit->builder.pool = pool;
  return is;
}

/* Marks the gates that the constraints so far read. */
static bool *find_read_nodes(Pool *pool, const Logic *logic) {
  bool *const is_read = NEW(pool, bool, logic->nodes.count);
  EACH (bit, logic->literals) is_read[bit_node(*bit)] = true;
  for (size_t node = logic->nodes.count; node-- > 1;)
    if (is_read[node])
      is_read[bit_node(logic->nodes.at[node].left)] = is_read[bit_node(logic->nodes.at[node].right)] = true;
  return is_read;
}

void assertion_finish(Circuit *circuit) {
  Pool *const pool = circuit->pool;
  Logic *const logic = circuit->builder.logic;
  const Bit end = 2 * (Bit)logic->nodes.count;
  bool *const is_required = NEW(pool, bool, end);
  uint32_t *const condition_of = NEW(pool, uint32_t, end); /* one more than its number */
  EACH (bit, circuit->required) is_required[*bit] = true;
  for (uint32_t i = 0; i < circuit->conditions.count; i++) condition_of[circuit->conditions.at[i].bit] = i + 1;
  Words candidates = {0};
  for (Bit bit = end; bit-- > 0;) {
    if (!is_required[bit]) continue;
    const LogicNode gate = logic->nodes.at[bit_node(bit)];
    if (condition_of[bit] && is_candidate(circuit, circuit->conditions.at + condition_of[bit] - 1))
      PUSH(pool, candidates, condition_of[bit] - 1);
    else if (node_is_and(gate) && !(bit & 1))
      is_required[gate.left] = is_required[gate.right] = true;
    else
      logic_require(logic, bit);
  }
  EACH (condition, circuit->conditions)
    if (is_required[condition->bit]) narrow_range(circuit, condition);
  const bool *const is_read = candidates.count ? find_read_nodes(pool, logic) : NULL;
  while (candidates.count) {
    const Condition *const condition = circuit->conditions.at + POP(candidates);
    circuit->builder.pool = pool_open(pool);
    if (!(condition->words.count ? require_distinct(circuit, condition) : require_sum(circuit, condition, is_read)))
      logic_require(logic, condition->bit);
    pool_close(circuit->builder.pool);
    circuit->builder.pool = pool;
  }
}
