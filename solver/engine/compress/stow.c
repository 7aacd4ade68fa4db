/* An entry is its key's distance from the last one, and its value, each with the sign in the lowest bit. */
#include "solver/engine/compress/stow.h"

#include "common/varint.h"

static uint64_t fold(int64_t number) { return (uint64_t)number << 1 ^ -(uint64_t)(number < 0); }
static int64_t unfold(uint64_t folded) { return (int64_t)(folded >> 1 ^ -(folded & 1)); }

Stowed mesh_stow(Mesh *mesh) {
  const Stowed stowed = {mesh, NEW(mesh->pool, Bytes, mesh->size)};
  for (uint32_t number = 0; number < mesh->size; number++) {
    Entries *entries = &mesh->tensors[number].entries;
    Bytes *bytes = &stowed.packed[number];
    if (!entries->is_uniform || !entries->count) continue;
    for (size_t i = 0; i < entries->count; i++) {
      poll_at(mesh->pool, i);
      varint_push(mesh->pool, bytes, fold((int64_t)(entries->keys[i] - (i ? entries->keys[i - 1] : 0))));
      varint_push(mesh->pool, bytes, fold((int64_t)entries->values[i]));
    }
    const size_t count = entries->count;
    entries_free(entries);
    entries->count = count;
    bytes->at = pool_resize(mesh->pool, bytes->at, bytes->count, 1);
  }
  return stowed;
}

Mesh *mesh_fetch(Stowed stowed) {
  Mesh *mesh = stowed.mesh;
  for (uint32_t number = 0; number < mesh->size; number++) {
    Entries *entries = &mesh->tensors[number].entries;
    const uint8_t *from = (const uint8_t *)stowed.packed[number].at;
    if (!from) continue;
    *entries = entries_create(mesh->pool, &FIELD_INTEGERS, entries->count);
    for (size_t i = 0; i < entries->count; i++) {
      poll_at(mesh->pool, i);
      entries->keys[i] = (i ? entries->keys[i - 1] : 0) + (uint64_t)unfold(varint_get(&from));
      entries->values[i] = (double)unfold(varint_get(&from));
    }
    pool_free(stowed.packed[number].at);
  }
  pool_free(stowed.packed);
  return mesh;
}
