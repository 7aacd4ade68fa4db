/* Sweeps visit the tensors by number, up and then down, but only those that changed since they were compressed. */
#include "solver/engine/compress/compress.h"

enum { SMALL_TENSOR = 256 };

/* The first unsettled tensor from `number` on, or `high`. */
static uint32_t next_unsettled(const Mesh *mesh, uint32_t number) {
  for (; number < mesh->high; number = (number | 63) + 1) {
    const uint64_t rest = mesh->unsettled[number / 64] >> number % 64;
    if (rest) return number + (uint32_t)__builtin_ctzll(rest);
  }
  return mesh->high;
}

/* Off the paper's schedule, a large tensor waits until the smaller ones are stable, since each of them may unsettle it
 * again. */
static size_t largest_to_visit(const Mesh *mesh) {
  if (mesh->job->settings->sweeps) return SIZE_MAX;
  size_t least = SIZE_MAX / 2;
  for (uint32_t number = mesh->low; least > SMALL_TENSOR / 2 && (number = next_unsettled(mesh, number)) < mesh->high;
       number++)
    least = MIN(least, mesh->tensors[number].entries.count);
  return MAX(SMALL_TENSOR, 2 * least);
}

static void visit(Mesh *mesh, uint32_t number, size_t largest) {
  const uint64_t bit = UINT64_C(1) << number % 64;
  if (!(mesh->unsettled[number / 64] & bit) || mesh->tensors[number].entries.count > largest) return;
  mesh->unsettled[number / 64] &= ~bit;
  if (!mesh->tensors[number].legs || mesh->zero) return;
  pool_poll(mesh->pool);
  if (mesh->job->field.real)
    compress_real(mesh, number);
  else
    compress_exact(mesh, number);
}

static void sweep_by_number(Mesh *mesh) {
  const size_t largest = largest_to_visit(mesh);
  for (uint32_t number = mesh->low; (number = next_unsettled(mesh, number)) < mesh->high; number++)
    visit(mesh, number, largest);
  for (uint32_t end = mesh->high; end > mesh->low; end -= mesh->unsettled[(end - 1) / 64] ? 1 : (end - 1) % 64 + 1)
    visit(mesh, end - 1, largest);
}

/* The tensors of a column have consecutive numbers. Each column is gone through twice, so that its vertical bonds have
 * told all they know before the next column is reached. */
static void pass_by_columns(Mesh *mesh, bool backward) {
  const uint32_t last = mesh->size - 1;
  for (uint32_t start = 0, end = 0; start <= last; start = end) {
    for (uint32_t column = UINT32_MAX; end <= last; end++) {
      const Tensor *tensor = &mesh->tensors[backward ? last - end : end];
      if (tensor->legs && column != UINT32_MAX && tensor->column != column) break;
      if (tensor->legs) column = tensor->column;
    }
    for (uint32_t time = 0; time < 2; time++)
      for (uint32_t i = start; i < end; i++) visit(mesh, backward ? last - i : i, SIZE_MAX);
  }
}

static void sweep_once(Mesh *mesh) {
  if (mesh->rows) {
    pass_by_columns(mesh, false);
    pass_by_columns(mesh, true);
  } else {
    sweep_by_number(mesh);
  }
  mesh->low = next_unsettled(mesh, mesh->low);
  if (mesh->low == mesh->high) mesh->low = mesh->size, mesh->high = 0;
}

/* On a lattice, the mean counts the bonds that have shrunk to 1 too. */
static SweepRecord measure(const Mesh *mesh) {
  SweepRecord record = {mesh->round, mesh->alive, 1, 1};
  double excess = 0, ends = 0;
  for (const Tensor *tensor = mesh->tensors; tensor < mesh->tensors + mesh->size && !mesh->zero; tensor++)
    for (uint32_t i = 0; i < tensor->degree; i++) {
      ends++;
      excess += tensor->legs[i].dimension - 1;
      record.largest_bond = MAX(record.largest_bond, tensor->legs[i].dimension);
    }
  const double rows = mesh->rows, columns = mesh->columns;
  if (mesh->rows) ends = 2 * (rows * (columns - 1) + columns * (rows > 2 ? rows : rows - 1));
  if (ends > 0) record.mean_bond += excess / ends;
  return record;
}

/* When pairs are merged one at a time, a sweep follows each, and is recorded once a tenth of the tensors has gone. */
static void record_sweep(Mesh *mesh) {
  Statistics *statistics = mesh->job->statistics;
  if (!statistics || mesh->sliced) return;
  if (!mesh->rows && mesh->round && mesh->alive >= mesh->recorded - mesh->recorded / 10) return;
  mesh->recorded = mesh->alive;
  PUSH(mesh->job->results, statistics->sweeps, measure(mesh));
}

static void note_largest_bond(const Mesh *mesh) {
  Statistics *statistics = mesh->job->statistics;
  if (!statistics || mesh->zero) return;
  statistics->largest_bond = MAX(statistics->largest_bond, 1);
  EACH (number, mesh->changed) {
    const Tensor *tensor = &mesh->tensors[*number];
    for (uint32_t i = 0; i < tensor->degree; i++)
      statistics->largest_bond = MAX(statistics->largest_bond, tensor->legs[i].dimension);
  }
}

void sweep_mesh(Mesh *mesh) {
  const Settings *settings = mesh->job->settings;
  for (uint32_t done = 0; settings_use(settings, TECHNIQUE_COMPRESS) && mesh->low < mesh->high && !mesh->zero;) {
    sweep_once(mesh);
    record_sweep(mesh);
    if (++done == settings->sweeps) break;
  }
  note_largest_bond(mesh);
}
