/* icd-solve: counts a layout's models, or finds them. */
#include "common/output.h"
#include "common/overwrite.h"
#include "solver/cli/print.h"
#include "solver/cli/queries.h"
#include "solver/cli/usage.h"
#include "solver/migration/old_layout.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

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
  usage_check(arguments);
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

int main(int count, char **words) {
  Command command = SOLVER_USAGE;
  command.run = run_solver;
  program_main(&command, count, words);
}
