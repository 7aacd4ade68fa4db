#include "solver/cli/usage.h"

#include <string.h>

static const Option options[] = {
    READING_OPTIONS,
    SOLVING_OPTIONS,
    [SOLVE] = {"solve", .heading = "Instead of the count", .help = "one model"},
    [MODELS] = {"models", 0, OPTION_INTEGER, "K", .help = "the first K models (0: all)"},
    [SAMPLE] = {"sample", 0, OPTION_INTEGER, "K", .least = 1,
                .help = "K exact random draws, by weight if there are any"},
    [BACKBONE] = {"backbone", .help = "the literals that hold in every model, found without a count"},
    [MARGINALS] = {"marginals", .help = "the count, and the share of it in which each variable is true"},
    [GRADIENTS] = {"gradients", .help = "the count, and its derivative by the weight of each literal"},
    [BEST] = {"best",
              .help = "a model of least cost; without a cost, the heaviest or else one with the fewest true variables"},
    [HISTOGRAM] = {"histogram", .help = "the count for each cost, which by default is the number of true variables"},
    [MOMENTS] = {"moments", .help = "the mean and the variance of the cost"},
    [QUERIES] = {"queries", 0, OPTION_FILE, "FILE",
                 .help = "a count for each line of FILE (or -), which has literals, names or NAME=VALUE, and a last 0"},
    [PART] = {"part", 0, OPTION_TEXT, "I/N", .help = "the result of share I (from 1) of N, the same on any machine"},
    [MERGE] = {"merge", .help = "the count from the results of all parts, which the FILEs hold"},
    [OUTPUTS] = {"outputs", .heading = "Beside the answer",
                 .help = "with --marginals: those of a circuit's outputs too, however long they take"},
    [MAXIMIZE] = {"maximize", .help = "with --best: the greatest cost"},
    [TIES] = {"ties", .help = "with --best: the count of the best models too"},
    [DISTINCT] = {"distinct", .help = "with --sample: no model twice, so all of them if there are at most K"},
    [NNF] = {"nnf", 0, OPTION_FILE, "OUT", .help = "write an equivalent decision-DNNF over the shown variables"},
    [NNF_FORMAT] = {"nnf-format", 0, OPTION_CHOICE, .choices = "d4|c2d", .preset = "d4",
                    .help = "its format; c2d's is smooth"},
    [JSON] = {"json", .heading = "Output", .help = "one JSON object instead of lines; big numbers are strings"},
    [NOTATION] = {"notation", 0, OPTION_CHOICE, .choices = "fraction|float", .preset = "fraction",
                  .help = "a weighted count as a fraction, or to 30 digits in the line that SharpSAT-TD prints"},
    [TRACE] = {"trace", 0, OPTION_FILE, "FILE", .help = "write the mean and the largest bond of each sweep as CSV"},
    [VERBOSE] = {"verbose", 'v', .help = "write a log to standard error: sizes, estimates, times and progress"},
};

static bool is_standard_stream(const char *path) { return !path || strcmp(path, "-") == 0; }

static void check_recording_usage(const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  if (values[OUTPUTS].given && !values[MARGINALS].given) fail(STATUS_USAGE, "--outputs needs --marginals");
  if (values[DISTINCT].given && !values[SAMPLE].given) fail(STATUS_USAGE, "--distinct needs --sample");
  if (values[NNF_FORMAT].given && !values[NNF].given) fail(STATUS_USAGE, "--nnf-format needs --nnf");
  if (values[NNF].given && (values[PART].given || values[MERGE].given))
    fail(STATUS_USAGE, "--nnf needs the whole problem, so it excludes --part and --merge");
  if (values[NNF].given && is_standard_stream(values[NNF].text))
    fail(STATUS_USAGE, "--nnf needs a file, since the answer goes to standard output");
  if (!values[QUERIES].given) return;
  if (values[SET_CHECKPOINT].given) fail(STATUS_USAGE, "a checkpoint holds one count, so it excludes --queries");
  if (is_standard_stream(values[QUERIES].text) &&
      is_standard_stream(arguments->operands.count ? arguments->operands.at[0] : NULL))
    fail(STATUS_USAGE, "the problem and the queries cannot both come from standard input");
}

static void check_cost_usage(const OptionValue *values) {
  for (size_t i = MAXIMIZE; i <= TIES; i++)
    if (values[i].given && !values[BEST].given) fail(STATUS_USAGE, "--%s needs --best", options[i].name);
  if (values[BEST].given || values[HISTOGRAM].given || values[MOMENTS].given) return;
  if (values[SET_COSTS].given || values[SET_OBJECTIVE].given)
    fail(STATUS_USAGE, "a cost goes with --best, --histogram or --moments");
}

/* Compiling refuses weights that share standard input with the problem. */
static void check_weights_usage(const OptionValue *values) {
  if (!values[SET_WEIGHTS].given || !is_standard_stream(values[SET_WEIGHTS].text)) return;
  for (size_t i = 0; i < 2; i++) {
    const size_t option = i ? QUERIES : SET_COSTS;
    if (values[option].given && is_standard_stream(values[option].text))
      fail(STATUS_USAGE, "the weights and the %s cannot both come from standard input", options[option].name);
  }
}

void usage_check(const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  const char *query = NULL;
  for (size_t i = SOLVE; i <= MERGE; i++) {
    if (!values[i].given) continue;
    if (query) fail(STATUS_USAGE, "--%s and --%s exclude each other", query, options[i].name);
    query = options[i].name;
  }
  if (query && !values[MARGINALS].given && !values[GRADIENTS].given)
    for (size_t i = 0; i < 2; i++) {
      const size_t option = i ? TRACE : SET_VERIFY;
      if (values[option].given) fail(STATUS_USAGE, "--%s goes with a count, not --%s", options[option].name, query);
    }
  check_recording_usage(arguments);
  check_weights_usage(values);
  check_cost_usage(values);
  if (values[SET_DELTA].given && !values[SET_FIELD].integer) fail(STATUS_USAGE, "--delta needs --field real");
  if (arguments->operands.count > 1 && !values[MERGE].given)
    fail(STATUS_USAGE, "unexpected argument '%s': only --merge takes several files", arguments->operands.at[1]);
}

const Command SOLVER_USAGE = {
    "icd-solve",
    "count the models of a formula, a circuit or a vertex model, exactly",
    "[FILE]...",
    .most_operands = SIZE_MAX,
    .description =
        "Counts the models of FILE exactly. FILE is a layout, or anything that cnf2vertex reads: DIMACS, a "
        ".circ program, a netlist, a BIF or UAI network, a UVL feature model or OPB, compressed or not. Without FILE, "
        "or with -, it reads standard input. Threads, seeds and limits never change a count.\n",
    .notes =
        "# Methods and queries\n"
        "Every method counts, and takes --solve. Projected counts, --models, --nnf and --part need --method auto; with "
        "another method, --sample, --marginals and --gradients take a count for each variable. Parts and --verify need "
        "the exact field, and samples are always exact.\n"
        "# Output\n"
        "A count is told as in the Model Counting Competition. Other remarks start with 'c o'.\n"
        "  s SATISFIABLE\n"
        "  c s type mc\n"
        "  c s log10-estimate 0.903089986991944\n"
        "  c s exact arb int 8\n"
        "A weighted count is 'c s exact arb frac 29/50', with a line 'c o decimal' beside it, and a negative one has "
        "'neglog10-estimate'. --field real prints 'c s approx double prec-sci' instead. A complex count is 'c s exact "
        "arb frac 17/20-13/10i', with 'log10-estimate-real' and 'log10-estimate-imag'.\n"
        "\n"
        "A model is one line: 'v 1 -2 3 0' for a formula, 'v p=11 q=13' for a circuit, and 'v 110010', the input "
        "boundary, for a layout without names. A marginal is 'm 7 3/8 0.375': the variable, and its share as a "
        "fraction and as a decimal. A gradient is 'g -7 3/4'. A projected task tells only the shown variables. With "
        "--names, a formula's model is 'v Engine -Petrol 3 0', and a netlist's bits a[0], a[1], ... are printed as the "
        "word a. In JSON, 'decimal' "
        "stands beside 'count', and 'marginals_decimal' beside 'marginals'.\n"
        "\n"
        "A circuit's outputs have marginals after those of its inputs, unless they would take more than 10 s and more "
        "than ten times as long; --outputs insists on them. The answer to a query is 'q 12', and in JSON a member of "
        "'counts'. On a terminal or a pipe, a bad query gets 'q error', or null, and the next one is read.\n"
        "\n"
        "A tensor network's variables are x0, x1, ..., unless BIF names them. Its model is 'v x0=1 x1=2', and each "
        "state has a marginal, such as 'm x1=2 3/8 0.375'.\n"
        "\n"
        "A limit, SIGINT or SIGTERM ends the run within a second. Its last line is then 's UNKNOWN', and any models "
        "before it stand. Standard error, or the JSON object, then has the phase, the statistics and a proven lower "
        "bound. Progress is shown when standard error is a terminal.\n"
        "# Examples\n"
        "Count, and count again by another engine:\n"
        "  icd-solve formula.cnf.xz --verify\n"
        "Draw ten models:\n"
        "  icd-solve formula.cnf --sample 10 --seed 7\n"
        "Count under assumptions:\n"
        "  echo '1 -2 0' | icd-solve formula.cnf --queries -\n"
        "Work for an hour; the same command later goes on from there:\n"
        "  icd-solve hard.cnf --checkpoint hard.work --time-limit 3600\n"
        "Count in two parts, on any two machines:\n"
        "  icd-solve hard.cnf --part 1/2 >1.part\n"
        "  icd-solve hard.cnf --part 2/2 >2.part\n"
        "  icd-solve --merge 1.part 2.part\n",
    .options = options,
    .option_count = LENGTH(options)};
