/* Builds a sparse network, and keeps it consistent after each change to a tensor. */
#include "solver/engine/compress/sparse_network.h"

#include "common/bits.h"

SparseNetwork *sparse_network_create(Pool *pool, const SparsePass *pass, uint32_t size) {
  Pool *own = pool_open(pool);
  SparseNetwork *network = NEW(own, SparseNetwork, 1);
  *network = (SparseNetwork){.pool = own, .pass = pass, .tensors = NEW(own, Tensor, size), .size = size, .low = size};
  network->unsettled = NEW(own, uint64_t, bit_words(size));
  for (uint32_t lane = 0; lane < pass->field.lanes; lane++) network->scalar.lanes[lane] = 1;
  return network;
}

SparseNetwork *sparse_network_copy(Pool *pool, const SparseNetwork *network) {
  Pool *own = pool_open(pool);
  SparseNetwork *copy = COPY(own, SparseNetwork, network, 1);
  copy->pool = own;
  copy->changed = (Words){0};
  copy->unsettled = COPY(own, uint64_t, network->unsettled, bit_words(network->size));
  copy->tensors = COPY(own, Tensor, network->tensors, network->size);
  for (Tensor *tensor = copy->tensors; tensor < copy->tensors + copy->size; tensor++) {
    if (!tensor->legs) continue;
    pool_poll(own);
    Entries *entries = &tensor->entries;
    tensor->legs = COPY(own, Leg, tensor->legs, tensor->degree);
    entries->keys = COPY(own, uint64_t, entries->keys, entries->count);
    entries->values = COPY(own, double, entries->values, entries->count *entries_lanes(&network->pass->field, entries));
  }
  return copy;
}

Tensor *sparse_network_add(SparseNetwork *network, uint32_t number, const Port *ports, uint32_t port_count,
                           size_t count, uint64_t *strides) {
  if (number % 256 == 0) pool_poll(network->pool);
  Tensor *tensor = &network->tensors[number];
  tensor->legs = NEW(network->pool, Leg, port_count);
  for (const Port *port = ports; port < ports + port_count; port++) {
    Leg *leg = tensor_leg(tensor, port->neighbour);
    if (leg)
      leg->dimension *= port->dimension;
    else
      tensor->legs[tensor->degree++] = (Leg){.neighbour = port->neighbour, .dimension = port->dimension};
  }
  if (!legs_lay_out(tensor->legs, tensor->degree)) fail(STATUS_INTERNAL, "a tensor has too many legs");
  for (uint32_t i = 0; i < port_count; i++) {
    strides[i] = UINT64_C(1) << tensor_leg(tensor, ports[i].neighbour)->shift;
    for (uint32_t j = 0; j < port_count; j++)
      if (ports[j].neighbour == ports[i].neighbour && ports[j].name < ports[i].name) strides[i] *= ports[j].dimension;
  }
  const Field *field = &network->pass->field;
  tensor->entries = entries_create(network->pool, field->real ? field : &FIELD_INTEGERS, count);
  for (size_t i = 0; i < count; i++) tensor->entries.values[i] = 1;
  network->alive++;
  return tensor;
}

void sparse_network_set_integers(SparseNetwork *network, Tensor *tensor, const Value *integers) {
  const Field *field = &network->pass->field;
  Entries *entries = &tensor->entries;
  entries->values = pool_resize(network->pool, entries->values, entries->count * field->lanes, sizeof(double));
  entries->is_uniform = false;
  network->is_weighted = true;
  int64_t exponent = 0;
  for (size_t i = 0; i < entries->count && field->real; i++)
    exponent = MAX(exponent, real_of_integer(integers[i].digits).exponent);
  network->scalar.exponent += exponent;
  for (size_t i = 0; i < entries->count; i++) {
    const Real real = real_of_integer(integers[i].digits);
    for (uint32_t lane = 0; lane < field->lanes; lane++)
      entries->values[i * field->lanes + lane] = field->real
                                                     ? ldexp(real.mantissa, (int)MAX(real.exponent - exponent, -2000))
                                                     : prime_residue_of_value(field_prime(field, lane), integers + i);
  }
  entries_trim(network->pool, field, entries);
}

void sparse_network_start(SparseNetwork *network) {
  for (uint32_t number = 0; number < network->size; number++) {
    poll_at(network->pool, number);
    unsettle_tensor(network, number, NULL);
    tidy_tensor(network, number);
  }
}

void unsettle_tensor(SparseNetwork *network, uint32_t number, const Leg *kept) {
  const Tensor *tensor = &network->tensors[number];
  for (uint32_t i = 0; i < tensor->degree; i++)
    if (&tensor->legs[i] != kept) unsettle_leg(network, number, &tensor->legs[i]);
}

void unsettle_leg(SparseNetwork *network, uint32_t number, Leg *leg) {
  leg->settled = false;
  bit_set(network->unsettled, number);
  network->low = MIN(network->low, number);
  network->high = MAX(network->high, number + 1);
}

static bool has_bond(const SparseNetwork *network, const Tensor *tensor) {
  for (uint32_t i = 0; i < tensor->degree; i++)
    if (!leg_is_open(network, &tensor->legs[i])) return true;
  return false;
}

/* Of a tensor whose legs are all open, chooses the first entry that is not 0, and notes the legs' values there. */
static size_t choose_entry(SparseNetwork *network, const Tensor *tensor, const Sparse *values) {
  size_t chosen = 0;
  uint64_t least = UINT64_MAX;
  for (size_t entry = 0; entry < tensor->entries.count; entry++) {
    poll_at(network->pool, entry);
    uint64_t place = 0;
    for (const Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++)
      place |= (uint64_t)leg_value(leg, tensor->entries.keys[entry]) << (leg->neighbour - network->size);
    if (place < least && sparse_value(&network->pass->field, values, entry, 0) != 0) least = place, chosen = entry;
  }
  network->open_values |= (uint32_t)least;
  return chosen;
}

/* Multiplies the scalar by a tensor that has no bonds left, and removes the tensor. */
static void absorb(SparseNetwork *network, Tensor *tensor) {
  ensure(!has_bond(network, tensor) && tensor->entries.count);
  const Field *field = &network->pass->field;
  Scalar *scalar = &network->scalar;
  const Sparse own = {.values = tensor->entries.values, .is_uniform = tensor->entries.is_uniform};
  const size_t entry = tensor->degree ? choose_entry(network, tensor, &own) : 0;
  for (uint32_t lane = 0; lane < field->lanes; lane++)
    scalar->lanes[lane] = field_reduce(field, lane, scalar->lanes[lane] * sparse_value(field, &own, entry, lane));
  if (field->real) {
    const Real real = real_of(scalar->lanes[0], scalar->exponent);
    scalar->lanes[0] = real.mantissa, scalar->exponent = real.exponent;
  }
  entries_free(&tensor->entries);
  pool_free(tensor->legs);
  tensor->legs = NULL;
  tensor->degree = 0;
  network->alive--;
}

/* Removes only this tensor's end of a bond of dimension 1. The neighbour's end goes when the neighbour is tidied. */
void tidy_tensor(SparseNetwork *network, uint32_t number) {
  Tensor *tensor = &network->tensors[number];
  if (!tensor->legs) return;
  tensor->version++;
  network->zero |= !tensor->entries.count;
  if (network->zero) return;
  if (network->pass->field.real) network->scalar.exponent += tensor_normalise(tensor);
  for (uint32_t i = tensor->degree; i-- > 0;)
    if (tensor->legs[i].dimension == 1) tensor->legs[i] = tensor->legs[--tensor->degree];
  if (has_bond(network, tensor))
    PUSH(network->pool, network->changed, number);
  else
    absorb(network, tensor);
}
