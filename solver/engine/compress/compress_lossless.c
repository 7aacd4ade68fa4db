/* Compression without loss. Where a tensor's slices along a bond are dependent, it keeps a basis of them, and the
 * neighbour takes up the coefficients. Once both ends have done so, the bond has the rank of the two tensors' product.
 * Dropping dependent slices changes no other rank of the tensor, so all its bonds are compressed at once. */
#include "solver/engine/compress/compress.h"

#include "solver/algebra/echelon.h"

/* Shrinking a bond can add entries to the neighbour (fill-in). When merging by cost, if it would add more than
 * FILL_ALLOWED entries, only the slices that depend on at most THIN_COEFFICIENTS others are dropped. */
enum { FILL_ALLOWED = 512, THIN_COEFFICIENTS = 2 };

/* When merging by cost, Gaussian elimination on more than this many doubles takes longer than it saves. */
enum { LARGEST_ELIMINATION = 1 << 24 };

/* For a tensor with fewer entries, waking the threads would cost more than the work. */
enum { SHARED_ENTRIES = 4096 };

/* The compression of one bond of the tensor. */
typedef struct {
  Leg *leg;
  Basis basis;
  uint32_t neighbour;
  bool shrinks;
} BondTask;

/* The work on one tensor, which the threads share bond by bond. */
typedef struct {
  SparseNetwork *network;
  uint32_t number;
  BondTask *tasks;
} TensorWork;

/* Multiplies the neighbour by the coefficients. Returns false if it would have more than `limit` entries. */
static bool apply_coefficients(Pool *scratch, const SparseNetwork *network, const Basis *basis, Tensor *neighbour,
                               Leg *leg, size_t limit) {
  const Field *field = &network->pass->field;
  if (basis->rank == leg->dimension) return false;
  if (sparse_count(&basis->mix) == basis->rank) {
    tensor_select(network->pool, field, neighbour, leg, basis->places, basis->rank);
    return true;
  }
  const Unfolding unfolding = tensor_unfold(scratch, neighbour, leg);
  uint64_t *keys = NEW_RAW(scratch, uint64_t, basis->rank);
  for (uint64_t value = 0; value < basis->rank; value++) keys[value] = value << leg->shift;
  const size_t wide_limit = neighbour->entries.is_uniform ? network->pass->wide_limit
                                                          : MAX(network->pass->wide_limit, neighbour->entries.count);
  const SparseProduct product = {field,
                                 unfolding.matrix,
                                 basis->mix,
                                 unfolding.keys,
                                 keys,
                                 limit,
                                 .wide_limit = network->pass->wide_limit ? wide_limit : 0};
  Entries mixed;
  if (!sparse_multiply(network->pool, NULL, &product, &mixed)) return false;
  entries_free(&neighbour->entries);
  neighbour->entries = mixed;
  leg->dimension = basis->rank;
  return true;
}

static Coefficients coefficients_allowed(const SparseNetwork *network, const Tensor *tensor, const Tensor *neighbour) {
  const Field *field = &network->pass->field;
  if (field->real) return network->is_weighted ? COEFFICIENTS_POSITIVE : COEFFICIENTS_ANY;
  const bool stays_uniform =
      !network->rows && field->lanes > 1 && tensor->entries.is_uniform && neighbour->entries.is_uniform;
  return stays_uniform ? COEFFICIENTS_WHOLE : COEFFICIENTS_ANY;
}

/* Reads the shared tensor and writes only to this bond's neighbour, so that bonds can be compressed in parallel. */
static void compress_bond(void *argument, size_t item, uint32_t worker) {
  (void)worker;
  const TensorWork *work = argument;
  const SparseNetwork *network = work->network;
  BondTask *task = &work->tasks[item];
  Pool *scratch = pool_open(network->pool);
  const Unfolding unfolding = tensor_unfold(scratch, &network->tensors[work->number], task->leg);
  Tensor *neighbour = &network->tensors[task->neighbour];
  uint32_t *partners = NEW(scratch, uint32_t, task->leg->dimension);
  Leg *back = tensor_leg(neighbour, work->number);
  for (size_t i = 0; i < neighbour->entries.count; i++) partners[leg_value(back, neighbour->entries.keys[i])]++;
  const Field *field = &network->pass->field;
  task->basis = echelon_basis(scratch, field, &unfolding.matrix, partners,
                              network->rows ? network->pass->limit : MIN(network->pass->limit, LARGEST_ELIMINATION),
                              coefficients_allowed(network, &network->tensors[work->number], neighbour));

  const size_t count = neighbour->entries.count, limit = MAX(network->pass->limit, count);
  task->shrinks = apply_coefficients(scratch, network, &task->basis, neighbour, back,
                                     network->rows ? limit : MIN(limit, count + FILL_ALLOWED));
  if (!task->shrinks && task->basis.rank < back->dimension) {
    basis_thin(&task->basis, THIN_COEFFICIENTS);
    task->shrinks = apply_coefficients(scratch, network, &task->basis, neighbour, back, limit);
  }
  if (task->shrinks) task->basis.places = COPY(network->pool, uint32_t, task->basis.places, task->leg->dimension);
  pool_close(scratch);
}

void compress_lossless(SparseNetwork *network, uint32_t number) {
  Tensor *tensor = &network->tensors[number];
  BondTask tasks[KEY_BITS];
  size_t count = 0;
  for (Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++) {
    if (!leg->settled && !leg_is_open(network, leg))
      tasks[count++] = (BondTask){.leg = leg, .neighbour = leg->neighbour};
    leg->settled = true;
  }
  team_for(tensor->entries.count >= SHARED_ENTRIES ? network->pass->settings->team : NULL, count, compress_bond,
           &(TensorWork){network, number, tasks});
  bool shrank = false;
  for (const BondTask *task = tasks; task < tasks + count; task++) {
    if (!task->shrinks) continue;
    shrank = true;
    tensor_select(network->pool, &network->pass->field, tensor, task->leg, task->basis.places, task->basis.rank);
    pool_free(task->basis.places);
    unsettle_tensor(network, task->neighbour, tensor_leg(&network->tensors[task->neighbour], number));
    tidy_tensor(network, task->neighbour);
  }
  if (shrank) tidy_tensor(network, number);
}
