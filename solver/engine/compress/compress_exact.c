/* Compression modulo primes. Where a tensor's slices along a bond are dependent, it keeps a basis of them, and the
 * neighbour takes up the coefficients. Once both ends have done so, the bond has the rank of the two tensors' product.
 * Dropping dependent slices changes no other rank of the tensor, so all its bonds are compressed at once. */
#include "solver/engine/compress/compress.h"

#include "solver/algebra/echelon.h"

/* A bond can shrink while the neighbour fills up. Off the paper's schedule, where that would add more than so many
 * entries, only the slices with so few coefficients are dropped. */
enum { FILL_ALLOWED = 512, THIN_COEFFICIENTS = 2 };

/* Off that schedule too, a larger elimination, in doubles, takes longer than it saves. */
enum { LARGEST_FORM = 1 << 24 };

typedef struct {
  Leg *leg;
  Pool *scratch;
  Basis basis;
  uint32_t neighbour;
  bool shrinks;
} Task;

typedef struct {
  Mesh *mesh;
  uint32_t number;
  Task *tasks;
} Visit;

/* Multiplies the neighbour by the coefficients. Returns false if it would have more than `limit` entries. */
static bool mix_into(const Mesh *mesh, const Task *task, Tensor *neighbour, Leg *leg, size_t limit) {
  const Field *field = &mesh->job->field;
  const Basis *basis = &task->basis;
  if (basis->rank == leg->dimension) return false;
  if (sparse_count(&basis->mix) == basis->rank) {
    tensor_select(mesh->pool, field, neighbour, leg, basis->places, basis->rank);
    return true;
  }
  const Unfolding unfolding = tensor_unfold(task->scratch, neighbour, leg);
  uint64_t *keys = NEW_RAW(task->scratch, uint64_t, basis->rank);
  for (uint64_t value = 0; value < basis->rank; value++) keys[value] = value << leg->shift;
  const size_t wide_limit =
      neighbour->entries.is_uniform ? mesh->job->wide_limit : MAX(mesh->job->wide_limit, neighbour->entries.count);
  const SparseProduct product = {
      field, unfolding.matrix, basis->mix, unfolding.keys, keys, limit, mesh->job->wide_limit ? wide_limit : 0, NULL,
      0};
  Entries mixed;
  if (!sparse_multiply(mesh->pool, NULL, &product, &mixed)) return false;
  entries_free(&neighbour->entries);
  neighbour->entries = mixed;
  leg->dimension = basis->rank;
  return true;
}

/* Reads the tensor in hand, and writes to this bond's neighbour alone. */
static void compress_bond(void *argument, size_t item, uint32_t worker) {
  (void)worker;
  const Visit *visit = argument;
  const Mesh *mesh = visit->mesh;
  Task *task = &visit->tasks[item];
  task->scratch = pool_open(mesh->pool);
  const Unfolding unfolding = tensor_unfold(task->scratch, &mesh->tensors[visit->number], task->leg);
  Tensor *neighbour = &mesh->tensors[task->neighbour];
  uint32_t *partners = NEW(task->scratch, uint32_t, task->leg->dimension);
  Leg *back = tensor_leg(neighbour, visit->number);
  for (size_t i = 0; i < neighbour->entries.count; i++) partners[leg_value(back, neighbour->entries.keys[i])]++;
  const Field *field = &mesh->job->field;
  const bool stays_uniform =
      !mesh->rows && field->lanes > 1 && unfolding.matrix.is_uniform && neighbour->entries.is_uniform;
  task->basis = echelon_basis(task->scratch, field, &unfolding.matrix, partners,
                              mesh->rows ? mesh->job->limit : MIN(mesh->job->limit, LARGEST_FORM), stays_uniform);

  const size_t count = neighbour->entries.count, limit = MAX(mesh->job->limit, count);
  task->shrinks = mix_into(mesh, task, neighbour, back, mesh->rows ? limit : MIN(limit, count + FILL_ALLOWED));
  if (!task->shrinks && task->basis.rank < back->dimension) {
    basis_thin(&task->basis, THIN_COEFFICIENTS);
    task->shrinks = mix_into(mesh, task, neighbour, back, limit);
  }
  if (task->shrinks) task->basis.places = COPY(mesh->pool, uint32_t, task->basis.places, task->leg->dimension);
  pool_close(task->scratch);
}

void compress_exact(Mesh *mesh, uint32_t number) {
  Tensor *tensor = &mesh->tensors[number];
  Task tasks[KEY_BITS];
  size_t count = 0;
  for (Leg *leg = tensor->legs; leg < tensor->legs + tensor->degree; leg++) {
    if (!leg->settled) tasks[count++] = (Task){.leg = leg, .neighbour = leg->neighbour};
    leg->settled = true;
  }
  team_for(mesh_team(mesh, tensor->entries.count), count, compress_bond, &(Visit){mesh, number, tasks});
  bool shrank = false;
  for (const Task *task = tasks; task < tasks + count; task++) {
    if (!task->shrinks) continue;
    shrank = true;
    tensor_select(mesh->pool, &mesh->job->field, tensor, task->leg, task->basis.places, task->basis.rank);
    pool_free(task->basis.places);
    mesh_unsettle(mesh, task->neighbour, tensor_leg(&mesh->tensors[task->neighbour], number));
    mesh_tidy(mesh, task->neighbour);
  }
  if (shrank) mesh_tidy(mesh, number);
}
