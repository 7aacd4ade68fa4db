/* Counts a layout's models, or finds one, by compression and decimation of its grid. */
#include "solver/engine/lattice/lattice.h"

#include "common/walk.h"
#include "solver/engine/compress/trace_passes.h"
#include "solver/engine/lattice/decimate_lines.h"
#include "solver/engine/lattice/grid.h"

static uint64_t free_wires(const char *boundary) {
  uint64_t count = 0;
  for (; *boundary; boundary++) count += *boundary == '*';
  return count;
}

/* The circuit is a bijection, so there are no more models than assignments to the free wires of either boundary. */
static TraceInput input_of(const Grid *grid, const Settings *settings) {
  const uint64_t inputs = free_wires(grid->input), outputs = free_wires(grid->layout->output);
  return (TraceInput){"lattice",
                      grid_build,
                      grid,
                      settings->schedule == SCHEDULE_ROWS ? decimate_lines : decimate_cheapest,
                      MIN(inputs, outputs),
                      false,
                      0};
}

/* Scales the weights to integers, so that the trace is the count times `denominator`. Multiplies the bound on the trace
 * by the largest weight that a model can have. */
static void weigh(Pool *pool, Grid *grid, TraceInput *input, mpz_ptr denominator) {
  const Layout *layout = grid->layout;
  grid->weights = NEW(pool, mpz_srcptr, layout_wires(layout));
  mpz_ptr heaviest = pool_integers(pool, 1);
  mpz_set_ui(heaviest, 1);
  EACH (weight, layout->weights) {
    pool_poll(pool);
    mpz_ptr pair = pool_integers(pool, 3), common = pair + 2;
    mpz_lcm(common, mpq_denref(weight->of), mpq_denref(weight->of + 1));
    for (size_t value = 0; value < 2; value++) {
      mpz_divexact(pair + value, common, mpq_denref(weight->of + value));
      mpz_mul(pair + value, pair + value, mpq_numref(weight->of + value));
      input->may_be_negative |= mpz_sgn(pair + value) < 0;
    }
    mpz_mul(denominator, denominator, common);
    mpz_mul(heaviest, heaviest, pair + (mpz_cmpabs(pair + 1, pair) > 0));
    grid->weights[weight->wire] = pair;
  }
  input->bits += mpz_sizeinbase(heaviest, 2);
}

void lattice_count(Pool *pool, const Layout *layout, const Settings *settings, mpq_ptr count, Statistics *statistics) {
  if (task_is_projected(layout->task))
    fail(STATUS_USAGE, "--method lattice cannot count projected models; use --method auto");
  Pool *scratch = pool_open(pool);
  Grid grid = grid_of(scratch, layout);
  TraceInput input = input_of(&grid, settings);
  mpq_ptr denominator = pool_rationals(scratch, 1);
  mpq_set_ui(denominator, 1, 1);
  if (task_is_weighted(layout->task)) weigh(scratch, &grid, &input, mpq_numref(denominator));
  trace_compute(scratch, &input, settings, count, pool, statistics);
  mpq_div(count, count, denominator);
  pool_close(scratch);
}

/* Fixes the free wires of an input vertex. The count so far is not 0 modulo the prime, and is the sum of the counts for
 * a wire's two values. So one of those is not 0 either, and that value has a model. */
static void fix_vertex(Pool *pool, const TraceInput *input, const Settings *settings, Prime prime, char *wires) {
  for (char *wire = wires; wire < wires + 3; wire++) {
    if (*wire != '*') continue;
    *wire = '0';
    if (trace_modulo(pool, input, settings, prime) == 0) *wire = '1';
  }
}

char *lattice_solve(Pool *pool, const Layout *layout, const Settings *settings) {
  Pool *scratch = pool_open(pool);
  Settings quiet = *settings;
  quiet.progress = NULL;
  Grid grid = grid_of(scratch, layout);
  char *model = COPY(pool, char, layout->input, layout_wires(layout) + 1);
  grid.input = model;
  const TraceInput input = input_of(&grid, settings);
  const Primes primes = primes_for_bits(scratch, input.bits);
  size_t witness = 0;
  while (witness < primes.count && trace_modulo(scratch, &input, &quiet, primes.at[witness]) == 0) witness++;
  const bool satisfiable = witness < primes.count;
  for (size_t row = 0; row < layout->rows && satisfiable; row++) {
    settings_report(settings, input.name, (double)row / layout->rows);
    fix_vertex(scratch, &input, &quiet, primes.at[witness], model + 3 * row);
  }
  if (satisfiable) layout_check_model(scratch, layout, model);
  pool_close(scratch);
  return satisfiable ? model : NULL;
}
