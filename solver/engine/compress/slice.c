/* Where a merge is too large, the values of a bond are cut into two halves, and the traces of the two slices are added.
 * A slice's record in the checkpoint holds all that the slice contains and then its trace, so it is true whatever
 * schedule, memory or version of the program led to that slice. A hash of the contents only names it. */
#include "solver/engine/compress/slice.h"

#include "solver/algebra/real.h"
#include "solver/checkpoint/checkpoint.h"
#include "solver/engine/compress/stow.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* Whole meshes are as few as the batches of primes, so much quicker ones are kept. */
enum { NAME_SIZE = 64, WHOLE_MESH_SHARE = 25 };

/* A slice must take longer to be kept for every so many bytes that it has. */
enum { RECORD_BYTES = 1 << 20 };

/* A slice whose trace is not known yet. */
typedef struct {
  char name[NAME_SIZE];
  Bytes contents;       /* only with a checkpoint */
  double worth_keeping; /* from this time on */
  Stowed second;        /* its second half, until that is begun */
  Scalar first;         /* the trace of its first half, from then on */
} Frame;

static void append(Pool *pool, Bytes *contents, const void *bytes, size_t size) {
  RESERVE(pool, *contents, contents->count + size);
  if (size) memcpy(contents->at + contents->count, bytes, size);
  contents->count += size;
}

/* A whole mesh is described with all its lanes, and a slice, which may be large, as it is stored. */
static void describe_tensor(Pool *pool, Bytes *contents, const Mesh *mesh, uint32_t number) {
  const Field *field = &mesh->job->field;
  const Tensor *tensor = &mesh->tensors[number];
  const Entries *entries = &tensor->entries;
  const bool is_short = entries->is_uniform && mesh->sliced;
  append(pool, contents, (uint64_t[]){number | (uint64_t)is_short << 32, tensor->degree, entries->count},
         sizeof(uint64_t[3]));
  for (const Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++)
    append(pool, contents, (uint32_t[]){leg->neighbour, leg->dimension, leg->shift, leg->bits}, sizeof(uint32_t[4]));
  append(pool, contents, entries->keys, entries->count * sizeof(uint64_t));
  if (is_short || !entries->is_uniform) {
    append(pool, contents, entries->values, entries->count * entries_lanes(field, entries) * sizeof(double));
    return;
  }
  for (size_t i = 0; i < entries->count; i++)
    for (uint32_t lane = 0; lane < field->lanes; lane++) append(pool, contents, entries->values + i, sizeof(double));
}

static Bytes describe(Pool *pool, const Mesh *mesh) {
  const Field *field = &mesh->job->field;
  Bytes contents = {0};
  append(pool, &contents, (uint32_t[]){mesh->zero, field->lanes}, sizeof(uint32_t[2]));
  append(pool, &contents, field->p, sizeof field->p);
  append(pool, &contents, &mesh->scalar, sizeof mesh->scalar);
  if (field->real) append(pool, &contents, &mesh->job->settings->delta, sizeof(double));
  for (uint32_t number = 0; number < mesh->size; number++) {
    pool_poll(pool);
    if (mesh->tensors[number].legs) describe_tensor(pool, &contents, mesh, number);
  }
  return contents;
}

static bool recall(Pool *pool, const Mesh *mesh, const Slicing *slicing, Frame *frame, Scalar *trace) {
  Checkpoint *checkpoint = mesh->job->settings->checkpoint;
  if (!checkpoint) return false;
  const Bytes own = frame->contents = describe(pool, mesh);
  frame->worth_keeping += slicing->quick_seconds * (double)own.count / RECORD_BYTES;
  (void)snprintf(frame->name, NAME_SIZE, "%s-%016" PRIx64, slicing->name, (uint64_t)XXH3_64bits(own.at, own.count));
  Bytes record = {0};
  if (!checkpoint_load(checkpoint, mesh->pool, frame->name, &record)) return false;
  const bool is_own = record.count == own.count + sizeof *trace && !memcmp(record.at, own.at, own.count);
  if (is_own) memcpy(trace, record.at + own.count, sizeof *trace);
  pool_free(record.at);
  return is_own;
}

/* Ends a frame. */
static void keep(Pool *pool, const Job *job, Frame *frame, Scalar trace) {
  if (job->settings->checkpoint && clock_seconds() >= frame->worth_keeping) {
    append(pool, &frame->contents, &trace, sizeof trace);
    checkpoint_save(job->settings->checkpoint, frame->name, frame->contents);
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

/* Of the bonds of the tensor that would not fit, the one to the largest neighbour, which is then halved too. There is
 * one, or the tensor would be a scalar. */
static Pair bond_to_cut(const Mesh *mesh, Pair stuck) {
  Pair best = stuck;
  size_t largest = 0;
  for (size_t side = 0; side < 2; side++) {
    const uint32_t number = side ? stuck.second : stuck.first, other = side ? stuck.first : stuck.second;
    const Tensor *tensor = &mesh->tensors[number];
    for (const Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++) {
      const size_t entries = mesh->tensors[leg->neighbour].entries.count;
      if (leg->neighbour != other && entries > largest) largest = entries, best = (Pair){number, leg->neighbour};
    }
  }
  return best;
}

static void keep_half(Mesh *mesh, Pair bond, bool upper) {
  const uint32_t dimension = tensor_leg(&mesh->tensors[bond.first], bond.second)->dimension, middle = dimension / 2;
  uint32_t *places = NEW_RAW(mesh->pool, uint32_t, dimension);
  for (uint32_t value = 0; value < dimension; value++) places[value] = upper ? value - middle : value;
  for (size_t side = 0; side < 2; side++) {
    const uint32_t number = side ? bond.second : bond.first;
    Tensor *tensor = &mesh->tensors[number];
    Leg *leg = tensor_leg(tensor, side ? bond.first : bond.second);
    tensor_select(mesh->pool, &mesh->job->field, tensor, leg, places, upper ? dimension - middle : middle);
    mesh_unsettle(mesh, number, leg);
    mesh_tidy(mesh, number);
  }
  pool_free(places);
  mesh->sliced = true;
}

Scalar slice_trace(Pool *pool, Mesh *mesh, const Slicing *slicing) {
  const Job *job = mesh->job;
  VECTOR(Frame) stack = {0};
  for (;;) {
    Frame frame = {.worth_keeping = clock_seconds() + slicing->quick_seconds / (stack.count ? 1 : WHOLE_MESH_SHARE)};
    Scalar trace = {0};
    Pair stuck = {0};
    if (recall(pool, mesh, slicing, &frame, &trace)) {
      pool_free(frame.contents.at);
    } else {
      if (!slicing->decimate(mesh, &stuck)) {
        const Pair bond = bond_to_cut(mesh, stuck);
        Mesh *second = mesh_copy(pool, mesh);
        keep_half(second, bond, true);
        frame.second = mesh_stow(second);
        keep_half(mesh, bond, false);
        PUSH(pool, stack, frame);
        continue;
      }
      if (!mesh->zero) trace = mesh->scalar;
      keep(pool, job, &frame, trace);
    }
    if (job->statistics && mesh->sliced) job->statistics->slices++;
    pool_close(mesh->pool);
    slicing->finished(slicing->context, ldexp(1, -(int)stack.count));
    for (; stack.count && !LAST(stack).second.mesh; stack.count--) {
      trace = add(&job->field, LAST(stack).first, trace);
      keep(pool, job, &LAST(stack), trace);
    }
    if (!stack.count) return trace;
    mesh = mesh_fetch(LAST(stack).second);
    LAST(stack).second.mesh = NULL;
    LAST(stack).first = trace;
  }
}
