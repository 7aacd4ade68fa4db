/* Writes the .vtx format: compact if the runs are in the records' order, as the compiler's are, and otherwise column
 * by column. */
#include "common/vtx.h"

#include "common/gaussian.h"

enum { WIRES_A_LINE = 4096, RUNS_A_LINE = 4096, ENTRIES_A_LINE = 256 };

int64_t vtx_order(const Layout *layout, Run run) {
  const int64_t window = layout_window(layout, run);
  return (run.column - window) / 3 * layout_wires(layout) + window;
}

static void write_wires(Output *output, const uint32_t *wires, size_t count) {
  for (size_t first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && wires[last + 1] == wires[last] + 1) last++;
    output_char(output, ' ');
    output_number(output, wires[first]);
    if (last == first) continue;
    output_char(output, '-');
    output_number(output, wires[last]);
  }
  output_char(output, '\n');
}

static void write_list(Output *output, char letter, const Words *wires) {
  if (!wires->count) output_print(output, "%c\n", letter);
  for (size_t done = 0; done < wires->count; done += WIRES_A_LINE) {
    output_char(output, letter);
    write_wires(output, wires->at + done, MIN(wires->count - done, (size_t)WIRES_A_LINE));
  }
}

static void write_state_names(Output *output, const Signal *signal) {
  output_text(output, "n called");
  for (size_t i = 0; i < signal->wires.count; i++) output_print(output, " %s", signal->state_names[i]);
  output_char(output, '\n');
}

static void write_sum(Output *output, const Sum *sum) {
  output_text(output, "a ");
  output_integer(output, sum->constant);
  write_wires(output, sum->targets.at, sum->targets.count);
  for (size_t first = 0, end = 0; first < sum->terms.count; first = end) {
    const SumTerm *const terms = sum->terms.at;
    uint32_t wires[WIRES_A_LINE];
    for (; end < MIN(sum->terms.count, first + WIRES_A_LINE); end++) {
      if (mpz_cmp(terms[end].coefficient, terms[first].coefficient) != 0) break;
      wires[end - first] = terms[end].at;
    }
    output_text(output, "+ ");
    output_integer(output, terms[first].coefficient);
    write_wires(output, wires, end - first);
  }
}

/* Equal neighbours are written once, with their number. */
static void write_table(Output *output, const WeightTable *table) {
  output_char(output, 'x');
  write_wires(output, table->at, table->rank);
  for (size_t first = 0, end = 0, words = 0; first < table_size(table); first = end) {
    const mpq_srcptr entry = table->entries[first];
    while (end < table_size(table) && entries_equal(table->entries[end], entry)) end++;
    output_text(output, words++ % ENTRIES_A_LINE ? " " : "= ");
    if (end - first > 1) output_number(output, end - first), output_char(output, '*');
    entry ? output_integer(output, mpq_numref(entry)) : output_char(output, '0');
    if (words % ENTRIES_A_LINE == 0 || end == table_size(table)) output_char(output, '\n');
  }
}

static void write_meaning(const Layout *layout, Output *output) {
  if (layout->task != TASK_MC)
    output_print(output, "t %s%s\n", task_name(layout->task), layout->is_complex ? " complex" : "");
  if (layout->multiplier) {
    output_text(output, "m ");
    output_gaussian(output, layout->multiplier, layout->is_complex ? layout->multiplier + 1 : NULL);
    output_char(output, '\n');
  }
  if (layout->is_dimacs) write_list(output, 'v', &layout->variables);
  if (layout->is_named) output_text(output, "n always\n");
  if (layout->bits_as_listed) output_text(output, "n listed\n");
  EACH (signal, layout->signals) {
    const char *const side = layout->has_states ? "states" : signal->is_output ? "out" : "in";
    output_print(output, "n %s%s %s", signal->is_signed ? "signed " : "", side, signal->name);
    write_wires(output, signal->wires.at, signal->wires.count);
    if (signal->state_names) write_state_names(output, signal);
  }
  if (task_is_projected(layout->task)) write_list(output, 's', &layout->shown);
  if (!task_is_weighted(layout->task)) return;
  EACH (weight, layout->weights) {
    output_print(output, "w %u ", weight->wire);
    output_gaussian(output, weight->of, weight->imaginary);
    output_char(output, ' ');
    output_gaussian(output, weight->of + 1, weight->imaginary ? weight->imaginary + 1 : NULL);
    output_char(output, '\n');
  }
}

static bool suits_records(const Layout *layout) {
  int64_t next = INT64_MIN;
  EACH (run, layout->runs) {
    const int64_t order = vtx_order(layout, *run);
    if (order < next || layout_window(layout, *run) + run->length + 2 > layout_wires(layout)) return false;
    next = order + run->length;
  }
  return true;
}

static void write_run(Output *output, VertexKind kind, uint32_t length) {
  const bool counted = length > 1 && kind != VERTEX_SWAP_SWAP && kind != VERTEX_TOFFOLI;
  for (uint32_t i = 0; i < (counted ? 1 : length); i++) output_char(output, VERTEX_LETTERS[kind]);
  if (counted) output_number(output, length);
}

/* Returns the number of lines. */
static uint32_t write_rows(const Layout *layout, Output *output) {
  uint32_t lines = 0, on_line = 0, row = 0, column = 0, window = 0;
  EACH (run, layout->runs) {
    if (lines && run->row == row && run->column >= column && run->column - column < layout_wires(layout) - window &&
        on_line++ < RUNS_A_LINE) {
      write_run(output, VERTEX_ID, run->column - column);
    } else {
      output_text(output, lines++ ? "\nr " : "r ");
      output_number(output, run->row);
      output_char(output, ' ');
      output_number(output, run->column);
      output_char(output, ' ');
      on_line = 0;
    }
    write_run(output, run->kind, run->length);
    row = run->row;
    column = run->column + run->length;
    window = layout_window(layout, *run) + run->length;
  }
  if (lines) output_char(output, '\n');
  return lines;
}

static int version_needed(const Layout *layout) {
  int version = layout->multiplier ? VTX_VERSION_OF_MULTIPLIER : 1;
  if (layout->is_complex) version = MAX(version, VTX_VERSION_OF_COMPLEX);
  if (layout->is_named) version = MAX(version, VTX_VERSION_OF_NAMED);
  if (layout->bits_as_listed) version = MAX(version, VTX_VERSION_OF_LISTED_BITS);
  if (layout->tables.count) version = MAX(version, VTX_VERSION_OF_TABLES);
  if (layout->sums.count) version = MAX(version, VTX_VERSION_OF_SUMS);
  if (layout->has_states) version = MAX(version, VTX_VERSION_OF_STATES);
  EACH (signal, layout->signals) {
    if (signal->is_signed) version = MAX(version, VTX_VERSION_OF_SIGNED);
    if (signal->state_names) version = MAX(version, VTX_VERSION_OF_STATE_NAMES);
  }
  return version;
}

void vtx_write(Pool *pool, const Layout *layout, bool plain, Output *output) {
  char *const letters = plain || !suits_records(layout) ? layout_letters(pool, layout) : NULL;
  const bool versioned =
      !letters || layout->task != TASK_MC || layout->is_dimacs || layout->signals.count || version_needed(layout) > 1;
  output_print(output, "p vertex %u %u\n", layout->rows, layout->columns);
  if (versioned) output_print(output, "f %d\n", version_needed(layout));
  output_print(output, "i %s\no %s\n", layout->input, layout->output);
  write_meaning(layout, output);
  EACH (sum, layout->sums) write_sum(output, sum);
  EACH (table, layout->tables) write_table(output, table);
  for (size_t column = 0; letters && column < layout->columns; column++) {
    output_text(output, "g ");
    output_write(output, letters + column * layout->rows, layout->rows);
    output_char(output, '\n');
  }
  const uint32_t lines = letters ? layout->columns : write_rows(layout, output);
  if (versioned) output_print(output, "e %u\n", lines);
  pool_free(letters);
}
