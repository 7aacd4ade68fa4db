/* Walks through the layout and builds each Toffoli's gates, with structural hashing to find those that exist
 * already. */
#include "solver/network/gates.h"

#include "common/random.h"
#include "common/walk.h"

static uint32_t *slot_of(const GateBuilder *builder, Gate gate) {
  for (size_t at = scramble((uint64_t)gate.a << 32 | gate.b);; at++) {
    uint32_t *slot = &builder->slots[at & (builder->slot_count - 1)];
    const Gate found = builder->gates.nodes.at[*slot];
    if (!*slot || (found.a == gate.a && found.b == gate.b)) return slot;
  }
}

static void grow_table(GateBuilder *builder) {
  pool_free(builder->slots);
  builder->slot_count = MAX(2 * builder->slot_count, 256);
  builder->slots = NEW(builder->pool, uint32_t, builder->slot_count);
  for (size_t node = builder->first_gate; node < builder->gates.nodes.count; node++) {
    if (node % 65536 == 0) pool_poll(builder->pool);
    *slot_of(builder, builder->gates.nodes.at[node]) = (uint32_t)node;
  }
}

/* The node of a gate, which is created unless an equal one exists. */
static Literal find_or_add(GateBuilder *builder, Gate gate) {
  const size_t count = builder->gates.nodes.count;
  if (2 * (count - builder->first_gate) >= builder->slot_count) grow_table(builder);
  uint32_t *slot = slot_of(builder, gate);
  if (!*slot) {
    if (count >= 1U << 30) fail(STATUS_MEMORY, "the layout has more than 2^30 gates");
    *slot = (uint32_t)count;
    PUSH(builder->pool, builder->gates.nodes, gate);
  }
  return literal_of(*slot, false);
}

Literal gate_and(GateBuilder *builder, Literal x, Literal y) {
  const Literal a = MIN(x, y), b = MAX(x, y);
  if (a == GATE_FALSE || a == (b ^ 1)) return GATE_FALSE;
  if (a == GATE_TRUE || a == b) return b;
  return find_or_add(builder, (Gate){a, b});
}

Literal gate_xor(GateBuilder *builder, Literal x, Literal y) {
  const Literal sign = (x ^ y) & 1, a = MAX(x, y) & ~1U, b = MIN(x, y) & ~1U;
  if (b == GATE_FALSE || a == b) return a ^ b ^ sign;
  /* A gate that is applied twice undoes itself. */
  const Gate inner = builder->gates.nodes.at[literal_variable(a)];
  if (!gate_is_and(inner) && (inner.a == b || inner.b == b)) return inner.a ^ inner.b ^ b ^ sign;
  return find_or_add(builder, (Gate){a, b}) ^ sign;
}

static uint32_t toffoli(void *context, uint32_t a, uint32_t b, uint32_t c) {
  GateBuilder *builder = context;
  builder->gates.toffolis++;
  return gate_xor(builder, c, gate_and(builder, a, b));
}

Gates gates_of(Pool *pool, const Layout *layout) {
  GateBuilder builder = {.pool = pool};
  Literal *labels = builder.gates.outputs = NEW_RAW(pool, Literal, layout_wires(layout));
  PUSH(pool, builder.gates.nodes, (Gate){0});
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) {
    labels[wire] = layout->input[wire] == '1' ? GATE_TRUE : GATE_FALSE;
    if (layout->input[wire] != '*') continue;
    labels[wire] = literal_of((uint32_t)builder.gates.nodes.count, false);
    PUSH(pool, builder.gates.nodes, (Gate){0});
  }
  builder.first_gate = builder.gates.nodes.count;
  layout_walk(pool, layout, false, labels, (LabelAlgebra){toffoli, &builder, GATE_TRUE});
  pool_free(builder.slots);
  return builder.gates;
}
