/* Counts a layout's models, or finds one, by compression and decimation of its grid. */
#include "solver/engine/lattice/lattice.h"

#include "common/walk.h"
#include "solver/engine/compress/trace_passes.h"
#include "solver/engine/lattice/decimate_lines.h"
#include "solver/engine/lattice/grid.h"
#include "solver/network/translate.h"

#include <math.h>

static uint64_t free_wires(const char *boundary) {
  uint64_t count = 0;
  for (; *boundary; boundary++) count += *boundary == '*';
  return count;
}

/* The circuit is a bijection, so there are no more models than assignments to the free wires of either boundary. */
static TraceInput input_of(const Grid *grid, const Settings *settings) {
  const uint64_t inputs = free_wires(grid->input), outputs = free_wires(grid->layout->output);
  const Decimation decimate = settings->schedule == SCHEDULE_ROWS ? decimate_lines : decimate_cheapest;
  return (TraceInput){"lattice", grid_build, grid, decimate, .bits = MIN(inputs, outputs)};
}

/* Scales the weights to integers, and multiplies the bound on the trace by the largest weight that a model can have. */
static void weigh(Pool *pool, Grid *grid, TraceInput *input) {
  const Layout *layout = grid->layout;
  grid->weights = NEW(pool, const Value *, layout_wires(layout));
  mpz_ptr heaviest = pool_integers(pool, 4), common = heaviest + 1, sizes = heaviest + 2;
  mpz_set_ui(heaviest, 1);
  EACH (weight, layout->weights) {
    pool_poll(pool);
    Value *pair = values_create(pool, 2);
    weight_to_integers(weight, pair, common);
    for (size_t value = 0; value < 2; value++) {
      input->may_be_negative |= value_may_cancel(pair + value);
      input->is_complex |= value_is_complex(pair + value);
      /* |a + bi| is at most |a| + |b|. */
      mpz_abs(sizes + value, pair[value].digits);
      mpz_abs(common, pair[value].imaginary);
      mpz_add(sizes + value, sizes + value, common);
    }
    mpz_mul(heaviest, heaviest, sizes + (mpz_cmp(sizes + 1, sizes) > 0));
    grid->weights[weight->wire] = pair;
  }
  input->bits += mpz_sizeinbase(heaviest, 2);
}

void lattice_trace(Pool *pool, const Layout *layout, const Settings *settings, Value *trace, Statistics *statistics) {
  if (task_is_projected(layout->task))
    fail(STATUS_USAGE, "--method lattice cannot count projected models; use --method auto");
  Pool *scratch = pool_open(pool);
  Grid grid = grid_of(scratch, layout);
  TraceInput input = input_of(&grid, settings);
  if (task_is_weighted(layout->task)) weigh(scratch, &grid, &input);
  trace_compute(scratch, &input, settings, trace, statistics);
  pool_close(scratch);
}

/* The search for a model fixes the free input wires in order, each to 0 if it can. The count with the wires fixed so
 * far is never 0 modulo the prime, so a model is left. */
typedef struct {
  Pool *pool;
  Grid grid;
  TraceInput input;
  Settings settings;
  char *model;
  Prime prime;
  double count_entries; /* that the first count made */
} ModelSearch;

enum {
  FIRST_GROUP = 12,     /* wires that the first contraction leaves open */
  MOST_GROUP_COUNTS = 4 /* a contraction with open wires is given up once it has cost this many counts */
};

/* Finds a prime that does not divide the count. There is one unless the count is 0. */
static bool choose_prime(ModelSearch *search) {
  const Primes primes = primes_for_bits(search->pool, search->input.bits);
  EACH (prime, primes) {
    const Residue count = trace_modulo(search->pool, &search->input, &search->settings, *prime);
    search->prime = *prime;
    search->count_entries = count.entries;
    if (count.residue != 0) return true;
  }
  return false;
}

/* The count is the sum of the counts for the wire's two values, so one of those is not 0. */
static void fix_wire(ModelSearch *search, uint32_t wire) {
  search->model[wire] = '0';
  if (trace_modulo(search->pool, &search->input, &search->settings, search->prime).residue == 0)
    search->model[wire] = '1';
}

/* Fixes several wires by one contraction, which leaves them open and so gives the counts for all their values at once.
 * Returns its cost in counts, or infinity if it was given up. */
static double fix_group(ModelSearch *search, Words wires) {
  const double count_entries = search->count_entries + (double)search->grid.layout->rows * search->grid.columns;
  TraceInput input = search->input;
  input.entries_left = MOST_GROUP_COUNTS * count_entries;
  Residue first;
  search->grid.open = wires;
  const bool finished = trace_open(search->pool, &input, &search->settings, search->prime, &first);
  search->grid.open = (Words){0};
  if (!finished) return INFINITY;
  ensure(first.residue != 0);
  for (size_t i = 0; i < wires.count; i++)
    search->model[wires.at[i]] = "01"[first.open_values >> (wires.count - 1 - i) & 1];
  return first.entries / count_entries;
}

/* Groups grow while they cost less than a count, and are halved when they are given up. With a checkpoint, wires are
 * fixed one by one, since only plain counts can be saved. */
static void fix_wires(ModelSearch *search, const Settings *reporting) {
  Words wires = {0};
  for (uint32_t wire = 0; search->model[wire]; wire++)
    if (search->model[wire] == '*') PUSH(search->pool, wires, wire);
  size_t group = search->settings.checkpoint ? 1 : FIRST_GROUP;
  for (size_t fixed = 0; fixed < wires.count;) {
    settings_report(reporting, search->input.name, (double)fixed / (double)wires.count);
    group = MIN(group, wires.count - fixed);
    if (group == 1) {
      fix_wire(search, wires.at[fixed++]);
      continue;
    }
    const double cost = fix_group(search, (Words){.at = wires.at + fixed, .count = group});
    if (isinf(cost)) {
      group /= 2;
      continue;
    }
    fixed += group;
    if (cost < 1) group = MIN(group + group / 2, MOST_OPEN_LEGS);
  }
}

char *lattice_solve(Pool *pool, const Layout *layout, const Settings *settings) {
  ModelSearch search = {.pool = pool_open(pool), .settings = *settings};
  search.settings.progress = NULL;
  search.grid = grid_of(search.pool, layout);
  search.grid.input = search.model = COPY(pool, char, layout->input, layout_wires(layout) + 1);
  search.input = input_of(&search.grid, settings);
  const bool satisfiable = choose_prime(&search);
  if (satisfiable) {
    fix_wires(&search, settings);
    layout_check_model(search.pool, layout, search.model);
  }
  pool_close(search.pool);
  return satisfiable ? search.model : NULL;
}
