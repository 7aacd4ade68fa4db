/* Sites are numbered row by row from the top left. Spins sit on the sites, and a vertex model's arrows on the edges. */
#include "compiler/tools/lattice_models.h"

#include "common/limits.h"
#include "common/random.h"

#include <math.h>
#include <string.h>

/* Whether the last row is next to the first; and the same for the columns. */
static bool rows_wrap(SquareLattice lattice) {
  return lattice.boundary == BOUNDARY_PERIODIC || lattice.boundary == BOUNDARY_CYLINDER;
}

static bool columns_wrap(SquareLattice lattice) { return lattice.boundary == BOUNDARY_PERIODIC; }

/* All variables have two states. */
static void write_variables(SquareLattice lattice, uint64_t count, Output *output) {
  if ((rows_wrap(lattice) && lattice.rows < 2) || (columns_wrap(lattice) && lattice.columns < 2))
    fail(STATUS_USAGE, "a periodic direction needs at least 2 sites");
  if (count > LIMIT_SIGNALS) fail(STATUS_USAGE, "this lattice has more variables than the limit of %d", LIMIT_SIGNALS);
  output_print(output, "MARKOV\n%u\n2", (uint32_t)count);
  for (uint64_t variable = 1; variable < count; variable++) output_text(output, " 2");
  output_char(output, '\n');
}

static double draw_coupling(IsingModel model, Random *random) {
  if (!model.is_gaussian) return random_unit(random) < model.negative_share ? -1 : 1;
  const double radius = sqrt(-2 * log(1 - random_unit(random))); /* Box and Muller's method */
  return radius * cos(2 * M_PI * random_unit(random));
}

/* A table with the entry exp(-beta energy sign) for each sign. A long double has the range for that. */
static void write_boltzmann_table(IsingModel model, double energy, const char *signs, Output *output) {
  output_print(output, "\n%zu\n", strlen(signs));
  for (const char *sign = signs; *sign; sign++)
    output_print(output, "%.*Lg%c", model.digits, expl((long double)model.beta * (*sign == '+' ? -energy : energy)),
                 sign[1] ? ' ' : '\n');
}

void ising_write(SquareLattice lattice, IsingModel model, Output *output) {
  const uint32_t rows = lattice.rows, columns = lattice.columns;
  write_variables(lattice, (uint64_t)rows * columns, output);
  const uint32_t sites = rows * columns, fields = model.field != 0 ? sites : 0;
  const uint32_t bonds = 2 * sites - (columns_wrap(lattice) ? 0 : rows) - (rows_wrap(lattice) ? 0 : columns);
  output_print(output, "%u\n", bonds + fields);
  for (uint32_t row = 0, site = 0; row < rows; row++)
    for (uint32_t column = 0; column < columns; column++, site++) {
      if (column + 1 < columns || columns_wrap(lattice))
        output_print(output, "2 %u %u\n", site, row * columns + (column + 1) % columns);
      if (row + 1 < rows || rows_wrap(lattice))
        output_print(output, "2 %u %u\n", site, (row + 1) % rows * columns + column);
    }
  for (uint32_t site = 0; site < fields; site++) output_print(output, "1 %u\n", site);
  Random random = {scramble(model.seed)};
  for (uint32_t bond = 0; bond < bonds; bond++)
    write_boltzmann_table(model, -draw_coupling(model, &random), "+--+", output);
  for (uint32_t site = 0; site < fields; site++) write_boltzmann_table(model, -model.field, "-+", output);
}

/* The horizontal edges in one row, and the rows of vertical edges. An open boundary has edges that dangle. */
static uint32_t edges_in_row(SquareLattice lattice) { return lattice.columns + !columns_wrap(lattice); }
static uint32_t edges_in_column(SquareLattice lattice) { return lattice.rows + !rows_wrap(lattice); }

/* The variables are the horizontal edges row by row, and then the vertical ones. */
static uint32_t edge_left_of(SquareLattice lattice, uint32_t row, uint32_t column) {
  return row * edges_in_row(lattice) + column % edges_in_row(lattice);
}

static uint32_t edge_above(SquareLattice lattice, uint32_t row, uint32_t column) {
  return lattice.rows * edges_in_row(lattice) + row % edges_in_column(lattice) * lattice.columns + column;
}

/* An arrow is 1 if it points right or up. An odd number of arrows that point in has the weight 0. */
static const char *vertex_weight(const char *const weights[4], bool left, bool right, bool above, bool below) {
  if (left ^ right ^ above ^ below) return "0";
  if (left == right) return weights[left == below ? 0 : 1];
  return weights[left == below ? 3 : 2];
}

static void write_vertex_table(const char *const weights[4], Output *output) {
  output_text(output, "\n16\n");
  for (uint32_t entry = 0; entry < 16; entry++)
    output_print(output, "%s%c", vertex_weight(weights, entry & 8, entry & 4, entry & 2, entry & 1),
                 entry < 15 ? ' ' : '\n');
}

void eight_vertex_write(SquareLattice lattice, const char *const weights[4], Output *output) {
  const uint32_t rows = lattice.rows, columns = lattice.columns;
  write_variables(lattice, (uint64_t)rows * edges_in_row(lattice) + (uint64_t)edges_in_column(lattice) * columns,
                  output);
  /* On a domain wall, the horizontal arrows point in and the vertical ones out. Each pair of opposite ones gets a table
   * for its first arrow, which is 1, and a table for its last, which is 0. */
  const bool has_wall = lattice.boundary == BOUNDARY_DOMAIN_WALL;
  const uint32_t pairs = has_wall ? rows + columns : 0;
  output_print(output, "%u\n", rows * columns + 2 * pairs);
  for (uint32_t row = 0; row < rows; row++)
    for (uint32_t column = 0; column < columns; column++)
      output_print(output, "4 %u %u %u %u\n", edge_left_of(lattice, row, column),
                   edge_left_of(lattice, row, column + 1), edge_above(lattice, row, column),
                   edge_above(lattice, row + 1, column));
  for (uint32_t row = 0; has_wall && row < rows; row++)
    output_print(output, "1 %u\n1 %u\n", edge_left_of(lattice, row, 0), edge_left_of(lattice, row, columns));
  for (uint32_t column = 0; has_wall && column < columns; column++)
    output_print(output, "1 %u\n1 %u\n", edge_above(lattice, 0, column), edge_above(lattice, rows, column));
  for (uint32_t site = 0; site < rows * columns; site++) write_vertex_table(weights, output);
  for (uint32_t pair = 0; pair < pairs; pair++) output_text(output, "\n2\n0 1\n\n2\n1 0\n");
}
