/* Decimation by lines, which are columns or rows. A step joins neighbouring lines in pairs, the cheapest first, and
 * leaves those with large bonds for later. Joining only renumbers the sites; the tensors that then share a site are
 * merged. */
#include "solver/engine/lattice/lines.h"

#include "solver/engine/compress/compress.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  EMPTY = UINT32_MAX,
  /* Two lines are joined if their largest merge is within this factor of the cheapest pair's, or is this small. */
  SELECTION_FACTOR = 4,
  SMALL_MERGE = 256
};

typedef enum { COLUMNS, ROWS } Direction;

/* A line and the next one. The last row's next is the first, across the seam. */
typedef struct {
  double cost;
  uint32_t line;
} Join;

typedef VECTOR(Join) Joins;

static uint32_t *line_count(Mesh *mesh, Direction direction) {
  return direction == ROWS ? &mesh->rows : &mesh->columns;
}

/* Fills in the tensor at each site, merging those that share one. */
static bool merge_sites(Mesh *mesh, uint32_t *sites, Pair *stuck) {
  memset(sites, 0xff, (size_t)mesh->columns * mesh->rows * sizeof *sites);
  for (uint32_t number = 0; number < mesh->size && !mesh->zero; number++) {
    const Tensor *tensor = &mesh->tensors[number];
    if (!tensor->legs) continue;
    uint32_t *site = &sites[tensor->column * mesh->rows + tensor->row];
    if (*site == EMPTY || !mesh->tensors[*site].legs) {
      *site = number;
      continue;
    }
    pool_poll(mesh->pool);
    *stuck = (Pair){*site, number};
    if (!merge_pair(mesh, *stuck)) return false;
  }
  return true;
}

static int cheaper_first(const void *left, const void *right) {
  const Join *a = left, *b = right;
  return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost) : (a->line > b->line) - (a->line < b->line);
}

static Joins price_joins(Pool *pool, const Mesh *mesh, const uint32_t *sites, Direction direction) {
  const uint32_t rows = mesh->rows, length = direction == ROWS ? mesh->columns : rows;
  const uint32_t count = direction == COLUMNS ? mesh->columns - 1 : rows - (rows <= 2);
  Joins joins = {0};
  for (uint32_t line = 0; line < count; line++) {
    pool_poll(pool);
    double cost = SMALL_MERGE / (double)SELECTION_FACTOR;
    for (uint32_t i = 0; i < length; i++) {
      const Pair pair = direction == ROWS ? (Pair){sites[i * rows + line], sites[i * rows + (line + 1) % rows]}
                                          : (Pair){sites[line * rows + i], sites[(line + 1) * rows + i]};
      if (pair.first != EMPTY && pair.second != EMPTY && mesh->tensors[pair.first].legs &&
          mesh->tensors[pair.second].legs)
        cost = fmax(cost, merge_size(mesh, pair));
    }
    PUSH(pool, joins, (Join){cost, line});
  }
  if (count) qsort(joins.at, count, sizeof(Join), cheaper_first);
  return joins;
}

static void join_lines(Mesh *mesh, const uint32_t *sites, Direction direction) {
  Pool *pool = pool_open(mesh->pool);
  const Joins joins = price_joins(pool, mesh, sites, direction);
  const Joins across = price_joins(pool, mesh, sites, direction == ROWS ? COLUMNS : ROWS);
  const double cheapest = MIN(joins.count ? joins.at->cost : INFINITY, across.count ? across.at->cost : INFINITY);
  const uint32_t count = *line_count(mesh, direction);
  bool *taken = NEW(pool, bool, count), *follows = NEW(pool, bool, count);
  EACH (join, joins) {
    const uint32_t next = (join->line + 1) % count;
    if (join->cost <= SELECTION_FACTOR * cheapest && !taken[join->line] && !taken[next])
      taken[join->line] = taken[next] = follows[next] = true;
  }
  uint32_t *places = NEW(pool, uint32_t, count), left = 0;
  for (uint32_t line = 0; line < count; line++) places[line] = follows[line] ? left - 1 : left++;
  if (follows[0]) places[0] = left - 1;
  for (Tensor *tensor = mesh->tensors; tensor < mesh->tensors + mesh->size; tensor++) {
    uint32_t *line = direction == ROWS ? &tensor->row : &tensor->column;
    if (tensor->legs) *line = places[*line];
  }
  *line_count(mesh, direction) = left;
  mesh->round += left < count;
  pool_close(pool);
}

/* A line has many merges of one size, and slicing for each would multiply the work, so slices merge by cost. */
bool decimate_lines(Mesh *mesh, Pair *stuck) {
  if (mesh->sliced) return decimate_cheapest(mesh, stuck);
  uint32_t *sites = NEW_RAW(mesh->pool, uint32_t, (size_t)mesh->columns * mesh->rows);

  for (Direction direction = COLUMNS; merge_sites(mesh, sites, stuck); direction = direction == ROWS ? COLUMNS : ROWS) {
    sweep_mesh(mesh);
    mesh->changed.count = 0;
    if (mesh_is_traced(mesh)) break;
    join_lines(mesh, sites, direction);
  }
  pool_free(sites);
  return mesh_is_traced(mesh);
}
