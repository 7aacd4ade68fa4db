/* Builds the logic form. Constraints are stored in a normal form: sorted, each node once, and no constants. */
#include "frontend/logic.h"

#include "common/limits.h"
#include "common/random.h"
#include "common/signals.h"
#include "common/sort.h"

#include <string.h>

Logic *logic_create(Pool *pool) {
  Logic *logic = NEW(pool, Logic, 1);
  logic->pool = pool;
  PUSH(pool, logic->nodes, (LogicNode){0});
  return logic;
}

static Bit add_node(Logic *logic, LogicNode node) {
  if (logic->nodes.count > LIMIT_NODES)
    fail_at(logic->place, "more inputs and gates than the limit of %d", LIMIT_NODES);
  if (logic->nodes.count % 65536 == 0) pool_poll(logic->pool);
  PUSH(logic->pool, logic->nodes, node);
  return 2 * ((Bit)logic->nodes.count - 1);
}

Bit logic_input(Logic *logic) { return add_node(logic, (LogicNode){0}); }

static uint32_t *find_slot(const Logic *logic, LogicNode gate) {
  for (size_t i = scramble((uint64_t)gate.left << 32 | gate.right);; i++) {
    uint32_t *const slot = logic->table + (i & (logic->table_size - 1));
    if (!*slot || (logic->nodes.at[*slot].left == gate.left && logic->nodes.at[*slot].right == gate.right)) return slot;
  }
}

static void grow_table(Logic *logic) {
  const size_t size = logic->table_size ? 2 * logic->table_size : 256;
  uint32_t *const table = NEW(logic->pool, uint32_t, size);
  pool_free(logic->table);
  logic->table = table;
  logic->table_size = size;
  for (uint32_t node = 1; node < logic->nodes.count; node++) {
    if (node % 65536 == 0) pool_poll(logic->pool);
    if (!node_is_input(logic->nodes.at[node])) *find_slot(logic, logic->nodes.at[node]) = node;
  }
}

static Bit find_gate(Logic *logic, LogicNode gate) {
  if (3 * logic->gate_count >= 2 * logic->table_size) grow_table(logic);
  uint32_t *const slot = find_slot(logic, gate);
  if (!*slot) {
    *slot = bit_node(add_node(logic, gate));
    logic->gate_count++;
  }
  return 2 * *slot;
}

Bit logic_and(Logic *logic, Bit a, Bit b) {
  const Bit low = MIN(a, b), high = MAX(a, b);
  if (low == BIT_FALSE || low == bit_not(high)) return BIT_FALSE;
  if (low == BIT_TRUE || low == high) return high;
  return find_gate(logic, (LogicNode){low, high});
}

Bit logic_xor(Logic *logic, Bit a, Bit b) {
  const Bit low = MIN(a, b) & ~1U, high = MAX(a, b) & ~1U, sign = (a ^ b) & 1;
  if (low == BIT_FALSE || low == high) return a ^ b;
  /* (x ^ y) ^ y is x. */
  const LogicNode inner = logic->nodes.at[bit_node(high)];
  if (inner.left > inner.right && (inner.left == low || inner.right == low))
    return inner.left ^ inner.right ^ low ^ sign;
  return find_gate(logic, (LogicNode){high, low}) ^ sign;
}

Bit logic_or(Logic *logic, Bit a, Bit b) { return bit_not(logic_and(logic, bit_not(a), bit_not(b))); }

Bit logic_choose(Logic *logic, Bit condition, Bit then, Bit otherwise) {
  if (bit_is_constant(condition)) return condition ? then : otherwise;
  if (then == otherwise) return then;
  if (bit_is_constant(then))
    return then ? logic_or(logic, condition, otherwise) : logic_and(logic, bit_not(condition), otherwise);
  if (bit_is_constant(otherwise))
    return otherwise ? logic_or(logic, bit_not(condition), then) : logic_and(logic, condition, then);
  return logic_xor(logic, otherwise, logic_and(logic, condition, logic_xor(logic, then, otherwise)));
}

/* Copies the bits, sorted, to just past the end of `literals`. */
static Bit *stage(Logic *logic, const Bit *bits, size_t count) {
  if (logic->constraints.count >= LIMIT_CLAUSES)
    fail_at(logic->place, "more clauses than the limit of %d", LIMIT_CLAUSES);
  if (count > LIMIT_LITERALS - logic->literals.count)
    fail_at(logic->place, "more literals than the limit of %d", LIMIT_LITERALS);
  RESERVE(logic->pool, logic->literals, logic->literals.count + count + 1);
  Bit *const staged = logic->literals.at + logic->literals.count;
  if (count) memcpy(staged, bits, count * sizeof *bits);
  words_sort(staged, count);
  return staged;
}

static void commit(Logic *logic, size_t count, bool is_parity) {
  const uint32_t end = (uint32_t)(logic->literals.count + count);
  PUSH(logic->pool, logic->constraints, (LogicConstraint){.end = end & INT32_MAX, .is_parity = is_parity});
  logic->literals.count = end;
}

void logic_add_clause(Logic *logic, const Bit *bits, size_t count) {
  Bit *const staged = stage(logic, bits, count);
  size_t kept = 0;
  Bit last = BIT_FALSE;
  for (size_t i = 0; i < count; i++) {
    if (staged[i] == bit_not(last)) return;
    if (staged[i] != last) last = staged[kept++] = staged[i];
  }
  commit(logic, kept, false);
}

void logic_add_parity(Logic *logic, const Bit *bits, size_t count) {
  Bit *const staged = stage(logic, bits, count);
  size_t kept = 0;
  Bit sign = 0;
  for (size_t i = 0; i < count; i++) {
    const Bit plain = staged[i] & ~1U;
    sign ^= staged[i] & 1;
    if (kept && staged[kept - 1] == plain)
      kept--;
    else if (plain)
      staged[kept++] = plain;
  }
  if (!kept && sign) return;
  if (kept) staged[0] ^= sign;
  commit(logic, kept, kept > 1);
}

void logic_require(Logic *logic, Bit bit) { logic_add_clause(logic, &bit, 1); }

void logic_add_weight(Logic *logic, uint32_t node, mpq_srcptr of_false, mpq_srcptr of_true) {
  PUSH(logic->pool, logic->weights, weight_create(logic->pool, node, of_false, of_true));
}

void logic_add_complex_weight(Logic *logic, uint32_t node, mpq_srcptr of_false, mpq_srcptr of_true) {
  logic_add_weight(logic, node, of_false, of_true);
  weight_set_imaginary(logic->pool, &LAST(logic->weights), of_false + 1, of_true + 1);
}

void logic_add_signal(Logic *logic, const char *name, bool is_output, const Bit *bits, size_t count) {
  if (logic->signals.count == LIMIT_SIGNALS)
    fail_at(logic->place, "more inputs and outputs than the limit of %d", LIMIT_SIGNALS);
  if ((logic->named_bits += count) > LIMIT_NODES)
    fail_at(logic->place, "more named bits than the limit of %d", LIMIT_NODES);
  const Signal signal = {text_copy(logic->pool, text_from(name)), is_output,
                         .wires = {COPY(logic->pool, Bit, bits, count), count, count}};
  signal_clean_name(signal.name);
  PUSH(logic->pool, logic->signals, signal);
}

Bit logic_input_equal_to(Logic *logic, Bit bit) {
  const Bit input = logic_input(logic);
  logic_add_parity(logic, (const Bit[]){input, bit_not(bit)}, 2);
  return input;
}
