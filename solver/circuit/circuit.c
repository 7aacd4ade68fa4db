#include "solver/circuit/circuit.h"

/* Copies one engine's d-DNNF into the circuit. */
typedef struct {
  Pool *pool;
  Circuit *circuit;
  const NetworkComponent *component;
  const Dnnf *from;
  uint32_t *items; /* by the engine's node: what it has become */
  Words sides[2];
} Copier;

Circuit *circuit_create(Pool *pool, const Network *network, NetworkComponents components) {
  Circuit *circuit = NEW(pool, Circuit, 1);
  *circuit =
      (Circuit){network, components, dnnf_create(pool), .part_of = NEW_RAW(pool, uint32_t, network->variable_count)};
  memset(circuit->part_of, 0xff, network->variable_count * sizeof(uint32_t));
  circuit->builder = builder_create(pool_open(pool), circuit->dnnf);
  return circuit;
}

/* A product that is a whole side of a sum is not copied as a node, since the builder takes the two sides apart. */
static Set factors_of_side(const Dnnf *dnnf, uint32_t sum, size_t side) {
  const Set pair = dnnf_side(dnnf, sum, side);
  const uint32_t node = item_number(pair.at[1]);
  const bool is_product =
      pair.at[0] == ITEM_TRUE && item_kind(pair.at[1]) == ITEM_NODE && dnnf_kind(dnnf, node) == NODE_PRODUCT;
  return is_product ? dnnf_items(dnnf, node) : pair;
}

static void mark_nodes(bool *is_needed, Set items) {
  for (uint32_t i = 0; i < items.count; i++)
    if (item_kind(items.at[i]) == ITEM_NODE) is_needed[item_number(items.at[i])] = true;
}

static bool *nodes_to_copy(Pool *pool, const Dnnf *dnnf, uint32_t root) {
  bool *is_needed = NEW(pool, bool, dnnf_node_count(dnnf));
  is_needed[root] = true;
  for (uint32_t node = root; node > NODE_ONE; node--) {
    if (!is_needed[node]) continue;
    if (dnnf_kind(dnnf, node) != NODE_SUM)
      mark_nodes(is_needed, dnnf_items(dnnf, node));
    else
      for (size_t side = 0; side < 2; side++) mark_nodes(is_needed, factors_of_side(dnnf, node, side));
  }
  return is_needed;
}

static Words copy_items(Copier *copier, Set items, size_t side) {
  Words *copies = &copier->sides[side];
  copies->count = 0;
  RESERVE(copier->pool, *copies, items.count);
  for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
    const uint32_t number = item_number(*item);
    if (item_kind(*item) == ITEM_NODE)
      copies->at[copies->count++] = copier->items[number];
    else if (item_kind(*item) == ITEM_FREE ||
             copier->component->network.roles[literal_variable(number)] != ROLE_EXISTENTIAL)
      copies->at[copies->count++] = item_renumber(copier->component->origin, *item);
  }
  return *copies;
}

static uint32_t copy_node(Copier *copier, uint32_t node) {
  const Dnnf *from = copier->from;
  const NodeKind kind = dnnf_kind(from, node);
  Builder *builder = &copier->circuit->builder;
  if (kind == NODE_PRODUCT) return builder_product(builder, copy_items(copier, dnnf_items(from, node), 0));
  if (kind == NODE_SUM) {
    for (size_t side = 0; side < 2; side++) copy_items(copier, factors_of_side(from, node, side), side);
    return builder_sum(builder, copier->sides);
  }
  Words *copy = copier->sides;
  copy->count = 0;
  words_append(copier->pool, copy, dnnf_words(from, node).at, dnnf_words(from, node).count);
  for (uint32_t i = 1; i <= copy->at[0]; i++) copy->at[i] = copier->component->origin[copy->at[i]];
  copier->circuit->contractions += kind >= NODE_CONTRACTION;
  return builder_node(builder, kind, words_as_set(*copy));
}

void circuit_add_component(Circuit *circuit, const Dnnf *recorded, uint32_t root) {
  ensure(circuit->parts.count < circuit->components.count && root < dnnf_node_count(recorded));
  const NetworkComponent *component = &circuit->components.at[circuit->parts.count];
  Pool *pool = pool_open(circuit->dnnf->pool);
  Copier copier = {pool, circuit, component, recorded, .items = NEW_RAW(pool, uint32_t, dnnf_node_count(recorded))};
  const bool *is_needed = nodes_to_copy(pool, recorded, root);
  ensure(!is_needed[NODE_NOTHING] && dnnf_is_smooth(pool, recorded, root, &component->network));
  copier.items[NODE_ONE] = ITEM_TRUE;
  for (uint32_t node = NODE_ONE + 1; node <= root; node++) {
    if (node % 1024 == 0) pool_poll(pool);
    if (is_needed[node]) copier.items[node] = copy_node(&copier, node);
  }
  for (uint32_t i = 0; i < component->network.variable_count; i++)
    circuit->part_of[component->origin[i]] = (uint32_t)circuit->parts.count;
  PUSH(circuit->dnnf->pool, circuit->parts, copier.items[root]);
  pool_close(pool);
}

void circuit_finish(Circuit *circuit) {
  ensure(circuit->parts.count == circuit->components.count);
  for (uint32_t variable = 0; variable < circuit->network->variable_count; variable++) {
    if (circuit->part_of[variable] != NONE || circuit->network->roles[variable] != ROLE_PROJECTED) continue;
    circuit->part_of[variable] = (uint32_t)circuit->parts.count;
    PUSH(circuit->dnnf->pool, circuit->parts, item_of(ITEM_FREE, variable));
  }
  Words parts = {0};
  words_append(circuit->builder.pool, &parts, circuit->parts.at, circuit->parts.count);
  circuit->root = builder_root(&circuit->builder, parts);
  pool_close(circuit->builder.pool);
}

static void add_both_literals(Pool *pool, Words *words, uint32_t variable) {
  words_append(pool, words, (Literal[]){literal_of(variable, false), literal_of(variable, true)}, 2);
}

void circuit_list_readers(Circuit *circuit) {
  const Dnnf *dnnf = circuit->dnnf;
  const uint32_t literals = 2 * circuit->network->variable_count;
  if (dnnf->words.count >= NONE / 2) fail(STATUS_MEMORY, "the record of the count has more than 2^31 edges");
  Pool *scratch = pool_open(dnnf->pool);
  Sets read = {.index_count = literals + dnnf_node_count(dnnf)};
  for (uint32_t node = 0; node < dnnf_node_count(dnnf); node++) {
    const Set items = dnnf_items(dnnf, node), variables = dnnf_variables(dnnf, node);
    ensure(dnnf_kind(dnnf, node) != NODE_TABLE); /* its value ignores the weights */
    for (uint32_t i = 0; i < variables.count; i++) add_both_literals(scratch, &read.members, variables.at[i]);
    for (uint32_t i = 0; i < items.count; i++) {
      const uint32_t number = item_number(items.at[i]);
      if (item_kind(items.at[i]) == ITEM_FREE)
        add_both_literals(scratch, &read.members, number);
      else
        PUSH(scratch, read.members, item_kind(items.at[i]) == ITEM_NODE ? literals + number : number);
    }
    PUSH(scratch, read.ends, (uint32_t)read.members.count);
  }
  circuit->readers = sets_transpose(dnnf->pool, &read);
  pool_close(scratch);
}

const Network *circuit_component_at(const Circuit *circuit, uint32_t leaf) {
  const Set variables = dnnf_variables(circuit->dnnf, leaf);
  if (!variables.count) return NULL;
  const uint32_t part = circuit->part_of[variables.at[0]];
  return circuit->parts.at[part] == item_of(ITEM_NODE, leaf) ? &circuit->components.at[part].network : NULL;
}
