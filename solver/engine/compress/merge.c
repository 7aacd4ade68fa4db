/* Merging is a matrix product of the two tensors, each unfolded at their bond. */
#include "solver/engine/compress/merge.h"

double merge_size(const Mesh *mesh, Pair pair) {
  const Tensor *a = &mesh->tensors[pair.first], *b = &mesh->tensors[pair.second];
  const Leg *bond = tensor_leg(a, pair.second);
  const double shared = bond ? bond->dimension : 1;
  double volume = 1 / (shared * shared);
  for (uint32_t i = 0; i < a->degree; i++) volume *= a->legs[i].dimension;
  for (uint32_t i = 0; i < b->degree; i++) volume *= b->legs[i].dimension;
  return MIN(volume, (double)a->entries.count * (double)b->entries.count / shared);
}

/* Rewrites keys of `from` as keys of `to`, where a leg to the second of the pair becomes one to the first. In a fused
 * bond the first's value is the lower digit. */
static void rekey(const Mesh *mesh, Pair pair, uint32_t number, const Tensor *to, uint64_t *keys, size_t count) {
  const Tensor *from = &mesh->tensors[number];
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
    poll_at(mesh->pool, i);
    uint64_t key = 0;
    for (uint32_t l = 0; l < degree; l++) key += leg_value(&legs[l], keys[i]) * strides[l];
    keys[i] = key;
  }
}

/* Adds the legs of `from` to `to`, but the one to `skipped`. Returns false if a bond grows too large: compressing it
 * takes as much memory as a tensor with an entry for each value. */
static bool gather_legs(const Mesh *mesh, Tensor *to, const Tensor *from, uint32_t skipped) {
  enum { SMALL_BOND = 4096 };
  for (const Leg *leg = from->legs; leg < from->legs + from->degree; leg++) {
    if (leg->neighbour == skipped) continue;
    Leg *twin = tensor_leg(to, leg->neighbour);
    if (twin && (uint64_t)twin->dimension * leg->dimension > MAX(mesh->job->limit, SMALL_BOND)) return false;
    if (twin)
      twin->dimension *= leg->dimension;
    else
      to->legs[to->degree++] = *leg;
  }
  return true;
}

/* Points a neighbour of the second tensor at the first. Fused fields take no more bits than they did apart. */
static void redirect(Mesh *mesh, Pair pair, uint32_t number) {
  Tensor *tensor = &mesh->tensors[number];
  Leg *to_second = tensor_leg(tensor, pair.second);
  if (!tensor_leg(tensor, pair.first)) {
    to_second->neighbour = pair.first;
    return;
  }
  Tensor fused = {.legs = NEW_RAW(mesh->pool, Leg, tensor->degree)};
  gather_legs(mesh, &fused, tensor, pair.second);
  Leg *leg = tensor_leg(&fused, pair.first);
  leg->dimension *= to_second->dimension;
  legs_pack(fused.legs, fused.degree);
  rekey(mesh, pair, number, &fused, tensor->entries.keys, tensor->entries.count);
  pool_free(tensor->legs);
  tensor->legs = fused.legs;
  tensor->degree = fused.degree;
  mesh_unsettle_leg(mesh, number, leg);
  mesh_tidy(mesh, number);
}

/* Of the values of a fused bond, its far end often has only a few. The others would go in the next sweep, but can be
 * most of a product until then. */
static Sieve sieve_of(Pool *pool, const Mesh *mesh, Pair pair, const Leg *fused) {
  const Tensor *far = &mesh->tensors[fused->neighbour];
  const Leg *lower = tensor_leg(far, pair.first), *upper = tensor_leg(far, pair.second);
  uint64_t *allowed = NEW(pool, uint64_t, fused->dimension / 64 + 1);
  for (size_t i = 0; i < far->entries.count; i++) {
    const uint32_t value =
        leg_value(lower, far->entries.keys[i]) + leg_value(upper, far->entries.keys[i]) * lower->dimension;
    allowed[value / 64] |= UINT64_C(1) << value % 64;
  }
  return (Sieve){allowed, leg_mask(fused) >> fused->shift, fused->shift};
}

/* The paper's schedule leaves all compression to its sweeps. */
static uint32_t make_sieves(Pool *pool, const Mesh *mesh, Pair pair, const Tensor *merged, Sieve sieves[KEY_BITS]) {
  if (mesh->rows || !settings_use(mesh->job->settings, TECHNIQUE_COMPRESS)) return 0;
  uint32_t count = 0;
  for (const Leg *leg = merged->legs; leg < merged->legs + merged->degree; leg++) {
    const Tensor *far = &mesh->tensors[leg->neighbour];
    if (tensor_leg(far, pair.first) && tensor_leg(far, pair.second)) sieves[count++] = sieve_of(pool, mesh, pair, leg);
  }
  return count;
}

static bool multiply(const Mesh *mesh, Pair pair, Tensor *merged) {
  const Tensor *a = &mesh->tensors[pair.first], *b = &mesh->tensors[pair.second];
  const Leg none = {.dimension = 1}, *bond = tensor_leg(a, pair.second);
  Pool *scratch = pool_open(mesh->pool);
  const Unfolding left = tensor_unfold(scratch, a, bond ? bond : &none);
  const Unfolding right = tensor_unfold(scratch, b, bond ? tensor_leg(b, pair.first) : &none);
  rekey(mesh, pair, pair.first, merged, left.keys, left.matrix.rows);
  rekey(mesh, pair, pair.second, merged, right.keys, right.matrix.rows);
  Sieve sieves[KEY_BITS];
  const uint32_t sieve_count = make_sieves(scratch, mesh, pair, merged, sieves);
  const SparseProduct product = {&mesh->job->field,
                                 left.matrix,
                                 sparse_transpose(scratch, &right.matrix),
                                 left.keys,
                                 right.keys,
                                 mesh->job->limit,
                                 mesh->job->wide_limit,
                                 sieves,
                                 sieve_count};
  const bool fits = sparse_multiply(mesh->pool, mesh->job->settings->team, &product, &merged->entries);
  pool_close(scratch);
  return fits;
}

bool merge_pair(Mesh *mesh, Pair pair) {
  double *patience = mesh->job->patience;
  if (patience && (*patience -= merge_size(mesh, pair)) < 0) fail(STATUS_TIME, "the merges take too long");
  Tensor *a = &mesh->tensors[pair.first], *b = &mesh->tensors[pair.second], merged = *a;
  merged.legs = NEW_RAW(mesh->pool, Leg, a->degree + b->degree);
  merged.degree = 0;
  if (!gather_legs(mesh, &merged, a, pair.second) || !gather_legs(mesh, &merged, b, pair.first) ||
      !legs_pack(merged.legs, merged.degree) || !multiply(mesh, pair, &merged)) {
    pool_free(merged.legs);
    return false;
  }
  for (const Leg *leg = b->legs; leg < b->legs + b->degree; leg++)
    if (leg->neighbour != pair.first) redirect(mesh, pair, leg->neighbour);
  entries_free(&a->entries), entries_free(&b->entries);
  pool_free(a->legs), pool_free(b->legs);
  *a = merged;
  *b = (Tensor){.version = b->version + 1};
  mesh->alive--;
  mesh_unsettle(mesh, pair.first, NULL);
  mesh_tidy(mesh, pair.first);
  return true;
}
