/* Where a merge is too large, the values of a bond are cut into two halves, and the traces of the two slices are added.
 *
 * A slice's record in the checkpoint holds the slice's whole contents and then its trace, so it is true whatever
 * schedule, memory limit or release led to that slice. The hash of the contents serves only as the record's name. */
#include "solver/engine/compress/bond_slicing.h"

#include "common/varint.h"
#include "solver/checkpoint/checkpoint.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* There is only one unsliced network to a pass, so it is saved even if WHOLE_NETWORK_FACTOR times quicker than a
 * slice. */
enum { NAME_SIZE = 64, WHOLE_NETWORK_FACTOR = 25 };

/* Large records are slow to write: for each RECORD_BYTES, a slice must take `quick_seconds` longer to be saved. */
enum { RECORD_BYTES = 1 << 20 };

/* A slice that waits to be traced, packed so that it takes less memory. Only uniform tensors, whose values are integers
 * that all primes share, are packed; they shrink to a few bytes an entry. */
typedef struct {
  SparseNetwork *network; /* not to be used until it is unpacked */
  Bytes *bytes;           /* by tensor */
} PackedNetwork;

/* A slice whose trace is not known yet. */
typedef struct {
  char name[NAME_SIZE];
  Bytes contents;       /* only with a checkpoint */
  double save_after;    /* the clock time from which its trace is worth saving */
  PackedNetwork second; /* its second half, until that is begun */
  Scalar first;         /* the trace of its first half, from then on */
} Frame;

static uint64_t zigzag_encode(int64_t number) { return (uint64_t)number << 1 ^ -(uint64_t)(number < 0); }
static int64_t zigzag_decode(uint64_t folded) { return (int64_t)(folded >> 1 ^ -(folded & 1)); }

/* An entry is packed as two variable-length integers: its key's difference from the previous key, and its value. Zigzag
 * coding moves the sign to the lowest bit, so that small negative numbers stay short. */
static PackedNetwork network_pack(SparseNetwork *network) {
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

static SparseNetwork *network_unpack(PackedNetwork packed) {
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

/* Appends a tensor to a record. An unsliced network repeats a shared value for each prime; a slice, which may be large,
 * holds it once. */
static void serialise_tensor(Pool *pool, Bytes *contents, const SparseNetwork *network, uint32_t number) {
  const Field *field = &network->pass->field;
  const Tensor *tensor = &network->tensors[number];
  const Entries *entries = &tensor->entries;
  const bool is_short = entries->is_uniform && network->sliced;
  bytes_append(pool, contents, (uint64_t[]){number | (uint64_t)is_short << 32, tensor->degree, entries->count},
               sizeof(uint64_t[3]));
  for (const Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++)
    bytes_append(pool, contents, (uint32_t[]){leg->neighbour, leg->dimension, leg->shift, leg->bits},
                 sizeof(uint32_t[4]));
  bytes_append(pool, contents, entries->keys, entries->count * sizeof(uint64_t));
  if (is_short || !entries->is_uniform) {
    bytes_append(pool, contents, entries->values, entries->count * entries_lanes(field, entries) * sizeof(double));
    return;
  }
  for (size_t i = 0; i < entries->count; i++)
    for (uint32_t lane = 0; lane < field->lanes; lane++)
      bytes_append(pool, contents, entries->values + i, sizeof(double));
}

static Bytes serialise(Pool *pool, const SparseNetwork *network) {
  const Field *field = &network->pass->field;
  Bytes contents = {0};
  bytes_append(pool, &contents, (uint32_t[]){network->zero, field->lanes}, sizeof(uint32_t[2]));
  bytes_append(pool, &contents, field->p, sizeof field->p);
  bytes_append(pool, &contents, &network->scalar, sizeof network->scalar);
  if (field->real) bytes_append(pool, &contents, &network->pass->settings->delta, sizeof(double));
  for (uint32_t number = 0; number < network->size; number++) {
    pool_poll(pool);
    if (network->tensors[number].legs) serialise_tensor(pool, &contents, network, number);
  }
  return contents;
}

/* Looks for the network's trace in the checkpoint. Also gives the frame its name and contents, for saving later. */
static bool load_trace(Pool *pool, const SparseNetwork *network, const BondSlicing *slicing, Frame *frame,
                       Scalar *trace) {
  Checkpoint *checkpoint = network->pass->settings->checkpoint;
  if (!checkpoint) return false;
  const Bytes own = frame->contents = serialise(pool, network);
  frame->save_after += slicing->quick_seconds * (double)own.count / RECORD_BYTES;
  (void)snprintf(frame->name, NAME_SIZE, "%s-%016" PRIx64, slicing->name, (uint64_t)XXH3_64bits(own.at, own.count));
  Bytes record = {0};
  if (!checkpoint_load(checkpoint, network->pool, frame->name, &record)) return false;
  const bool is_own = record.count == own.count + sizeof *trace && !memcmp(record.at, own.at, own.count);
  if (is_own) memcpy(trace, record.at + own.count, sizeof *trace);
  pool_free(record.at);
  return is_own;
}

/* Saves a finished slice if it took long enough, and frees the frame's contents. */
static void finish_frame(Pool *pool, const SparsePass *pass, Frame *frame, Scalar trace) {
  if (pass->settings->checkpoint && clock_seconds() >= frame->save_after) {
    bytes_append(pool, &frame->contents, &trace, sizeof trace);
    checkpoint_save(pass->settings->checkpoint, frame->name, frame->contents);
  }
  pool_free(frame->contents.at);
}

static Scalar add(const Field *field, Scalar a, Scalar b) {
  if (field->real) {
    const Real sum = real_add(real_of(a.lanes[0], a.exponent), real_of(b.lanes[0], b.exponent));
    return (Scalar){{sum.mantissa}, sum.exponent};
  }
  for (uint32_t lane = 0; lane < field->lanes; lane++)
    a.lanes[lane] = field_reduce(field, lane, a.lanes[lane] + b.lanes[lane]);
  return a;
}

/* Picks the bond from the pair that is too large to its largest neighbour, so that cutting it halves the neighbour too.
 * Such a bond exists, or the merged tensor would be a scalar. */
static Pair bond_to_cut(const SparseNetwork *network, Pair too_large) {
  Pair best = too_large;
  size_t largest = 0;
  for (size_t side = 0; side < 2; side++) {
    const uint32_t number = side ? too_large.second : too_large.first,
                   other = side ? too_large.first : too_large.second;
    const Tensor *tensor = &network->tensors[number];
    for (const Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++) {
      const size_t entries = network->tensors[leg->neighbour].entries.count;
      if (leg->neighbour != other && entries > largest) largest = entries, best = (Pair){number, leg->neighbour};
    }
  }
  return best;
}

static void keep_half(SparseNetwork *network, Pair bond, bool upper) {
  const uint32_t dimension = tensor_leg(&network->tensors[bond.first], bond.second)->dimension, middle = dimension / 2;
  uint32_t *places = NEW_RAW(network->pool, uint32_t, dimension);
  for (uint32_t value = 0; value < dimension; value++) places[value] = upper ? value - middle : value;
  for (size_t side = 0; side < 2; side++) {
    const uint32_t number = side ? bond.second : bond.first;
    Tensor *tensor = &network->tensors[number];
    Leg *leg = tensor_leg(tensor, side ? bond.first : bond.second);
    tensor_select(network->pool, &network->pass->field, tensor, leg, places, upper ? dimension - middle : middle);
    unsettle_tensor(network, number, leg);
    tidy_tensor(network, number);
  }
  pool_free(places);
  network->sliced = true;
}

Scalar trace_by_slices(Pool *pool, SparseNetwork *network, const BondSlicing *slicing) {
  const SparsePass *pass = network->pass;
  VECTOR(Frame) stack = {0};
  for (;;) {
    Frame frame = {.save_after = clock_seconds() + slicing->quick_seconds / (stack.count ? 1 : WHOLE_NETWORK_FACTOR)};
    Scalar trace = {0};
    Pair too_large = {0};
    if (load_trace(pool, network, slicing, &frame, &trace)) {
      pool_free(frame.contents.at);
    } else {
      if (!slicing->decimate(network, &too_large)) {
        const Pair bond = bond_to_cut(network, too_large);
        SparseNetwork *second = sparse_network_copy(pool, network);
        keep_half(second, bond, true);
        frame.second = network_pack(second);
        keep_half(network, bond, false);
        PUSH(pool, stack, frame);
        continue;
      }
      if (!network->zero) trace = network->scalar;
      finish_frame(pool, pass, &frame, trace);
    }
    if (pass->statistics && network->sliced) pass->statistics->slices++;
    pool_close(network->pool);
    slicing->finished(slicing->context, ldexp(1, -(int)stack.count));
    for (; stack.count && !LAST(stack).second.network; stack.count--) {
      trace = add(&pass->field, LAST(stack).first, trace);
      finish_frame(pool, pass, &LAST(stack), trace);
    }
    if (!stack.count) return trace;
    network = network_unpack(LAST(stack).second);
    LAST(stack).second.network = NULL;
    LAST(stack).first = trace;
  }
}
