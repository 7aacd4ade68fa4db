/* cnf2vertex: compiles a formula or a circuit to a layout. */
#include "common/overwrite.h"
#include "common/program_handle.h"

#include <unistd.h>

enum { FACTOR = READING_OPTION_COUNT, OUTPUT, PLAIN };

static const Option options[] = {
    READING_OPTIONS,
    [FACTOR] = {"factor", 0, OPTION_TEXT, "N",
                .help = "read no file, and compile the problem whose models are the pairs 1 < p <= q with p * q = N"},
    [OUTPUT] = {"output", 'o', OPTION_FILE, "OUT", .heading = "Writing",
                .help = "write to OUT, which is replaced only once the layout is whole (default: standard output)"},
    [PLAIN] = {"plain", .help = "spell out every vertex, so that the size follows the area and not the gates"},
};

static void run(Pool *pool, const Arguments *arguments) {
  (void)pool;
  const OptionValue *const values = arguments->values;
  const char *path = arguments->operands.count ? arguments->operands.at[0] : NULL;
  if (values[FACTOR].given && path) fail(STATUS_USAGE, "--factor takes the place of a file");
  overwrite_refuse(arguments, OUTPUT);
  if (!values[FACTOR].given && !path && isatty(STDIN_FILENO)) fputs("reading standard input\n", stderr);
  icd *handle = program_open_handle(arguments, READING_OPTION_COUNT);
  program_will_write(handle, values[OUTPUT].text);
  program_check(handle, values[FACTOR].given ? icd_factor(handle, values[FACTOR].text) : icd_read_file(handle, path));
  program_check(handle, icd_write_layout(handle, values[OUTPUT].text, values[PLAIN].given));
}

static const Command cnf2vertex = {
    "cnf2vertex",
    "compile a formula or a circuit to a vertex model on a cylinder",
    "[FILE]",
    .most_operands = 1,
    .description =
        "Compiles FILE to a layout with the same count: Toffoli, SWAP and ID vertices on a cylinder, which "
        "icd-solve counts. Without FILE, or with -, it reads standard input.\n"
        "\n"
        "FILE is DIMACS (with weights, shown variables, XOR lines and sums), a .circ program, an ISCAS .bench, "
        "BLIF, AIGER or RevLib netlist, a BIF or UAI network, a UVL feature model, OPB, or a layout. The format, and "
        "gzip, xz, bzip2 "
        "or zstd compression, are "
        "recognised by content.\n",
    .notes = "# Examples\n"
             "Count the models of a formula:\n"
             "  cnf2vertex formula.cnf.xz | icd-solve\n"
             "Count the inputs for which a netlist's output G22 is 1:\n"
             "  cnf2vertex c17.bench -D G22=1 | icd-solve\n"
             "Factor a number:\n"
             "  cnf2vertex --factor 143 | icd-solve --solve\n",
    .options = options,
    .option_count = LENGTH(options),
    .run = run};

int main(int count, char **words) { program_main(&cnf2vertex, count, words); }
