/* Makes an input of each wire that is free or means something, and follows the wires from there. */
#include "compiler/trace.h"

#include "common/walk.h"

typedef struct {
  const Layout *layout;
  Logic *logic;
  uint32_t *nodes; /* by input wire; 0 for a fixed wire that means nothing */
} Tracer;

static uint32_t input_of(const Tracer *tracer, uint32_t wire) {
  if (tracer->nodes[wire]) return tracer->nodes[wire];
  const Bit bit = logic_input(tracer->logic);
  const char value = tracer->layout->input[wire];
  if (value != '*') logic_require(tracer->logic, bit ^ (value == '0'));
  return tracer->nodes[wire] = bit_node(bit);
}

static void add_inputs(const Tracer *tracer) {
  const Layout *const layout = tracer->layout;
  Logic *const logic = tracer->logic;
  EACH (wire, layout->variables) input_of(tracer, *wire);
  EACH (signal, layout->signals) {
    if (!signal->is_output)
      EACH (wire, signal->wires) input_of(tracer, *wire);
  }
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (layout->input[wire] == '*') input_of(tracer, wire);
  EACH (wire, layout->shown) PUSH(logic->pool, logic->shown, input_of(tracer, *wire));
  EACH (weight, layout->weights)
    PUSH(logic->pool, logic->weights, (Weight){input_of(tracer, weight->wire), weight->of, weight->imaginary});
}

/* The inputs that a lowered table adds are shown, like those that determine them. */
static void add_table(const Tracer *tracer, WeightTable table) {
  Logic *const logic = tracer->logic;
  uint32_t nodes[TABLE_RANK];
  for (uint32_t i = 0; i < table.rank; i++) nodes[i] = input_of(tracer, table.at[i]);
  table.at = nodes;
  const size_t first = logic->nodes.count;
  logic_add_table(logic, &table, NULL, NULL);
  for (size_t node = first; node < logic->nodes.count; node++) PUSH(logic->pool, logic->shown, (uint32_t)node);
}

static uint32_t trace_toffoli(void *logic, uint32_t a, uint32_t b, uint32_t c) {
  return logic_xor(logic, c, logic_and(logic, a, b));
}

Logic *trace_layout(Pool *pool, const Layout *layout) {
  Logic *const logic = logic_create(pool);
  const Tracer tracer = {layout, logic, NEW(pool, uint32_t, layout_wires(layout))};
  logic->task = layout->task;
  logic->is_complex = layout->is_complex;
  logic->is_dimacs = layout->is_dimacs;
  logic->is_named = layout->is_named;
  logic->has_states = layout->has_states;
  logic->bits_as_listed = layout->bits_as_listed;
  logic->multiplier = layout->multiplier;
  logic->is_flat = true;
  add_inputs(&tracer);
  EACH (table, layout->tables) add_table(&tracer, *table);
  Bit *const bits = NEW_RAW(pool, Bit, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    bits[wire] = layout->input[wire] == '*' ? 2 * tracer.nodes[wire] : layout->input[wire] == '1';
  layout_walk(pool, layout, false, bits, (LabelAlgebra){trace_toffoli, logic, BIT_TRUE});
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (layout->output[wire] != '*') logic_require(logic, bits[wire] ^ (layout->output[wire] == '0'));
  EACH (source, layout->signals) {
    const Signal signal = signal_copy(pool, source);
    EACH (wire, signal.wires) *wire = signal.is_output ? bits[*wire] : 2 * tracer.nodes[*wire];
    PUSH(pool, logic->signals, signal);
  }
  pool_free(bits);
  pool_free(tracer.nodes);
  return logic;
}
