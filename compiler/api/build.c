/* The API for building a formula in memory. The formula has no gates, so variable v is node v however late it comes. */
#include "common/handle.h"
#include "common/limits.h"
#include "frontend/logic.h"

typedef struct Edit Edit;
struct Edit {
  void (*apply)(Logic *logic, const Edit *edit);
  const int32_t *literals;
  size_t count;
  mpq_srcptr if_true, if_false;
  icd *handle;
  mpq_srcptr if_true_imaginary, if_false_imaginary; /* null for real weights */
};

static size_t variable_count(const Logic *logic) { return logic->nodes.count - 1; }

static void apply_edit(void *argument) {
  const Edit *edit = argument;
  Logic *logic = edit->handle->formula;
  if (!logic) fail(STATUS_USAGE, "there is no formula to add to: call icd_start_formula");
  if (edit->literals) handle_check_literals(edit->literals, edit->count, variable_count(logic));
  edit->apply(logic, edit);
}

/* An edit only appends, so cutting the vectors back undoes one that failed half way. */
static icd_status edit_formula(icd *handle, Edit edit) {
  Logic *logic = handle->formula;
  const Logic before = logic ? *logic : (Logic){0};
  edit.handle = handle;
  const icd_status status = handle_attempt(handle, apply_edit, &edit);
  if (status == ICD_OK) {
    handle_drop_layout(handle);
  } else if (logic) {
    logic->nodes.count = before.nodes.count;
    logic->literals.count = before.literals.count;
    logic->constraints.count = before.constraints.count;
    logic->shown.count = before.shown.count;
    logic->weights.count = before.weights.count;
  }
  return status;
}

static void add_variables(Logic *logic, const Edit *edit) {
  if (variable_count(logic) + edit->count > LIMIT_VARIABLES)
    fail(STATUS_USAGE, "a formula has at most %d variables", LIMIT_VARIABLES);
  for (size_t i = 0; i < edit->count; i++) logic_input(logic);
}

icd_status icd_add_variables(icd *handle, uint32_t more) {
  return edit_formula(handle, (Edit){add_variables, .count = more});
}

typedef struct {
  icd *handle;
  uint32_t variables;
  Pool *pool;
  Logic *logic;
} Start;

static void start_formula(void *argument) {
  Start *start = argument;
  start->pool = pool_open(start->handle->root);
  start->logic = logic_create(start->pool);
  start->logic->is_dimacs = true;
  add_variables(start->logic, &(Edit){.count = start->variables});
}

icd_status icd_start_formula(icd *handle, uint32_t variables) {
  Start start = {.handle = handle, .variables = variables};
  const icd_status status = handle_attempt(handle, start_formula, &start);
  pool_close(status == ICD_OK ? handle->formula_pool : start.pool);
  if (status != ICD_OK) return status;
  handle->formula_pool = start.pool;
  handle->formula = start.logic;
  handle->assumptions.count = 0;
  handle_drop_layout(handle);
  return ICD_OK;
}

static void add_constraint(Logic *logic, const Edit *edit, void (*add)(Logic *, const Bit *, size_t)) {
  Bit *bits = NEW_RAW(logic->pool, Bit, edit->count);
  for (size_t i = 0; i < edit->count; i++) bits[i] = bit_from_dimacs(edit->literals[i]);
  add(logic, bits, edit->count);
  pool_free(bits);
}

static void add_clause(Logic *logic, const Edit *edit) { add_constraint(logic, edit, logic_add_clause); }
static void add_parity(Logic *logic, const Edit *edit) { add_constraint(logic, edit, logic_add_parity); }

icd_status icd_add_clause(icd *handle, const int32_t *literals, size_t count) {
  return edit_formula(handle, (Edit){add_clause, .literals = literals, .count = count});
}

icd_status icd_add_xor(icd *handle, const int32_t *literals, size_t count) {
  return edit_formula(handle, (Edit){add_parity, .literals = literals, .count = count});
}

static uint32_t node_of(int32_t variable) {
  if (variable < 0) fail(STATUS_USAGE, "%d is a literal, where a variable is needed", variable);
  return (uint32_t)variable;
}

static void set_weights(Logic *logic, const Edit *edit) {
  const mpq_srcptr parts[] = {edit->if_true, edit->if_false, edit->if_true_imaginary, edit->if_false_imaginary};
  for (size_t i = 0; i < LENGTH(parts); i++)
    if (parts[i] && mpz_sgn(mpq_denref(parts[i])) == 0) fail(STATUS_USAGE, "a weight has the denominator 0");
  logic_add_weight(logic, node_of(edit->literals[0]), edit->if_false, edit->if_true);
  Weight *weight = &LAST(logic->weights);
  if (edit->if_true_imaginary) {
    weight_set_imaginary(logic->pool, weight, edit->if_false_imaginary, edit->if_true_imaginary);
    logic->is_complex = true;
  }
  for (size_t value = 0; value < 2; value++) {
    mpq_canonicalize(weight->of + value);
    if (weight->imaginary) mpq_canonicalize(weight->imaginary + value);
  }
  logic->task |= TASK_WMC;
}

icd_status icd_set_weights(icd *handle, int32_t variable, const mpq_t if_true, const mpq_t if_false) {
  return edit_formula(handle, (Edit){set_weights, &variable, 1, if_true, if_false, NULL, NULL, NULL});
}

icd_status icd_set_complex_weights(icd *handle, int32_t variable, const mpq_t if_true_real,
                                   const mpq_t if_true_imaginary, const mpq_t if_false_real,
                                   const mpq_t if_false_imaginary) {
  return edit_formula(handle, (Edit){set_weights, &variable, 1, if_true_real, if_false_real, NULL, if_true_imaginary,
                                     if_false_imaginary});
}

static void show(Logic *logic, const Edit *edit) {
  for (size_t i = 0; i < edit->count; i++) PUSH(logic->pool, logic->shown, node_of(edit->literals[i]));
  logic->task |= TASK_PMC;
}

icd_status icd_show(icd *handle, const int32_t *variables, size_t count) {
  return edit_formula(handle, (Edit){show, .literals = variables, .count = count});
}
