/* Decimation by lines, which are columns or rows. A step joins neighbouring lines in pairs, the cheapest first, and
 * leaves those with large bonds for later. Joining only renumbers the sites; the tensors that then share a site are
 * merged. */
#include "solver/engine/lattice/decimate_lines.h"

#include "solver/engine/compress/compress.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EMPTY = UINT32_MAX };

/* The joining of a line with the next one. On the cylinder, the first row follows the last. */
typedef struct {
  double cost;
  uint32_t line;
} Join;

typedef VECTOR(Join) Joins;

static uint32_t *line_count(SparseNetwork *network, Direction direction) {
  return direction == ROWS ? &network->rows : &network->columns;
}

/* Fills in the tensor at each site, merging those that share one. */
static bool merge_sites(SparseNetwork *network, uint32_t *sites, Pair *too_large) {
  memset(sites, 0xff, (size_t)network->columns * network->rows * sizeof *sites);
  for (uint32_t number = 0; number < network->size && !network->zero; number++) {
    const Tensor *tensor = &network->tensors[number];
    if (!tensor->legs) continue;
    uint32_t *site = &sites[tensor->column * network->rows + tensor->row];
    if (*site == EMPTY || !network->tensors[*site].legs) {
      *site = number;
      continue;
    }
    pool_poll(network->pool);
    *too_large = (Pair){*site, number};
    if (!merge_pair(network, *too_large)) return false;
  }
  return true;
}

static int cheaper_first(const void *left, const void *right) {
  const Join *a = left, *b = right;
  return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost) : (a->line > b->line) - (a->line < b->line);
}

static Joins joins_by_cost(Pool *pool, const SparseNetwork *network, const uint32_t *sites, Direction direction,
                           double least_cost) {
  const uint32_t rows = network->rows, length = direction == ROWS ? network->columns : rows;
  const uint32_t count = direction == COLUMNS ? network->columns - 1 : rows - (rows <= 2);
  Joins joins = {0};
  for (uint32_t line = 0; line < count; line++) {
    pool_poll(pool);
    double cost = least_cost;
    for (uint32_t i = 0; i < length; i++) {
      const Pair pair = direction == ROWS ? (Pair){sites[i * rows + line], sites[i * rows + (line + 1) % rows]}
                                          : (Pair){sites[line * rows + i], sites[(line + 1) * rows + i]};
      if (pair.first != EMPTY && pair.second != EMPTY && network->tensors[pair.first].legs &&
          network->tensors[pair.second].legs)
        cost = fmax(cost, merge_size(network, pair));
    }
    PUSH(pool, joins, (Join){cost, line});
  }
  if (count) qsort(joins.at, count, sizeof(Join), cheaper_first);
  return joins;
}

static void join_lines(SparseNetwork *network, const uint32_t *sites, Direction direction, Selection selection) {
  Pool *pool = pool_open(network->pool);
  const double least_cost = selection.small / selection.factor;
  const Joins joins = joins_by_cost(pool, network, sites, direction, least_cost);
  const Joins across = joins_by_cost(pool, network, sites, direction == ROWS ? COLUMNS : ROWS, least_cost);
  const double cheapest = MIN(joins.count ? joins.at->cost : INFINITY, across.count ? across.at->cost : INFINITY);
  const uint32_t count = *line_count(network, direction);
  bool *taken = NEW(pool, bool, count), *follows = NEW(pool, bool, count);
  EACH (join, joins) {
    const uint32_t next = (join->line + 1) % count;
    if (join->cost <= selection.factor * cheapest && !taken[join->line] && !taken[next])
      taken[join->line] = taken[next] = follows[next] = true;
  }
  uint32_t *places = NEW(pool, uint32_t, count), left = 0;
  for (uint32_t line = 0; line < count; line++) places[line] = follows[line] ? left - 1 : left++;
  if (follows[0]) places[0] = left - 1;
  for (Tensor *tensor = network->tensors; tensor < network->tensors + network->size; tensor++) {
    uint32_t *line = direction == ROWS ? &tensor->row : &tensor->column;
    if (tensor->legs) *line = places[*line];
  }
  *line_count(network, direction) = left;
  network->round += left < count;
  pool_close(pool);
}

bool decimate_direction(SparseNetwork *network, Direction direction, Selection selection, Pair *too_large) {
  uint32_t *sites = NEW_RAW(network->pool, uint32_t, (size_t)network->columns * network->rows);
  bool fits = merge_sites(network, sites, too_large);
  if (fits) {
    join_lines(network, sites, direction, selection);
    fits = merge_sites(network, sites, too_large);
  }
  pool_free(sites);
  return fits;
}

/* A line has many merges of one size, and slicing for each would multiply the work, so slices merge by cost. */
bool decimate_lines(SparseNetwork *network, Pair *too_large) {
  if (network->sliced) return decimate_cheapest(network, too_large);
  for (Direction direction = COLUMNS;; direction = direction == ROWS ? COLUMNS : ROWS) {
    sweep_network(network);
    network->changed.count = 0;
    if (sparse_network_is_scalar(network)) return true;
    if (!decimate_direction(network, direction, DEFAULT_SELECTION, too_large)) return false;
  }
}
