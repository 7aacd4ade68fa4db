#include "solver/recording/circuit.h"

#include "solver/engine/search/handoff.h"

#include <assert.h>

/* Copies one search's d-DNNF into the circuit. */
typedef struct {
  Pool *pool;
  Circuit *circuit;
  Builder *builder;
  const Dnnf *from;
  uint32_t *variables; /* by the search's variable: the circuit's */
  uint32_t *items;     /* by the search's node: what it has become, or NONE */
  Splitter splitter;
  Words sides[2];
} Copier;

/* `words` holds the leaf's number of variables, and its variables. */
static uint32_t add_leaf(Circuit *circuit, Builder *builder, Words *words, Leaf leaf) {
  PUSH(builder->pool, *words, (uint32_t)circuit->leaves.count);
  PUSH(circuit->dnnf->pool, circuit->leaves, leaf);
  return builder_node(builder, NODE_CONTRACTION, (Set){words->at, (uint32_t)words->count});
}

static void copy_items(const Copier *copier, uint32_t node, Words *copies) {
  const Set items = dnnf_items(copier->from, node);
  copies->count = 0;
  RESERVE(copier->pool, *copies, items.count);
  for (uint32_t i = 0; i < items.count; i++) {
    const uint32_t number = item_number(items.at[i]);
    if (item_kind(items.at[i]) == ITEM_NODE)
      copies->at[copies->count++] = copier->items[number];
    else if (item_kind(items.at[i]) == ITEM_FREE)
      copies->at[copies->count++] = item_of(ITEM_FREE, copier->variables[number]);
    else if (!bit_is_set(copier->from->lists->existential, literal_variable(number)))
      copies->at[copies->count++] = item_of(ITEM_LITERAL, literal_renumber(copier->variables, number));
  }
}

static Leaf leaf_of_search(Copier *copier, uint32_t node) {
  Pool *pool = copier->circuit->dnnf->pool;
  Splitter *splitter = &copier->splitter;
  if (!splitter->pool) *splitter = splitter_create(copier->pool, copier->from->lists);
  Value *trace = values_create(pool, 1);
  const Set variables = dnnf_variables(copier->from, node), clauses = dnnf_contraction(copier->from, node, trace);
  splitter->variables.count = variables.count;
  splitter->clauses.count = clauses.count;
  for (uint32_t i = 0; i < variables.count; i++) splitter->locals[splitter->variables.at[i] = variables.at[i]] = i;
  memcpy(splitter->clauses.at, clauses.at, clauses.count * sizeof(uint32_t));
  const Network network = component_network(pool, splitter);
  return (Leaf){COPY(pool, Network, &network, 1), NULL, trace};
}

static uint32_t copy_leaf(Copier *copier, uint32_t node) {
  const Set words = dnnf_words(copier->from, node), variables = dnnf_variables(copier->from, node);
  const bool is_table = dnnf_kind(copier->from, node) == NODE_TABLE;
  Words *copy = copier->sides;
  copy->count = 0;
  words_append(copier->pool, copy, words.at, is_table ? words.count : 1 + variables.count);
  for (uint32_t i = 0; i < variables.count; i++) copy->at[1 + i] = copier->variables[variables.at[i]];
  return is_table ? builder_node(copier->builder, NODE_TABLE, (Set){copy->at, words.count})
                  : add_leaf(copier->circuit, copier->builder, copy, leaf_of_search(copier, node));
}

static uint32_t copy_node(Copier *copier, uint32_t node) {
  const NodeKind kind = dnnf_kind(copier->from, node);
  if (kind == NODE_BRANCH) {
    copy_items(copier, node, copier->sides);
    return builder_product(copier->builder, copier->sides[0]);
  }
  if (kind != NODE_SUM) return copy_leaf(copier, node);
  for (size_t side = 0; side < 2; side++)
    copy_items(copier, dnnf_words(copier->from, node).at[side], &copier->sides[side]);
  return builder_sum(copier->builder, copier->sides);
}

/* By node: whether it is the root, or an item of a node that the root leads to. A sum's two branches are neither: they
 * are copied along with the sum. */
static bool *nodes_to_copy(Pool *pool, const Dnnf *dnnf) {
  const bool *is_reached = dnnf_reached(pool, dnnf);
  bool *is_needed = NEW(pool, bool, dnnf_node_count(dnnf));
  is_needed[dnnf->root] = true;
  for (uint32_t node = 0; node <= dnnf->root; node++) {
    const Set items = is_reached[node] ? dnnf_items(dnnf, node) : (Set){0};
    for (uint32_t i = 0; i < items.count; i++)
      if (item_kind(items.at[i]) == ITEM_NODE) is_needed[item_number(items.at[i])] = true;
  }
  return is_needed;
}

static uint32_t copy_search(Circuit *circuit, Builder *builder, const Instance *instance, const uint32_t *origin) {
  Pool *pool = instance->pool;
  const Dnnf *from = instance->dnnf;
  const uint32_t count = instance->network->variable_count;
  Copier copier = {pool,
                   circuit,
                   builder,
                   from,
                   .variables = NEW_RAW(pool, uint32_t, count),
                   .items = NEW_RAW(pool, uint32_t, dnnf_node_count(from))};
  for (uint32_t i = 0; i < count; i++) copier.variables[i] = origin[from->lists->origin[i]];
  const bool *is_needed = nodes_to_copy(pool, from);
  if (is_needed[NODE_NOTHING]) fail(STATUS_INTERNAL, "the record of the count has lost a component's models");
  copier.items[NODE_ONE] = ITEM_TRUE;
  for (uint32_t node = NODE_ONE + 1; node <= from->root; node++) {
    if (node % 1024 == 0) pool_poll(pool);
    if (is_needed[node]) copier.items[node] = copy_node(&copier, node);
  }
  const uint32_t item = copier.items[from->root];
  pool_close(pool);
  return item;
}

static uint32_t copy_contraction(Circuit *circuit, Builder *builder, const Instance *instance, const uint32_t *origin,
                                 const Value *trace) {
  Words words = {0};
  PUSH(builder->pool, words, instance->network->variable_count);
  words_append(builder->pool, &words, origin, instance->network->variable_count);
  return add_leaf(circuit, builder, &words, (Leaf){instance->network, &instance->decomposition.contraction, trace});
}

Circuit *circuit_assemble(Pool *pool, const Network *network, const NetworkComponents *components,
                          Instance *const *instances, const Value *values) {
  Circuit *circuit = NEW(pool, Circuit, 1);
  *circuit = (Circuit){network, dnnf_create(pool, NULL), .part_of = NEW_RAW(pool, uint32_t, network->variable_count)};
  memset(circuit->part_of, 0xff, network->variable_count * sizeof(uint32_t));
  Builder builder = builder_create(pool_open(pool), circuit->dnnf);
  for (uint32_t c = 0; c < components->count; c++) {
    const NetworkComponent *component = &components->at[c];
    for (uint32_t i = 0; i < component->network.variable_count; i++) circuit->part_of[component->origin[i]] = c;
    const uint32_t item = instances[c]->dnnf
                              ? copy_search(circuit, &builder, instances[c], component->origin)
                              : copy_contraction(circuit, &builder, instances[c], component->origin, values + c);
    PUSH(pool, circuit->parts, item);
  }
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    if (circuit->part_of[variable] != NONE || network->roles[variable] != ROLE_PROJECTED) continue;
    circuit->part_of[variable] = (uint32_t)circuit->parts.count;
    PUSH(pool, circuit->parts, item_of(ITEM_FREE, variable));
  }
  Words parts = {0};
  words_append(builder.pool, &parts, circuit->parts.at, circuit->parts.count);
  builder_finish(&builder, builder_product(&builder, parts));
  pool_close(builder.pool);
  return circuit;
}

void circuit_list_readers(Pool *pool, Circuit *circuit) {
  const Dnnf *dnnf = circuit->dnnf;
  const uint32_t literals = 2 * circuit->network->variable_count;
  if (dnnf->words.count >= NONE / 2) fail(STATUS_MEMORY, "the record of the count has more than 2^31 edges");
  Pool *scratch = pool_open(pool);
  Sets read = {.index_count = literals + dnnf_node_count(dnnf)};
  for (uint32_t node = 0; node < dnnf_node_count(dnnf); node++) {
    assert(dnnf_kind(dnnf, node) == NODE_BRANCH || dnnf_kind(dnnf, node) == NODE_DECISION);
    const Set items = dnnf_items(dnnf, node);
    for (uint32_t i = 0; i < items.count; i++) {
      const uint32_t number = item_number(items.at[i]);
      if (item_kind(items.at[i]) == ITEM_FREE)
        words_append(scratch, &read.members, (Literal[]){literal_of(number, false), literal_of(number, true)}, 2);
      else
        PUSH(scratch, read.members, item_kind(items.at[i]) == ITEM_NODE ? literals + number : number);
    }
    PUSH(scratch, read.ends, (uint32_t)read.members.count);
  }
  circuit->readers = sets_transpose(pool, &read);
  pool_close(scratch);
}

const Leaf *circuit_leaf(const Circuit *circuit, uint32_t node) {
  const Set variables = dnnf_variables(circuit->dnnf, node);
  return &circuit->leaves.at[variables.at[variables.count]];
}

Contraction leaf_contraction(Pool *pool, const Leaf *leaf) {
  return leaf->contraction ? *leaf->contraction : handoff_plan_again(pool, leaf->network);
}
