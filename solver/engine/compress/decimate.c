/* Decimation by cost: merges the cheapest pair of neighbours first. A heap holds each bond with the cost of merging
 * across it. A candidate in the heap is out of date, and is skipped, once either of its tensors has changed. */
#include "solver/engine/compress/decimate.h"

#include "common/heap.h"
#include "common/random.h"
#include "solver/engine/compress/compress.h"

#include <math.h>

typedef struct {
  double cost;
  Pair pair;
  uint32_t versions[2]; /* of the two tensors, when the cost was computed */
} Candidate;

typedef VECTOR(Candidate) Candidates;

static bool is_cheaper(Candidate a, Candidate b) { return a.cost < b.cost; }
DEFINE_HEAP(candidates, Candidates, Candidate, is_cheaper)

typedef struct {
  Pool *pool;
  Candidates heap;
  uint32_t *queued; /* for each tensor, the version whose bonds are in the heap */
} MergeQueue;

/* The cost of a merge, in bits. It is the size of the result, plus a penalty for each leg that is left, less credit for
 * the tensors and the bond that go away and for bonds that fuse, where compression gains most. The weights suit random
 * cylinders, and the seed breaks near ties. A planned merge order, if there is one, outweighs all of these. */
static double cost_of(const SparseNetwork *network, Pair pair) {
  const Tensor *a = &network->tensors[pair.first], *b = &network->tensors[pair.second];
  double fused = 1, legs = a->degree + b->degree;
  for (const Leg *leg = a->legs; leg < a->legs + a->degree; leg++) {
    const Leg *parallel = tensor_leg(b, leg->neighbour);
    if (parallel) legs--, fused *= MIN(parallel->dimension, leg->dimension);
  }
  Random random = {scramble(network->pass->settings->seed) ^ ((uint64_t)pair.first << 32 | pair.second)};
  const double step = network->order ? merge_order_step(network->order, pair.first, pair.second) : 0;
  return 1024 * step + log2(merge_size(network, pair)) - 0.4 * log2((double)(a->entries.count + b->entries.count)) -
         0.25 * log2(tensor_leg(a, pair.second)->dimension) - 0.3 * log2(fused) + 0.25 * legs +
         0.05 * random_unit(&random);
}

static void queue_bonds(const SparseNetwork *network, MergeQueue *queue, uint32_t number) {
  const Tensor *tensor = &network->tensors[number];
  if (queue->queued[number] == tensor->version) return;
  queue->queued[number] = tensor->version;
  for (uint32_t i = 0; i < tensor->degree; i++) {
    if (leg_is_open(network, &tensor->legs[i])) continue;
    const uint32_t neighbour = tensor->legs[i].neighbour;
    if (queue->queued[neighbour] != network->tensors[neighbour].version)
      continue; /* the neighbour will add this bond */
    const Pair pair = {MIN(number, neighbour), MAX(number, neighbour)};
    const uint32_t first = network->tensors[pair.first].version, second = network->tensors[pair.second].version;
    candidates_push(queue->pool, &queue->heap, (Candidate){cost_of(network, pair), pair, {first, second}});
  }
}

static Pair cheapest_pair(SparseNetwork *network, MergeQueue *queue) {
  for (size_t i = 0; i < network->changed.count; i++) {
    poll_at(network->pool, i);
    queue_bonds(network, queue, network->changed.at[i]);
  }
  network->changed.count = 0;
  while (queue->heap.count) {
    const Candidate candidate = candidates_pop(&queue->heap);
    if (network->tensors[candidate.pair.first].version == candidate.versions[0] &&
        network->tensors[candidate.pair.second].version == candidate.versions[1])
      return candidate.pair;
  }
  fail(STATUS_INTERNAL, "tensors are left, but no bond is");
}

bool decimate_cheapest(SparseNetwork *network, Pair *too_large) {
  Pool *pool = pool_open(network->pool);
  MergeQueue queue = {.pool = pool, .queued = NEW(pool, uint32_t, network->size)};
  if (network->rows && !network->sliced) sweep_network(network);
  network->rows = network->columns = 0;
  for (uint32_t number = 0; number < network->size; number++)
    if (network->tensors[number].legs) PUSH(network->pool, network->changed, number);
  for (sweep_network(network); !sparse_network_is_scalar(network); sweep_network(network)) {
    pool_poll(pool);
    *too_large = cheapest_pair(network, &queue);
    if (!merge_pair(network, *too_large)) break;
    network->round++;
  }
  pool_close(pool);
  return sparse_network_is_scalar(network);
}
