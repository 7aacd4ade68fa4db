/* An AND is a Toffoli onto an ancilla, and an XOR a Toffoli with a 1 on one control. A clause is a chain of ANDs over
 * its negated literals that ends in a fixed 0. Wires are saved in three ways: an XOR overwrites an operand that nothing
 * else will read, an AND that only feeds an XOR acts on that XOR's wire, and an AND that is no longer needed can be
 * undone so that its ancilla serves again. */
#include "compiler/lower.h"

enum { MUST_BE_TRUE = 1, MUST_BE_FALSE = 2, IS_MERGED = 4 };

typedef struct {
  const Logic *logic;
  Placement *placement;
  Thrift thrift;
  Pool *pool;
  uint8_t *flags;                /* by node */
  uint32_t *reads;               /* by node: those still to come */
  uint32_t *needs;               /* by Bit: the reads to come for which its negation will not do */
  uint32_t *wires;               /* by Bit: the wire that holds it now, or 0 */
  uint32_t ones[2], one_uses[2]; /* wires that always hold 1 */
  Words clean[2];                /* ancillas that are back at 0, and at 1 */
  Words operands;
  bool is_unsatisfiable;
} Lowering;

static void force(Lowering *lowering, Bit bit) {
  lowering->flags[bit_node(bit)] |= bit & 1 ? MUST_BE_FALSE : MUST_BE_TRUE;
}

static void expect(Lowering *lowering, Bit bit, bool exactly) {
  lowering->reads[bit_node(bit)]++;
  lowering->needs[bit] += exactly;
}

static void count_roots(Lowering *lowering) {
  const Logic *const logic = lowering->logic;
  for (size_t number = 0, count = 0; number < logic->constraints.count; number++) {
    if (number % 65536 == 0) pool_poll(lowering->pool);
    const Bit *const bits = logic_constraint_bits(logic, number, &count);
    if (count == 0) lowering->is_unsatisfiable = true;
    if (count == 1) force(lowering, bits[0]);
    for (size_t i = 0; count > 1 && i < count; i++)
      expect(lowering, bit_not(bits[i]), !logic->constraints.at[number].is_parity);
  }
  EACH (signal, logic->signals) {
    if (signal->is_output)
      EACH (bit, signal->wires) expect(lowering, *bit, true);
  }
  EACH (sum, logic->sums)
    EACH (term, sum->sum.terms) expect(lowering, term->at, true);
}

/* From the last node to the first, so that gates which nothing reads drop out. A gate with a required value is read
 * once more, at the output boundary; only a true AND passes the requirement on to its operands instead. */
static void count_reads(Lowering *lowering) {
  for (size_t node = lowering->logic->nodes.count; node-- > 1;) {
    if (node % 65536 == 0) pool_poll(lowering->pool);
    const LogicNode gate = lowering->logic->nodes.at[node];
    uint8_t *const flags = lowering->flags + node;
    if (*flags == (MUST_BE_TRUE | MUST_BE_FALSE)) lowering->is_unsatisfiable = true;
    if (node_is_input(gate)) continue;
    if (node_is_and(gate) && *flags == MUST_BE_TRUE) {
      force(lowering, gate.left);
      force(lowering, gate.right);
      *flags = 0;
    }
    lowering->reads[node] += *flags != 0;
    if (!lowering->reads[node]) continue;
    expect(lowering, gate.left, node_is_and(gate));
    expect(lowering, gate.right, node_is_and(gate));
  }
}

static bool can_merge(const Lowering *lowering, Bit bit) {
  return lowering->reads[bit_node(bit)] == 1 && node_is_and(lowering->logic->nodes.at[bit_node(bit)]);
}

/* Of two ANDs under one XOR, the earlier makes the wire that the later then acts on. */
static void choose_merges(Lowering *lowering) {
  for (size_t node = 1; node < lowering->logic->nodes.count; node++) {
    const LogicNode gate = lowering->logic->nodes.at[node];
    if (gate.left <= gate.right || !lowering->reads[node]) continue;
    const Bit operand = can_merge(lowering, gate.left) ? gate.left : gate.right;
    if (can_merge(lowering, operand)) lowering->flags[bit_node(operand)] |= IS_MERGED;
  }
}

static uint32_t one(Lowering *lowering, int which) {
  if (lowering->one_uses[which]++ % lowering->thrift.uses_of_one == 0)
    lowering->ones[which] = place_wire(lowering->placement, '1');
  return lowering->ones[which];
}

static uint32_t ancilla(Lowering *lowering, Bit value) {
  return lowering->clean[value].count ? POP(lowering->clean[value]) : place_wire(lowering->placement, "01"[value]);
}

/* The bit or its negation, whichever is on a wire. */
static Bit held(const Lowering *lowering, Bit bit) { return lowering->wires[bit] ? bit : bit_not(bit); }

/* A wire with exactly this bit: its negation is flipped in place, unless that is still needed too. */
static uint32_t wire_of(Lowering *lowering, Bit bit) {
  uint32_t *const wires = lowering->wires;
  if (wires[bit]) return wires[bit];
  if (bit_is_constant(bit)) return wires[bit] = place_wire(lowering->placement, "01"[bit]);
  const uint32_t other = wires[bit_not(bit)], first_one = one(lowering, 0);
  if (lowering->needs[bit_not(bit)]) {
    wires[bit] = ancilla(lowering, 1);
    place_toffoli(lowering->placement, first_one, other, wires[bit]);
  } else {
    place_toffoli(lowering->placement, first_one, one(lowering, 1), other);
    wires[bit] = other;
    wires[bit_not(bit)] = 0;
  }
  return wires[bit];
}

/* Counts a read as done. After an AND's last, it is undone if its operands are still there. */
static void release(Lowering *lowering, Bit bit, bool exactly) {
  lowering->needs[bit] -= exactly;
  if (--lowering->reads[bit_node(bit)] || !lowering->thrift.undoes_gates) return;
  const LogicNode gate = lowering->logic->nodes.at[bit_node(bit)];
  uint32_t *const wires = lowering->wires;
  bit = held(lowering, bit);
  if (!node_is_and(gate) || !wires[bit] || !wires[gate.left] || !wires[gate.right]) return;
  place_toffoli(lowering->placement, wires[gate.left], wires[gate.right], wires[bit]);
  PUSH(lowering->pool, lowering->clean[bit & 1], wires[bit]);
  wires[bit] = 0;
}

/* target ^= left & right. A target of 0 asks for an ancilla that starts at `start`. */
static uint32_t add_product(Lowering *lowering, LogicNode gate, uint32_t target, Bit start) {
  const uint32_t a = wire_of(lowering, gate.left), b = wire_of(lowering, gate.right);
  if (!target) target = ancilla(lowering, start);
  place_toffoli(lowering->placement, a, b, target);
  release(lowering, gate.left, true);
  release(lowering, gate.right, true);
  return target;
}

/* The sign in which a node is most useful. */
static Bit better_sign(const Lowering *lowering, uint32_t node) {
  return lowering->needs[2 * node + 1] && !lowering->needs[2 * node];
}

static bool is_merged(const Lowering *lowering, Bit bit) { return lowering->flags[bit_node(bit)] & IS_MERGED; }

static void lower_xor(Lowering *lowering, uint32_t node) {
  const LogicNode gate = lowering->logic->nodes.at[node];
  Bit operands[2] = {gate.left, gate.right}, sign = 0;
  uint32_t target = 0;
  for (int i = 0; i < 2; i++) {
    if (is_merged(lowering, operands[i])) continue;
    operands[i] = held(lowering, operands[i]);
    sign ^= operands[i] & 1;
    if (target || lowering->reads[bit_node(operands[i])] > 1) continue;
    target = lowering->wires[operands[i]];
    lowering->wires[operands[i]] = lowering->reads[bit_node(operands[i])] = 0;
    operands[i] = BIT_FALSE;
  }
  if (!target) {
    target = ancilla(lowering, sign ^ better_sign(lowering, node));
    sign = better_sign(lowering, node);
  }
  /* A merged AND comes last, since it may flip the other operand's wire. */
  for (int i = 0; i < 2; i++) {
    if (operands[i] == BIT_FALSE || is_merged(lowering, operands[i])) continue;
    place_toffoli(lowering->placement, one(lowering, 0), lowering->wires[operands[i]], target);
    release(lowering, operands[i], false);
  }
  for (int i = 0; i < 2; i++)
    if (is_merged(lowering, operands[i]))
      add_product(lowering, lowering->logic->nodes.at[bit_node(operands[i])], target, 0);
  lowering->wires[2 * node + sign] = target;
}

static void lower_node(Lowering *lowering, uint32_t node, uint32_t *inputs) {
  const LogicNode gate = lowering->logic->nodes.at[node];
  const uint8_t flags = lowering->flags[node];
  if (node_is_input(gate)) {
    inputs[node] = place_wire(lowering->placement, "*100"[flags]);
    if (lowering->reads[node]) lowering->wires[2 * node] = inputs[node];
  } else if (!lowering->reads[node] || flags & IS_MERGED) {
    return;
  } else if (node_is_and(gate)) {
    const Bit sign = better_sign(lowering, node);
    lowering->wires[2 * node + sign] = add_product(lowering, gate, 0, sign);
  } else {
    lower_xor(lowering, node);
  }
}

/* In a large formula each literal leads through several tables, and misses the cache in each. So the literals that are
 * soon to come are looked up a table at a time. GCC drops a call that only prefetches, unless it is inlined first. */
__attribute__((always_inline)) static inline void look_ahead(const Lowering *lowering, const Bit *bits, size_t count) {
  enum { LEAD = 6 };
  const Placement *const placement = lowering->placement;
  const Bit *const end = lowering->logic->literals.at + lowering->logic->literals.count;
  for (const Bit *bit = bits; bit < bits + count && end - bit > 3 * LEAD; bit++) {
    __builtin_prefetch(lowering->wires + bit[3 * LEAD]);
    __builtin_prefetch(lowering->needs + bit[3 * LEAD]);
    __builtin_prefetch(lowering->reads + bit_node(bit[3 * LEAD]));
    __builtin_prefetch(placement->wires.at + lowering->wires[bit_not(bit[2 * LEAD])]);
    __builtin_prefetch(placement->stations.at + placement->wires.at[lowering->wires[bit_not(bit[LEAD])]].last / 3);
    const uint32_t station = placement->wires.at[lowering->wires[bit_not(bit[LEAD / 2])]].last / 3;
    __builtin_prefetch(placement->stations.at + placement->stations.at[station].above);
  }
}

/* The wires are taken from the bottom up, so that the running result travels one way. */
static void lower_constraint(Lowering *lowering, const Bit *bits, size_t count, bool is_parity) {
  Placement *const placement = lowering->placement;
  RESERVE(lowering->pool, lowering->operands, count);
  uint32_t *const wires = lowering->operands.at;
  Bit wanted = is_parity;
  look_ahead(lowering, bits, count);
  for (size_t i = 0; i < count; i++) {
    const Bit bit = is_parity ? held(lowering, bits[i]) : bit_not(bits[i]);
    wires[i] = wire_of(lowering, bit);
    if (is_parity) wanted ^= bit != bits[i];
  }
  place_sort(placement, wires, count);
  uint32_t result = is_parity ? ancilla(lowering, 0) : wires[0];
  for (size_t i = !is_parity; i < count; i++) {
    const uint32_t control = is_parity ? one(lowering, 0) : result;
    if (!is_parity) result = ancilla(lowering, 0);
    place_toffoli(placement, control, wires[i], result);
  }
  placement->wires.at[result].output = "01"[wanted];
  for (size_t i = 0; i < count; i++) release(lowering, bit_not(bits[i]), !is_parity);
}

static void lower_sum(Lowering *lowering, const LogicSum *sum, Words *wires) {
  Placement *const placement = lowering->placement;
  EACH (term, sum->sum.terms) PUSH(placement->pool, *wires, wire_of(lowering, term->at));
  for (const char *bit = sum->result; *bit; bit++) {
    PUSH(placement->pool, *wires, place_wire(placement, '0'));
    placement->wires.at[LAST(*wires)].output = *bit;
  }
}

static void fix_required_gates(Lowering *lowering) {
  Placement *const placement = lowering->placement;
  for (uint32_t node = 1; node < lowering->logic->nodes.count; node++) {
    const uint8_t flags = lowering->flags[node];
    if (!(flags & (MUST_BE_TRUE | MUST_BE_FALSE)) || node_is_input(lowering->logic->nodes.at[node])) continue;
    const Bit truth = 2 * node + !(flags & MUST_BE_TRUE), bit = held(lowering, truth);
    placement->wires.at[lowering->wires[bit]].output = "01"[bit == truth];
  }
  if (!lowering->is_unsatisfiable) return;
  const uint32_t wire = place_wire(placement, '0');
  placement->wires.at[wire].output = '1';
}

Lowered lower_logic(const Logic *logic, Thrift thrift, Placement *placement) {
  const size_t nodes = logic->nodes.count;
  Pool *const pool = pool_open(placement->pool);
  Lowering lowering = {.logic = logic, .placement = placement, .thrift = thrift, .pool = pool};
  lowering.flags = NEW(pool, uint8_t, nodes);
  lowering.reads = NEW(pool, uint32_t, nodes);
  lowering.needs = NEW(pool, uint32_t, 2 * nodes);
  lowering.wires = NEW(pool, uint32_t, 2 * nodes);
  count_roots(&lowering);
  count_reads(&lowering);
  choose_merges(&lowering);

  Lowered lowered = {.inputs = NEW(placement->pool, uint32_t, nodes)};
  for (uint32_t node = 1; node < nodes; node++) lower_node(&lowering, node, lowered.inputs);
  for (size_t number = 0, count = 0; number < logic->constraints.count; number++) {
    const Bit *const bits = logic_constraint_bits(logic, number, &count);
    if (count > 1) lower_constraint(&lowering, bits, count, logic->constraints.at[number].is_parity);
  }
  EACH (signal, logic->signals) {
    if (signal->is_output)
      EACH (bit, signal->wires) PUSH(placement->pool, lowered.outputs, wire_of(&lowering, *bit));
  }
  EACH (sum, logic->sums) lower_sum(&lowering, sum, &lowered.sum_wires);
  fix_required_gates(&lowering);
  pool_close(pool);
  return lowered;
}
