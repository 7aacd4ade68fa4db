/* Follows the wires through a layout. A run of A or of B carries one wire past all the others under it, so however
 * long it is, it is one move in the sequence of wires. */
#include "common/walk.h"

#include "common/sequence.h"

/* Up to this mean length of a run, stepping through an array is faster than moves in a tree. */
enum { SHORT_RUN = 12 };

typedef struct {
  const Layout *layout;
  bool reverse;
  LabelAlgebra algebra;
  uint32_t *labels;
  Sequence *sequence; /* holds the labels, unless it is null */
} Walk;

static uint32_t *label_at(const Walk *walk, uint32_t wire) {
  const uint32_t wires = layout_wires(walk->layout);
  if (wire >= wires) wire -= wires;
  return walk->sequence ? sequence_at(walk->sequence, wire) : walk->labels + wire;
}

static void swap(uint32_t *a, uint32_t *b) {
  const uint32_t held = *a;
  *a = *b;
  *b = held;
}

static void step(const Walk *walk, VertexKind kind, uint32_t window) {
  uint32_t *const a = label_at(walk, window), *const b = label_at(walk, window + 1),
                  *const c = label_at(walk, window + 2);
  switch (kind) {
  case VERTEX_SWAP_ID: swap(a, b); break;
  case VERTEX_ID_SWAP: swap(b, c); break;
  case VERTEX_SWAP_SWAP:
    swap(a, walk->reverse ? c : b);
    swap(b, c);
    break;
  case VERTEX_TOFFOLI: *c = walk->algebra.toffoli(walk->algebra.context, *a, *b, *c); break;
  default: break;
  }
}

static void follow(const Walk *walk, Run run) {
  const uint32_t wires = layout_wires(walk->layout), window = layout_window(walk->layout, run), length = run.length;
  const uint32_t low = window + (run.kind == VERTEX_ID_SWAP), high = low + length;
  if (walk->sequence && (run.kind == VERTEX_SWAP_ID || run.kind == VERTEX_ID_SWAP) && high < wires) {
    sequence_move(walk->sequence, walk->reverse ? high : low, walk->reverse ? low : high);
    return;
  }
  for (uint32_t i = 0; i < length; i++) {
    const uint32_t at = window + (walk->reverse ? length - 1 - i : i);
    step(walk, run.kind, at < wires ? at : at % wires);
  }
}

void layout_walk(Pool *pool, const Layout *layout, bool reverse, uint32_t *labels, LabelAlgebra algebra) {
  Pool *scratch = pool_open(pool);
  Walk walk = {layout, reverse, algebra, labels, NULL};
  if (reverse)
    EACH (sum, layout->sums) sum_apply(scratch, sum, labels, algebra);
  const size_t count = layout->runs.count;
  uint64_t vertices = 0;
  EACH (run, layout->runs) vertices += run->length;
  if (vertices > SHORT_RUN * count) walk.sequence = sequence_create(scratch, labels, layout_wires(layout));
  for (size_t i = 0; i < count; i++) {
    if (i % 4096 == 0) pool_poll(pool);
    follow(&walk, layout->runs.at[reverse ? count - 1 - i : i]);
  }
  if (walk.sequence) sequence_export(walk.sequence, labels);
  if (!reverse)
    EACH (sum, layout->sums) sum_apply(scratch, sum, labels, algebra);
  pool_close(scratch);
}

static uint32_t compute(void *context, uint32_t a, uint32_t b, uint32_t c) {
  (void)context;
  return c ^ (a & b);
}

void layout_run(Pool *pool, const Layout *layout, bool reverse, char *bits) {
  const uint32_t wires = layout_wires(layout);
  uint32_t *values = NEW_RAW(pool, uint32_t, wires);
  for (uint32_t wire = 0; wire < wires; wire++) values[wire] = bits[wire] == '1';
  layout_walk(pool, layout, reverse, values, (LabelAlgebra){compute, .one = 1});
  for (uint32_t wire = 0; wire < wires; wire++) bits[wire] = values[wire] ? '1' : '0';
  pool_free(values);
}

static void check_table(const WeightTable *table, const uint32_t *words) {
  for (uint32_t model = 0; model < 32; model++) {
    uint32_t entry = 0;
    for (uint32_t i = 0; i < table->rank; i++) entry |= (words[table->at[i]] >> model & 1) << i;
    if (!table->entries[entry]) fail(STATUS_INTERNAL, "a model failed its check on a table");
  }
}

void layout_check_models(Pool *pool, const Layout *layout, uint32_t *words) {
  EACH (table, layout->tables) check_table(table, words);
  layout_walk(pool, layout, false, words, (LabelAlgebra){compute, .one = UINT32_MAX});
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (layout->output[wire] != '*' && words[wire] != (layout->output[wire] == '1' ? UINT32_MAX : 0))
      fail(STATUS_INTERNAL, "a model failed its check on output wire %u", wire);
}

void layout_check_model(Pool *pool, const Layout *layout, const char *model) {
  uint32_t *words = NEW_RAW(pool, uint32_t, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) words[wire] = model[wire] == '1' ? UINT32_MAX : 0;
  layout_check_models(pool, layout, words);
  pool_free(words);
}
