/* The paper's local moves. Each vertex is split in two halves that share its state, a bond of dimension 8: in even
 * columns into inputs and outputs, in odd columns into the lower bonds (i, k) and the upper ones (j, l). The four
 * halves around a diamond are one site of a square lattice, whose horizontal bonds are the vertices of even columns and
 * whose vertical bonds are those of odd columns. At either end, a half and a boundary tensor make a site. An even depth
 * gets a last column of ID vertices, so that both ends are alike. */
#include "solver/engine/lattice/grid.h"

enum { MOST_SITES = 1 << 28 }; /* keeps the sites' numbers well within 32 bits */

VertexBonds vertex_bonds(VertexKind kind, uint32_t state) {
  const uint32_t a = state & 1, b = state >> 1 & 1, c = state >> 2;
  const uint32_t outputs[VERTEX_KINDS][3] = {[VERTEX_ID] = {a, b, c},
                                             [VERTEX_SWAP_ID] = {b, a, c},
                                             [VERTEX_ID_SWAP] = {a, c, b},
                                             [VERTEX_SWAP_SWAP] = {b, c, a},
                                             [VERTEX_TOFFOLI] = {a, b, c ^ (a & b)}};
  const uint32_t *output = outputs[kind];
  return (VertexBonds){(uint8_t)(a + 2 * b), (uint8_t)c, (uint8_t)output[0], (uint8_t)(output[1] + 2 * output[2])};
}

/* The boundary tensor: whether three bits, the first lowest, agree with `boundary` from wire `first` on. */
static bool vertex_boundary(const Layout *layout, const char *boundary, uint64_t first, uint32_t bits) {
  for (uint32_t i = 0; i < 3; i++)
    if (boundary[(first + i) % layout_wires(layout)] == (bits >> i & 1 ? '0' : '1')) return false;
  return true;
}

Grid grid_of(Pool *pool, const Layout *layout) {
  const size_t rows = layout->rows, depth = layout->columns | 1;
  if (rows * (depth / 2 + 2) > MOST_SITES)
    fail(STATUS_MEMORY, "a cylinder of %u x %u vertices is too large for --method lattice", layout->rows,
         layout->columns);
  const Grid grid = {.layout = layout,
                     .input = layout->input,
                     .columns = (uint32_t)(depth / 2 + 2),
                     .kinds = NEW(pool, uint8_t, rows * depth)};
  EACH (run, layout->runs) {
    poll_at(pool, (size_t)(run - layout->runs.at));
    for (size_t x = run->column; x < run->column + run->length; x++) grid.kinds[x * rows + run->row] = run->kind;
  }
  return grid;
}

/* Rows of sites run straight, while the vertices' rows drift by one for every two columns. */
static uint32_t vertex_row(const Grid *grid, uint32_t x, uint32_t site_row) {
  const uint32_t rows = grid->layout->rows;
  return (site_row + rows - (x + 1) / 2 % rows) % rows;
}

static VertexKind kind_at(const Grid *grid, uint32_t x, uint32_t site_row) {
  return grid->kinds[(size_t)x * grid->layout->rows + vertex_row(grid, x, site_row)];
}

static uint32_t site_number(const Grid *grid, uint32_t column, uint32_t row) {
  return column * grid->layout->rows + row % grid->layout->rows;
}

static void weigh_input(SparseNetwork *network, const Grid *grid, uint32_t row, Tensor *tensor) {
  Pool *scratch = pool_open(network->pool);
  Value *products = values_create(scratch, tensor->entries.count);
  for (size_t e = 0; e < tensor->entries.count; e++) {
    value_set_small(products + e, 1);
    for (uint32_t i = 0; i < 3; i++) {
      const Value *pair = grid->weights[3 * row + i];
      if (pair) value_multiply(products + e, pair + (tensor->entries.keys[e] >> i & 1));
    }
  }
  sparse_network_set_integers(network, tensor, products);
  pool_close(scratch);
}

/* Appends a port for each open wire of an input vertex, and notes which bit of the vertex's state it shows. */
static uint32_t add_open_ports(const SparseNetwork *network, const Grid *grid, uint32_t row, Port *ports,
                               uint32_t *bits) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < grid->open.count; i++) {
    if (grid->open.at[i] / 3 != row) continue;
    ports[count] = open_port(network, (uint32_t)grid->open.count - 1 - i);
    bits[count++] = grid->open.at[i] % 3;
  }
  return count;
}

static void add_boundary(SparseNetwork *network, const Grid *grid, uint32_t row, bool is_output) {
  const uint32_t column = is_output ? grid->columns - 1 : 0, x = is_output ? 2 * (column - 1) : 0;
  Port ports[4] = {{site_number(grid, is_output ? column - 1 : 1, row), VERTEX_STATES, 0}};
  uint32_t bits[3] = {0};
  const uint32_t open = is_output ? 0 : add_open_ports(network, grid, row, ports + 1, bits);
  uint64_t strides[4] = {0};
  Tensor *tensor = sparse_network_add(network, site_number(grid, column, row), ports, 1 + open, VERTEX_STATES, strides);
  tensor->entries.count = 0;
  for (uint32_t state = 0; state < VERTEX_STATES; state++) {
    const VertexBonds bonds = vertex_bonds(kind_at(grid, x, row), state);
    uint64_t key = state;
    for (uint32_t i = 0; i < open; i++) key += (state >> bits[i] & 1) * strides[1 + i];
    if (vertex_boundary(grid->layout, is_output ? grid->layout->output : grid->input,
                        3 * (uint64_t)vertex_row(grid, x, row) + x, is_output ? bonds.k + 2U * bonds.l : state))
      tensor->entries.keys[tensor->entries.count++] = key;
  }
  if (!is_output && grid->weights) weigh_input(network, grid, row, tensor);
}

/* The states of the lower and the upper vertex fix those of the left and the right one. With one row, the two are the
 * same vertex, and its bond is traced at once. */
static void add_diamond(SparseNetwork *network, const Grid *grid, uint32_t column, uint32_t row) {
  const uint32_t rows = grid->layout->rows, x = 2 * column - 1, above = (row + 1) % rows;
  const Port ports[] = {{site_number(grid, column - 1, row), VERTEX_STATES, 0},
                        {site_number(grid, column + 1, row), VERTEX_STATES, 0},
                        {site_number(grid, column, row + rows - 1), VERTEX_STATES, row},
                        {site_number(grid, column, above), VERTEX_STATES, above}};
  uint64_t strides[4] = {0}, left_state[2][4];
  const Tensor *tensor = sparse_network_add(network, site_number(grid, column, row), ports, rows > 1 ? 4 : 2,
                                            rows > 1 ? VERTEX_STATES * VERTEX_STATES : VERTEX_STATES, strides);
  VertexBonds lower[VERTEX_STATES], upper[VERTEX_STATES];
  for (uint32_t state = 0; state < VERTEX_STATES; state++) {
    const VertexBonds left = vertex_bonds(kind_at(grid, x - 1, row), state);
    left_state[left.k][left.l] = state;
    lower[state] = vertex_bonds(kind_at(grid, x, row), state);
    upper[state] = vertex_bonds(kind_at(grid, x, above), state);
  }
  uint64_t *key = tensor->entries.keys;
  for (uint32_t p = 0; p < VERTEX_STATES; p++)
    for (uint32_t q = 0; q < VERTEX_STATES; q++)
      if (rows > 1 || p == q)
        *key++ = left_state[lower[p].j][upper[q].i] * strides[0] + (lower[p].l + 4U * upper[q].k) * strides[1] +
                 p * strides[2] + q * strides[3];
}

SparseNetwork *grid_build(Pool *pool, const SparsePass *pass, const void *source) {
  const Grid *grid = source;
  const uint32_t rows = grid->layout->rows;
  SparseNetwork *network = sparse_network_create(pool, pass, rows * grid->columns);
  for (uint32_t column = 0; column < grid->columns; column++)
    for (uint32_t row = 0; row < rows; row++) {
      if (column == 0 || column == grid->columns - 1)
        add_boundary(network, grid, row, column > 0);
      else
        add_diamond(network, grid, column, row);
      Tensor *tensor = &network->tensors[site_number(grid, column, row)];
      tensor->column = column, tensor->row = row;
    }
  network->columns = grid->columns, network->rows = rows;
  sparse_network_start(network);
  return network;
}
