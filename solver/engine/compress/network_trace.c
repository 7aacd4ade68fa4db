/* Turns a traced network into a sparse network and takes its trace. A bond joins only two tensors, so an index that
 * several factors share becomes a chain of edges through them. Each factor passes the value on to the next, which costs
 * a sparse tensor no extra entries. */
#include "solver/engine/compress/network_trace.h"

#include "solver/engine/compress/trace_passes.h"
#include "solver/network/factors.h"

#include <math.h>

#define UNPLANNED_ENTRIES 0x1p21 /* that merges may make before an order is planned: about a second's work */
#define MOST_PLANNED_COST 0x1p34 /* multiply-adds; a costlier tree would not end soon either */

/* A factor's neighbours along each of its indices: the one before and the one after, or NONE. */
typedef struct {
  uint32_t along[FACTOR_RANK][2];
} Links;

/* The chains, and what is needed to take their trace. */
typedef struct {
  Factors factors;
  Links *links;
  const MergeOrder *order;
  TraceInput input;
  const Settings *settings;
  Value *trace;
  Statistics *statistics;
} Chains;

/* An index that occurs in one factor only gets a second factor of ones, so that a bond sums over it. */
static void close_loose_indices(Pool *pool, Factors *factors) {
  uint32_t *uses = NEW(pool, uint32_t, factors->index_count);
  EACH (factor, factors->list)
    for (uint32_t i = 0; i < factor->rank; i++) uses[factor->indices[i]]++;
  for (uint32_t index = 0; index < factors->index_count; index++)
    if (uses[index] == 1) PUSH(pool, factors->list, (Factor){.rank = 1, .indices = {index}, .table = 3});
}

static Links *link_factors(Pool *pool, const Factors *factors) {
  Links *links = NEW(pool, Links, factors->list.count);
  uint32_t **tails = NEW(pool, uint32_t *, factors->index_count), *last = NEW(pool, uint32_t, factors->index_count);
  for (uint32_t number = 0; number < factors->list.count; number++) {
    const Factor *factor = &factors->list.at[number];
    for (uint32_t i = 0; i < factor->rank; i++) {
      const uint32_t index = factor->indices[i];
      uint32_t *along = links[number].along[i];
      along[0] = tails[index] ? last[index] : NONE;
      along[1] = NONE;
      if (tails[index]) *tails[index] = number;
      tails[index] = &along[1];
      last[index] = number;
    }
  }
  return links;
}

static void add_factor(SparseNetwork *network, const Chains *chains, uint32_t number) {
  const Factor *factor = &chains->factors.list.at[number];
  Port ports[2 * FACTOR_RANK];
  uint32_t bit_of[2 * FACTOR_RANK], count = 0;
  for (uint32_t i = 0; i < factor->rank; i++)
    for (size_t side = 0; side < 2; side++) {
      const uint32_t neighbour = chains->links[number].along[i][side];
      if (neighbour != NONE) ports[count] = (Port){neighbour, 2, factor->indices[i]}, bit_of[count++] = i;
    }
  const uint64_t table = factor->weights ? 3 : factor->table & UINT64_MAX >> (64 - (1U << factor->rank));
  uint64_t strides[2 * FACTOR_RANK];
  Tensor *tensor = sparse_network_add(network, number, ports, count, (size_t)__builtin_popcountll(table), strides);
  uint64_t *key = tensor->entries.keys;
  /* Entries go from the highest down, which is the order in which weights are stored. */
  for (uint32_t entry = 1U << factor->rank; entry-- > 0;) {
    if (!(table >> entry & 1)) continue;
    *key = 0;
    for (uint32_t port = 0; port < count; port++) *key += (entry >> bit_of[port] & 1) * strides[port];
    key++;
  }
  if (factor->weights) sparse_network_set_integers(network, tensor, factor->weights);
}

static SparseNetwork *build(Pool *pool, const SparsePass *pass, const void *source) {
  const Chains *chains = source;
  SparseNetwork *network = sparse_network_create(pool, pass, (uint32_t)chains->factors.list.count);
  for (uint32_t number = 0; number < network->size; number++) add_factor(network, chains, number);
  network->order = chains->order;
  sparse_network_start(network);
  return network;
}

static void trace_chains(Pool *pool, void *argument) {
  Chains *chains = argument;
  chains->links = link_factors(pool, &chains->factors);
  trace_compute(pool, &chains->input, chains->settings, chains->trace, chains->statistics);
}

/* Merging by cost adapts to what compression finds, and is usually quickest, so it is tried first. If it makes too many
 * entries, or compression is off, the merges follow a planned tree, provided that the tree is cheap enough. */
void icd_trace(Pool *pool, const Network *network, uint64_t bits, const Settings *settings, Value *trace,
               Statistics *statistics) {
  Pool *scratch = pool_open(pool);
  Chains chains = {
      .factors = factors_of(scratch, network), .settings = settings, .trace = trace, .statistics = statistics};
  close_loose_indices(scratch, &chains.factors);
  chains.input = (TraceInput){
      "icd", build, &chains, decimate_cheapest, bits, network->weights != NULL, 0, network_is_complex(network)};
  const bool compresses = settings_use(settings, TECHNIQUE_COMPRESS);
  chains.input.entries_left = UNPLANNED_ENTRIES + 64.0 * (double)chains.factors.list.count;
  const Statistics before = *statistics;
  if (!compresses || !pool_try(scratch, (Limits){0}, trace_chains, &chains)) {
    statistics->sweeps.count = before.sweeps.count;
    statistics->largest_bond = before.largest_bond;
    statistics->slices = before.slices;
    chains.input.entries_left = 0;
    if (chains.factors.list.count)
      chains.order = merge_order_plan(scratch, &chains.factors, compresses ? MOST_PLANNED_COST : INFINITY, settings);
    trace_chains(scratch, &chains);
  }
  pool_close(scratch);
}
