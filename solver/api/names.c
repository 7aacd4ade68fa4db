/* A problem's variables are a formula's own, or the bits of a circuit's inputs in order, or the states of a tensor
 * network's variables, or else the input wires. */
#include "solver/api/names.h"

#include "common/signals.h"
#include "common/walk.h"

#include <string.h>

static bool has_names(const Layout *layout) { return layout->is_dimacs || layout->signals.count; }

uint32_t icd_variable_count(const icd *handle) {
  const Layout *layout = handle->layout;
  if (!layout) return 0;
  if (layout->is_dimacs) return (uint32_t)layout->variables.count;
  if (!has_names(layout)) return layout_wires(layout);
  size_t count = 0;
  EACH (signal, layout->signals) count += signal->is_output ? 0 : signal->wires.count;
  return (uint32_t)count;
}

/* Whether the signal can name a variable of a formula. */
static bool names_a_variable(const Layout *layout, const Signal *signal) {
  return !signal->is_output && signal->wires.count == 1 && signal_can_name_variable(layout, text_from(signal->name));
}

const char *icd_kind(const icd *handle) {
  const Layout *layout = handle->layout;
  if (!layout || layout->is_dimacs) return "formula";
  return layout->has_states ? "network" : has_names(layout) ? "circuit" : "layout";
}

const char *icd_task(const icd *handle) {
  return handle->layout ? layout_task_name(handle->layout) : task_name(TASK_MC);
}

Names names_create(Pool *pool, const Layout *layout) {
  const uint32_t wires = layout_wires(layout);
  Names names = {layout, signals_variable_wires(pool, layout), .is_shown = NEW_RAW(pool, bool, wires)};
  memset(names.is_shown, !task_is_projected(layout->task), wires);
  EACH (wire, layout->shown) names.is_shown[*wire] = true;
  return names;
}

/* Of several names, a variable is told by the first. */
static void name_formula_variables(Pool *pool, const Layout *layout, const char **texts) {
  uint32_t *const variables = NEW(pool, uint32_t, layout_wires(layout)); /* by wire */
  for (uint32_t i = 0; i < layout->variables.count; i++) variables[layout->variables.at[i]] = i + 1;
  EACH (signal, layout->signals) {
    const uint32_t variable = variables[signal->wires.at[0]];
    if (variable && !texts[variable - 1] && names_a_variable(layout, signal))
      texts[variable - 1] = pool_print(pool, "%s", signal->name);
  }
  pool_free(variables);
}

static const char *name_of_bit(Pool *pool, const Signal *signal, size_t bit) {
  return signal->wires.count == 1 ? pool_print(pool, "%s", signal->name)
                                  : pool_print(pool, "%s[%zu]", signal->name, bit);
}

static const char *name_of_state(Pool *pool, const Signal *signal, size_t state) {
  return signal->state_names ? pool_print(pool, "%s=%s", signal->name, signal->state_names[state])
                             : pool_print(pool, "%s=%zu", signal->name, state);
}

const char **names_of_variables(Pool *pool, const Names *names, bool by_name) {
  const Layout *layout = names->layout;
  const char **texts = NEW(pool, const char *, names->wires.count);
  if (layout->is_dimacs || !has_names(layout)) {
    if (by_name || layout->is_named) name_formula_variables(pool, layout, texts);
    for (size_t i = 0; i < names->wires.count; i++)
      if (!texts[i]) texts[i] = pool_print(pool, "%zu", i + 1);
    return texts;
  }
  size_t next = 0;
  EACH (signal, layout->signals) {
    for (size_t bit = 0; !signal->is_output && bit < signal->wires.count; bit++)
      texts[next++] = (layout->has_states ? name_of_state : name_of_bit)(pool, signal, bit);
  }
  return texts;
}

const char **names_of_outputs(Pool *pool, const Names *names, size_t *count) {
  const Layout *layout = names->layout;
  *count = 0;
  if (layout->is_dimacs || task_is_projected(layout->task)) return NULL;
  VECTOR(const char *) texts = {0};
  EACH (signal, layout->signals)
    for (size_t bit = 0; signal->is_output && bit < signal->wires.count; bit++)
      PUSH(pool, texts, name_of_bit(pool, signal, bit));
  *count = texts.count;
  return texts.at;
}

struct ModelTeller {
  Pool *pool;
  Names names;
  icd_model model;
  int32_t *literals;
  VECTOR(const Signal *) told;
  mpz_ptr values;
  const char **states;
  char ***state_names;  /* by told signal: null, or copies */
  char *input, *output; /* `output` is null unless a told signal lies there */
};

/* In a projected task a model stands for many inputs, and only what is wholly shown is the same in all of them. */
static bool is_told(const Names *names, const Signal *signal) {
  if (signal->is_output) return !task_is_projected(names->layout->task);
  EACH (wire, signal->wires) {
    if (!names->is_shown[*wire]) return false;
  }
  return true;
}

static const char **names_of_shown_variables(Pool *pool, const Names *names) {
  const char **texts = names_of_variables(pool, names, true);
  for (size_t i = 0, count = 0; i < names->wires.count; i++)
    if (names->is_shown[names->wires.at[i]]) texts[count++] = texts[i];
  return texts;
}

ModelTeller *names_open_teller(Pool *pool, const Names *names, bool by_name) {
  const Layout *layout = names->layout;
  ModelTeller *teller = NEW(pool, ModelTeller, 1);
  *teller = (ModelTeller){.pool = pool, .names = *names, .input = NEW(pool, char, layout_wires(layout) + 1)};
  teller->literals = NEW_RAW(pool, int32_t, names->wires.count);
  const Signals all = by_name ? signals_in_words(pool, layout) : layout->signals;
  EACH (signal, all) {
    if (!layout->is_dimacs && is_told(names, signal)) PUSH(pool, teller->told, signal);
  }
  teller->values = pool_integers(pool, teller->told.count);
  teller->state_names = NEW(pool, char **, teller->told.count);
  teller->states = NEW(pool, const char *, teller->told.count);
  icd_signal *signals = NEW(pool, icd_signal, teller->told.count);
  for (size_t i = 0; i < teller->told.count; i++) {
    const Signal *signal = teller->told.at[i];
    signals[i] = (icd_signal){pool_print(pool, "%s", signal->name), signal->is_output, teller->values + i};
    if (signal->state_names) teller->state_names[i] = signal_copy(pool, signal).state_names;
    if (signal->is_output && !teller->output) teller->output = NEW(pool, char, layout_wires(layout) + 1);
  }
  teller->model = (icd_model){teller->literals, 0, signals, teller->told.count, NULL, NULL, teller->states};
  if ((by_name || layout->is_named) && layout->is_dimacs && all.count)
    teller->model.names = names_of_shown_variables(pool, names);
  if (!has_names(layout)) teller->model.boundary = teller->input;
  return teller;
}

/* A signed word loses 2^width if its top bit is set. */
static void read_word(const Signal *signal, const char *bits, mpz_ptr value) {
  const size_t width = signal->wires.count;
  mpz_set_ui(value, 0);
  for (size_t bit = width; bit--;)
    if (bits[signal->wires.at[bit]] == '1') mpz_setbit(value, bit);
  if (signal->is_signed && mpz_tstbit(value, width - 1)) mpz_cdiv_r_2exp(value, value, width);
}

static void read_state(const Signal *signal, const char *bits, mpz_ptr value) {
  size_t state = 0;
  while (state + 1 < signal->wires.count && bits[signal->wires.at[state]] != '1') state++;
  mpz_set_ui(value, state);
}

const icd_model *names_tell(ModelTeller *teller, const char *boundary) {
  const Names *names = &teller->names;
  const uint32_t wires = layout_wires(names->layout);
  memcpy(teller->input, boundary, wires);
  if (teller->output) {
    memcpy(teller->output, boundary, wires);
    layout_run(teller->pool, names->layout, false, teller->output);
  }
  size_t count = 0;
  for (int32_t variable = 1; (size_t)variable <= names->wires.count; variable++) {
    const uint32_t wire = names->wires.at[variable - 1];
    if (names->is_shown[wire]) teller->literals[count++] = boundary[wire] == '1' ? variable : -variable;
  }
  teller->model.literal_count = count;
  for (size_t i = 0; i < teller->told.count; i++) {
    const Signal *signal = teller->told.at[i];
    const char *bits = signal->is_output && teller->output ? teller->output : boundary;
    (names->layout->has_states ? read_state : read_word)(signal, bits, teller->values + i);
    if (teller->state_names[i]) teller->states[i] = teller->state_names[i][mpz_get_ui(teller->values + i)];
  }
  return &teller->model;
}
