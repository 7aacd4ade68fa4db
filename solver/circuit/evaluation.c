#include "solver/circuit/evaluation.h"

#include "common/bits.h"

void evaluation_product(const Evaluation *evaluation, Set items, Value *product, Value *room) {
  value_set(product, evaluation->one);
  for (uint32_t i = 0; i < items.count && !value_is_zero(product); i++) {
    const Value *factor = evaluation_item(evaluation, items.at[i], room);
    if (factor) value_multiply(product, factor);
  }
}

static const Value *compute(const Evaluation *evaluation, Pool *scratch, Team *team, uint32_t node) {
  const Dnnf *dnnf = evaluation->circuit->dnnf;
  const NodeKind kind = dnnf_kind(dnnf, node);
  Value *value = evaluation->work, *term = value + 1, *room = value + 2;
  if (node == NODE_NOTHING) return evaluation->zero;
  if (kind == NODE_PRODUCT) {
    evaluation_product(evaluation, dnnf_items(dnnf, node), value, room);
  } else if (kind == NODE_SUM) {
    evaluation_product(evaluation, dnnf_side(dnnf, node, 0), value, room);
    evaluation_product(evaluation, dnnf_side(dnnf, node, 1), term, room);
    value_add(value, term);
  } else if (kind >= NODE_CONTRACTION) {
    (kind == NODE_CONTRACTION ? leaf_trace : simulated_leaf_trace)(
        scratch, evaluation_leaf(evaluation, node), &(Settings){.real = evaluation->one->is_real, .team = team}, value);
  } else {
    const Set variables = dnnf_variables(dnnf, node);
    uint64_t models = 0;
    for (size_t w = 0; w < table_words(variables.count); w++)
      models += (uint64_t)__builtin_popcountll(dnnf_table_word(variables, w));
    value_set_small(value, models);
  }
  return value;
}

static void store(Evaluation *evaluation, uint32_t node, const Value *value) {
  Bytes *packed = &evaluation->packed;
  RESERVE(evaluation->pool, *packed, packed->count + value_packed_size(value));
  evaluation->places[node] = packed->count;
  packed->count = (size_t)((char *)value_pack((uint8_t *)packed->at + packed->count, value) - packed->at);
}

static void set_weights(Evaluation *evaluation, const Value *const *weights, bool real) {
  Pool *pool = evaluation->pool;
  const uint32_t count = evaluation->circuit->network->variable_count;
  const Value *two = value_create(pool, 2, real);
  Value *sums = weights ? values_create(pool, count) : NULL;
  evaluation->literals = NEW_RAW(pool, const Value *, 2 * (size_t)count);
  evaluation->frees = NEW_RAW(pool, const Value *, count);
  for (uint32_t variable = 0; variable < count; variable++) {
    const Value *pair = weights ? weights[variable] : NULL;
    for (uint32_t side = 0; side < 2; side++) {
      evaluation->literals[literal_of(variable, side)] = pair ? pair + side : NULL;
      if (pair) value_add(sums + variable, pair + side);
    }
    evaluation->frees[variable] = pair ? sums + variable : two;
  }
  evaluation->given_literals = COPY(pool, const Value *, (const void *)evaluation->literals, 2 * (size_t)count);
  evaluation->given_frees = COPY(pool, const Value *, (const void *)evaluation->frees, count);
}

Evaluation *evaluation_create(Pool *pool, const Circuit *circuit, const Value *const *weights,
                              const Settings *settings) {
  const bool real = settings->real;
  const uint32_t nodes = dnnf_node_count(circuit->dnnf);
  Evaluation *evaluation = NEW(pool, Evaluation, 1);
  *evaluation = (Evaluation){pool,
                             circuit,
                             value_create(pool, 0, real),
                             value_create(pool, 1, real),
                             .places = NEW_RAW(pool, size_t, nodes),
                             .work = values_create(pool, 3),
                             .is_due = NEW(pool, uint64_t, bit_words(nodes))};
  set_weights(evaluation, weights, real);
  for (uint32_t node = 0; node < nodes; node++) {
    if (node % 256 == 0) pool_poll(pool);
    store(evaluation, node, compute(evaluation, pool, settings->team, node));
  }
  evaluation->given_bytes = evaluation->packed.count;
  return evaluation;
}

static void drop_assumptions(Evaluation *evaluation) {
  EACH (literal, evaluation->assumed) {
    evaluation->literals[*literal ^ 1] = evaluation->given_literals[*literal ^ 1];
    evaluation->frees[literal_variable(*literal)] = evaluation->given_frees[literal_variable(*literal)];
  }
  EACH (change, evaluation->changes) evaluation->places[change->node] = change->place;
  evaluation->assumed.count = evaluation->changes.count = 0;
  evaluation->packed.count = evaluation->given_bytes;
}

static void make_readers_due(Evaluation *evaluation, uint32_t number) {
  const Set readers = sets_get(&evaluation->circuit->readers, number);
  for (uint32_t i = 0; i < readers.count; i++) bit_set(evaluation->is_due, readers.at[i]);
}

/* A value that packs to the same bytes as before is no change. No packed value is the start of another. */
static void compute_again(Evaluation *evaluation, Pool *scratch, Team *team, uint32_t node) {
  const size_t old = evaluation->places[node], start = evaluation->packed.count;
  PUSH(evaluation->pool, evaluation->changes, (Replaced){node, old});
  store(evaluation, node, compute(evaluation, scratch, team, node));
  const char *bytes = evaluation->packed.at;
  if (memcmp(bytes + old, bytes + start, evaluation->packed.count - start) != 0)
    make_readers_due(evaluation, 2 * evaluation->circuit->network->variable_count + node);
}

/* An assumption gives the opposite literal the weight 0. Readers come after what they read, so one pass up the nodes
 * finds all that are due. Those that a stopped pass has left are merely computed once more. */
void evaluation_assume(Evaluation *evaluation, Pool *scratch, Team *team, Words literals) {
  ensure(evaluation->circuit->readers.ends.count);
  drop_assumptions(evaluation);
  words_append(evaluation->pool, &evaluation->assumed, literals.at, literals.count);
  EACH (literal, literals) {
    evaluation->literals[*literal ^ 1] = evaluation->zero;
    evaluation->frees[literal_variable(*literal)] = evaluation->literals[*literal];
    make_readers_due(evaluation, *literal ^ 1);
  }
  const uint32_t words = (uint32_t)bit_words(dnnf_node_count(evaluation->circuit->dnnf));
  for (uint32_t w = 0; w < words; w++)
    while (evaluation->is_due[w]) {
      const uint32_t node = lowest_bit(w, evaluation->is_due[w]);
      if (evaluation->changes.count % 1024 == 1023) pool_poll(scratch);
      evaluation->is_due[w] &= evaluation->is_due[w] - 1;
      compute_again(evaluation, scratch, team, node);
    }
}
