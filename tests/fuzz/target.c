/* Calls a reader directly, so that the fuzzer need not get past the detection of formats. */
#include "tests/fuzz/target.h"

#include "common/signals.h"
#include "common/vtx.h"
#include "common/walk.h"
#include "compiler/compile.h"
#include "compiler/distinct.h"
#include "compiler/tools/tools.h"
#include "frontend/foreign.h"
#include "frontend/read.h"
#include "frontend/uai/evidence.h"
#include "tests/fuzz/stored.h"

#include <string.h>

enum { SMALL_AREA = 60 };

typedef struct {
  Pool *pool;
  const char *reader;
  Text bytes;
  bool is_accepted;
} Job;

static Input *open_text(Pool *pool, Text text) { return input_from_memory(pool, "input", text.at, text.size); }

static Text write_layout(Pool *pool, const Layout *layout) {
  Output *output = output_to_memory(pool);
  vtx_write(pool, layout, false, output);
  return output_finish(output);
}

static const char *run_pattern(Pool *pool, const Layout *layout) {
  char *bits = NEW(pool, char, layout_wires(layout) + 1);
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) bits[wire] = "0111011"[wire % 7];
  layout_run(pool, layout, false, bits);
  return bits;
}

static void check_layout(Pool *pool, const Layout *layout) {
  const Text text = write_layout(pool, layout);
  const Layout *again = vtx_read(pool, open_text(pool, text));
  if (strcmp(run_pattern(pool, layout), run_pattern(pool, again)) != 0 || strcmp(layout->input, again->input) != 0 ||
      strcmp(layout->output, again->output) != 0)
    fail(STATUS_INTERNAL, "a layout changed on its way through a file");
  Output *clauses = output_to_memory(pool), *rest = output_to_memory(pool);
  cnf_write(pool, layout, clauses);
  info_write(layout, rest);
  if ((uint64_t)layout->rows * layout->columns < SMALL_AREA)
    draw_write(pool, layout, (View){0, layout->columns - 1, 0, layout_wires(layout) - 1}, NULL, rest);
}

/* The first byte picks the way in which the layout names its inputs. */
static void read_solution(Pool *pool, Text bytes) {
  static const char *const sources[] = {"p cnf 3 1\n1 0\n", "input a[2], b; output c = a + b;",
                                        "p vertex 1 1\ni *0*\no ***\ng T\n"};
  const char *source = sources[bytes.size ? (uint8_t)*bytes.at % LENGTH(sources) : 0];
  const Layout *layout = compile_input(pool, open_text(pool, text_from(source)), &(ReadOptions){0});
  solution_read(pool, layout, open_text(pool, bytes));
}

static void read_evidence(Pool *pool, Text bytes) {
  const Layout *layout = compile_input(pool, open_text(pool, text_from("MARKOV 3 2 1 5 0")), &(ReadOptions){0});
  const Words wires = evidence_read(pool, open_text(pool, bytes), layout, &(ReadOptions){0});
  EACH (wire, wires)
    if (*wire >= layout_wires(layout)) fail(STATUS_INTERNAL, "evidence names a wire that does not exist");
}

static void read_problem(Job *job) {
  Pool *const pool = job->pool;
  const Text reader = text_from(job->reader);
  Input *const input = open_text(pool, job->bytes);
  if (format_detect(input_peek(input)) != FORMAT_BENCH) foreign_refuse(input);
  const ReadOptions options = {.defines = (const char *[]){"N=3"}, .define_count = 1};
  Logic *const logic = logic_create(pool);
  Layout *layout = NULL;
  if (text_is(reader, "vtx"))
    layout = vtx_read(pool, input);
  else if (text_is(reader, "dimacs"))
    dimacs_read(logic, input, &options);
  else if (text_is(reader, "circuit"))
    circuit_read(logic, input, defines_parse(pool, &options), &options);
  else if (text_is(reader, "bench"))
    bench_read(logic, input, &options);
  else if (text_is(reader, "blif"))
    blif_read(logic, input, &options);
  else if (text_is(reader, "aiger"))
    aiger_read(logic, input);
  else if (text_is(reader, "revlib"))
    revlib_read(logic, input);
  else if (text_is(reader, "uai"))
    uai_read(logic, input);
  else if (text_is(reader, "bif"))
    bif_read(logic, input);
  else if (text_is(reader, "uvl"))
    uvl_read(logic, input);
  else if (text_is(reader, "opb"))
    opb_read(logic, input, &options);
  else
    fail(STATUS_INTERNAL, "there is no reader %s", job->reader);
  if (!layout) layout = compile_logic(pool, logic);
  job->is_accepted = true;
  distinct_names(pool, layout);
  signals_in_words(pool, layout);
  check_layout(pool, layout);
}

static void run(void *argument) {
  Job *const job = argument;
  if (strcmp(job->reader, "solution") == 0)
    read_solution(job->pool, job->bytes);
  else if (strcmp(job->reader, "evidence") == 0)
    read_evidence(job->pool, job->bytes);
  else if (strcmp(job->reader, "parts") == 0)
    stored_merge(job->pool, job->bytes);
  else if (strcmp(job->reader, "records") == 0)
    stored_resume(job->pool, job->bytes);
  else
    read_problem(job);
}

Status fuzz_target(const char *reader, Text bytes, Limits limits, Failure *failure) {
  Job job = {pool_create(limits), reader, bytes, false};
  if (!job.pool) return STATUS_MEMORY;
  const Status status = attempt(run, &job, failure);
  pool_close(job.pool);
  return job.is_accepted && status == STATUS_INPUT ? STATUS_INTERNAL : status;
}
