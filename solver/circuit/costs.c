#include "solver/circuit/costs.h"

typedef struct {
  Pool *pool;
  const Circuit *circuit;
  const Pricing *pricing;
  uint8_t **packed;       /* by node: its element, until its last reader has had it */
  uint32_t *last_readers; /* by node; 0 if the root does not need it */
  bool *takes_second;     /* by sum: its second side has the better model */
  uint8_t **leaf_values;  /* by leaf: its best model */
  const Value **literals; /* for the leaves */
  Element factor, room;
} Pass;

static void find_last_readers(const Pass *pass) {
  pass->last_readers[pass->circuit->root] = NONE;
  for (uint32_t node = pass->circuit->root; node > NODE_ONE; node--) {
    const Set items = dnnf_items(pass->circuit->dnnf, node);
    for (uint32_t i = 0; pass->last_readers[node] && i < items.count; i++)
      if (item_kind(items.at[i]) == ITEM_NODE && !pass->last_readers[item_number(items.at[i])])
        pass->last_readers[item_number(items.at[i])] = node;
  }
}

/* For a free variable, it returns the value that the better model gives it. */
static bool read_item(Pass *pass, uint32_t item, Element *element) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) element_unpack(pass->packed[number], element);
  if (item_kind(item) == ITEM_LITERAL) pricing_literal(pass->pricing, number, element);
  if (item_kind(item) != ITEM_FREE) return false;
  pricing_literal(pass->pricing, literal_of(number, true), element);
  pricing_literal(pass->pricing, literal_of(number, false), &pass->room);
  return element_add(pass->pricing->semiring, element, &pass->room);
}

static bool is_neutral(const Pricing *pricing, uint32_t item) {
  const uint32_t number = item_number(item);
  return item == ITEM_TRUE ||
         (item_kind(item) == ITEM_LITERAL && !pricing->weights[number] && !mpz_sgn(pricing->costs + number));
}

static void multiply_items(Pass *pass, Set items, Element *product) {
  bool is_first = true;
  for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
    if (is_neutral(pass->pricing, *item)) continue;
    read_item(pass, *item, is_first ? product : &pass->factor);
    if (!is_first) element_multiply(pass->pricing->semiring, product, &pass->factor, &pass->room);
    is_first = false;
  }
  if (is_first) element_set(pass->pricing->semiring, product, NULL, NULL);
}

static void compute(Pass *pass, uint32_t node, Element *element, Element *second) {
  const Dnnf *dnnf = pass->circuit->dnnf;
  const NodeKind kind = dnnf_kind(dnnf, node);
  if (kind > NODE_SUM) {
    pass->leaf_values[node] = NEW(pass->pool, uint8_t, dnnf_variables(dnnf, node).count);
    const Leaf leaf = {dnnf, node, pass->circuit->network, pass->pricing->weights};
    if (kind == NODE_SIMULATION)
      simulated_leaf_price(pass->pool, leaf, pass->pricing, element, pass->leaf_values[node]);
    else
      leaf_price(pass->pool, leaf, pass->literals, pass->pricing, element, pass->leaf_values[node]);
    return;
  }
  multiply_items(pass, kind == NODE_SUM ? dnnf_side(dnnf, node, 0) : dnnf_items(dnnf, node), element);
  if (kind != NODE_SUM) return;
  multiply_items(pass, dnnf_side(dnnf, node, 1), second);
  pass->takes_second[node] = element_add(pass->pricing->semiring, element, second);
}

static void free_children(const Pass *pass, uint32_t node) {
  const Set items = dnnf_items(pass->circuit->dnnf, node);
  for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
    if (item_kind(*item) != ITEM_NODE || pass->last_readers[item_number(*item)] != node) continue;
    pool_free(pass->packed[item_number(*item)]);
    pass->packed[item_number(*item)] = NULL;
  }
}

static void follow_best(Pass *pass, uint8_t *row) {
  const Dnnf *dnnf = pass->circuit->dnnf;
  Words open = {0};
  memset(row, UNDRAWN, pass->circuit->network->variable_count);
  for (PUSH(pass->pool, open, pass->circuit->root); open.count;) {
    const uint32_t node = POP(open);
    const Set variables = dnnf_variables(dnnf, node);
    const Set items =
        dnnf_kind(dnnf, node) == NODE_SUM ? dnnf_side(dnnf, node, pass->takes_second[node]) : dnnf_items(dnnf, node);
    for (uint32_t i = 0; i < variables.count; i++) row[variables.at[i]] = pass->leaf_values[node][i];
    for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
      const uint32_t number = item_number(*item);
      if (item_kind(*item) == ITEM_NODE) PUSH(pass->pool, open, number);
      if (item_kind(*item) == ITEM_LITERAL) row[literal_variable(number)] = !literal_negated(number);
      if (item_kind(*item) == ITEM_FREE) row[number] = read_item(pass, *item, &pass->factor);
    }
  }
}

void circuit_price(Pool *pool, const Circuit *circuit, const Pricing *pricing, Element *total, uint8_t *row) {
  const uint32_t nodes = dnnf_node_count(circuit->dnnf);
  Pool *scratch = pool_open(pool);
  Pass pass = {scratch,
               circuit,
               pricing,
               NEW(scratch, uint8_t *, nodes),
               NEW(scratch, uint32_t, nodes),
               NEW(scratch, bool, nodes),
               NEW(scratch, uint8_t *, nodes),
               NEW(scratch, const Value *, 2 * (size_t)circuit->network->variable_count),
               {.pool = scratch},
               {.pool = scratch}};
  Element element = {.pool = scratch}, second = {.pool = scratch};
  find_last_readers(&pass);
  for (uint32_t node = NODE_ONE; node <= circuit->root; node++) {
    if (!pass.last_readers[node]) continue;
    if (node % 256 == 0 || element.count > 256) pool_poll(scratch);
    compute(&pass, node, &element, &second);
    pass.packed[node] = element_pack(scratch, &element);
    free_children(&pass, node);
  }
  element_unpack(pass.packed[circuit->root], total);
  if (pricing->semiring <= SEMIRING_HEAVIEST) follow_best(&pass, row);
  pool_close(scratch);
}
