/* Reads a model back from the solver's output. */
#include "compiler/tools/tools.h"

#include "frontend/defines.h"

#include <string.h>

typedef struct {
  Pool *pool;
  const Layout *layout;
  Scan scan;
  char *bits;
  Names names;   /* of the input signals */
  Words signals; /* by name */
  mpz_ptr value;
} Solution;

static void set_wire(Solution *solution, uint32_t wire, bool value) {
  if (solution->bits[wire] == "10"[value])
    fail_at(solution->scan.place, "input wire %u is %d here, but the layout or an earlier line makes it %d", wire,
            value, !value);
  solution->bits[wire] = "01"[value];
}

static void read_bits(Solution *solution, Text word) {
  const uint32_t wires = layout_wires(solution->layout);
  if (word.size != wires)
    scan_fail(&solution->scan, pool_print(solution->pool, "%u bits, one for each wire", wires), word);
  for (uint32_t wire = 0; wire < wires; wire++) {
    if (word.at[wire] != '0' && word.at[wire] != '1') scan_fail(&solution->scan, "only the bits 0 and 1", word);
    set_wire(solution, wire, word.at[wire] == '1');
  }
}

static void read_literal(Solution *solution, Text word) {
  const bool is_negative = *word.at == '-';
  uint64_t variable = 0;
  if (!text_to_number((Text){word.at + is_negative, word.size - is_negative}, &variable) ||
      variable > solution->layout->variables.count)
    scan_fail(&solution->scan, "a literal of the layout's variables", word);
  if (variable) set_wire(solution, solution->layout->variables.at[variable - 1], !is_negative);
}

/* Other names are passed over: outputs follow from the inputs. */
static void read_signal(Solution *solution, Text word) {
  const char *const equals = memrchr(word.at, '=', word.size);
  const size_t size = equals ? (size_t)(equals - word.at) : 0;
  if (!size || !integer_parse(solution->pool, (Text){equals + 1, word.size - size - 1}, solution->value))
    scan_fail(&solution->scan, "NAME=VALUE", word);
  const uint32_t name = names_find(&solution->names, (Text){word.at, size});
  if (name >= solution->signals.count) return;
  const Signal *const signal = solution->layout->signals.at + solution->signals.at[name];
  const Words *const wires = &signal->wires;
  if (integer_width(solution->value, signal->is_signed) > wires->count)
    scan_fail(&solution->scan, "a value that fits the signal", word);
  for (size_t i = 0; i < wires->count; i++) set_wire(solution, wires->at[i], mpz_tstbit(solution->value, i));
}

char *solution_read(Pool *pool, const Layout *layout, Input *input) {
  if (layout->has_states)
    fail(STATUS_USAGE, "a tensor network's solution cannot be drawn, since it tells only the wires of the states");
  Solution solution = {.pool = pool_open(pool),
                       .layout = layout,
                       .scan = scan_start(input),
                       .bits = text_copy(pool, text_from(layout->input))};
  solution.value = pool_integers(solution.pool, 1);
  for (uint32_t i = 0; i < layout->signals.count; i++) {
    const Signal *const signal = layout->signals.at + i;
    if (!signal->is_output &&
        names_add(solution.pool, &solution.names, text_from(signal->name)) == solution.signals.count)
      PUSH(solution.pool, solution.signals, i);
  }
  void (*const read_word)(Solution *, Text) = layout->is_dimacs       ? read_literal
                                              : layout->signals.count ? read_signal
                                                                      : read_bits;
  Scan *const scan = &solution.scan;
  while (scan_line(scan)) {
    const Text first = scan_word(scan);
    if (text_is(first, "s") && text_is(scan_word(scan), "UNSATISFIABLE"))
      fail_at(scan->place, "there is no solution to show");
    if (text_is(first, "v"))
      while (scan_more(scan)) read_word(&solution, scan_word(scan));
    else if (first.size && *first.at != 'c' && *first.at != 's')
      read_bits(&solution, first);
  }
  const char *const open = strchr(solution.bits, '*');
  if (open)
    fail_at((Place){.file = input_name(input)}, "no value is given for the free input wire %td", open - solution.bits);
  pool_close(solution.pool);
  return solution.bits;
}
