#include "solver/circuit/tape.h"

#include "common/random.h"
#include "solver/simplify/simplify.h"

enum { RECENT_OPERATIONS = 1 << 16 };

typedef struct {
  Pool *pool;
  Tape *tape;
  /* The slots of the items: by literal; by variable, or TAPE_ZERO until it is needed; and by node. */
  uint32_t *literals, *frees, *nodes;
  TapeOperation *recent; /* by a hash of their operands, since many products start with the same factors */
} Writer;

static uint32_t new_slot(Tape *tape) {
  if (tape->slot_count == NONE) fail(STATUS_MEMORY, "the recorded circuit is too large for a batch");
  return tape->slot_count++;
}

static uint32_t add_constant(const Writer *writer, Real value) {
  if (value.mantissa == 0.5 && value.exponent == 1) return TAPE_ONE;
  PUSH(writer->pool, writer->tape->constants, (TapeConstant){new_slot(writer->tape), value});
  return LAST(writer->tape->constants).slot;
}

/* If a factor is 1, it becomes the second, which the pass backwards skips. */
static uint32_t multiply_add(const Writer *writer, uint32_t a, uint32_t b, uint32_t c) {
  const uint32_t first = MAX(a, b), second = MIN(a, b);
  if (second == TAPE_ONE && c == TAPE_ZERO) return first;
  TapeOperation *recent = &writer->recent[scramble(scramble(scramble(first) + second) + c) % RECENT_OPERATIONS];
  if (recent->result && recent->a == first && recent->b == second && recent->c == c) return recent->result;
  *recent = (TapeOperation){new_slot(writer->tape), first, second, c, {0}};
  PUSH(writer->pool, writer->tape->operations, *recent);
  return recent->result;
}

static uint32_t slot_of(const Writer *writer, uint32_t item) {
  const uint32_t number = item_number(item);
  if (item_kind(item) != ITEM_FREE) return (item_kind(item) == ITEM_NODE ? writer->nodes : writer->literals)[number];
  const uint32_t *pair = writer->literals + literal_of(number, false);
  if (writer->frees[number] == TAPE_ZERO) writer->frees[number] = multiply_add(writer, pair[0], TAPE_ONE, pair[1]);
  return writer->frees[number];
}

/* The product of the items, plus the slot `term`. */
static uint32_t add_product(const Writer *writer, Set items, uint32_t term) {
  uint32_t product = TAPE_ONE;
  for (uint32_t i = 0; i < items.count; i++)
    product = multiply_add(writer, product, slot_of(writer, items.at[i]), i + 1 == items.count ? term : TAPE_ZERO);
  return product;
}

static uint32_t add_node(const Writer *writer, const Dnnf *dnnf, uint32_t node) {
  if (dnnf_kind(dnnf, node) == NODE_PRODUCT) return add_product(writer, dnnf_items(dnnf, node), TAPE_ZERO);
  ensure(dnnf_kind(dnnf, node) == NODE_SUM);
  return add_product(writer, dnnf_side(dnnf, node, 1), add_product(writer, dnnf_side(dnnf, node, 0), TAPE_ZERO));
}

static uint32_t add_weight(const Writer *writer, const Value *weight) {
  ensure(!value_is_complex(weight) && !weight->shift);
  return add_constant(writer, real_of_integer(weight->digits));
}

static void mark_last_uses(Pool *pool, Tape *tape) {
  bool *is_used_later = NEW(pool, bool, tape->slot_count);
  is_used_later[tape->root] = true;
  for (size_t i = tape->operations.count; i--;) {
    TapeOperation *operation = &tape->operations.at[i];
    const uint32_t operands[] = {operation->a, operation->b, operation->c};
    for (size_t k = 0; k < LENGTH(operands); k++) {
      operation->is_last_use[k] = !is_used_later[operands[k]];
      is_used_later[operands[k]] = true;
    }
  }
}

Tape *tape_create(Pool *pool, const Circuit *circuit, Words images, const Value *const *weights, Real scale) {
  Tape *tape = NEW(pool, Tape, 1);
  *tape = (Tape){TAPE_INPUTS + (uint32_t)images.count, (uint32_t)images.count, .root = TAPE_ZERO};
  PUSH(pool, tape->constants, (TapeConstant){TAPE_ZERO, real_of(0, 0)});
  PUSH(pool, tape->constants, (TapeConstant){TAPE_ONE, real_of(1, 0)});
  if (!circuit) return tape;
  const uint32_t variables = circuit->network->variable_count;
  Pool *scratch = pool_open(pool);
  const Writer writer = {pool,
                         tape,
                         NEW_RAW(scratch, uint32_t, 2 * (size_t)variables),
                         NEW(scratch, uint32_t, variables),
                         NEW(scratch, uint32_t, dnnf_node_count(circuit->dnnf)),
                         NEW(scratch, TapeOperation, RECENT_OPERATIONS)};
  for (Literal literal = 0; literal < 2 * variables; literal++) {
    const Value *pair = weights ? weights[literal_variable(literal)] : NULL;
    writer.literals[literal] = pair ? add_weight(&writer, pair + literal_negated(literal)) : TAPE_ONE;
  }
  uint32_t factor = add_constant(&writer, scale);
  for (uint32_t input = 0; input < images.count; input++) {
    if (images.at[input] > IMAGE_TRUE) continue;
    uint32_t *product = images.at[input] == IMAGE_TRUE ? &factor : &writer.literals[images.at[input]];
    *product = multiply_add(&writer, *product, TAPE_INPUTS + input, TAPE_ZERO);
  }
  for (uint32_t node = NODE_ONE; node <= circuit->root; node++) {
    if (node % 4096 == 0) pool_poll(pool);
    writer.nodes[node] = add_node(&writer, circuit->dnnf, node);
  }
  tape->root = multiply_add(&writer, writer.nodes[circuit->root], factor, TAPE_ZERO);
  mark_last_uses(scratch, tape);
  pool_close(scratch);
  return tape;
}
