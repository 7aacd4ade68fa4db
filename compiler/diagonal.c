/* Lays the columns in three stages: copy the literals, sort the wires into their places, and run the stream. In each,
 * a vertex follows from its three wires alone. */
#include "compiler/diagonal.h"

#include "compiler/diagonal_plan.h"

#include <assert.h>

typedef struct {
  Pool *pool;
  DiagonalPlan plan;
  uint32_t *wires;  /* by position, now */
  size_t work_left; /* the Toffolis of this stage that are still to come */
  Bytes letters;    /* of the vertices so far */
  uint32_t rows, columns;
  uint64_t most_area;
} Builder;

/* Chooses the vertex on the wires a, b, c, of which a lies at `position`, and notes the gate that it works. */
typedef VertexKind Rule(Builder *builder, uint32_t position, DiagonalWire *a, DiagonalWire *b, DiagonalWire *c);

static VertexKind copy_rule(Builder *builder, uint32_t position, DiagonalWire *a, DiagonalWire *b, DiagonalWire *c) {
  (void)position;
  if (a->awaits_copy || b->awaits_copy || !c->awaits_copy) return VERTEX_ID;
  c->awaits_copy = false;
  builder->work_left--;
  return VERTEX_TOFFOLI;
}

/* Swaps neighbours that are in the wrong order, but none across the seam between the top wire and the bottom one. */
static VertexKind sort_rule(Builder *builder, uint32_t position, DiagonalWire *a, DiagonalWire *b, DiagonalWire *c) {
  const size_t size = builder->plan.wires.count;
  const bool swaps_lower = position + 1 != size && a->position > b->position;
  const bool swaps_upper = position + 2 != size && (swaps_lower ? a : b)->position > c->position;
  if (swaps_lower) return swaps_upper ? VERTEX_SWAP_SWAP : VERTEX_SWAP_ID;
  return swaps_upper ? VERTEX_ID_SWAP : VERTEX_ID;
}

static const DiagonalGate *next_gate(const Builder *builder, const DiagonalWire *wire) {
  return wire->next_gate < wire->end_gate ? &builder->plan.gates.at[wire->next_gate] : NULL;
}

/* A row keeps two of its wires for the next column, and takes in a new c. SWAP-ID keeps the resident as a. SWAP-SWAP
 * keeps it as b, with the new wire as a, so that the next vertex can be a Toffoli onto the wire after that. A row
 * without a resident holds a control back until its target comes. */
static VertexKind stream_rule(Builder *builder, uint32_t position, DiagonalWire *a, DiagonalWire *b, DiagonalWire *c) {
  (void)position;
  assert(!c->is_resident);
  const DiagonalGate *gate = next_gate(builder, a->is_resident ? c : a);
  if (a->is_resident)
    return gate && gate->literal == a->literal && !c->gates_awaited ? VERTEX_SWAP_SWAP : VERTEX_SWAP_ID;
  if (!b->is_resident) return gate && b != &builder->plan.wires.at[gate->target] ? VERTEX_SWAP_ID : VERTEX_ID;
  assert(gate && gate->literal == b->literal && c == &builder->plan.wires.at[gate->target]);
  a->next_gate++;
  c->gates_awaited--;
  builder->work_left--;
  return VERTEX_TOFFOLI;
}

static void swap_wires(uint32_t *a, uint32_t *b) {
  const uint32_t held = *a;
  *a = *b;
  *b = held;
}

/* Returns false if there is no room for another column. */
static bool lay_column(Builder *builder, Rule *rule) {
  const uint32_t rows = builder->rows, size = 3 * rows;
  assert(size > 0);
  if (builder->letters.count + rows > builder->most_area) return false;
  pool_poll(builder->pool);
  DiagonalWire *const wires = builder->plan.wires.at;
  for (uint32_t row = 0, position = builder->columns % size; row < rows; row++, position = (position + 3) % size) {
    uint32_t *a = &builder->wires[position], *b = &builder->wires[(position + 1) % size];
    uint32_t *c = &builder->wires[(position + 2) % size];
    const VertexKind kind = rule(builder, position, &wires[*a], &wires[*b], &wires[*c]);
    if (kind == VERTEX_SWAP_ID || kind == VERTEX_SWAP_SWAP) swap_wires(a, b);
    if (kind == VERTEX_ID_SWAP || kind == VERTEX_SWAP_SWAP) swap_wires(b, c);
    PUSH(builder->pool, builder->letters, VERTEX_LETTERS[kind]);
  }
  builder->columns++;
  return true;
}

/* The stream can start when each wire is in its place, and the rows start at the multiples of 3. */
static bool can_start_stream(const Builder *builder) {
  for (uint32_t position = 0; position < builder->plan.wires.count; position++)
    if (builder->plan.wires.at[builder->wires[position]].position != position) return false;
  return builder->columns % 3 == 0;
}

static bool lay_columns(Builder *builder) {
  EACH (wire, builder->plan.wires) builder->work_left += wire->awaits_copy;
  while (builder->work_left || !builder->columns)
    if (!lay_column(builder, copy_rule)) return false;
  while (builder->plan.gates.count && !can_start_stream(builder))
    if (!lay_column(builder, sort_rule)) return false;
  for (builder->work_left = builder->plan.gates.count; builder->work_left;)
    if (!lay_column(builder, stream_rule)) return false;
  return true;
}

Layout *diagonal_layout(Pool *pool, const Logic *logic, uint64_t most_area, uint32_t *inputs) {
  if (logic->gate_count || logic->sums.count) return NULL;
  EACH (signal, logic->signals) {
    if (signal->is_output) return NULL;
  }
  Pool *const scratch = pool_open(pool);
  Builder builder = {.pool = scratch, .plan = diagonal_plan(scratch, logic, inputs), .most_area = most_area};
  const size_t size = builder.plan.wires.count;
  builder.rows = (uint32_t)(size / 3);
  builder.wires = COPY(scratch, uint32_t, builder.plan.on_input.at, size);
  Layout *layout = NULL;
  if (lay_columns(&builder)) {
    char *input = NEW(scratch, char, size), *output = NEW(scratch, char, size);
    for (size_t position = 0; position < size; position++) {
      input[position] = builder.plan.wires.at[builder.plan.on_input.at[position]].input;
      output[position] = builder.plan.wires.at[builder.wires[position]].output;
    }
    layout = layout_from_letters(pool, builder.rows, builder.columns, builder.letters.at, input, output);
  }
  pool_close(scratch);
  return layout;
}
