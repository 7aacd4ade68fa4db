/* The pass down a circuit, which gives all marginals at once.
 *
 * An item's outside is the rest of the count: what the count gains for each unit of the item's value. A literal's part
 * of the count is the sum, over the items that make it true, of their outsides times their values. Each part of the
 * circuit is taken as a count of its own, which keeps the numbers short.
 *
 * An exact share is the positive literal's part over the count. In floating point both literals' parts are summed, and
 * the share is the first over their sum, so that it and its complement are both accurate however small one is. */
#include "solver/circuit/evaluation.h"
#include "solver/contract/marginals.h"

typedef struct {
  Pool *pool;
  const Evaluation *evaluation;
  const Circuit *circuit;
  uint32_t sides;  /* of a variable whose parts are summed: 1, or 2 in floating point */
  Value *outsides; /* by node; they are freed once they are passed down */
  Value *parts;    /* by literal: the part of the count in which it holds */
  Value *before;   /* for each item of a product, and one more */
  Value *after, *term, *room;
  Words contractions;   /* the nodes that are left for the end */
  Value **worker_parts; /* by thread: what it has to add to `parts` for the small contractions */
  uint32_t threads;
} Pass;

static void add_part(const Pass *pass, Literal literal, const Value *outside) {
  const Value *weight = pass->evaluation->literals[literal];
  if (weight) value_set(pass->room, outside), value_multiply(pass->room, weight);
  value_add(pass->parts + literal, weight ? pass->room : outside);
}

static void pass_down(const Pass *pass, uint32_t item, const Value *outside) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) value_add(pass->outsides + number, outside);
  if (item_kind(item) == ITEM_LITERAL) add_part(pass, number, outside);
  for (uint32_t side = 0; item_kind(item) == ITEM_FREE && side < pass->sides; side++)
    add_part(pass, literal_of(number, side), outside);
}

/* A factor's outside is the product of those before it and those after it, so nothing is divided by zero. */
static void read_product(const Pass *pass, Set items, const Value *outside) {
  ensure(items.count <= WIDEST_PRODUCT);
  const Evaluation *evaluation = pass->evaluation;
  const Value *before[WIDEST_PRODUCT] = {outside};
  for (uint32_t i = 1; i < items.count; i++) {
    const Value *factor = evaluation_item(evaluation, items.at[i - 1], pass->room);
    before[i] = factor ? pass->before + i : before[i - 1];
    if (!factor) continue;
    value_set(pass->before + i, before[i - 1]);
    value_multiply(pass->before + i, factor);
  }
  value_set(pass->after, evaluation->one);
  for (uint32_t i = items.count; i--;) {
    const uint32_t item = items.at[i];
    if (item_kind(item) != ITEM_LITERAL || literal_negated(item_number(item)) < pass->sides) {
      value_set(pass->term, before[i]);
      value_multiply(pass->term, pass->after);
      pass_down(pass, item, pass->term);
    }
    const Value *factor = i ? evaluation_item(evaluation, item, pass->room) : NULL;
    if (factor) value_multiply(pass->after, factor);
  }
}

static void read_table(const Pass *pass, uint32_t node) {
  const Set variables = dnnf_variables(pass->circuit->dnnf, node);
  uint64_t ones[TABLE_VARIABLES] = {0}, models = 0;
  for (size_t w = 0; w < table_words(variables.count); w++) {
    const uint64_t word = dnnf_table_word(variables, w), all = (uint64_t)__builtin_popcountll(word);
    models += all;
    for (uint32_t i = 0; word && i < variables.count; i++)
      ones[i] +=
          i < FACTOR_RANK ? (uint64_t)__builtin_popcountll(word & table_column(i)) : all * (w >> (i - FACTOR_RANK) & 1);
  }
  for (uint32_t i = 0; i < variables.count; i++)
    for (uint32_t side = 0; side < pass->sides; side++) {
      value_set(pass->term, pass->outsides + node);
      value_multiply_small(pass->term, side ? models - ones[i] : ones[i]);
      value_add(pass->parts + literal_of(variables.at[i], side), pass->term);
    }
}

/* A contraction that counts a whole component keeps its passes in the checkpoint, under that component. */
static Section *section_of(Pool *pool, const Network *component, const Contraction *contraction,
                           const Settings *settings) {
  if (!component) return NULL;
  Network weighted = *component;
  weighted.weights = contraction->network->weights;
  return section_open(pool, settings->checkpoint, &weighted, "marginals", NULL);
}

/* Adds the parts of a leaf, which are by the places of its variables. */
static void add_leaf_parts(const Pass *pass, uint32_t node, Value *own, Value *parts) {
  const Set variables = dnnf_variables(pass->circuit->dnnf, node);
  for (Literal literal = 0; literal < 2 * variables.count; literal++) {
    value_multiply(own + literal, pass->outsides + node);
    value_add(parts + literal_renumber(variables.at, literal), own + literal);
  }
}

static void read_simulation(const Pass *pass, uint32_t node, const Settings *settings) {
  Pool *pool = pool_open(pass->pool);
  add_leaf_parts(pass, node, simulated_leaf_marginals(pool, evaluation_leaf(pass->evaluation, node), settings),
                 pass->parts);
  pool_close(pool);
}

static void read_contraction(const Pass *pass, uint32_t node, const Settings *settings, Value *parts) {
  Pool *pool = pool_open(pass->pool);
  const Set variables = dnnf_variables(pass->circuit->dnnf, node);
  const Network *component = circuit_component_at(pass->circuit, node);
  const Contraction contraction =
      leaf_contraction(pool, evaluation_leaf(pass->evaluation, node), component ? 1 : pass->threads);
  Value *own = values_create(pool, 2 * (size_t)variables.count);
  contraction_marginals(pool, &contraction, settings, section_of(pool, component, &contraction, settings), own);
  add_leaf_parts(pass, node, own, parts);
  pool_close(pool);
}

static void read_small_contraction(void *argument, size_t place, uint32_t worker) {
  const Pass *pass = argument;
  const uint32_t node = pass->contractions.at[place];
  if (circuit_component_at(pass->circuit, node)) return;
  if (!pass->worker_parts[worker])
    pass->worker_parts[worker] = values_create(pass->pool, 2 * (size_t)pass->circuit->network->variable_count);
  read_contraction(pass, node, &(Settings){.real = pass->evaluation->one->is_real}, pass->worker_parts[worker]);
}

/* The threads share each contraction of a whole component, and take one of the smaller ones each. */
static void read_contractions(Pass *pass, const Settings *settings) {
  EACH (node, pass->contractions)
    if (circuit_component_at(pass->circuit, *node)) read_contraction(pass, *node, settings, pass->parts);
  pass->worker_parts = NEW(pass->pool, Value *, pass->threads);
  team_for(settings->team, pass->contractions.count, read_small_contraction, pass);
  for (uint32_t worker = 0; worker < pass->threads; worker++)
    for (uint32_t i = 0; pass->worker_parts[worker] && i < 2 * pass->circuit->network->variable_count; i++)
      value_add(pass->parts + i, pass->worker_parts[worker] + i);
}

static void read_node(Pass *pass, uint32_t node, const Settings *settings) {
  const Dnnf *dnnf = pass->circuit->dnnf;
  const NodeKind kind = dnnf_kind(dnnf, node);
  Value *outside = pass->outsides + node;
  if (kind == NODE_CONTRACTION) {
    PUSH(pass->pool, pass->contractions, node);
    return;
  }
  if (kind == NODE_PRODUCT) read_product(pass, dnnf_items(dnnf, node), outside);
  if (kind == NODE_TABLE) read_table(pass, node);
  if (kind == NODE_SIMULATION) read_simulation(pass, node, settings);
  for (size_t side = 0; kind == NODE_SUM && side < 2; side++) read_product(pass, dnnf_side(dnnf, node, side), outside);
  value_release(outside);
}

static void find_share(const Pass *pass, uint32_t variable, mpq_ptr share, mpq_ptr whole) {
  const Value *parts = pass->parts + literal_of(variable, false);
  value_to_rational(parts, share);
  if (pass->sides == 2) {
    value_to_rational(parts + 1, whole);
    mpq_add(whole, whole, share);
  }
  /* Rounded parts of opposite signs can cancel where the count does not. */
  if (pass->sides == 1 || !mpq_sgn(whole)) {
    evaluation_product(pass->evaluation, (Set){&pass->circuit->parts.at[pass->circuit->part_of[variable]], 1},
                       pass->term, pass->room);
    value_to_rational(pass->term, whole);
  }
  ensure(mpq_sgn(whole));
  mpq_div(share, share, whole);
}

mpq_ptr circuit_shares(Pool *pool, const Evaluation *evaluation, const Settings *settings) {
  const Circuit *circuit = evaluation->circuit;
  const uint32_t count = circuit->network->variable_count;
  Pool *scratch = pool_open(pool);
  Pass pass = {scratch,
               evaluation,
               circuit,
               settings->real ? 2 : 1,
               values_create(scratch, dnnf_node_count(circuit->dnnf)),
               values_create(scratch, 2 * (size_t)count),
               .before = values_create(scratch, WIDEST_PRODUCT),
               .after = values_create(scratch, 1),
               .term = values_create(scratch, 1),
               .room = values_create(scratch, 1),
               .threads = team_size(settings->team)};
  EACH (part, circuit->parts) read_product(&pass, (Set){part, 1}, evaluation->one);
  for (uint32_t node = circuit->root; node > NODE_ONE; node--) {
    if (node % 256 == 0) pool_poll(pool);
    if (!value_is_zero(pass.outsides + node)) read_node(&pass, node, settings);
  }
  read_contractions(&pass, settings);
  mpq_ptr shares = pool_rationals(pool, count), whole = pool_rationals(scratch, 1);
  for (uint32_t i = 0; i < count; i++) {
    pool_poll(pool);
    if (circuit->network->roles[i] == ROLE_PROJECTED) find_share(&pass, i, shares + i, whole);
  }
  pool_close(scratch);
  return shares;
}
