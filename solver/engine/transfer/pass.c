#include "solver/engine/transfer/pass.h"

#include <math.h>

Pass *pass_create(Pool *pool, const Path *path, Cube cube, bool is_real) {
  Pass *pass = NEW(pool, Pass, 1);
  *pass = (Pass){pool,
                 path,
                 batch_create(pool, path, cube),
                 .from = boundary_create(pool, path_demand_count(path), is_real),
                 .to = boundary_create(pool, path_demand_count(path), is_real),
                 .row_counts = NEW(pool, double, path->network.variable_count),
                 .spent = NEW(pool, Ticks, path->network.variable_count)};
  boundary_start(pass->from);
  boundary_clear(pass->to, 2);
  return pass;
}

Ticks pass_step(Pass *pass) {
  assert(!pass_is_finished(pass));
  const Ticks ticks = (Ticks)batch_run(pass->batch, pass->variable, pass->from, &pass->row, pass->to);
  pass->ticks += ticks;
  if (pass->row < pass->from->row_count) return ticks;
  Boundary *finished = pass->to;
  pass->row_counts[pass->variable] = (double)finished->row_count;
  pass->spent[pass->variable++] = pass->ticks;
  pass->row = 0;
  pass->to = pass->from;
  pass->from = finished;
  boundary_clear(pass->to, finished->row_count);
  return ticks;
}

/* What the whole pass takes, judged by its first `known` cuts. The model is that a cut of width w has 2^(r * w) rows.
 * The rate r and the ticks for a row are averaged over the known cuts, each weighted by its rows. */
static Ticks extrapolate(const Pass *pass, uint32_t known) {
  const uint32_t *widths = pass->path->widths;
  double rows = 0, bits = 0, width = 0;
  for (uint32_t i = 0; i < known; i++) {
    rows += pass->row_counts[i];
    bits += pass->row_counts[i] * log2(pass->row_counts[i]);
    width += pass->row_counts[i] * MAX(widths[i], 1);
  }
  double last = pass->row_counts[known - 1];
  const double rows_done = 1 + rows - last;
  for (uint32_t i = known; i < pass->path->network.variable_count; i++)
    rows += last = fmin(2 * last, exp2(bits / width * widths[i]));
  return pass->spent[known - 1] * (1 + rows) / rows_done;
}

/* The extrapolated total tends to rise with the work done, in proportion to ticks^drift. So the pass is expected to end
 * when the work done has caught up with that rising total. */
Ticks pass_ticks_left(const Pass *pass) {
  static const double LEAST_DRIFT = 0.1, MOST_DRIFT = 0.6;
  if (pass_is_finished(pass)) return 0;
  if (!pass->variable) return INFINITY;
  uint32_t earlier = pass->variable;
  const Ticks spent = pass->spent[pass->variable - 1], whole = extrapolate(pass, pass->variable);
  while (earlier > 1 && 4 * pass->spent[earlier - 1] > spent) earlier--;
  const double drift = log(whole / extrapolate(pass, earlier)) / log(fmax(spent / pass->spent[earlier - 1], 4));
  const Ticks end = spent * pow(whole / spent, 1 / (1 - fmin(fmax(drift, LEAST_DRIFT), MOST_DRIFT)));
  return fmax(end - pass->ticks, 1 + pass->ticks - spent);
}
