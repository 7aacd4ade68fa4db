/* Keeps a compiled problem's names and recordings, and changes its weights. */
#include "solver/api/prepared.h"

Prepared *handle_prepared(icd *handle) {
  const Layout *layout = handle_layout(handle);
  if (handle->prepared) return handle->prepared;
  pool_close(handle->prepared_pool);
  handle->prepared_pool = NULL;
  Pool *pool = handle->prepared_pool = pool_open(handle->root);
  const Prepared prepared = {pool, names_create(pool, layout), .recorder = recorder_create(pool)};
  return handle->prepared = COPY(pool, Prepared, &prepared, 1);
}

typedef struct {
  icd *handle;
  int32_t variable;
  mpq_srcptr if_true, if_false;
  uint32_t wire;
} Change;

static void copy_layout(Prepared *prepared, const Layout *layout) {
  Pool *pool = prepared->pool;
  Layout *copy = COPY(pool, Layout, layout, 1);
  copy->weights.count = copy->weights.room = task_is_weighted(layout->task) ? layout->weights.count : 0;
  copy->weights.at = COPY(pool, Weight, layout->weights.at, copy->weights.count);
  copy->task |= TASK_WMC;
  prepared->own_weights = NEW(pool, mpq_ptr, layout_wires(layout));
  prepared->places =
      memset(NEW_RAW(pool, uint32_t, layout_wires(layout)), 0xff, layout_wires(layout) * sizeof(uint32_t));
  for (uint32_t i = 0; i < copy->weights.count; i++) prepared->places[copy->weights.at[i].wire] = i;
  prepared->reweighed = copy;
}

/* Does all that can fail, and changes nothing that a caller can see. */
static void prepare_change(void *argument) {
  Change *change = argument;
  Prepared *prepared = handle_prepared(change->handle);
  if (change->variable < 0) fail(STATUS_USAGE, "%d is a literal, where a variable is needed", change->variable);
  handle_check_literals(&change->variable, 1, prepared->names.wires.count);
  if (!mpz_sgn(mpq_denref(change->if_true)) || !mpz_sgn(mpq_denref(change->if_false)))
    fail(STATUS_USAGE, "a weight has the denominator 0");
  if (!prepared->reweighed) copy_layout(prepared, change->handle->layout);
  RESERVE(prepared->pool, prepared->reweighed->weights, prepared->reweighed->weights.count + 1);
  change->wire = prepared->names.wires.at[change->variable - 1];
  if (!prepared->own_weights[change->wire]) prepared->own_weights[change->wire] = pool_rationals(prepared->pool, 2);
}

/* A formula that is being built gets the weights too, for its next compilation. Its layout is hidden meanwhile, since
 * any change of a formula drops that. */
static icd_status change_formula(const Change *change) {
  icd *const handle = change->handle;
  Pool *const layout_pool = handle->layout_pool, *const prepared_pool = handle->prepared_pool;
  const Layout *const layout = handle->layout;
  Prepared *const prepared = handle->prepared;
  handle->layout_pool = handle->prepared_pool = NULL;
  const icd_status status = icd_set_weights(handle, change->variable, change->if_true, change->if_false);
  handle->layout_pool = layout_pool;
  handle->prepared_pool = prepared_pool;
  handle->layout = layout;
  handle->prepared = prepared;
  return status;
}

static void set_number(mpq_ptr number, mpq_srcptr given) {
  mpq_set_num(number, mpq_numref(given));
  mpq_set_den(number, mpq_denref(given));
  mpq_canonicalize(number);
}

static void apply_change(const Change *change) {
  Prepared *prepared = change->handle->prepared;
  Layout *layout = prepared->reweighed;
  change->handle->layout = layout;
  recorder_reweigh(prepared->recorder);
  if (!prepared->names.is_shown[change->wire]) return;
  mpq_ptr of = prepared->own_weights[change->wire];
  set_number(of, change->if_false);
  set_number(of + 1, change->if_true);
  if (prepared->places[change->wire] == NONE) prepared->places[change->wire] = (uint32_t)layout->weights.count++;
  layout->weights.at[prepared->places[change->wire]] = (Weight){.wire = change->wire, .of = of};
}

icd_status icd_change_weights(icd *handle, int32_t variable, const mpq_t if_true, const mpq_t if_false) {
  Change change = {handle, variable, if_true, if_false, 0};
  icd_status status = handle_attempt(handle, prepare_change, &change);
  if (status == ICD_OK && handle->formula) status = change_formula(&change);
  if (status == ICD_OK) apply_change(&change);
  return status;
}
