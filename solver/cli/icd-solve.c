/* icd-solve: counts a layout's models, or finds them. */
#include "common/output.h"
#include "common/overwrite.h"
#include "common/program_handle.h"
#include "solver/cli/print.h"
#include "solver/cli/queries.h"
#include "solver/migration/old_layout.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* SOLVE to MERGE are the queries, of which a run has one at most. */
enum {
  SOLVE = HANDLE_OPTION_COUNT,
  MODELS,
  SAMPLE,
  BACKBONE,
  MARGINALS,
  GRADIENTS,
  BEST,
  HISTOGRAM,
  MOMENTS,
  QUERIES,
  PART,
  MERGE,
  OUTPUTS,
  MAXIMIZE,
  TIES,
  DISTINCT,
  NNF,
  NNF_FORMAT,
  JSON,
  NOTATION,
  TRACE,
  VERBOSE
};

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

typedef struct {
  Pool *pool;
  const Arguments *arguments;
  icd *handle;
  Printer printer;
  uint32_t part, parts;
  const char *phase; /* the last that was reported */
  Queries queries;
  size_t bad_queries;
  const icd_report *report; /* of the query that did the work, if that is not the last */
} Run;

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

static void check_usage(const Arguments *arguments) {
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

static void read_part(Run *run, const char *text) {
  char *slash = NULL, *end = NULL;
  const unsigned long long part = strtoull(text, &slash, 10), parts = *slash == '/' ? strtoull(slash + 1, &end, 10) : 0;
  if (text[strspn(text, "0123456789/")] || !end || *end || part < 1 || part > parts || parts > UINT32_MAX)
    fail(STATUS_USAGE, "--part takes I/N with I from 1 to N, not '%s'", text);
  run->part = (uint32_t)part;
  run->parts = (uint32_t)parts;
}

/* Keeps what the process holds near what the solver has allocated. */
static void set_limits(const OptionValue *values) {
  const size_t bytes = values[SET_MEMORY_LIMIT].integer << 20;
  program_limit(values[SET_TIME_LIMIT].real, bytes);
  /* Each further arena would reserve 64 MB of address space. */
  struct rlimit space;
  if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
  /* Freed memory goes back to the system before it is a noticeable share of the limit. */
  if (bytes) {
    const int slack = (int)MIN(MAX(bytes / 128, (size_t)128 << 10), (size_t)32 << 20);
    mallopt(M_MMAP_THRESHOLD, slack);
    mallopt(M_TRIM_THRESHOLD, 2 * slack);
  }
  /* The solver has threads of its own, and OpenBLAS reads this when it is loaded. */
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
}

static bool take_model(void *context, const icd_model *model) {
  Run *run = context;
  return print_streamed(&run->printer, model) && run->printer.models != run->arguments->values[MODELS].integer;
}

static void parse_query(void *argument) {
  Run *run = argument;
  queries_parse(&run->queries, run->handle);
}

/* Returns false after a bad line of a dialogue, which goes on. In a file, a bad line ends the run. */
static bool try_query(Run *run) {
  Failure failure;
  if (attempt(parse_query, run, &failure) == STATUS_OK) return true;
  if (failure.status != STATUS_INPUT || !run->queries.stream) fail_again(&failure);
  progress_end(&run->printer.progress);
  fprintf(stderr, "%s\n", failure.message);
  run->bad_queries++;
  return false;
}

/* Each answer is written before the next line is read. */
static void answer_queries(Run *run, mpq_ptr count) {
  Queries *queries = &run->queries;
  for (bool is_wanted = true; is_wanted && queries_next(queries);) {
    const bool is_good = try_query(run);
    if (is_good) {
      program_check(run->handle, icd_assume(run->handle, queries->literals.at, queries->literals.count));
      program_check(run->handle, icd_count_complex(run->handle, count, count + 1));
    }
    is_wanted = print_query(&run->printer, icd_last_report(run->handle), is_good ? count : NULL);
  }
  print_end_of_queries(&run->printer, icd_task(run->handle));
}

/* A count ignores the free outputs, so their marginals can be out of reach where those of the inputs are trivial. They
 * get so many seconds, or so many times the inputs' time. */
static const double OUTPUT_SECONDS = 10, OUTPUT_TIMES = 10;

typedef VECTOR(icd_complex_marginal) MarginalList;

/* What the handle has given lasts only until its next query, so this makes copies. */
static void append(Pool *pool, MarginalList *list, const icd_marginal *marginals, size_t count) {
  mpq_ptr shares = pool_rationals(pool, count);
  for (size_t i = 0; i < count; i++) {
    mpq_set(shares + i, marginals[i].share);
    PUSH(pool, *list,
         (icd_complex_marginal){marginals[i].variable, pool_print(pool, "%s", marginals[i].name), shares + i, NULL});
  }
}

/* Half of the time that is left to the run stays for printing. */
static void limit_outputs(const Run *run) {
  const double time_limit = run->arguments->values[SET_TIME_LIMIT].real;
  const double spent = clock_seconds() - run->printer.progress.started;
  double seconds = fmax(OUTPUT_SECONDS, OUTPUT_TIMES * spent);
  if (time_limit > 0) seconds = fmin(seconds, fmax((time_limit - spent) / 2, 0.001));
  program_check(run->handle, icd_set(run->handle, "time-limit", pool_print(run->pool, "%.3f", seconds)));
}

/* Unless --outputs insists on them, the marginals of a circuit's outputs are left out if they take too long. */
static void answer_marginals(Run *run, mpq_ptr count) {
  icd *const handle = run->handle;
  const bool insists = run->arguments->values[OUTPUTS].given;
  const icd_marginal *marginals = NULL;
  size_t marginal_count = 0;
  MarginalList list = {0};
  program_check(handle, icd_marginals(handle, count, &marginals, &marginal_count));
  const icd_report *report = report_copy(run->pool, icd_last_report(handle));
  append(run->pool, &list, marginals, marginal_count);
  if (!insists) limit_outputs(run);
  const icd_status status = icd_output_marginals(handle, &marginals, &marginal_count);
  if (!insists && (status == ICD_OUT_OF_TIME || status == ICD_OUT_OF_MEMORY)) {
    progress_end(&run->printer.progress);
    fputs("warning: the marginals of the outputs are left out, as they cost too much; --outputs insists on them\n",
          stderr);
  } else {
    program_check(handle, status);
  }
  append(run->pool, &list, marginals, marginal_count);
  print_count(&run->printer, report, count);
  print_marginals(&run->printer, report, list.at, list.count);
  if (!run->report) run->report = report;
}

static void answer_gradients(Run *run, mpq_ptr count) {
  const icd_gradient *gradients = NULL;
  size_t gradient_count = 0;
  program_check(run->handle, icd_gradients(run->handle, count, count + 1, &gradients, &gradient_count));
  print_count(&run->printer, icd_last_report(run->handle), count);
  print_gradients(&run->printer, icd_last_report(run->handle), gradients, gradient_count);
}

static void answer_about_cost(Run *run, mpq_ptr numbers) {
  const OptionValue *const values = run->arguments->values;
  if (values[BEST].given) {
    const icd_optimum *optimum = NULL;
    const uint32_t flags = (values[MAXIMIZE].given ? ICD_MAXIMIZE : 0U) | (values[TIES].given ? ICD_TIES : 0U);
    program_check(run->handle, icd_best(run->handle, NULL, 0, flags, &optimum));
    print_optimum(&run->printer, icd_last_report(run->handle), optimum);
  } else if (values[HISTOGRAM].given) {
    const icd_bin *bins = NULL;
    size_t count = 0;
    program_check(run->handle, icd_histogram(run->handle, NULL, 0, &bins, &count));
    print_histogram(&run->printer, icd_last_report(run->handle), bins, count);
  } else {
    program_check(run->handle, icd_moments(run->handle, NULL, 0, numbers, numbers + 1));
    print_moments(&run->printer, icd_last_report(run->handle), numbers, numbers + 1);
  }
}

static void answer(Run *run) {
  const OptionValue *const values = run->arguments->values;
  icd *const handle = run->handle;
  Printer *const printer = &run->printer;
  mpq_ptr count = pool_rationals(run->pool, 2);
  if (values[SOLVE].given) {
    const icd_model *model = NULL;
    program_check(handle, icd_solve(handle, &model));
    print_solution(printer, model);
  } else if (values[MODELS].given || values[SAMPLE].given) {
    program_check(handle, values[MODELS].given ? icd_models(handle, take_model, run)
                                               : (values[DISTINCT].given ? icd_sample_distinct : icd_sample)(
                                                     handle, values[SAMPLE].integer, take_model, run));
    print_end_of_stream(printer, icd_last_report(handle));
  } else if (values[BACKBONE].given) {
    const icd_literal *literals = NULL;
    size_t literal_count = 0;
    program_check(handle, icd_backbone(handle, &literals, &literal_count));
    print_backbone(printer, literals, literal_count);
  } else if (values[MARGINALS].given && task_is_complex(icd_task(handle))) {
    const icd_complex_marginal *marginals = NULL;
    size_t marginal_count = 0;
    program_check(handle, icd_marginals_complex(handle, count, count + 1, &marginals, &marginal_count));
    print_count(printer, icd_last_report(handle), count);
    print_marginals(printer, icd_last_report(handle), marginals, marginal_count);
  } else if (values[MARGINALS].given) {
    answer_marginals(run, count);
  } else if (values[GRADIENTS].given) {
    answer_gradients(run, count);
  } else if (values[BEST].given || values[HISTOGRAM].given || values[MOMENTS].given) {
    answer_about_cost(run, count);
  } else if (values[QUERIES].given) {
    answer_queries(run, count);
  } else if (values[PART].given) {
    const char *result = NULL;
    program_check(handle, icd_count_part(handle, run->part, run->parts, &result));
    print_part(printer, run->part, run->parts, result);
  } else {
    const Texts paths = run->arguments->operands;
    program_check(handle, !values[MERGE].given ? icd_count_complex(handle, count, count + 1)
                          : paths.count        ? icd_merge_complex(handle, paths.at, paths.count, count, count + 1)
                                               : icd_merge_complex(handle, (const char *[]){"-"}, 1, count, count + 1));
    print_count(printer, icd_last_report(handle), count);
  }
}

static void write_trace(Output *trace, const icd_report *report) {
  output_text(trace, "sweep,round,tensors,mean_bond,largest_bond\n");
  for (size_t i = 0; i < report->sweep_count; i++) {
    const icd_sweep sweep = report->sweeps[i];
    output_print(trace, "%zu,%u,%u,%.6g,%u\n", i, sweep.round, sweep.tensors, sweep.mean_bond, sweep.largest_bond);
  }
  output_finish(trace);
}

/* A count that follows is read from the circuit, unless it is verified, so the export has the statistics. */
static void write_nnf(Run *run) {
  const OptionValue *const values = run->arguments->values;
  program_check(run->handle, icd_write_nnf(run->handle, values[NNF].text, values[NNF_FORMAT].integer ? "c2d" : "d4"));
  if (!values[SET_VERIFY].given) run->report = report_copy(run->pool, icd_last_report(run->handle));
}

static void note_progress(void *context, const char *phase, double share) {
  Run *run = context;
  if (phase != run->phase) print_prepare_stop(&run->printer, run->phase = phase);
  progress_update(&run->printer.progress, phase, share);
}

static void read_and_answer(void *argument) {
  Run *run = argument;
  const Arguments *arguments = run->arguments;
  const OptionValue *const values = arguments->values;
  /* Opened first, so that a bad path costs no count. */
  Output *trace = values[TRACE].given ? output_open(run->pool, values[TRACE].text) : NULL;
  if (values[QUERIES].given) run->queries = queries_open(run->pool, values[QUERIES].text);
  const char *path = arguments->operands.count ? arguments->operands.at[0] : NULL;
  if (!path && isatty(STDIN_FILENO)) fputs("reading standard input\n", stderr);
  if (values[SET_CHECKPOINT].given && migration_needs_flat_layout(run->pool, values[SET_CHECKPOINT].text))
    program_check(run->handle, icd_set(run->handle, "flat", "1"));
  if (!values[MERGE].given) program_check(run->handle, icd_read_file(run->handle, path));
  run->printer.has_states = strcmp(icd_kind(run->handle), "network") == 0;
  if (values[VERBOSE].given) icd_on_log(run->handle, progress_log, &run->printer.progress);
  if (values[VERBOSE].given || (!values[MERGE].given && isatty(STDERR_FILENO)))
    progress_start(&run->printer.progress, values[VERBOSE].given);
  icd_on_progress(run->handle, note_progress, run);
  if (values[NNF].given) write_nnf(run);
  answer(run);
  static const icd_report NO_QUERY = {0};
  const icd_report *last = icd_last_report(run->handle), *report = run->report ? run->report : last ? last : &NO_QUERY;
  progress_end(&run->printer.progress);
  if (values[VERBOSE].given) print_statistics(&run->printer, report);
  if (trace) write_trace(trace, report);
  print_finish(&run->printer, report);
}

static void run_solver(Pool *pool, const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  Run run = {pool, arguments, .printer = {.json = values[JSON].given, .progress.started = clock_seconds()}};
  run.printer.as_float = values[NOTATION].integer;
  check_usage(arguments);
  overwrite_refuse(arguments, NNF);
  overwrite_refuse(arguments, TRACE);
  if (values[PART].given) read_part(&run, values[PART].text);
  print_prepare_stop(&run.printer, "reading");
  set_limits(values);
  run.handle = program_open_handle(arguments, HANDLE_OPTION_COUNT);
  program_will_write(run.handle, values[NNF].text);
  program_will_write(run.handle, values[TRACE].text);
  Failure failure;
  if (attempt(read_and_answer, &run, &failure) == STATUS_OK) {
    if (run.bad_queries) fail(STATUS_INPUT, "%zu of the queries got no answer", run.bad_queries);
    return;
  }
  progress_end(&run.printer.progress);
  if (icd_stop_report(run.handle)) print_stop(&run.printer, icd_stop_report(run.handle));
  if (values[QUERIES].given && failure.status == STATUS_INPUT) print_bad_query(&run.printer);
  fail_again(&failure);
}

static const Command icd_solve_command = {
    "icd-solve",
    "count the models of a formula, a circuit or a vertex model, exactly",
    "[FILE]...",
    .most_operands = SIZE_MAX,
    .description = "Counts the models of FILE exactly. FILE is a layout, or anything that cnf2vertex reads: DIMACS, a "
                   ".circ program, a netlist, a BIF or UAI network, a UVL feature model or OPB, compressed or not. "
                   "Without FILE, or with -, it "
                   "reads standard input. "
                   "Threads, seeds and limits never change a count.\n",
    .notes =
        "# Methods and queries\n"
        "Every method counts, and takes --solve. Projected counts, --models, --nnf and --part need --method auto; with "
        "another method, --sample, --marginals and --gradients take a count for each variable. Parts and --verify need "
        "the exact "
        "field, and samples are always exact.\n"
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
        "--names, a formula's model "
        "is "
        "'v Engine -Petrol 3 0', and a netlist's bits a[0], a[1], ... are printed as the word a. In JSON, 'decimal' "
        "stands beside 'count', and 'marginals_decimal' beside 'marginals'.\n"
        "\n"
        "A circuit's outputs have marginals after those of its inputs, unless they would take more than 10 s and more "
        "than ten times as long; --outputs insists on them. The answer to a query is 'q 12', and in JSON a member of "
        "'counts'. On a terminal or a pipe, a bad query gets 'q error', or null, and the next one is read.\n"
        "\n"
        "A tensor network's variables are x0, x1, ..., unless BIF names them. Its model is 'v x0=1 x1=2', and each "
        "state has a marginal, such "
        "as 'm x1=2 3/8 0.375'.\n"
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
    .option_count = LENGTH(options),
    .run = run_solver};

int main(int count, char **words) { program_main(&icd_solve_command, count, words); }
