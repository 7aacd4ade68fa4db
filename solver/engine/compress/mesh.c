/* Building a mesh, and the bookkeeping that follows a change to it. */
#include "solver/engine/compress/mesh.h"

#include "solver/algebra/real.h"

static size_t bitset_words(uint32_t size) { return size / 64 + 1; }

Mesh *mesh_create(Pool *pool, const Job *job, uint32_t size) {
  Pool *own = pool_open(pool);
  Mesh *mesh = NEW(own, Mesh, 1);
  *mesh = (Mesh){.pool = own, .job = job, .tensors = NEW(own, Tensor, size), .size = size, .low = size};
  mesh->unsettled = NEW(own, uint64_t, bitset_words(size));
  for (uint32_t lane = 0; lane < job->field.lanes; lane++) mesh->scalar.lanes[lane] = 1;
  return mesh;
}

Mesh *mesh_copy(Pool *pool, const Mesh *mesh) {
  Pool *own = pool_open(pool);
  Mesh *copy = COPY(own, Mesh, mesh, 1);
  copy->pool = own;
  copy->changed = (Words){0};
  copy->unsettled = COPY(own, uint64_t, mesh->unsettled, bitset_words(mesh->size));
  copy->tensors = COPY(own, Tensor, mesh->tensors, mesh->size);
  for (Tensor *tensor = copy->tensors; tensor < copy->tensors + copy->size; tensor++) {
    if (!tensor->legs) continue;
    pool_poll(own);
    Entries *entries = &tensor->entries;
    tensor->legs = COPY(own, Leg, tensor->legs, tensor->degree);
    entries->keys = COPY(own, uint64_t, entries->keys, entries->count);
    entries->values = COPY(own, double, entries->values, entries->count *entries_lanes(&mesh->job->field, entries));
  }
  return copy;
}

Tensor *mesh_add(Mesh *mesh, uint32_t number, const Port *ports, uint32_t port_count, size_t count, uint64_t *strides) {
  if (number % 256 == 0) pool_poll(mesh->pool);
  Tensor *tensor = &mesh->tensors[number];
  tensor->legs = NEW(mesh->pool, Leg, port_count);
  for (const Port *port = ports; port < ports + port_count; port++) {
    Leg *leg = tensor_leg(tensor, port->neighbour);
    if (leg)
      leg->dimension *= port->dimension;
    else
      tensor->legs[tensor->degree++] = (Leg){.neighbour = port->neighbour, .dimension = port->dimension};
  }
  if (!legs_pack(tensor->legs, tensor->degree)) fail(STATUS_INTERNAL, "a tensor has too many legs");
  for (uint32_t i = 0; i < port_count; i++) {
    strides[i] = UINT64_C(1) << tensor_leg(tensor, ports[i].neighbour)->shift;
    for (uint32_t j = 0; j < port_count; j++)
      if (ports[j].neighbour == ports[i].neighbour && ports[j].name < ports[i].name) strides[i] *= ports[j].dimension;
  }
  const Field *field = &mesh->job->field;
  tensor->entries = entries_create(mesh->pool, field->real ? field : &FIELD_INTEGERS, count);
  for (size_t i = 0; i < count; i++) tensor->entries.values[i] = 1;
  mesh->alive++;
  return tensor;
}

void mesh_set_integers(Mesh *mesh, Tensor *tensor, mpz_srcptr integers) {
  const Field *field = &mesh->job->field;
  Entries *entries = &tensor->entries;
  entries->values = pool_resize(mesh->pool, entries->values, entries->count * field->lanes, sizeof(double));
  entries->is_uniform = false;
  int64_t exponent = 0;
  for (size_t i = 0; i < entries->count && field->real; i++)
    exponent = MAX(exponent, real_of_integer(integers + i).exponent);
  mesh->scalar.exponent += exponent;
  for (size_t i = 0; i < entries->count; i++) {
    const Real real = real_of_integer(integers + i);
    for (uint32_t lane = 0; lane < field->lanes; lane++)
      entries->values[i * field->lanes + lane] = field->real
                                                     ? ldexp(real.mantissa, (int)MAX(real.exponent - exponent, -2000))
                                                     : prime_residue(field_prime(field, lane), integers + i);
  }
  entries_trim(mesh->pool, field, entries);
}

void mesh_start(Mesh *mesh) {
  for (uint32_t number = 0; number < mesh->size; number++) {
    poll_at(mesh->pool, number);
    mesh_unsettle(mesh, number, NULL);
    mesh_tidy(mesh, number);
  }
}

void mesh_unsettle(Mesh *mesh, uint32_t number, const Leg *kept) {
  const Tensor *tensor = &mesh->tensors[number];
  for (uint32_t i = 0; i < tensor->degree; i++)
    if (&tensor->legs[i] != kept) mesh_unsettle_leg(mesh, number, &tensor->legs[i]);
}

void mesh_unsettle_leg(Mesh *mesh, uint32_t number, Leg *leg) {
  leg->settled = false;
  mesh->unsettled[number / 64] |= UINT64_C(1) << number % 64;
  mesh->low = MIN(mesh->low, number);
  mesh->high = MAX(mesh->high, number + 1);
}

static void absorb(Mesh *mesh, Tensor *tensor) {
  const Field *field = &mesh->job->field;
  Scalar *scalar = &mesh->scalar;
  const Sparse own = {.values = tensor->entries.values, .is_uniform = tensor->entries.is_uniform};
  for (uint32_t lane = 0; lane < field->lanes; lane++)
    scalar->lanes[lane] = field_reduce(field, lane, scalar->lanes[lane] * sparse_value(field, &own, 0, lane));
  if (field->real) {
    const Real real = real_of(scalar->lanes[0], scalar->exponent);
    scalar->lanes[0] = real.mantissa, scalar->exponent = real.exponent;
  }
  entries_free(&tensor->entries);
  pool_free(tensor->legs);
  tensor->legs = NULL;
  mesh->alive--;
}

/* Each end of a bond of dimension 1 is cut when its own tensor is tidied. */
void mesh_tidy(Mesh *mesh, uint32_t number) {
  Tensor *tensor = &mesh->tensors[number];
  if (!tensor->legs) return;
  tensor->version++;
  mesh->zero |= !tensor->entries.count;
  if (mesh->zero) return;
  if (mesh->job->field.real) mesh->scalar.exponent += tensor_normalise(tensor);
  for (uint32_t i = tensor->degree; i-- > 0;)
    if (tensor->legs[i].dimension == 1) tensor_remove_leg(tensor, &tensor->legs[i]);
  if (tensor->degree)
    PUSH(mesh->pool, mesh->changed, number);
  else
    absorb(mesh, tensor);
}
