/* Runs the paper's Algorithm 1 step by step, with the choices that the paper leaves open as options, and prints the
 * bonds on the way. figures.py draws its map of bonds from this, and open_choices.py its study of those choices. */
#include "common/program.h"
#include "common/vtx.h"
#include "solver/engine/compress/compress.h"
#include "solver/engine/lattice/decimate_lines.h"
#include "solver/engine/lattice/grid.h"

enum { FACTOR, SMALL, SWEEPS, ONCE, TOGETHER, DELTA, MAP };

enum { MOST_ENTRIES = 1 << 24 }; /* of one tensor */

static const Option options[] = {
    [FACTOR] = {"factor", 0, OPTION_REAL, "F", .least = 1, .most = 1e18,
                .help = "join the lines whose merges are at most F times the cheapest (default: as icd-solve)"},
    [SMALL] = {"small", 0, OPTION_REAL, "N", .most = 1e18,
               .help = "always join the lines whose merges have at most N entries (default: as icd-solve)"},
    [SWEEPS] = {"sweeps", 0, OPTION_INTEGER, "N", .most = 1e6,
                .help = "at most N sweeps a round (default: until stable)"},
    [ONCE] = {"once", .help = "visit each column once in each direction of a sweep, where icd-solve does so twice"},
    [TOGETHER] = {"together", .help = "join columns and then rows with no sweep between them"},
    [DELTA] = {"delta", 0, OPTION_REAL, "D", .most = 1,
               .help = "compress by SVDs in real numbers, and not modulo a prime"},
    [MAP] = {"map", .help = "after each round, print the largest bond at each site"},
};

static void print_bonds(const SparseNetwork *network, uint32_t sweep) {
  const SweepRecord record = sweep_measure(network);
  printf("sweep %u %u %u %u %u %.6g\n", record.round, sweep, network->columns, network->rows, record.largest_bond,
         record.mean_bond);
}

static void print_map(const SparseNetwork *network) {
  for (const Tensor *tensor = network->tensors; tensor < network->tensors + network->size; tensor++) {
    uint32_t largest = 0;
    for (uint32_t i = 0; i < tensor->degree; i++) largest = MAX(largest, tensor->legs[i].dimension);
    if (largest) printf("site %u %u %u %u\n", network->round, tensor->column, tensor->row, largest);
  }
}

static void sweep_each_once(SparseNetwork *network) {
  for (uint32_t number = 0; number < network->size; number++) sweep_tensor(network, number);
  for (uint32_t number = network->size; number-- > 0;) sweep_tensor(network, number);
}

static bool is_stable(const SparseNetwork *network) {
  for (uint32_t word = 0; word <= network->size / 64; word++)
    if (network->unsettled[word]) return network->zero;
  return true;
}

static void sweep_round(SparseNetwork *network, const OptionValue *values) {
  print_bonds(network, 0);
  for (uint32_t sweep = 1; !is_stable(network); sweep++) {
    (values[ONCE].given ? sweep_each_once : sweep_network)(network);
    print_bonds(network, sweep);
    if (sweep == values[SWEEPS].integer) break;
  }
  if (values[MAP].given) print_map(network);
}

static void run(Pool *pool, const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  const Layout *layout = vtx_read(pool, input_open(pool, arguments->operands.count ? arguments->operands.at[0] : NULL));
  const Grid grid = grid_of(pool, layout);
  const Selection selection = {values[FACTOR].given ? values[FACTOR].real : DEFAULT_SELECTION.factor,
                               values[SMALL].given ? values[SMALL].real : DEFAULT_SELECTION.small};
  const Settings settings = {.delta = values[DELTA].real, .sweeps = 1};
  const SparsePass pass = {.field = values[DELTA].given ? field_real() : field_modular(primes_for_bits(pool, 1).at, 1),
                           .settings = &settings,
                           .limit = MOST_ENTRIES};
  SparseNetwork *network = grid_build(pool, &pass, &grid);
  for (Direction direction = COLUMNS;; direction = direction == ROWS ? COLUMNS : ROWS) {
    if (direction == COLUMNS || !values[TOGETHER].given) sweep_round(network, values);
    if (sparse_network_is_scalar(network)) return;
    if (!decimate_direction(network, direction, selection, &(Pair){0}))
      fail(STATUS_MEMORY, "a tensor would have more than %d entries", MOST_ENTRIES);
  }
}

static const Command bonds = {
    "bonds",
    "follow the bonds of a layout through compression and decimation",
    "[FILE]",
    .most_operands = 1,
    .description = "Prints a line 'sweep ROUND SWEEP COLUMNS ROWS LARGEST MEAN' before the sweeps of each round, as "
                   "sweep 0, and after each. With --map, lines 'site ROUND COLUMN ROW LARGEST' end each round.\n",
    .options = options,
    .option_count = LENGTH(options),
    .run = run};

int main(int count, char **words) { program_main(&bonds, count, words); }
