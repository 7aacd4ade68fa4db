/* Reads a model back from the solver's output. */
#include "compiler/tools/tools.h"

#include "common/resolver.h"

#include <string.h>

typedef struct {
  Pool *pool;
  const Layout *layout;
  Scan scan;
  char *bits;
  const Resolver *resolver;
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

/* Outputs follow from the inputs, so they are passed over. */
static void read_named(Solution *solution, Text word) {
  if (text_is(word, "0")) return;
  Pool *const scratch = pool_open(solution->pool);
  const Pins pins = resolver_read(solution->resolver, scratch, word, solution->scan.place);
  EACH (pin, pins)
    if (!pin->is_output) set_wire(solution, pin->wire, pin->value);
  pool_close(scratch);
}

char *solution_read(Pool *pool, const Layout *layout, Input *input) {
  if (layout->has_states)
    fail(STATUS_USAGE, "a tensor network's solution cannot be drawn, since it tells only the wires of the states");
  Solution solution = {.pool = pool_open(pool),
                       .layout = layout,
                       .scan = scan_start(input),
                       .bits = text_copy(pool, text_from(layout->input))};
  solution.resolver = resolver_create(solution.pool, layout);
  void (*const read_word)(Solution *, Text) = layout->is_dimacs || layout->signals.count ? read_named : read_bits;
  Scan *const scan = &solution.scan;
  while (scan_line(scan)) {
    const Text first = scan_word(scan);
    if (text_is(first, "s") && text_is(scan_word(scan), "UNSATISFIABLE"))
      fail_at(scan->place, "there is no solution to show");
    if (text_is(first, "v"))
      while (scan_more(scan)) read_word(&solution, scan_assumption(scan));
    else if (first.size && *first.at != 'c' && *first.at != 's')
      read_bits(&solution, first);
  }
  const char *const open = strchr(solution.bits, '*');
  if (open)
    fail_at((Place){.file = input_name(input)}, "no value is given for the free input wire %td", open - solution.bits);
  pool_close(solution.pool);
  return solution.bits;
}
