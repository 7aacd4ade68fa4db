/* The compiler's stages in order: read, lower and place, route, label the boundary, pin. */
#include "compiler/compile.h"

#include "common/limits.h"
#include "common/vtx.h"
#include "compiler/diagonal.h"
#include "compiler/distinct.h"
#include "compiler/lower.h"
#include "compiler/pin.h"
#include "compiler/reweigh.h"
#include "compiler/route.h"
#include "compiler/show.h"
#include "compiler/trace.h"
#include "frontend/foreign.h"
#include "frontend/read.h"

typedef struct {
  Pool *pool, *scratch;
  const Logic *logic;
  const uint32_t *inputs;  /* by input node: its position on the input boundary */
  const uint32_t *outputs; /* the position on the output boundary of each bit of each output signal, in order */
  Layout *layout;
} Labelling;

static void label_names(const Labelling *labelling) {
  const Logic *const logic = labelling->logic;
  Layout *const layout = labelling->layout;
  layout->is_dimacs = logic->is_dimacs;
  layout->is_named = logic->is_named;
  layout->has_states = logic->has_states;
  layout->bits_as_listed = logic->bits_as_listed;
  for (uint32_t node = 1; logic->is_dimacs && node < logic->nodes.count; node++)
    if (node_is_input(logic->nodes.at[node])) PUSH(labelling->pool, layout->variables, labelling->inputs[node]);
  const uint32_t *output = labelling->outputs;
  EACH (source, logic->signals) {
    const Signal signal = signal_copy(labelling->pool, source);
    EACH (wire, signal.wires) *wire = signal.is_output ? *output++ : labelling->inputs[bit_node(*wire)];
    PUSH(labelling->pool, layout->signals, signal);
  }
}

/* `wires` has the positions of each sum's terms and targets. */
static void label_sums(const Labelling *labelling, const uint32_t *wires) {
  Layout *const layout = labelling->layout;
  EACH (source, labelling->logic->sums) {
    Sum sum = sum_copy(labelling->pool, &source->sum);
    EACH (term, sum.terms) term->at = *wires++;
    words_append(labelling->pool, &sum.targets, wires, strlen(source->result));
    const Words named = source->signal ? layout->signals.at[source->signal - 1].wires : (Words){0};
    for (size_t i = 0; i < named.count && (i < sum.targets.count || source->has_sign); i++)
      named.at[i] = wires[MIN(i, sum.targets.count - 1)];
    wires += sum.targets.count;
    PUSH(labelling->pool, layout->sums, sum);
  }
}

static void label_task(const Labelling *labelling) {
  const Logic *const logic = labelling->logic;
  Layout *const layout = labelling->layout;
  layout->task = logic->task;
  layout->is_complex = logic->is_complex && task_is_weighted(logic->task);
  layout_set_multiplier(labelling->pool, layout, logic->multiplier);
  const bool is_projected = task_is_projected(logic->task);
  bool *const shown = NEW(labelling->scratch, bool, logic->nodes.count);
  if (is_projected)
    EACH (node, logic->shown) shown[*node] = true;
  for (uint32_t node = 1; is_projected && node < logic->nodes.count; node++)
    if (shown[node]) PUSH(labelling->pool, layout->shown, labelling->inputs[node]);
  EACH (table, logic->tables) {
    PUSH(labelling->pool, layout->tables, table_copy(labelling->pool, table));
    for (uint32_t i = 0; i < table->rank; i++) LAST(layout->tables).at[i] = labelling->inputs[table->at[i]];
  }
  if (!task_is_weighted(logic->task)) return;

  uint32_t *const latest = NEW(labelling->scratch, uint32_t, logic->nodes.count);
  for (uint32_t i = 0; i < logic->weights.count; i++) latest[logic->weights.at[i].wire] = i;
  /* Neighbours that share their numbers go on sharing them, so a default for millions of variables stays small. */
  mpq_srcptr shared = NULL;
  for (uint32_t i = 0; i < logic->weights.count; i++) {
    if (i % 4096 == 0) pool_poll(labelling->pool);
    const Weight weight = logic->weights.at[i];
    if (latest[weight.wire] != i || (is_projected && !shown[weight.wire])) continue;
    const uint32_t wire = labelling->inputs[weight.wire];
    PUSH(labelling->pool, layout->weights,
         shared && weight.of == shared ? (Weight){wire, LAST(layout->weights).of, LAST(layout->weights).imaginary}
                                       : weight_copy(labelling->pool, wire, &weight));
    shared = weight.of;
  }
}

Layout *compile_with(Pool *pool, const Logic *logic, Thrift thrift) {
  Pool *const scratch = pool_open(pool);
  Placement *const placement = place_create(scratch, (Place){.file = logic->place.file});
  const Lowered lowered = lower_logic(logic, thrift, placement);
  const Labelling labelling = {
      pool, scratch, logic, lowered.inputs, lowered.outputs.at, route_circuit(pool, placement)};
  /* The wires' numbers give way to their positions. */
  for (uint32_t node = 1; node < logic->nodes.count; node++)
    lowered.inputs[node] = placement->wires.at[lowered.inputs[node]].first;
  EACH (wire, lowered.outputs) *wire = placement->wires.at[*wire].last;
  EACH (wire, lowered.sum_wires) *wire = placement->wires.at[*wire].last;
  label_names(&labelling);
  label_sums(&labelling, lowered.sum_wires.at);
  label_task(&labelling);
  pool_close(scratch);
  return labelling.layout;
}

static uint64_t area(const Layout *layout) { return (uint64_t)layout->rows * layout->columns; }

/* No one degree of thrift suits all circuits, so a small one is compiled with each and the least area wins. */
Layout *compile_logic(Pool *pool, const Logic *logic) {
  enum { MOST_NODES_FOR_TRIALS = 20000 };
  static const Thrift thrifts[] = {{2, false}, {UINT32_MAX, false}, {UINT32_MAX, true}};
  if (!logic->gate_count || logic->nodes.count > MOST_NODES_FOR_TRIALS) return compile_with(pool, logic, thrifts[0]);
  Layout *best = NULL;
  Pool *best_pool = NULL;
  for (size_t i = 0; i < LENGTH(thrifts); i++) {
    Pool *const trial_pool = pool_open(pool);
    Layout *const trial = compile_with(trial_pool, logic, thrifts[i]);
    const bool wins = !best || area(trial) < area(best);
    pool_close(wins ? best_pool : trial_pool);
    if (!wins) continue;
    best = trial;
    best_pool = trial_pool;
  }
  return best;
}

Layout *compile_diagonal(Pool *pool, const Logic *logic, uint64_t most_area) {
  Pool *const scratch = pool_open(pool);
  uint32_t *const inputs = NEW(scratch, uint32_t, logic->nodes.count);
  const Labelling labelling = {pool, scratch, logic, inputs, NULL, diagonal_layout(pool, logic, most_area, inputs)};
  if (labelling.layout) {
    label_names(&labelling);
    label_task(&labelling);
  }
  pool_close(scratch);
  return labelling.layout;
}

Layout *compile_compact(Pool *pool, const Logic *logic) {
  Pool *const usual_pool = pool_open(pool);
  Layout *const usual = compile_logic(usual_pool, logic);
  Layout *const diagonal = compile_diagonal(pool, logic, MIN(area(usual) - 1, (uint64_t)LIMIT_DIAGONAL_AREA));
  if (diagonal) pool_close(usual_pool);
  return diagonal ? diagonal : usual;
}

/* The layout itself if `changed` is null. Of the inputs that a formula has gained, only those with names become
 * variables. */
static Layout *compile_change(Pool *pool, Layout *layout, const Logic *changed, const ReadOptions *options) {
  if (!changed) return layout;
  Layout *const fresh = options->compact ? compile_compact(pool, changed) : compile_logic(pool, changed);
  if (!fresh->is_dimacs) return fresh;
  bool *const is_named = NEW(changed->pool, bool, layout_wires(fresh));
  EACH (signal, fresh->signals)
    EACH (wire, signal->wires) is_named[*wire] |= !signal->is_output;
  size_t count = layout->variables.count;
  for (size_t i = count; i < fresh->variables.count; i++)
    if (is_named[fresh->variables.at[i]]) fresh->variables.at[count++] = fresh->variables.at[i];
  fresh->variables.count = count;
  return fresh;
}

static Layout *apply_options(Pool *pool, Layout *layout, const Defines *defines, const ReadOptions *options) {
  Pool *const scratch = pool_open(pool);
  if (options->has_task) pin_task(pool, layout, options->task);
  pin_signals(pool, layout, defines, options);
  layout = compile_change(pool, layout, show_apply(pool, scratch, layout, options), options);
  layout = compile_change(pool, layout, reweigh_apply(pool, scratch, layout, options), options);
  show_split_words(pool, layout);
  pool_close(scratch);
  return layout;
}

/* The second to read it would find it empty. */
static void refuse_shared_stream(const Input *input, const ReadOptions *options) {
  if (!options->weights || strcmp(options->weights, "-") != 0) return;
  if (strcmp(input_name(input), "<stdin>") == 0 || (options->evidence && strcmp(options->evidence, "-") == 0))
    fail(STATUS_USAGE, "the weights cannot come from standard input, since the problem or the evidence does");
}

Layout *compile_input(Pool *pool, Input *input, const ReadOptions *options) {
  refuse_shared_stream(input, options);
  Pool *const scratch = pool_open(pool);
  Defines *const defines = defines_parse(scratch, options);
  Logic *const logic = logic_create(scratch);
  logic->place.file = input_name(input);
  logic->is_flat = options->flat;
  const Format format = format_detect(input_peek(input));
  if (format != FORMAT_BENCH) foreign_refuse(input); /* there, a gate may have any name */
  switch (format) {
  case FORMAT_DIMACS: dimacs_read(logic, input, options); break;
  case FORMAT_CIRCUIT: circuit_read(logic, input, defines, options); break;
  case FORMAT_BENCH:
  case FORMAT_BLIF:
  case FORMAT_AIGER:
  case FORMAT_REVLIB: netlist_read(logic, input, format, options); break;
  case FORMAT_UAI: uai_read(logic, input); break;
  case FORMAT_BIF: bif_read(logic, input); break;
  case FORMAT_UVL: uvl_read(logic, input); break;
  case FORMAT_OPB: opb_read(logic, input, options); break;
  case FORMAT_LAYOUT: break;
  }
  Layout *layout = format == FORMAT_LAYOUT ? vtx_read(pool, input)
                   : options->compact      ? compile_compact(pool, logic)
                                           : compile_logic(pool, logic);
  distinct_names(pool, layout);
  if (options->flat && format != FORMAT_LAYOUT && layout->sums.count)
    layout = compile_change(pool, layout, trace_layout(scratch, layout), options);
  layout = apply_options(pool, layout, defines, options);
  pool_close(scratch);
  return layout;
}

Layout *compile_factoring(Pool *pool, const char *number, const ReadOptions *options) {
  Pool *const scratch = pool_open(pool);
  mpz_ptr value = pool_integers(scratch, 1);
  if (!number_parse(scratch, text_from(number), value) || mpz_cmp_ui(value, 2) < 0)
    fail(STATUS_USAGE, "the number to factor must be a whole number of 2 or more, not %s",
         text_quote(text_from(number)).text);
  const Defines *const defines = defines_parse(scratch, options);
  Logic *const logic = logic_create(scratch);
  factoring_build(logic, value);
  Layout *layout = compile_logic(pool, logic);
  layout = apply_options(pool, layout, defines, options);
  pool_close(scratch);
  return layout;
}
