/* A required AND requires its operands, so a condition is found however it was joined to others: by `&&`, through a
 * variable or a function, or as an item of two equal arrays. */
#include "frontend/circuit/assertion.h"

#include "common/sort.h"
#include "frontend/circuit/one_hot.h"

#include <stdlib.h>

enum {
  LEAST_DISTINCT = 5,    /* words; fewer are compared pair by pair */
  MOST_VISITS = 10000000 /* of pairs, in the search for words that all differ */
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

static bool require_sum(OneHot *one_hot, const Condition *condition, const bool *is_read) {
  Circuit *const circuit = one_hot->circuit;
  Pool *const pool = circuit->builder.pool;
  Expansion sum;
  if (!expand_comparison(circuit, condition, &sum) || is_added_anyway(condition->left, &sum, is_read) ||
      is_added_anyway(condition->right, &sum, is_read))
    return false;
  logic_require_sum(circuit->builder.logic, sum.terms.at, sum.terms.count,
                    shift_bound(pool, condition->least, sum.constant),
                    shift_bound(pool, condition->most, sum.constant));
  const bool is_choice = !condition->least && !condition->most && mpz_cmpabs_ui(sum.constant, 1) == 0;
  EACH (term, sum.terms) one_hot->is_option[bit_node(term->at)] |= is_choice;
  return true;
}

/* The required bits that are no AND of others. */
typedef struct {
  OneHot one_hot;
  uint32_t *condition_of; /* by Bit: one more than its condition's number, or 0 */
  Words candidates;       /* the conditions that sums may state */
  Words others;           /* bits; BIT_TRUE for one that is stated already */
  bool *is_read;          /* by node: one of the others, or a weight, reads it */
} Required;

static bool is_candidate(Required *required, uint32_t number) {
  Circuit *const circuit = required->one_hot.circuit;
  const Condition *const condition = circuit->conditions.at + number;
  return condition->words.count || expand_comparison(circuit, condition, &(Expansion){0});
}

static bool restate_candidate(Required *required, uint32_t number) {
  const Condition *const condition = required->one_hot.circuit->conditions.at + number;
  return condition->words.count
             ? one_hot_require_distinct(&required->one_hot, condition->words.at, condition->words.count)
             : require_sum(&required->one_hot, condition, required->is_read);
}

static bool restate_bit(Required *required, Bit bit) { return one_hot_require(&required->one_hot, bit); }

/* Gives the step a pool that lasts only as long as it does. */
static bool run_step(bool (*step)(Required *, uint32_t), Required *required, uint32_t argument) {
  Circuit *const circuit = required->one_hot.circuit;
  pool_poll(circuit->builder.pool = pool_open(circuit->pool));
  const bool result = step(required, argument);
  pool_close(circuit->builder.pool);
  circuit->builder.pool = circuit->pool;
  return result;
}

/* Also narrows the ranges of forms. */
static void take_apart(Circuit *circuit, Required *required) {
  const Logic *const logic = circuit->builder.logic;
  bool *const is_required = NEW(circuit->pool, bool, 2 * logic->nodes.count);
  EACH (bit, circuit->required) is_required[*bit] = true;
  for (Bit bit = 2 * (Bit)logic->nodes.count; bit-- > 0;) {
    if (!is_required[bit]) continue;
    const LogicNode gate = logic->nodes.at[bit_node(bit)];
    const uint32_t condition = required->condition_of[bit];
    if (condition && run_step(is_candidate, required, condition - 1))
      PUSH(circuit->pool, required->candidates, condition - 1);
    else if (node_is_and(gate) && !(bit & 1))
      is_required[gate.left] = is_required[gate.right] = true;
    else
      PUSH(circuit->pool, required->others, bit);
  }
  EACH (condition, circuit->conditions)
    if (is_required[condition->bit]) narrow_range(circuit, condition);
}

static void mark_read_nodes(const Logic *logic, Required *required) {
  bool *const is_read = required->is_read;
  EACH (bit, logic->literals) is_read[bit_node(*bit)] = true;
  EACH (bit, required->others) is_read[bit_node(*bit)] = true;
  for (size_t node = logic->nodes.count; node-- > 1;) {
    const LogicNode gate = logic->nodes.at[node];
    if (is_read[node]) is_read[bit_node(gate.left)] = is_read[bit_node(gate.right)] = true;
  }
}

/* Two words that must differ. */
typedef struct {
  Form *from, *to;
  Bit *bit;
} Edge;

typedef VECTOR(Edge) Edges;

static int compare_edges(const void *a, const void *b) {
  const Edge *const left = a, *const right = b;
  const uint64_t one = key_of(left->from->number, left->to->number);
  const uint64_t other = key_of(right->from->number, right->to->number);
  return (one > other) - (one < other);
}

static const Edge *find_edge(Edges edges, Form *from, Form *to) {
  return bsearch(&(Edge){from, .to = to}, edges.at, edges.count, sizeof *edges.at, compare_edges);
}

/* `!=` on every pair of some words is `distinct`. Each edge that is not yet stated grows greedily into such a clique.
 */
static void restate_cliques(Circuit *circuit, Required *required) {
  Edges edges = {0};
  EACH (bit, required->others) {
    const uint32_t opposite = required->condition_of[bit_not(*bit)];
    const Condition *const equal = opposite ? circuit->conditions.at + opposite - 1 : NULL;
    if (!equal || !equal->left || equal->least || equal->most) continue;
    PUSH(circuit->pool, edges, (Edge){equal->left, equal->right, bit});
    PUSH(circuit->pool, edges, (Edge){equal->right, equal->left, bit});
  }
  if (edges.count) qsort(edges.at, edges.count, sizeof *edges.at, compare_edges);
  VECTOR(Form *) clique = {0};
  for (size_t i = 0, first = 0, visits = 0; i < edges.count && visits < MOST_VISITS; i++) {
    const Edge edge = edges.at[i];
    if (edge.from != edges.at[first].from) first = i;
    if (*edge.bit == BIT_TRUE || word_is_constant(edge.from->word) || word_is_constant(edge.to->word)) continue;
    clique.count = 0;
    PUSH(circuit->pool, clique, edge.from);
    PUSH(circuit->pool, clique, edge.to);
    for (size_t k = first; k < edges.count && edges.at[k].from == edge.from; k++) {
      size_t joined = 1;
      while (joined < clique.count && find_edge(edges, edges.at[k].to, clique.at[joined])) joined++;
      if (joined == clique.count && !word_is_constant(edges.at[k].to->word))
        PUSH(circuit->pool, clique, edges.at[k].to);
      visits += joined;
    }
    if (clique.count < LEAST_DISTINCT) continue;
    PUSH(circuit->pool, circuit->conditions, (Condition){.words = {clique.at, clique.count, clique.count}});
    if (run_step(restate_candidate, required, (uint32_t)circuit->conditions.count - 1))
      EACH (a, clique)
        for (Form **b = clique.at; b < a; b++) *find_edge(edges, *a, *b)->bit = BIT_TRUE;
    circuit->conditions.count--;
  }
}

void assertion_finish(Circuit *circuit) {
  Pool *const pool = circuit->pool;
  Logic *const logic = circuit->builder.logic;
  const size_t nodes = logic->nodes.count;
  Required required = {{circuit, NEW(pool, const Form *, nodes), NEW(pool, bool, nodes)},
                       NEW(pool, uint32_t, 2 * nodes),
                       .is_read = NEW(pool, bool, nodes)};
  for (uint32_t i = 0; i < circuit->conditions.count; i++) required.condition_of[circuit->conditions.at[i].bit] = i + 1;
  take_apart(circuit, &required);
  mark_read_nodes(logic, &required);
  while (required.candidates.count) {
    const uint32_t number = POP(required.candidates);
    if (!run_step(restate_candidate, &required, number)) logic_require(logic, circuit->conditions.at[number].bit);
  }
  restate_cliques(circuit, &required);
  EACH (bit, required.others)
    if (!logic->sums.count || !run_step(restate_bit, &required, *bit)) logic_require(logic, *bit);
}
