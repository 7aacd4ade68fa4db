/* vtx: makes, describes, runs, draws and exports layouts. */
#include "common/vtx.h"
#include "common/handle_options.h"
#include "common/limits.h"
#include "common/overwrite.h"
#include "common/program.h"
#include "common/scan.h"
#include "common/walk.h"
#include "compiler/cli/vtx_lattices.h"
#include "compiler/cli/vtx_output.h"
#include "compiler/compile.h"

#include "compiler/tools/tools.h"

#include <string.h>

enum { OUTPUT = READING_OPTION_COUNT, REVERSE };
enum { COLUMNS = OUTPUT + 1, WIRES, SOLUTION };
enum { RANDOM_ROWS, RANDOM_COLUMNS, RANDOM_TOFFOLI, RANDOM_FREE, RANDOM_SEED, RANDOM_OUTPUT };

static void print_warning(void *context, const char *message) {
  (void)context;
  fprintf(stderr, "%s\n", message);
}

static bool is_standard_input(const char *path) { return !path || strcmp(path, "-") == 0; }

/* The file is the first operand, unless the command needs all of them for something else. */
static const char *layout_path(const Arguments *arguments) {
  return arguments->operands.count > arguments->command->least_operands ? arguments->operands.at[0] : NULL;
}

static const Layout *load(Pool *pool, const Arguments *arguments) {
  overwrite_refuse(arguments, OUTPUT);
  ReadOptions options = options_from_values(arguments->values, print_warning, NULL);
  PUSH(pool, options.outputs, arguments->values[OUTPUT].text);
  return compile_input(pool, input_open(pool, layout_path(arguments)), &options);
}

static Input *open_second_input(Pool *pool, const Arguments *arguments, const char *path) {
  if (is_standard_input(path) && is_standard_input(layout_path(arguments)))
    fail(STATUS_USAGE, "standard input can hold the layout or the values, not both");
  return input_open(pool, path);
}

static void run_random(Pool *pool, const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  const uint32_t rows = (uint32_t)values[RANDOM_ROWS].integer;
  const uint32_t columns = values[RANDOM_COLUMNS].given ? (uint32_t)values[RANDOM_COLUMNS].integer : rows;
  const Layout *layout = layout_random(pool, rows, columns, values[RANDOM_TOFFOLI].real, values[RANDOM_FREE].real,
                                       values[RANDOM_SEED].integer);
  Output *output = output_open(pool, values[RANDOM_OUTPUT].text);
  vtx_write(pool, layout, true, output);
  output_finish(output);
}

static void run_info(Pool *pool, const Arguments *arguments) {
  const Layout *layout = load(pool, arguments);
  Output *output = output_open(pool, arguments->values[OUTPUT].text);
  info_write(layout, output);
  output_finish(output);
}

static void run_cnf(Pool *pool, const Arguments *arguments) {
  const Layout *layout = load(pool, arguments);
  Output *output = output_open(pool, arguments->values[OUTPUT].text);
  cnf_write(pool, layout, output);
  output_finish(output);
}

static void note_disagreement(const char *bits, const char *boundary, const char *side) {
  for (size_t wire = 0; bits[wire]; wire++) {
    if (boundary[wire] == '*' || boundary[wire] == bits[wire]) continue;
    fprintf(stderr, "note: this is not a model: %s wire %zu is fixed to %c\n", side, wire, boundary[wire]);
    return;
  }
}

static void run_run(Pool *pool, const Arguments *arguments) {
  Text given = text_from(LAST(arguments->operands));
  if (text_is(given, "-")) input_line(open_second_input(pool, arguments, NULL), &given);
  const Layout *layout = load(pool, arguments);
  char *const bits = text_copy(pool, given);
  if (given.size != layout_wires(layout) || strspn(bits, "01") != given.size)
    fail(STATUS_INPUT, "BITS must be a 0 or a 1 for each of the %u wires, not %s", layout_wires(layout),
         text_quote(given).text);
  const bool reverse = arguments->values[REVERSE].given;
  char *const result = text_copy(pool, given);
  layout_run(pool, layout, reverse, result);
  note_disagreement(reverse ? result : bits, layout->input, "input");
  note_disagreement(reverse ? bits : result, layout->output, "output");
  Output *output = output_open(pool, arguments->values[OUTPUT].text);
  output_print(output, "%s\n", result);
  output_finish(output);
}

static void parse_range(const Arguments *arguments, size_t option, uint32_t count, uint32_t *first, uint32_t *last) {
  const char *const text = arguments->values[option].text, *const dash = text ? strchr(text, '-') : NULL;
  uint64_t low = 0, high = count - 1;
  if (text && !(dash && text_to_number((Text){text, (size_t)(dash - text)}, &low) &&
                text_to_number(text_from(dash + 1), &high) && low <= high && low < count))
    fail(STATUS_USAGE, "--%s takes a range such as 0-%u, not %s", arguments->command->options[option].name, count - 1,
         text_quote(text_from(text)).text);
  *first = (uint32_t)low;
  *last = (uint32_t)MIN(high, count - 1);
}

static void run_draw(Pool *pool, const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  Input *const source = values[SOLUTION].given ? open_second_input(pool, arguments, values[SOLUTION].text) : NULL;
  const Layout *layout = load(pool, arguments);
  View view;
  parse_range(arguments, COLUMNS, layout->columns, &view.first_column, &view.last_column);
  parse_range(arguments, WIRES, layout_wires(layout), &view.first_wire, &view.last_wire);
  const char *const solution = source ? solution_read(pool, layout, source) : NULL;
  Output *output = output_open(pool, values[OUTPUT].text);
  draw_write(pool, layout, view, solution, output);
  output_finish(output);
}

enum { MOST_ROWS = LIMIT_WIRES / 3 };

static const Option random_options[] = {
    [RANDOM_ROWS] = {"rows", 'L', OPTION_INTEGER, "L", .least = 1, .most = MOST_ROWS, .required = true,
                     .help = "vertices round the cylinder"},
    [RANDOM_COLUMNS] = {"columns", 'W', OPTION_INTEGER, "W", .least = 1, .most = LIMIT_COLUMNS,
                        .help = "vertices along it (default: L)"},
    [RANDOM_TOFFOLI] = {"toffoli", 0, OPTION_REAL, "SHARE", .most = 1, .preset = "0.2",
                        .help = "the chance that a vertex is a Toffoli"},
    [RANDOM_FREE] = {"free", 0, OPTION_REAL, "SHARE", .most = 1, .preset = "0.5",
                     .help = "the share of each boundary's vertices whose wires are free"},
    [RANDOM_SEED] = {"seed", 0, OPTION_INTEGER, "N", .preset = "1",
                     .help = "a seed gives the same layout on every machine"},
    [RANDOM_OUTPUT] = OUTPUT_OPTION};

static const Option plain_options[] = {READING_OPTIONS, [OUTPUT] = OUTPUT_OPTION};

static const Option run_options[] = {READING_OPTIONS, [OUTPUT] = OUTPUT_OPTION,
                                     [REVERSE] = {"reverse", .help = "BITS is the output, and the input is computed"}};

static const Option draw_options[] = {
    READING_OPTIONS, [OUTPUT] = OUTPUT_OPTION,
    [COLUMNS] = {"columns", 0, OPTION_TEXT, "FIRST-LAST", .help = "draw only these columns, counted from 0"},
    [WIRES] = {"wires", 0, OPTION_TEXT, "FIRST-LAST", .help = "draw only these wires, counted from 0"},
    [SOLUTION] = {
        "solution", 0, OPTION_FILE, "MODEL",
        .help =
            "colour the wires by the output of icd-solve --solve, or by a line of input bits; - is standard input"}};

#define OPTIONS(table) .options = (table), .option_count = LENGTH(table)

static const Command commands[] = {
    {"random", "make the paper's random vertex model", "",
     .description =
         "Each vertex is a Toffoli with the given chance, and otherwise one of the other four kinds alike. The "
         "boundaries are those of one random computation, so there is a solution. Free vertices are chosen at "
         "random.\n",
     OPTIONS(random_options), .run = run_random},
    {"ising", "write an Ising model or spin glass on a square lattice as a UAI file", "",
     .description = "The energy is -(sum of J s s' over the bonds) - h (sum of s). Spin r * W + c is in row r and "
                    "column c, and its states 0 and 1 are s = -1 and s = 1.\n",
     OPTIONS(ising_options), .run = run_ising},
    {"six-vertex", "write a six-vertex model on a square lattice as a UAI file", "",
     .description = "Two arrows point into each site. The variables are the horizontal edges row by row, and then the "
                    "vertical ones; in state 1 an arrow points right or up. The default weights give square ice.\n",
     .options = vertex_options, .option_count = VERTEX_D, .run = run_vertex_model},
    {"eight-vertex", "write an eight-vertex model on a square lattice as a UAI file", "",
     .description = "The six-vertex model, with sources and sinks of weight d.\n", OPTIONS(vertex_options),
     .run = run_vertex_model},
    {"info", "print a layout's size, vertex counts, free wires and names", "[FILE]", .most_operands = 1,
     .description = "Prints one 'name: value' a line.\n", OPTIONS(plain_options), .run = run_info},
    {"run", "compute one boundary from the other", "[FILE] BITS", .least_operands = 1, .most_operands = 2,
     .description =
         "BITS has a 0 or a 1 for every wire, wire 0 first; - reads it from standard input. The other boundary "
         "is printed in the same way. A note on standard error tells if the two do not agree with the fixed wires.\n",
     OPTIONS(run_options), .run = run_run},
    {"draw", "draw the unrolled cylinder as SVG", "[FILE]", .most_operands = 1,
     .description =
         "Up to 40,000 vertices are drawn wire by wire. More than that gives an overview of a fixed size, from "
         "which --columns and --wires pick a part.\n",
     OPTIONS(draw_options), .run = run_draw},
    {"cnf", "write DIMACS with the same count, for other counters", "[FILE]", .most_operands = 1,
     .description =
         "The inputs are the first variables, and a compiled formula's variables keep their numbers. Weights and "
         "the shown set are written as in the Model Counting Competition.\n",
     OPTIONS(plain_options), .run = run_cnf}};

static const Command vtx = {
    "vtx",
    "make, inspect, run, draw and export vertex layouts",
    .description =
        "FILE is a layout, or anything that cnf2vertex reads. Without FILE, or with -, standard input is read.\n",
    .notes = "# Examples\n"
             "Count an instance of the paper's random model:\n"
             "  vtx random -L 96 -W 96 --toffoli 0.2 --free 0.5 --seed 1 | icd-solve\n"
             "Count the states of square ice on a torus:\n"
             "  vtx six-vertex -L 4 --boundary periodic | icd-solve\n"
             "Draw a multiplier with the factors on its wires:\n"
             "  cnf2vertex --factor 15 -o 15.vtx\n"
             "  icd-solve 15.vtx --solve | vtx draw 15.vtx --solution - -o 15.svg\n",
    .commands = commands,
    .command_count = LENGTH(commands)};

int main(int count, char **words) { program_main(&vtx, count, words); }
