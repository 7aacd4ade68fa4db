/* Merging is a matrix product of the two tensors, each unfolded at their bond. */
#include "solver/engine/compress/merge.h"

#include "common/bits.h"

double merge_size(const SparseNetwork *network, Pair pair) {
  const Tensor *a = &network->tensors[pair.first], *b = &network->tensors[pair.second];
  const Leg *bond = tensor_leg(a, pair.second);
  const double shared = bond ? bond->dimension : 1;
  double volume = 1 / (shared * shared);
  for (uint32_t i = 0; i < a->degree; i++) volume *= a->legs[i].dimension;
  for (uint32_t i = 0; i < b->degree; i++) volume *= b->legs[i].dimension;
  return MIN(volume, (double)a->entries.count * (double)b->entries.count / shared);
}

/* Rewrites keys of `from` as keys of `to`, where a leg to the second of the pair becomes one to the first. In a fused
 * bond the first's value is the lower digit. */
static void rekey(const SparseNetwork *network, Pair pair, uint32_t number, const Tensor *to, uint64_t *keys,
                  size_t count) {
  const Tensor *from = &network->tensors[number];
  Leg legs[KEY_BITS];
  uint64_t strides[KEY_BITS];
  uint32_t degree = 0;
  for (const Leg *leg = from->legs; leg < from->legs + from->degree; leg++) {
    const Leg *target = tensor_leg(to, leg->neighbour == pair.second ? pair.first : leg->neighbour);
    if (!target) continue;
    const bool is_upper = number == pair.second || leg->neighbour == pair.second;
    legs[degree] = *leg;
    strides[degree++] = (uint64_t)(is_upper ? target->dimension / leg->dimension : 1) << target->shift;
  }
  for (size_t i = 0; i < count; i++) {
    poll_at(network->pool, i);
    uint64_t key = 0;
    for (uint32_t l = 0; l < degree; l++) key += leg_value(&legs[l], keys[i]) * strides[l];
    keys[i] = key;
  }
}

/* Adds the legs of `from` to `to`, but the one to `skipped`. Returns false if a bond grows too large: compressing it
 * takes as much memory as a tensor with an entry for each value. */
static bool gather_legs(const SparseNetwork *network, Tensor *to, const Tensor *from, uint32_t skipped) {
  enum { SMALL_BOND = 4096 }; /* a dimension that is allowed however little memory there is */
  for (const Leg *leg = from->legs; leg < from->legs + from->degree; leg++) {
    if (leg->neighbour == skipped) continue;
    Leg *parallel = tensor_leg(to, leg->neighbour);
    if (parallel && (uint64_t)parallel->dimension * leg->dimension > MAX(network->pass->limit, SMALL_BOND))
      return false;
    if (parallel)
      parallel->dimension *= leg->dimension;
    else
      to->legs[to->degree++] = *leg;
  }
  return true;
}

/* Makes a neighbour of the second tensor a neighbour of the first. If it was both, its two legs fuse into one. */
static void redirect(SparseNetwork *network, Pair pair, uint32_t number) {
  Tensor *tensor = &network->tensors[number];
  Leg *to_second = tensor_leg(tensor, pair.second);
  if (!tensor_leg(tensor, pair.first)) {
    to_second->neighbour = pair.first;
    return;
  }
  Tensor fused = {.legs = NEW_RAW(network->pool, Leg, tensor->degree)};
  gather_legs(network, &fused, tensor, pair.second);
  Leg *leg = tensor_leg(&fused, pair.first);
  leg->dimension *= to_second->dimension;
  ensure(legs_lay_out(fused.legs, fused.degree)); /* a fused leg takes no more bits than its two parts did */
  rekey(network, pair, number, &fused, tensor->entries.keys, tensor->entries.count);
  pool_free(tensor->legs);
  tensor->legs = fused.legs;
  tensor->degree = fused.degree;
  unsettle_leg(network, number, leg);
  tidy_tensor(network, number);
}

/* The values of a fused bond that occur in the tensor at its far end. The next sweep would drop the others, but they
 * can make up most of the product, so they are never computed. */
static KeyFilter filter_of(Pool *pool, const SparseNetwork *network, Pair pair, const Leg *fused) {
  const Tensor *far = &network->tensors[fused->neighbour];
  const Leg *lower = tensor_leg(far, pair.first), *upper = tensor_leg(far, pair.second);
  uint64_t *allowed = NEW(pool, uint64_t, bit_words(fused->dimension));
  for (size_t i = 0; i < far->entries.count; i++) {
    const uint32_t value =
        leg_value(lower, far->entries.keys[i]) + leg_value(upper, far->entries.keys[i]) * lower->dimension;
    bit_set(allowed, value);
  }
  return (KeyFilter){allowed, leg_mask(fused) >> fused->shift, fused->shift};
}

/* The schedule by lines uses no filter: as in the paper, it leaves all compression to the sweeps. */
static uint32_t make_filters(Pool *pool, const SparseNetwork *network, Pair pair, const Tensor *merged,
                             KeyFilter filters[KEY_BITS]) {
  if (network->rows || !settings_use(network->pass->settings, TECHNIQUE_COMPRESS)) return 0;
  uint32_t count = 0;
  for (const Leg *leg = merged->legs; leg < merged->legs + merged->degree; leg++) {
    if (leg_is_open(network, leg)) continue;
    const Tensor *far = &network->tensors[leg->neighbour];
    if (tensor_leg(far, pair.first) && tensor_leg(far, pair.second))
      filters[count++] = filter_of(pool, network, pair, leg);
  }
  return count;
}

static bool multiply(const SparseNetwork *network, Pair pair, Tensor *merged) {
  const Tensor *a = &network->tensors[pair.first], *b = &network->tensors[pair.second];
  const Leg none = {.dimension = 1}, *bond = tensor_leg(a, pair.second);
  Pool *scratch = pool_open(network->pool);
  const Unfolding left = tensor_unfold(scratch, a, bond ? bond : &none);
  const Unfolding right = tensor_unfold(scratch, b, bond ? tensor_leg(b, pair.first) : &none);
  rekey(network, pair, pair.first, merged, left.keys, left.matrix.rows);
  rekey(network, pair, pair.second, merged, right.keys, right.matrix.rows);
  KeyFilter filters[KEY_BITS];
  const uint32_t filter_count = make_filters(scratch, network, pair, merged, filters);
  const SparseProduct product = {&network->pass->field,
                                 left.matrix,
                                 sparse_transpose(scratch, &right.matrix),
                                 left.keys,
                                 right.keys,
                                 network->pass->limit,
                                 network->pass->wide_limit,
                                 filters,
                                 filter_count};
  const bool fits = sparse_multiply(network->pool, network->pass->settings->team, &product, &merged->entries);
  pool_close(scratch);
  return fits;
}

bool merge_pair(SparseNetwork *network, Pair pair) {
  ensure(pair.first != pair.second && network->tensors[pair.first].legs && network->tensors[pair.second].legs);
  double *entries_left = network->pass->entries_left;
  if (entries_left && (*entries_left -= merge_size(network, pair)) < 0) fail(STATUS_TIME, "the merges take too long");
  Tensor *a = &network->tensors[pair.first], *b = &network->tensors[pair.second], merged = *a;
  merged.legs = NEW_RAW(network->pool, Leg, a->degree + b->degree);
  merged.degree = 0;
  if (!gather_legs(network, &merged, a, pair.second) || !gather_legs(network, &merged, b, pair.first) ||
      !legs_lay_out(merged.legs, merged.degree) || !multiply(network, pair, &merged)) {
    pool_free(merged.legs);
    return false;
  }
  for (const Leg *leg = b->legs; leg < b->legs + b->degree; leg++)
    if (leg->neighbour != pair.first && !leg_is_open(network, leg)) redirect(network, pair, leg->neighbour);
  entries_free(&a->entries), entries_free(&b->entries);
  pool_free(a->legs), pool_free(b->legs);
  *a = merged;
  *b = (Tensor){.version = b->version + 1};
  network->alive--;
  unsettle_tensor(network, pair.first, NULL);
  tidy_tensor(network, pair.first);
  return true;
}
