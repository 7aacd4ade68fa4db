/* Pins signals by fixing their wires on the boundary. */
#include "compiler/pin.h"

#include "common/signals.h"
#include "common/walk.h"
#include "frontend/uai/evidence.h"

#include <string.h>

typedef struct {
  Pool *pool;
  Layout *layout;
  const Defines *defines;
  Names names;     /* of the signals, and of the words that they form */
  Signals signals; /* by name */
  bool conflicts;
} Pinning;

static void index_signals(Pinning *pinning, Signals signals) {
  EACH (signal, signals) {
    if (names_add(pinning->pool, &pinning->names, text_from(signal->name)) == pinning->signals.count)
      PUSH(pinning->pool, pinning->signals, *signal);
  }
}

static const Signal *look_up(const Pinning *pinning, Text name) {
  const uint32_t number = names_find(&pinning->names, name);
  return number < pinning->signals.count ? pinning->signals.at + number : NULL;
}

/* Signals that the file calls x are x, x~2, x~3, ... here. The user may mean any, so the first is asked for as x~1. */
static const Signal *find_signal(const Pinning *pinning, Text name) {
  const Signal *const signal = look_up(pinning, name);
  if (!signal && name.size > 2 && memcmp(name.at + name.size - 2, "~1", 2) == 0)
    return look_up(pinning, (Text){name.at, name.size - 2});
  if (signal && look_up(pinning, text_from(pool_print(pinning->pool, "%s~2", signal->name))))
    fail(STATUS_USAGE, "-D %s: several signals have this name; add ~1 to it for the first, ~2 for the second",
         text_quote(name).text);
  return signal;
}

/* A word whose bits share their names with other signals is as unclear as they are. */
static void check_bits_of_word(const Pinning *pinning, const Signal *word) {
  for (size_t bit = 0; bit < word->wires.count; bit++) {
    char *const name = pool_print(pinning->pool, "%s[%zu]", word->name, bit);
    find_signal(pinning, text_from(name));
    pool_free(name);
  }
}

static _Noreturn void fail_unknown(const Pinning *pinning, Text name) {
  Nearest nearest = {.wanted = name};
  const Names *const lists[] = {&pinning->defines->parameters, &pinning->names};
  for (size_t list = 0; list < LENGTH(lists); list++)
    for (uint32_t i = 0; i < lists[list]->ends.count; i++) nearest_offer(&nearest, names_text(lists[list], i));
  const char *const kind = pinning->layout->has_states      ? "variable of this name"
                           : !pinning->layout->is_dimacs    ? "parameter or signal of this name"
                           : signal_can_name_variable(name) ? "variable of this name"
                                                            : "variable with this number";
  fail(STATUS_USAGE, "-D %s: there is no %s%s", text_quote(name).text, kind, nearest_hint(pinning->pool, &nearest));
}

static Signal resolve(const Pinning *pinning, Text given) {
  char *const spelling = text_copy(pinning->pool, given);
  signal_clean_name(spelling);
  const Text name = text_from(spelling);
  const Signal *signal = find_signal(pinning, name);
  if (signal) {
    check_bits_of_word(pinning, signal);
    return *signal;
  }
  uint64_t number = 0;
  const Words *const variables = &pinning->layout->variables;
  if (text_to_number(name, &number) && number >= 1 && number <= variables->count)
    return (Signal){.wires = {.at = variables->at + number - 1, .count = 1}};
  const BitName parsed = bit_name_parse(name);
  signal = find_signal(pinning, parsed.word);
  if (!signal) fail_unknown(pinning, given);
  if (parsed.bit >= signal->wires.count)
    fail(STATUS_USAGE, "-D %s: the signal has only %zu bits", text_quote(name).text, signal->wires.count);
  return (Signal){.is_output = signal->is_output, .wires = {.at = signal->wires.at + parsed.bit, .count = 1}};
}

static void fix_wire(Pinning *pinning, char *wire, bool value) {
  pinning->conflicts = pinning->conflicts || *wire == "10"[value];
  *wire = "01"[value];
}

/* A variable is put in a state by fixing that state's wire to 1. */
static void pin_state(Pinning *pinning, Text name, const Define *define) {
  const Signal *const variable = find_signal(pinning, name);
  if (!variable) fail_unknown(pinning, name);
  const mpz_srcptr state = mpq_numref(define->value);
  if (define->is_fraction || mpz_sgn(state) < 0 || mpz_cmp_ui(state, variable->wires.count) >= 0)
    fail(STATUS_USAGE, "-D %s: this variable's states are numbered from 0 to %zu", text_quote(name).text,
         variable->wires.count - 1);
  fix_wire(pinning, pinning->layout->input + variable->wires.at[mpz_get_ui(state)], true);
}

static void pin_word(Pinning *pinning, Text name, const Define *define) {
  const Signal signal = resolve(pinning, name);
  mpz_srcptr value = define_for_signal(define, name, signal.wires.count, signal.is_signed);
  char *const boundary = signal.is_output ? pinning->layout->output : pinning->layout->input;
  for (size_t i = 0; i < signal.wires.count; i++)
    fix_wire(pinning, boundary + signal.wires.at[i], mpz_tstbit(value, i));
}

/* A wire cannot be fixed both ways. The same is said by fixing the whole input, and one output against it. */
static void rule_out_everything(Pool *pool, Layout *layout) {
  for (char *wire = layout->input; *wire; wire++) *wire = *wire == '1' ? '1' : '0';
  char *const result = text_copy(pool, text_from(layout->input));
  layout_run(pool, layout, false, result);
  layout->output[0] = result[0] == '0' ? '1' : '0';
}

void pin_signals(Pool *pool, Layout *layout, const Defines *defines) {
  if (!defines->names.ends.count) return;
  Pinning pinning = {.pool = pool_open(pool), .layout = layout, .defines = defines};
  index_signals(&pinning, layout->signals);
  index_signals(&pinning, signals_in_words(pinning.pool, layout));
  for (uint32_t i = 0; i < defines->names.ends.count; i++)
    if (!defines->at[i].is_taken)
      (layout->has_states ? pin_state : pin_word)(&pinning, names_text(&defines->names, i), defines->at + i);
  if (pinning.conflicts) rule_out_everything(pinning.pool, layout);
  pool_close(pinning.pool);
}

void pin_evidence(Pool *pool, Layout *layout, const char *path) {
  if (!layout->has_states) fail(STATUS_USAGE, "--evidence goes with a UAI file or its layout; -D pins other inputs");
  Pinning pinning = {.pool = pool_open(pool), .layout = layout};
  const Words wires = evidence_read(pinning.pool, input_open(pinning.pool, path), layout);
  EACH (wire, wires) fix_wire(&pinning, layout->input + *wire, true);
  if (pinning.conflicts) rule_out_everything(pinning.pool, layout);
  pool_close(pinning.pool);
}

/* A multiplier that is no natural number is a product of weights, and goes with them. One of zero leaves no model. */
static void drop_weights(Pool *pool, Layout *layout) {
  layout->weights.count = 0;
  if (layout->is_complex && layout->multiplier && mpq_sgn(layout->multiplier + 1)) layout->multiplier = NULL;
  layout->is_complex = false;
  if (layout->multiplier && !mpq_sgn(layout->multiplier)) rule_out_everything(pool, layout);
  if (layout->multiplier && !is_positive_integer(layout->multiplier)) layout->multiplier = NULL;
}

void pin_task(Pool *pool, Layout *layout, Task task) {
  if (!task_is_weighted(task)) drop_weights(pool, layout);
  if (!task_is_projected(task)) layout->shown.count = 0;
  if (task_is_projected(task) && !task_is_projected(layout->task)) {
    bool *const named = NEW(pool, bool, layout_wires(layout));
    EACH (wire, layout->variables) named[*wire] = true;
    EACH (weight, layout->weights) named[weight->wire] = true;
    EACH (signal, layout->signals) {
      if (!signal->is_output)
        EACH (wire, signal->wires) named[*wire] = true;
    }
    for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
      if (named[wire] || layout->input[wire] == '*') PUSH(pool, layout->shown, wire);
    pool_free(named);
  }
  layout->task = task;
}
