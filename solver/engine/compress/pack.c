/* An entry is packed as two variable-length integers: its key's difference from the previous key, and its value. Zigzag
 * coding moves the sign to the lowest bit, so that small negative numbers stay short. */
#include "solver/engine/compress/pack.h"

#include "common/varint.h"

static uint64_t zigzag_encode(int64_t number) { return (uint64_t)number << 1 ^ -(uint64_t)(number < 0); }
static int64_t zigzag_decode(uint64_t folded) { return (int64_t)(folded >> 1 ^ -(folded & 1)); }

PackedNetwork network_pack(SparseNetwork *network) {
  const PackedNetwork packed = {network, NEW(network->pool, Bytes, network->size)};
  for (uint32_t number = 0; number < network->size; number++) {
    Entries *entries = &network->tensors[number].entries;
    Bytes *bytes = &packed.bytes[number];
    if (!entries->is_uniform || !entries->count) continue;
    for (size_t i = 0; i < entries->count; i++) {
      poll_at(network->pool, i);
      varint_push(network->pool, bytes, zigzag_encode((int64_t)(entries->keys[i] - (i ? entries->keys[i - 1] : 0))));
      varint_push(network->pool, bytes, zigzag_encode((int64_t)entries->values[i]));
    }
    const size_t count = entries->count;
    entries_free(entries);
    entries->count = count;
    bytes->at = pool_resize(network->pool, bytes->at, bytes->count, 1);
  }
  return packed;
}

SparseNetwork *network_unpack(PackedNetwork packed) {
  SparseNetwork *network = packed.network;
  for (uint32_t number = 0; number < network->size; number++) {
    Entries *entries = &network->tensors[number].entries;
    const uint8_t *from = (const uint8_t *)packed.bytes[number].at;
    if (!from) continue;
    *entries = entries_create(network->pool, &FIELD_INTEGERS, entries->count);
    for (size_t i = 0; i < entries->count; i++) {
      poll_at(network->pool, i);
      entries->keys[i] = (i ? entries->keys[i - 1] : 0) + (uint64_t)zigzag_decode(varint_get(&from));
      entries->values[i] = (double)zigzag_decode(varint_get(&from));
    }
    pool_free(packed.bytes[number].at);
  }
  pool_free(packed.bytes);
  return network;
}
