/* The pass down a circuit, which gives all marginals or all gradients at once.
 *
 * An item's outside is the rest of the count: what the count gains for each unit of the item's value. A literal's part
 * of the count is its outside times its weight. Each part of the circuit is taken as a count of its own, which keeps
 * the numbers short.
 *
 * An exact pass finds the parts of the positive literals, and the others are the rest of the count. In floating point
 * it finds both, and a share is the first over their sum, so that it and its complement are both accurate however small
 * one is. */
#include "common/gaussian.h"
#include "solver/algebra/fractions.h"
#include "solver/circuit/evaluation.h"
#include "solver/contract/marginals.h"

typedef struct {
  Pool *pool;
  const Evaluation *evaluation;
  const Circuit *circuit;
  bool wants_weightless;   /* the outsides of the literals of weight 0 */
  Value *outsides;         /* by node; they are freed once they are passed down */
  Value *literal_outsides; /* what the sums, products and tables add to them */
  Value *parts;            /* by wanted literal: its part, or its outside if it has the weight 0 */
  Value *before;           /* for each item of a product, and one more */
  Value *after, *term, *room;
  Words contractions;   /* the nodes that are left for the end */
  Value **worker_parts; /* by thread: what it has to add to `parts` for the small contractions */
  uint32_t threads;
} Pass;

static bool is_weightless(const Pass *pass, Literal literal) {
  return pass->evaluation->literals[literal] && value_is_zero(pass->evaluation->literals[literal]);
}

static bool is_wanted(const Pass *pass, Literal literal) {
  if (is_weightless(pass, literal)) return pass->wants_weightless;
  return !literal_negated(literal) || pass->evaluation->one->is_real;
}

static void pass_down(const Pass *pass, uint32_t item, const Value *outside) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) value_add(pass->outsides + number, outside);
  if (item_kind(item) == ITEM_LITERAL) value_add(pass->literal_outsides + number, outside);
  for (uint32_t side = 0; item_kind(item) == ITEM_FREE && side < 2; side++)
    if (is_wanted(pass, literal_of(number, side)))
      value_add(pass->literal_outsides + literal_of(number, side), outside);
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
    if (item_kind(item) != ITEM_LITERAL || is_wanted(pass, item_number(item))) {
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
    for (uint32_t side = 0; side < 2 && is_wanted(pass, literal_of(variables.at[i], side)); side++) {
      value_set(pass->term, pass->outsides + node);
      value_multiply_small(pass->term, side ? models - ones[i] : ones[i]);
      value_add(pass->literal_outsides + literal_of(variables.at[i], side), pass->term);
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

/* A simulation skips the assignments of weight 0, so the outside of a literal of that weight takes one of its own. */
static void read_simulation(const Pass *pass, uint32_t node, const Settings *settings) {
  Pool *pool = pool_open(pass->pool);
  const Set variables = dnnf_variables(pass->circuit->dnnf, node);
  Leaf leaf = evaluation_leaf(pass->evaluation, node);
  Value *own = simulated_leaf_marginals(pool, leaf, settings);
  const Value *const *given = leaf.literals, *zero = values_create(pool, 1);
  const Value **weights = COPY(pool, const Value *, (const void *)given, 2 * (size_t)leaf.network->variable_count);
  leaf.literals = weights;
  for (Literal place = 0; pass->wants_weightless && place < 2 * variables.count; place++) {
    const Literal literal = literal_renumber(variables.at, place);
    if (!is_weightless(pass, literal)) continue;
    weights[literal] = NULL, weights[literal ^ 1] = zero;
    simulated_leaf_trace(pool, leaf, settings, own + place);
    weights[literal] = given[literal], weights[literal ^ 1] = given[literal ^ 1];
  }
  add_leaf_parts(pass, node, own, pass->parts);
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

static Pass pass_create(Pool *pool, const Evaluation *evaluation, const Settings *settings, Value *parts) {
  const Circuit *circuit = evaluation->circuit;
  return (Pass){pool,
                evaluation,
                circuit,
                .outsides = values_create(pool, dnnf_node_count(circuit->dnnf)),
                .literal_outsides = values_create(pool, 2 * (size_t)circuit->network->variable_count),
                .parts = parts,
                .before = values_create(pool, WIDEST_PRODUCT),
                .after = values_create(pool, 1),
                .term = values_create(pool, 1),
                .room = values_create(pool, 1),
                .threads = team_size(settings->team)};
}

/* Returns the parts, in which a literal that is not wanted has 0. */
static Value *go_down(Pool *pool, const Evaluation *evaluation, const Settings *settings, bool wants_weightless) {
  const Circuit *circuit = evaluation->circuit;
  const uint32_t literals = 2 * circuit->network->variable_count;
  Pass pass = pass_create(pool_open(pool), evaluation, settings, values_create(pool, literals));
  pass.wants_weightless = wants_weightless;
  EACH (part, circuit->parts) read_product(&pass, (Set){part, 1}, evaluation->one);
  for (uint32_t node = circuit->root; node > NODE_ONE; node--) {
    if (node % 256 == 0) pool_poll(pool);
    if (!value_is_zero(pass.outsides + node)) read_node(&pass, node, settings);
  }
  read_contractions(&pass, settings);
  for (Literal literal = 0; literal < literals; literal++) {
    Value *outside = pass.literal_outsides + literal;
    if (evaluation->literals[literal] && !is_weightless(&pass, literal))
      value_multiply(outside, evaluation->literals[literal]);
    value_add(pass.parts + literal, outside);
    if (!is_wanted(&pass, literal)) value_set_small(pass.parts + literal, 0);
    value_release(outside);
  }
  pool_close(pass.pool);
  return pass.parts;
}

/* The values of the circuit's parts. */
static Value *find_wholes(Pool *pool, const Evaluation *evaluation) {
  const Words parts = evaluation->circuit->parts;
  Value *wholes = values_create(pool, parts.count + 1), *room = wholes + parts.count;
  for (size_t i = 0; i < parts.count; i++) evaluation_product(evaluation, (Set){parts.at + i, 1}, wholes + i, room);
  return wholes;
}

/* Rounded parts of opposite signs can cancel where the count does not. */
static void find_share(const Value *parts, const Value *whole, bool is_rounded, mpq_ptr share, mpq_ptr room) {
  value_to_gaussian(parts, share);
  value_to_gaussian(parts + 1, room);
  for (size_t i = 0; i < 2; i++) mpq_add(room + i, room + i, share + i);
  if (!is_rounded || gaussian_is_zero(room)) value_to_gaussian(whole, room);
  ensure(!gaussian_is_zero(room));
  gaussian_divide(share, room);
}

mpq_ptr circuit_shares(Pool *pool, const Evaluation *evaluation, const Settings *settings) {
  const Circuit *circuit = evaluation->circuit;
  const uint32_t count = circuit->network->variable_count;
  mpq_ptr shares = pool_rationals(pool, 2 * (size_t)count);
  Pool *scratch = pool_open(pool);
  const Value *parts = go_down(scratch, evaluation, settings, false), *wholes = find_wholes(scratch, evaluation);
  mpq_ptr room = pool_rationals(scratch, 2);
  VECTOR(mpq_ptr) unreduced = {0};
  for (uint32_t i = 0; i < count; i++) {
    if (circuit->network->roles[i] != ROLE_PROJECTED) continue;
    const Value *part = parts + literal_of(i, false), *whole = wholes + circuit->part_of[i];
    mpq_ptr share = shares + 2 * (size_t)i;
    pool_poll(pool);
    if (settings->real || value_may_cancel(whole) || value_is_complex(part)) {
      find_share(part, whole, settings->real, share, room);
    } else {
      mpq_set_num(share, part->digits);
      mpq_set_den(share, whole->digits);
      PUSH(scratch, unreduced, share);
    }
  }
  fractions_reduce(scratch, unreduced.at, unreduced.count);
  pool_close(scratch);
  return shares;
}

/* For each part of the circuit, the product of the others. */
static Value *find_rests(Pool *pool, const Evaluation *evaluation, const Value *wholes) {
  const size_t count = evaluation->circuit->parts.count;
  Value *rests = values_create(pool, count + 1), *product = rests + count;
  value_set(product, evaluation->one);
  for (size_t i = 0; i < count; i++) {
    pool_poll(pool);
    value_set(rests + i, product);
    value_multiply(product, wholes + i);
  }
  value_set(product, evaluation->one);
  for (size_t i = count; i--;) {
    pool_poll(pool);
    value_multiply(rests + i, product);
    value_multiply(product, wholes + i);
  }
  return rests;
}

Value *circuit_outsides(Pool *pool, const Evaluation *evaluation, const Settings *settings) {
  const Circuit *circuit = evaluation->circuit;
  Value *parts = go_down(pool, evaluation, settings, true);
  Pool *scratch = pool_open(pool);
  const Value *wholes = find_wholes(scratch, evaluation), *rests = find_rests(scratch, evaluation, wholes);
  for (uint32_t i = 0; i < circuit->network->variable_count; i++) {
    if (circuit->network->roles[i] != ROLE_PROJECTED) continue;
    const Value *const *weights = evaluation->literals + literal_of(i, false);
    const Value *const *given = evaluation->given_literals + literal_of(i, false);
    Value *pair = parts + literal_of(i, false);
    pool_poll(pool);
    if (!settings->real && weights[1] == given[1]) {
      value_set(pair + 1, wholes + circuit->part_of[i]);
      if (weights[0] == given[0]) value_subtract(pair + 1, pair);
    }
    for (size_t side = 0; side < 2; side++) {
      if (weights[side] != given[side] && given[side]) value_multiply(pair + side, given[side]);
      value_multiply(pair + side, rests + circuit->part_of[i]);
    }
  }
  pool_close(scratch);
  return parts;
}
