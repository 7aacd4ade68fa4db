#include "solver/engine/transfer/pass.h"

#include <math.h>

static Cut cut_create(Pool *pool, const Path *path, bool is_real) {
  return (Cut){boundary_create(pool, path_demand_count(path)), .amounts = amounts_create(pool, is_real)};
}

static Amount *amount_of(const Pass *pass, const Cut *cut, size_t row) {
  return pass->projector ? &cut->subsets.rows.at[row].amount : boundary_amount(&cut->boundary, row);
}

static void clear_successors(Pool *pool, Words *successors, size_t rows) {
  successors->count = 2 * rows;
  memset(RESERVE(pool, *successors, 2 * rows), 0xff, 2 * rows * sizeof *successors->at);
}

static void note_successors(Words successors, const Transitions *transitions) {
  EACH (step, *transitions) successors.at[2 * (size_t)step->from + literal_negated(step->literal)] = step->to;
}

static void begin_variable(Pass *pass) {
  pass->row = pass->subset = 0;
  boundary_clear(&pass->to.boundary, pass->from.boundary.row_count);
  amounts_clear(&pass->to.amounts);
  if (pass->projector) {
    subsets_clear(pass->pool, &pass->to.subsets, pass_rows(pass));
    clear_successors(pass->pool, &pass->successors, pass->from.boundary.row_count);
  }
  if (!pass->is_recorded) return;
  PUSH(pass->pool, pass->history, (Words){0});
  clear_successors(pass->pool, &LAST(pass->history), pass_rows(pass));
  pass->history_bytes += LAST(pass->history).room * sizeof(uint32_t);
}

static void end_variable(Pass *pass) {
  const Cut finished = pass->to;
  pass->to = pass->from;
  pass->from = finished;
  pass->sizes[pass->variable] = (double)(pass->projector ? finished.subsets.members.count : pass_rows(pass));
  pass->spent[pass->variable++] = pass->ticks;
  if (!pass_is_finished(pass)) begin_variable(pass);
}

Pass *pass_create(Pool *pool, const Path *path, Cube cube, bool is_real, bool is_recorded) {
  Pass *pass = NEW(pool, Pass, 1);
  *pass = (Pass){pool,
                 path,
                 batch_create(pool, path, cube),
                 network_has_existential(&path->network) ? projector_create(pool, path) : NULL,
                 is_recorded,
                 .from = cut_create(pool, path, is_real),
                 .to = cut_create(pool, path, is_real),
                 .sizes = NEW(pool, double, path->network.variable_count),
                 .spent = NEW(pool, Ticks, path->network.variable_count)};
  boundary_start(&pass->from.boundary);
  if (pass->projector) subsets_start(pool, &pass->from.subsets);
  begin_variable(pass);
  return pass;
}

static uint64_t carry_amounts(Pass *pass, const Transitions *transitions) {
  uint64_t ticks = 0;
  EACH (step, *transitions)
    ticks +=
        amounts_add(&pass->to.amounts, amount_of(pass, &pass->to, step->to), &pass->from.amounts,
                    *amount_of(pass, &pass->from, step->from), network_weight(&pass->path->network, step->literal));
  if (pass->is_recorded) note_successors(LAST(pass->history), transitions);
  return ticks;
}

/* Under projection, all alternatives cross the variable first, and then the subsets follow them. */
static uint64_t run_batch(Pass *pass) {
  Transitions transitions;
  Boundary *from = &pass->from.boundary, *to = &pass->to.boundary;
  if (pass->row == from->row_count) {
    const uint64_t ticks =
        projector_run(pass->projector, &pass->from.subsets, &pass->subset, &pass->to.subsets, &transitions);
    return ticks + carry_amounts(pass, &transitions);
  }
  const uint64_t ticks = batch_run(pass->batch, pass->variable, from, &pass->row, to, &transitions);
  if (!pass->projector) return ticks + carry_amounts(pass, &transitions);
  note_successors(pass->successors, &transitions);
  if (pass->row < from->row_count) return ticks;
  return ticks + projector_begin(pass->projector, pass->variable, pass->successors.at, to);
}

Ticks pass_step(Pass *pass) {
  assert(!pass_is_finished(pass));
  const Ticks ticks = (Ticks)run_batch(pass);
  pass->ticks += ticks;
  if ((pass->projector ? pass->subset : pass->row) == pass_rows(pass)) end_variable(pass);
  return ticks;
}

/* Nothing can be demanded after the last variable, so there is at most one row. */
const Value *pass_result(Pass *pass, Dnnf *dnnf, uint32_t *node) {
  ensure(pass_is_finished(pass) && pass_rows(pass) <= 1);
  *node = dnnf && pass_rows(pass) ? history_to_dnnf(pass->pool, pass->history, pass->path, dnnf) : NODE_NOTHING;
  return pass_rows(pass) ? amounts_value(&pass->from.amounts, *amount_of(pass, &pass->from, 0))
                         : values_create(pass->pool, 1);
}

static size_t cut_bytes(const Cut *cut) {
  return boundary_bytes(&cut->boundary) + subsets_bytes(&cut->subsets) + amounts_bytes(&cut->amounts);
}

size_t pass_bytes(const Pass *pass) {
  return cut_bytes(&pass->from) + cut_bytes(&pass->to) + pass->history_bytes +
         pass->successors.room * sizeof(uint32_t) + (pass->projector ? projector_bytes(pass->projector) : 0);
}

/* What the whole pass takes, judged by its first `known` cuts. The model is that a cut of width w has 2^(r * w) rows.
 * The rate r and the ticks for a row are averaged over the known cuts, each weighted by its rows. */
static Ticks extrapolate(const Pass *pass, uint32_t known) {
  const uint32_t *widths = pass->path->widths;
  double rows = 0, bits = 0, width = 0;
  for (uint32_t i = 0; i < known; i++) {
    rows += pass->sizes[i];
    bits += pass->sizes[i] * log2(pass->sizes[i]);
    width += pass->sizes[i] * MAX(widths[i], 1);
  }
  double last = pass->sizes[known - 1];
  const double rows_done = 1 + rows - last;
  for (uint32_t i = known; i < pass->path->network.variable_count; i++)
    rows += last = fmin(2 * last, exp2(bits / width * widths[i]));
  return pass->spent[known - 1] * (1 + rows) / rows_done;
}

/* The extrapolated total tends to rise with the work done, in proportion to ticks^drift. So the pass is expected to end
 * when the work done has caught up with that rising total. The rise is bounded, since it also comes of a boundary that
 * is near its peak, and an engine that seems far from its end gets no time to find that out. */
Ticks pass_ticks_left(const Pass *pass) {
  static const double LEAST_DRIFT = 0.1, MOST_DRIFT = 0.6, MOST_RISE = 2;
  if (pass_is_finished(pass)) return 0;
  if (!pass->variable) return INFINITY;
  uint32_t earlier = pass->variable;
  const Ticks spent = pass->spent[pass->variable - 1], whole = extrapolate(pass, pass->variable);
  while (earlier > 1 && 4 * pass->spent[earlier - 1] > spent) earlier--;
  const double drift = log(whole / extrapolate(pass, earlier)) / log(fmax(spent / pass->spent[earlier - 1], 4));
  const Ticks end = spent * pow(whole / spent, 1 / (1 - fmin(fmax(drift, LEAST_DRIFT), MOST_DRIFT)));
  return fmax(fmin(end, MOST_RISE * whole) - pass->ticks, 1 + pass->ticks - spent);
}
