/* Simplification for a general recording only fixes shown wires and merges them, and both are undone here. A fixed wire
 * becomes a literal at the root. A variable of the simplified network becomes the product of the literals that were
 * merged into it, and a decision on it one on the first of them. */
#include "solver/query/export.h"

typedef struct {
  Builder builder;
  bool is_smooth;   /* it keeps the free variables */
  Literal *leaders; /* by literal of the simplified network: the first of the problem's literals that it stands for, */
  uint32_t *others; /* and the product of the others */
  uint32_t *items;  /* by node of the circuit: what it has become */
} Exporter;

static uint32_t product_of_two(Exporter *exporter, uint32_t a, uint32_t b) {
  return builder_product(&exporter->builder, (Words){(uint32_t[]){a, b}, 2, 2});
}

/* Sets the leaders and the others, and returns the literals of the variables that have one value in every model. */
static Words undo_simplification(Exporter *exporter, const Recording *recording, const uint32_t *numbers,
                                 uint32_t variable_count) {
  Pool *pool = exporter->builder.pool;
  Words fixed = {0}, others = {0};
  Keys merged = {0};
  bool *is_shown = NEW(pool, bool, variable_count + 1);
  for (uint32_t wire = 0, i = 0; recording->input[wire]; i += recording->input[wire++] == '*') {
    const char given = recording->input[wire];
    const Literal image = given == '*'   ? recording->reduction->simple.images.at[i]
                          : given == '1' ? IMAGE_TRUE
                                         : IMAGE_FALSE;
    if (!numbers[wire]) continue;
    ensure(image <= IMAGE_FALSE);
    is_shown[numbers[wire]] = true;
    if (image >= IMAGE_TRUE) PUSH(pool, fixed, item_of(ITEM_LITERAL, literal_of(numbers[wire], image == IMAGE_FALSE)));
    for (uint32_t side = 0; image < IMAGE_TRUE && side < 2; side++)
      PUSH(pool, merged, key_of(image ^ side, literal_of(numbers[wire], side)));
  }
  for (uint32_t variable = 1; variable <= variable_count; variable++)
    if (!is_shown[variable]) PUSH(pool, fixed, item_of(ITEM_LITERAL, literal_of(variable, true)));
  keys_sort(merged.at, merged.count);
  for (size_t k = 0; k < merged.count;) {
    const Literal literal = (Literal)(merged.at[k] >> 32);
    exporter->leaders[literal] = (Literal)merged.at[k];
    for (others.count = 0; ++k < merged.count && merged.at[k] >> 32 == literal;)
      PUSH(pool, others, item_of(ITEM_LITERAL, (Literal)merged.at[k]));
    exporter->others[literal] = builder_product(&exporter->builder, others);
  }
  return fixed;
}

static uint32_t export_decision(Exporter *exporter, uint32_t variable, uint32_t if_true, uint32_t if_false) {
  const Literal literal = literal_of(variable, false), leader = exporter->leaders[literal];
  ensure(leader);
  const uint32_t sides[] = {product_of_two(exporter, exporter->others[literal], if_true),
                            product_of_two(exporter, exporter->others[literal ^ 1], if_false)};
  if (sides[0] == sides[1] && !exporter->is_smooth) return sides[0];
  return builder_decision(&exporter->builder, literal_variable(leader), sides[literal_negated(leader)],
                          sides[!literal_negated(leader)]);
}

static uint32_t export_item(Exporter *exporter, uint32_t item) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) return exporter->items[number];
  if (item_kind(item) == ITEM_FREE) return export_decision(exporter, number, ITEM_TRUE, ITEM_TRUE);
  ensure(exporter->leaders[number]);
  return product_of_two(exporter, item_of(ITEM_LITERAL, exporter->leaders[number]), exporter->others[number]);
}

static uint32_t export_node(Exporter *exporter, const Dnnf *dnnf, uint32_t node) {
  const Set items = dnnf_items(dnnf, node);
  if (dnnf_kind(dnnf, node) == NODE_SUM) {
    ensure(item_kind(items.at[0]) == ITEM_LITERAL);
    const uint32_t if_true = export_item(exporter, items.at[1]), if_false = export_item(exporter, items.at[3]);
    return export_decision(exporter, literal_variable(item_number(items.at[0])), if_true, if_false);
  }
  ensure(dnnf_kind(dnnf, node) == NODE_PRODUCT && items.count <= WIDEST_PRODUCT);
  uint32_t factors[WIDEST_PRODUCT];
  for (uint32_t i = 0; i < items.count; i++) factors[i] = export_item(exporter, items.at[i]);
  return builder_product(&exporter->builder, (Words){factors, items.count, WIDEST_PRODUCT});
}

/* Returns the root. */
static uint32_t export_circuit(Exporter *exporter, const Circuit *circuit, Words fixed) {
  Pool *pool = exporter->builder.pool;
  exporter->items = NEW(pool, uint32_t, dnnf_node_count(circuit->dnnf));
  for (uint32_t node = NODE_ONE; node <= circuit->root; node++) {
    if (node % 1024 == 0) pool_poll(pool);
    exporter->items[node] = export_node(exporter, circuit->dnnf, node);
  }
  PUSH(pool, fixed, exporter->items[circuit->root]);
  return builder_root(&exporter->builder, fixed);
}

void recording_export(Pool *pool, const Recording *recording, const uint32_t *numbers, uint32_t variable_count,
                      NnfFormat format, Output *output) {
  ensure(recording->purpose == PURPOSE_EXPORT);
  Pool *scratch = pool_open(pool), *work = pool_open(scratch);
  Dnnf *dnnf = dnnf_create(scratch);
  const size_t literals = 2 * (size_t)recording->reduction->simple.network.variable_count;
  Exporter exporter = {builder_create(work, dnnf), format == NNF_C2D, NEW(work, Literal, literals),
                       NEW(work, uint32_t, literals), NULL};
  const uint32_t root = recording->circuit
                            ? export_circuit(&exporter, recording->circuit,
                                             undo_simplification(&exporter, recording, numbers, variable_count))
                            : NODE_NOTHING;
  pool_close(work);
  nnf_write(scratch, dnnf, root, variable_count, format, output);
  pool_close(scratch);
}
