/* The schedule by cost. A heap holds every bond with the cost of merging across it; an offer lapses when either of its
 * tensors changes. */
#include "solver/engine/compress/decimate.h"

#include "common/random.h"
#include "solver/engine/compress/compress.h"

#include <math.h>

typedef struct {
  double cost;
  Pair pair;
  uint32_t versions[2];
} Offer;

typedef struct {
  Pool *pool;
  VECTOR(Offer) heap;
  uint32_t *offered; /* the version of each tensor whose bonds are on offer */
} Market;

static void heap_push(Market *market, Offer offer) {
  PUSH(market->pool, market->heap, offer);
  Offer *heap = market->heap.at;
  size_t at = market->heap.count - 1;
  for (; at && heap[(at - 1) / 2].cost > offer.cost; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
  heap[at] = offer;
}

static Offer heap_pop(Market *market) {
  Offer *heap = market->heap.at;
  const Offer top = heap[0], last = POP(market->heap);
  size_t at = 0;
  for (size_t child = 1; child < market->heap.count; at = child, child = 2 * at + 1) {
    child += child + 1 < market->heap.count && heap[child + 1].cost < heap[child].cost;
    if (heap[child].cost >= last.cost) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return top;
}

/* In bits: the size of the result, less credit for the tensors and the bond that go away and for bonds that fuse, where
 * compression gains most, and more for each leg that is left. The weights are the best of a random search on seeded
 * random cylinders. The seed breaks near ties. A guide's order comes before all that. */
static double cost_of(const Mesh *mesh, Pair pair) {
  const Tensor *a = &mesh->tensors[pair.first], *b = &mesh->tensors[pair.second];
  double fused = 1, legs = a->degree + b->degree;
  for (const Leg *leg = a->legs; leg < a->legs + a->degree; leg++) {
    const Leg *twin = tensor_leg(b, leg->neighbour);
    if (twin) legs--, fused *= MIN(twin->dimension, leg->dimension);
  }
  Random random = {scramble(mesh->job->seed) ^ ((uint64_t)pair.first << 32 | pair.second)};
  const double step = mesh->guide ? guide_step(mesh->guide, pair.first, pair.second) : 0;
  return 1024 * step + log2(merge_size(mesh, pair)) - 0.4 * log2((double)(a->entries.count + b->entries.count)) -
         0.25 * log2(tensor_leg(a, pair.second)->dimension) - 0.3 * log2(fused) + 0.25 * legs +
         0.05 * random_unit(&random);
}

static void offer_bonds(const Mesh *mesh, Market *market, uint32_t number) {
  const Tensor *tensor = &mesh->tensors[number];
  if (market->offered[number] == tensor->version) return;
  market->offered[number] = tensor->version;
  for (uint32_t i = 0; i < tensor->degree; i++) {
    const uint32_t neighbour = tensor->legs[i].neighbour;
    if (market->offered[neighbour] != mesh->tensors[neighbour].version) continue; /* its turn is still to come */
    const Pair pair = {MIN(number, neighbour), MAX(number, neighbour)};
    heap_push(
        market,
        (Offer){cost_of(mesh, pair), pair, {mesh->tensors[pair.first].version, mesh->tensors[pair.second].version}});
  }
}

static Pair cheapest_pair(Mesh *mesh, Market *market) {
  for (size_t i = 0; i < mesh->changed.count; i++) {
    poll_at(mesh->pool, i);
    offer_bonds(mesh, market, mesh->changed.at[i]);
  }
  mesh->changed.count = 0;
  while (market->heap.count) {
    const Offer offer = heap_pop(market);
    if (mesh->tensors[offer.pair.first].version == offer.versions[0] &&
        mesh->tensors[offer.pair.second].version == offer.versions[1])
      return offer.pair;
  }
  fail(STATUS_INTERNAL, "tensors are left, but no bond is");
}

bool decimate_cheapest(Mesh *mesh, Pair *stuck) {
  Pool *pool = pool_open(mesh->pool);
  Market market = {.pool = pool, .offered = NEW(pool, uint32_t, mesh->size)};
  if (mesh->rows && !mesh->sliced) sweep_mesh(mesh);
  mesh->rows = mesh->columns = 0;
  for (uint32_t number = 0; number < mesh->size; number++)
    if (mesh->tensors[number].legs) PUSH(mesh->pool, mesh->changed, number);
  for (sweep_mesh(mesh); !mesh_is_traced(mesh); sweep_mesh(mesh)) {
    pool_poll(pool);
    *stuck = cheapest_pair(mesh, &market);
    if (!merge_pair(mesh, *stuck)) break;
    mesh->round++;
  }
  pool_close(pool);
  return mesh_is_traced(mesh);
}
