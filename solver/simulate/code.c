#include "solver/simulate/code.h"

#include "common/bits.h"
#include "common/sort.h"

typedef struct {
  uint64_t support; /* the inputs that it depends on */
  uint32_t level;
  uint32_t readers; /* that are yet to be written */
  uint32_t slot;
  bool is_listed;
  bool is_lasting;  /* a later level or a tap reads it, so its slot is never used again */
  bool is_inverted; /* the slot holds its negation */
} Node;

/* A gate or a check that is to be written. */
typedef struct {
  Literal gate;
  bool is_check;
} Entry;

typedef struct {
  Pool *pool, *scratch;
  const GateGraph *graph;
  Code code;
  Node *nodes;
  uint64_t hidden;             /* the existential inputs */
  uint32_t order[MOST_INPUTS]; /* the graph's inputs, in the code's order */
  VECTOR(Entry) entries;       /* each after the gates that it reads */
  Words open, free_slots;
} Compiler;

static Node *node_of(const Compiler *compiler, Literal gate) { return &compiler->nodes[literal_variable(gate)]; }

static Gate gate_at(const Compiler *compiler, Literal gate) {
  return compiler->graph->gates.nodes.at[literal_variable(gate)];
}

static void find_supports(Compiler *compiler) {
  const GateGraph *graph = compiler->graph;
  for (uint32_t i = 0; i < graph->inputs.count; i++) {
    compiler->nodes[1 + i] = (Node){UINT64_C(1) << i, .is_listed = true, .is_lasting = true};
    if (compiler->code.network->roles[graph->inputs.at[i]] == ROLE_EXISTENTIAL) compiler->hidden |= UINT64_C(1) << i;
  }
  compiler->nodes[0] = (Node){.is_listed = true, .is_lasting = true};
  for (size_t node = 1 + graph->inputs.count; node < graph->gates.nodes.count; node++) {
    const Gate gate = graph->gates.nodes.at[node];
    compiler->nodes[node].support = node_of(compiler, gate.a)->support | node_of(compiler, gate.b)->support;
  }
}

/* Lists the gates that the root needs, depth first, so that few values are needed at once. */
static void list_gates(Compiler *compiler, Literal root) {
  for (PUSH(compiler->scratch, compiler->open, root); compiler->open.count;) {
    const Literal top = LAST(compiler->open);
    const Gate gate = gate_at(compiler, top);
    const Literal later = MAX(gate.a, gate.b), earlier = MIN(gate.a, gate.b);
    if (node_of(compiler, top)->is_listed) {
      compiler->open.count--;
    } else if (!node_of(compiler, later)->is_listed || !node_of(compiler, earlier)->is_listed) {
      PUSH(compiler->scratch, compiler->open, node_of(compiler, later)->is_listed ? earlier : later);
    } else {
      node_of(compiler, top)->is_listed = true;
      PUSH(compiler->scratch, compiler->entries, (Entry){top & ~1U, false});
    }
  }
}

static void add_tap(Compiler *compiler, Taps *taps, uint32_t variable) {
  const Literal value = compiler->graph->values.at[variable];
  list_gates(compiler, value);
  node_of(compiler, value)->is_lasting = true;
  PUSH(compiler->pool, *taps, (Tap){.variable = variable});
}

static void list_taps(Compiler *compiler, Role tapped) {
  const GateGraph *graph = compiler->graph;
  Code *code = &compiler->code;
  const uint8_t *roles = code->network->roles;
  EACH (input, graph->inputs)
    if (roles[*input] != ROLE_EXISTENTIAL) add_tap(compiler, &code->keys, *input);
  const size_t shown_inputs = code->keys.count;
  for (uint32_t variable = 0; variable < graph->values.count; variable++) {
    if (roles[variable] == ROLE_PROJECTED && node_of(compiler, graph->values.at[variable])->support & compiler->hidden)
      add_tap(compiler, &code->keys, variable);
    if (roles[variable] < tapped || network_weight(code->network, literal_of(variable, false)))
      add_tap(compiler, &code->taps, variable);
  }
  if (code->keys.count > shown_inputs) return;
  code->keys.count = 0;
  code->hidden_count = (uint32_t)(graph->inputs.count - shown_inputs);
}

static void count_readers(uint32_t *readers, uint64_t support, int32_t change) {
  for (; support; support &= support - 1) readers[lowest_bit(0, support)] += (uint32_t)change;
}

/* The input that changes most often is the one that the fewest gates depend on. Its gates make up the last level, and
 * the others are chosen likewise from what is left. Returns the lane inputs. */
static uint64_t choose_slow_inputs(Compiler *compiler) {
  const Code *code = &compiler->code;
  uint64_t left = (UINT64_C(1) << compiler->graph->inputs.count) - 1;
  uint32_t readers[MOST_INPUTS] = {0};
  Words gates = {0};
  EACH (entry, compiler->entries) {
    PUSH(compiler->scratch, gates, entry->gate);
    count_readers(readers, node_of(compiler, entry->gate)->support, 1);
  }
  for (uint32_t bit = 0; bit < code->slow_count; bit++) {
    const uint64_t hidden = code->hidden_count ? compiler->hidden : 0;
    uint64_t eligible = left & (LANE_INPUTS + bit < code->hidden_count ? hidden : ~hidden);
    uint32_t best = lowest_bit(0, eligible);
    for (; eligible; eligible &= eligible - 1)
      if (readers[lowest_bit(0, eligible)] <= readers[best]) best = lowest_bit(0, eligible);
    left ^= UINT64_C(1) << best;
    compiler->order[LANE_INPUTS + bit] = best;
    compiler->nodes[1 + best].level = code->slow_count - bit;
    size_t kept = 0;
    EACH (gate, gates) {
      Node *node = node_of(compiler, *gate);
      if (node->support >> best & 1) {
        node->level = code->slow_count - bit;
        count_readers(readers, node->support & left, -1);
      } else {
        gates.at[kept++] = *gate;
      }
    }
    gates.count = kept;
  }
  return left;
}

static void place_lane_inputs(Compiler *compiler, uint64_t lanes) {
  uint32_t count = 0;
  const uint64_t groups[] = {lanes & compiler->hidden, lanes & ~compiler->hidden};
  for (size_t g = 0; g < LENGTH(groups); g++)
    for (uint64_t rest = groups[g]; rest; rest &= rest - 1) {
      compiler->nodes[1 + lowest_bit(0, rest)].slot = SLOT_INPUTS + count;
      compiler->order[count++] = lowest_bit(0, rest);
    }
  for (size_t i = 0; i < compiler->graph->inputs.count; i++)
    PUSH(compiler->pool, compiler->code.inputs, compiler->graph->inputs.at[compiler->order[i]]);
}

static void note_reader(Node *operand, uint32_t level) {
  operand->readers++;
  operand->is_lasting |= operand->level < level;
}

static uint32_t take_slot(Compiler *compiler) {
  return compiler->free_slots.count ? POP(compiler->free_slots) : compiler->code.slot_count++;
}

static uint32_t read_slot(Compiler *compiler, Literal gate) {
  Node *node = node_of(compiler, gate);
  if (!--node->readers && !node->is_lasting) PUSH(compiler->scratch, compiler->free_slots, node->slot);
  return node->slot;
}

/* Whether the gate is the negation of what its slot holds. */
static bool is_opposite(const Compiler *compiler, Literal gate) {
  return literal_negated(gate) != node_of(compiler, gate)->is_inverted;
}

static void emit(Compiler *compiler, Operation operation, uint32_t level, uint32_t to, uint32_t a, uint32_t b) {
  const uint32_t size = sizeof(Slot);
  ensure(to < UINT32_MAX / size);
  PUSH(compiler->pool, compiler->code.instructions,
       (Instruction){(uint16_t)operation, (uint16_t)level, to * size, operation == OP_INPUT ? a : a * size, b * size});
}

/* Negations cost nothing: they choose the operation, and whether the slot is inverted. */
static void emit_gate(Compiler *compiler, Literal own) {
  static const Operation AND_BY_NEGATIONS[] = {OP_AND, OP_AND_NOT, OP_OR};
  Node *node = node_of(compiler, own);
  const Gate gate = gate_at(compiler, own);
  const bool swaps = is_opposite(compiler, gate.a);
  const uint32_t negations = (uint32_t)swaps + is_opposite(compiler, gate.b);
  const uint32_t a = read_slot(compiler, swaps ? gate.b : gate.a), b = read_slot(compiler, swaps ? gate.a : gate.b);
  node->is_inverted = negations == (gate_is_and(gate) ? 2 : 1);
  node->slot = take_slot(compiler);
  emit(compiler, gate_is_and(gate) ? AND_BY_NEGATIONS[negations] : OP_XOR, node->level, node->slot, a, b);
}

/* A level's checks share a slot, which starts from that of the levels before. */
static void emit_level(Compiler *compiler, uint32_t level, const uint64_t *first, const uint64_t *end) {
  Code *code = &compiler->code;
  const uint32_t inherited = code->alive;
  code->starts[level] = (uint32_t)code->instructions.count;
  if (level) {
    Node *input = &compiler->nodes[1 + compiler->order[code->inputs.count - level]];
    input->slot = take_slot(compiler);
    emit(compiler, OP_INPUT, level, input->slot, code->slow_count - level, 0);
  }
  for (; first < end; first++) {
    const Entry entry = compiler->entries.at[(uint32_t)*first];
    if (!entry.is_check) {
      emit_gate(compiler, entry.gate);
      continue;
    }
    const uint32_t before = code->alive, checked = read_slot(compiler, entry.gate);
    if (before == inherited) code->alive = take_slot(compiler);
    emit(compiler, is_opposite(compiler, entry.gate) ? OP_CHECK_NOT : OP_CHECK, level, code->alive, before, checked);
  }
}

static void emit_levels(Compiler *compiler) {
  Keys order = {0};
  RESERVE(compiler->scratch, order, compiler->entries.count);
  EACH (entry, compiler->entries) {
    Node *node = node_of(compiler, entry->gate);
    const Gate gate = gate_at(compiler, entry->gate);
    if (entry->is_check)
      node->readers++;
    else
      note_reader(node_of(compiler, gate.a), node->level), note_reader(node_of(compiler, gate.b), node->level);
    PUSH(compiler->scratch, order, key_of(node->level, (uint32_t)order.count));
  }
  keys_sort(order.at, order.count);
  const uint64_t *next = order.at;
  for (uint32_t level = 0; level <= compiler->code.slow_count; level++) {
    const uint64_t *first = next;
    while (next < order.at + order.count && *next >> 32 == level) next++;
    emit_level(compiler, level, first, next);
  }
  compiler->code.starts[compiler->code.slow_count + 1] = (uint32_t)compiler->code.instructions.count;
}

static void locate_taps(const Compiler *compiler, Taps taps, uint64_t lanes) {
  EACH (tap, taps) {
    const Literal value = compiler->graph->values.at[tap->variable];
    const Node *node = node_of(compiler, value);
    *tap = (Tap){tap->variable, node->slot, is_opposite(compiler, value), !(node->support & lanes)};
  }
}

Code code_compile(Pool *pool, const GateGraph *graph, const Network *network, Role tapped) {
  Pool *scratch = pool_open(pool);
  const uint32_t slow_count = MAX((uint32_t)graph->inputs.count, (uint32_t)LANE_INPUTS) - LANE_INPUTS;
  Compiler compiler = {pool, scratch, graph,
                       .code = {network, .slow_count = slow_count, .slot_count = FIXED_SLOTS, .alive = SLOT_LANES},
                       .nodes = NEW(scratch, Node, graph->gates.nodes.count)};
  find_supports(&compiler);
  EACH (check, graph->checks) {
    list_gates(&compiler, *check);
    PUSH(scratch, compiler.entries, (Entry){*check, true});
  }
  list_taps(&compiler, tapped);
  const uint64_t lanes = choose_slow_inputs(&compiler);
  place_lane_inputs(&compiler, lanes);
  emit_levels(&compiler);
  locate_taps(&compiler, compiler.code.taps, lanes);
  locate_taps(&compiler, compiler.code.keys, lanes);
  pool_close(scratch);
  return compiler.code;
}
