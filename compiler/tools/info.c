/* A layout's figures, one "name: value" a line. */
#include "compiler/tools/tools.h"

#include "common/gaussian.h"

#include <inttypes.h>

void info_count_vertices(const Layout *layout, uint64_t counts[VERTEX_KINDS]) {
  for (int kind = 0; kind < VERTEX_KINDS; kind++) counts[kind] = 0;
  counts[VERTEX_ID] = (uint64_t)layout->rows * layout->columns;
  EACH (run, layout->runs) {
    counts[run->kind] += run->length;
    counts[VERTEX_ID] -= run->length;
  }
}

static uint32_t count_free(const char *boundary) {
  uint32_t count = 0;
  for (; *boundary; boundary++) count += *boundary == '*';
  return count;
}

void info_write(const Layout *layout, Output *output) {
  uint64_t counts[VERTEX_KINDS];
  info_count_vertices(layout, counts);
  const uint64_t area = (uint64_t)layout->rows * layout->columns;
  output_print(output, "rows (L): %u\ncolumns (W): %u\n", layout->rows, layout->columns);
  output_print(output, "wires: %u\nvertices: %" PRIu64 "\n", layout_wires(layout), area);
  for (VertexKind kind = 0; kind < VERTEX_KINDS; kind++)
    output_print(output, "%s: %" PRIu64 "\n", vertex_name(kind), counts[kind]);
  output_print(output, "Toffoli concentration: %.4g\n", (double)counts[VERTEX_TOFFOLI] / (double)area);
  output_print(output, "free input wires: %u\nfree output wires: %u\n", count_free(layout->input),
               count_free(layout->output));
  output_print(output, "task: %s%s\n", task_name(layout->task), layout->is_complex ? ", complex" : "");
  if (layout->is_dimacs) output_print(output, "variables: %zu\n", layout->variables.count);
  if (layout->has_states) output_print(output, "variables: %zu\n", layout->signals.count);
  if (layout->sums.count) output_print(output, "sums: %zu\n", layout->sums.count);
  if (layout->tables.count) output_print(output, "tables: %zu\n", layout->tables.count);
  if (task_is_projected(layout->task)) output_print(output, "shown wires: %zu\n", layout->shown.count);
  if (task_is_weighted(layout->task)) output_print(output, "weighted wires: %zu\n", layout->weights.count);
  if (layout->multiplier) {
    output_text(output, "multiplier: ");
    output_gaussian(output, layout->multiplier, layout->is_complex ? layout->multiplier + 1 : NULL);
    output_char(output, '\n');
  }
  if (layout->is_dimacs || layout->has_states) return;
  EACH (signal, layout->signals)
    output_print(output, "%s %s: %zu bit%s\n", signal->is_output ? "output" : "input", signal->name,
                 signal->wires.count, signal->wires.count == 1 ? "" : "s");
}
