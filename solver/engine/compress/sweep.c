/* A sweep compresses the tensors in the order of their numbers, up and then down. It skips those that have not changed
 * since they were last compressed. */
#include "solver/engine/compress/compress.h"

enum { SMALL_TENSOR = 256 }; /* entries; a tensor this small is never put off */

/* The first unsettled tensor from `number` on, or `high`. */
static uint32_t next_unsettled(const SparseNetwork *network, uint32_t number) {
  for (; number < network->high; number = (number | 63) + 1) {
    const uint64_t rest = network->unsettled[number / 64] >> number % 64;
    if (rest) return number + (uint32_t)__builtin_ctzll(rest);
  }
  return network->high;
}

/* The most entries of a tensor that this sweep visits. When merging by cost, a large tensor waits until the smaller
 * ones are stable, since each of them may unsettle it again. */
static size_t largest_to_visit(const SparseNetwork *network) {
  if (network->pass->settings->sweeps) return SIZE_MAX;
  size_t least = SIZE_MAX / 2;
  for (uint32_t number = network->low;
       least > SMALL_TENSOR / 2 && (number = next_unsettled(network, number)) < network->high; number++)
    least = MIN(least, network->tensors[number].entries.count);
  return MAX(SMALL_TENSOR, 2 * least);
}

static bool truncates(const SparseNetwork *network) {
  return network->pass->field.real && network->pass->settings->delta > (network->is_weighted ? 0 : NEGLIGIBLE_DELTA);
}

void sweep_tensor(SparseNetwork *network, uint32_t number) {
  const uint64_t bit = UINT64_C(1) << number % 64;
  if (!(network->unsettled[number / 64] & bit)) return;
  network->unsettled[number / 64] &= ~bit;
  if (!network->tensors[number].legs || network->zero) return;
  pool_poll(network->pool);
  if (truncates(network))
    compress_truncating(network, number);
  else
    compress_lossless(network, number);
}

static void visit(SparseNetwork *network, uint32_t number, size_t largest) {
  if (network->tensors[number].entries.count <= largest) sweep_tensor(network, number);
}

static void sweep_by_number(SparseNetwork *network) {
  const size_t largest = largest_to_visit(network);
  for (uint32_t number = network->low; (number = next_unsettled(network, number)) < network->high; number++)
    visit(network, number, largest);
  for (uint32_t end = network->high; end > network->low;
       end -= network->unsettled[(end - 1) / 64] ? 1 : (end - 1) % 64 + 1)
    visit(network, end - 1, largest);
}

/* Visits the lattice column by column; the tensors of a column have consecutive numbers. Each column is visited twice,
 * so that its vertical bonds are compressed before the next column is reached. */
static void visit_by_columns(SparseNetwork *network, bool backward) {
  const uint32_t last = network->size - 1;
  for (uint32_t start = 0, end = 0; start <= last; start = end) {
    for (uint32_t column = UINT32_MAX; end <= last; end++) {
      const Tensor *tensor = &network->tensors[backward ? last - end : end];
      if (tensor->legs && column != UINT32_MAX && tensor->column != column) break;
      if (tensor->legs) column = tensor->column;
    }
    for (uint32_t time = 0; time < 2; time++)
      for (uint32_t i = start; i < end; i++) sweep_tensor(network, backward ? last - i : i);
  }
}

static void sweep_once(SparseNetwork *network) {
  if (network->rows) {
    visit_by_columns(network, false);
    visit_by_columns(network, true);
  } else {
    sweep_by_number(network);
  }
  network->low = next_unsettled(network, network->low);
  if (network->low == network->high) network->low = network->size, network->high = 0;
}

SweepRecord sweep_measure(const SparseNetwork *network) {
  SweepRecord record = {network->round, network->alive, 1, 1};
  double excess = 0, ends = 0;
  for (const Tensor *tensor = network->tensors; tensor < network->tensors + network->size && !network->zero; tensor++)
    for (uint32_t i = 0; i < tensor->degree; i++) {
      ends++;
      excess += tensor->legs[i].dimension - 1;
      record.largest_bond = MAX(record.largest_bond, tensor->legs[i].dimension);
    }
  const double rows = network->rows, columns = network->columns;
  if (network->rows) ends = 2 * (rows * (columns - 1) + columns * (rows > 2 ? rows : rows - 1));
  if (ends > 0) record.mean_bond += excess / ends;
  return record;
}

/* When pairs are merged one at a time, a sweep follows each, and is recorded once a tenth of the tensors has gone. */
static void record_sweep(SparseNetwork *network) {
  Statistics *statistics = network->pass->statistics;
  if (!statistics || network->sliced) return;
  if (!network->rows && network->round && network->alive >= network->recorded - network->recorded / 10) return;
  network->recorded = network->alive;
  PUSH(statistics->pool, statistics->sweeps, sweep_measure(network));
}

static void note_largest_bond(const SparseNetwork *network) {
  Statistics *statistics = network->pass->statistics;
  if (!statistics || network->zero) return;
  statistics->largest_bond = MAX(statistics->largest_bond, 1);
  EACH (number, network->changed) {
    const Tensor *tensor = &network->tensors[*number];
    for (uint32_t i = 0; i < tensor->degree; i++)
      statistics->largest_bond = MAX(statistics->largest_bond, tensor->legs[i].dimension);
  }
}

void sweep_network(SparseNetwork *network) {
  const Settings *settings = network->pass->settings;
  for (uint32_t done = 0;
       settings_use(settings, TECHNIQUE_COMPRESS) && network->low < network->high && !network->zero;) {
    sweep_once(network);
    record_sweep(network);
    if (++done == settings->sweeps) break;
  }
  note_largest_bond(network);
}
