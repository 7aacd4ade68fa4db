/* An item's outside is the rest of the count: what the count gains for each unit of the item's value. A variable's part
 * of the count is the sum, over the items that make it true, of their outsides times their values. Each part of the
 * circuit is taken as a count of its own, which keeps the numbers short. */
#include "solver/recording/shares.h"

#include "solver/contract/marginals.h"
#include "solver/engine/search/truth_table.h"

#include <assert.h>

typedef struct {
  Pool *pool;
  const Evaluation *evaluation;
  const Circuit *circuit;
  bool is_real;
  Value *outsides; /* by node; they are freed once they are passed down */
  Value *ones;     /* by variable: the part of the count in which it is true */
  Value *before;   /* for each item of a product, and one more */
  Value *after, *term, *room;
  Words contractions;  /* the nodes that are left for the end */
  Value **worker_ones; /* by thread: what it has to add to `ones` for the small contractions */
} Pass;

/* Overwrites `outside`. */
static void pass_down(const Pass *pass, uint32_t item, Value *outside) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) {
    value_add(pass->outsides + number, outside);
    return;
  }
  const Literal literal = item_kind(item) == ITEM_FREE ? literal_of(number, false) : number;
  if (literal_negated(literal)) return;
  const Value *weight = pass->evaluation->literals[literal];
  if (weight != pass->evaluation->one) value_multiply(outside, weight);
  value_add(pass->ones + literal_variable(literal), outside);
}

/* A factor's outside is the product of those before it and those after it, so nothing is divided by zero. */
static void read_product(const Pass *pass, Set items, const Value *outside) {
  assert(items.count <= WIDEST_PRODUCT);
  const Evaluation *evaluation = pass->evaluation;
  const Value *before[WIDEST_PRODUCT] = {outside};
  for (uint32_t i = 1; i < items.count; i++) {
    const Value *factor = evaluation_item(evaluation, items.at[i - 1], pass->room);
    before[i] = factor == evaluation->one ? before[i - 1] : pass->before + i;
    if (factor == evaluation->one) continue;
    value_set(pass->before + i, before[i - 1]);
    value_multiply(pass->before + i, factor);
  }
  value_set(pass->after, evaluation->one);
  for (uint32_t i = items.count; i--;) {
    const uint32_t item = items.at[i];
    if (item_kind(item) != ITEM_LITERAL || !literal_negated(item_number(item))) {
      value_set(pass->term, before[i]);
      value_multiply(pass->term, pass->after);
      pass_down(pass, item, pass->term);
    }
    const Value *factor = i ? evaluation_item(evaluation, item, pass->room) : evaluation->one;
    if (factor != evaluation->one) value_multiply(pass->after, factor);
  }
}

static void read_table(const Pass *pass, uint32_t node) {
  const Set variables = dnnf_variables(pass->circuit->dnnf, node);
  uint64_t ones[TABLE_VARIABLES] = {0};
  for (size_t w = 0; w < table_words(variables.count); w++) {
    const uint64_t word = dnnf_table_word(variables, w), all = (uint64_t)__builtin_popcountll(word);
    for (uint32_t i = 0; word && i < variables.count; i++)
      ones[i] +=
          i < FACTOR_RANK ? (uint64_t)__builtin_popcountll(word & table_column(i)) : all * (w >> (i - FACTOR_RANK) & 1);
  }
  for (uint32_t i = 0; i < variables.count; i++) {
    value_set(pass->term, pass->outsides + node);
    value_multiply_small(pass->term, ones[i]);
    value_add(pass->ones + variables.at[i], pass->term);
  }
}

static void read_contraction(const Pass *pass, uint32_t node, const Settings *settings, Value *ones) {
  Pool *pool = pool_open(pass->pool);
  const Set variables = dnnf_variables(pass->circuit->dnnf, node);
  const Contraction contraction = leaf_contraction(pool, circuit_leaf(pass->circuit, node));
  mpz_ptr own = pool_integers(pool, variables.count);
  Value *term = values_create(pool, 1);
  contraction_marginals(pool, &contraction, settings, own);
  for (uint32_t i = 0; i < variables.count; i++) {
    value_set(term, pass->outsides + node);
    value_multiply_integer(term, own + i);
    value_add(ones + variables.at[i], term);
  }
  pool_close(pool);
}

static void read_small_contraction(void *argument, size_t place, uint32_t worker) {
  const Pass *pass = argument;
  const uint32_t node = pass->contractions.at[place];
  if (circuit_leaf(pass->circuit, node)->contraction) return;
  if (!pass->worker_ones[worker])
    pass->worker_ones[worker] = values_create(pass->pool, pass->circuit->network->variable_count);
  read_contraction(pass, node, &(Settings){.real = pass->is_real}, pass->worker_ones[worker]);
}

/* The threads share each large contraction, and take one small one each. */
static void read_contractions(Pass *pass, const Settings *settings) {
  Team *team = settings->team;
  EACH (node, pass->contractions)
    if (circuit_leaf(pass->circuit, *node)->contraction) read_contraction(pass, *node, settings, pass->ones);
  pass->worker_ones = NEW(pass->pool, Value *, team_size(team));
  team_for(team, pass->contractions.count, read_small_contraction, pass);
  for (uint32_t worker = 0; worker < team_size(team); worker++)
    for (uint32_t i = 0; pass->worker_ones[worker] && i < pass->circuit->network->variable_count; i++)
      value_add(pass->ones + i, pass->worker_ones[worker] + i);
}

static void read_node(Pass *pass, uint32_t node) {
  const Dnnf *dnnf = pass->circuit->dnnf;
  const NodeKind kind = dnnf_kind(dnnf, node);
  const Set items = dnnf_items(dnnf, node);
  Value *outside = pass->outsides + node;
  if (kind == NODE_CONTRACTION) {
    PUSH(pass->pool, pass->contractions, node);
    return;
  }
  if (kind == NODE_BRANCH) read_product(pass, items, outside);
  if (kind == NODE_TABLE) read_table(pass, node);
  for (uint32_t i = 0; kind == NODE_DECISION && i < items.count; i += 2)
    read_product(pass, (Set){items.at + i, 2}, outside);
  value_release(outside);
}

/* By variable of the simplified network; only those of projected variables mean anything. */
static mpq_ptr simple_shares(Pool *pool, const Reading *reading, const Settings *settings) {
  const Circuit *circuit = reading->recording->circuit;
  const uint32_t count = circuit->network->variable_count;
  Pool *scratch = pool_open(pool);
  Value *work = values_create(scratch, WIDEST_PRODUCT + 3);
  Pass pass = {scratch,
               reading->evaluation,
               circuit,
               settings->real,
               values_create(scratch, dnnf_node_count(circuit->dnnf)),
               values_create(scratch, count),
               .before = work + 3,
               .after = work,
               .term = work + 1,
               .room = work + 2};
  EACH (part, circuit->parts) read_product(&pass, (Set){part, 1}, pass.evaluation->one);
  for (uint32_t node = circuit->dnnf->root; node > NODE_ONE; node--) {
    if (node % 256 == 0) pool_poll(pool);
    if (!value_is_zero(pass.outsides + node)) read_node(&pass, node);
  }
  read_contractions(&pass, settings);
  mpq_ptr shares = pool_rationals(pool, count), whole = pool_rationals(scratch, 1);
  for (uint32_t i = 0; i < count; i++) {
    if (circuit->network->roles[i] != ROLE_PROJECTED) continue;
    pool_poll(pool);
    value_to_rational(pass.ones + i, shares + i);
    value_to_rational(evaluation_item(pass.evaluation, circuit->parts.at[circuit->part_of[i]], pass.room), whole);
    mpq_div(shares + i, shares + i, whole);
  }
  pool_close(scratch);
  return shares;
}

static void complement(mpq_ptr share) { mpz_sub(mpq_numref(share), mpq_denref(share), mpq_numref(share)); }

/* `share` is zero, and becomes that of a literal of the translation. */
static mpq_srcptr share_of(const Recording *recording, mpq_srcptr simple, Literal literal, mpq_ptr share) {
  const Literal image = recording->simple.images[literal_variable(literal)];
  assert(image != IMAGE_ELIMINATED);
  if (image == IMAGE_TRUE) mpq_set_ui(share, 1, 1);
  if (image == IMAGE_BALANCED) mpq_set_ui(share, 1, 2);
  if (image < IMAGE_TRUE) mpq_set(share, simple + literal_variable(image));
  if ((image < IMAGE_TRUE && literal_negated(image)) != literal_negated(literal)) complement(share);
  return share;
}

mpq_srcptr *reading_input_shares(Pool *pool, const Reading *reading, const Layout *layout, const Settings *settings) {
  const Translation *translation = &reading->recording->translation;
  Pool *scratch = pool_open(pool);
  const mpq_srcptr simple = simple_shares(scratch, reading, settings);
  mpq_srcptr *shares = NEW(pool, mpq_srcptr, layout_wires(layout));
  mpq_ptr own = pool_rationals(pool, translation->wires.count + 2), zero = own++, one = own++;
  mpq_set_ui(one, 1, 1);
  for (uint32_t wire = 0; wire < layout_wires(layout) && !task_is_projected(layout->task); wire++)
    shares[wire] = layout->input[wire] == '1' ? one : zero;
  EACH (wire, layout->shown) shares[*wire] = layout->input[*wire] == '1' ? one : zero;
  for (uint32_t i = 0; i < translation->wires.count; i++)
    if (translation->network.roles[i] == ROLE_PROJECTED)
      shares[translation->wires.at[i]] = share_of(reading->recording, simple, literal_of(i, false), own + i);
  pool_close(scratch);
  return shares;
}

mpq_srcptr *reading_output_shares(Pool *pool, const Reading *reading, const Settings *settings) {
  const Words outputs = reading->recording->translation.outputs;
  Pool *scratch = pool_open(pool);
  const mpq_srcptr simple = simple_shares(scratch, reading, settings);
  mpq_srcptr *shares = NEW(pool, mpq_srcptr, outputs.count);
  mpq_ptr own = pool_rationals(pool, outputs.count);
  for (size_t i = 0; i < outputs.count; i++) {
    if (outputs.at[i] == OUTPUT_TRUE) mpq_set_ui(own + i, 1, 1);
    shares[i] = outputs.at[i] < OUTPUT_FALSE ? share_of(reading->recording, simple, outputs.at[i], own + i) : own + i;
  }
  pool_close(scratch);
  return shares;
}
