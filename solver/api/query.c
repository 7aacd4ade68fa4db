/* Turns a handle's options and assumptions into the solver's arguments, and its statistics into a report. */
#include "solver/api/query.h"

#include "solver/api/names.h"
#include "solver/checkpoint/checkpoint.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  icd *handle;
  const int32_t *literals;
  size_t count;
} Assumption;

static void assume(void *argument) {
  const Assumption *assumption = argument;
  icd *const handle = assumption->handle;
  if (assumption->count) (void)handle_layout(handle);
  handle_check_literals(assumption->literals, assumption->count, icd_variable_count(handle));
  RESERVE(handle->root, handle->assumptions, assumption->count);
  for (size_t i = 0; i < assumption->count; i++) handle->assumptions.at[i] = assumption->literals[i];
  handle->assumptions.count = assumption->count;
}

icd_status icd_assume(icd *handle, const int32_t *literals, size_t count) {
  return handle_attempt(handle, assume, &(Assumption){handle, literals, count});
}

/* One vertex that cannot meet its boundary. */
static const Layout *contradiction(Pool *pool, Task task) {
  Layout *layout = layout_from_letters(pool, 1, 1, "I", "000", "111");
  layout->task = task;
  return layout;
}

/* An assumed literal is a fixed input wire. The copy shares all but that boundary with the handle's layout. */
static const Layout *assumed_layout(Pool *pool, const icd *handle) {
  const Layout *layout = handle_layout(handle);
  if (!handle->assumptions.count) return layout;
  const Names names = names_create(pool, layout);
  Layout *copy = COPY(pool, Layout, layout, 1);
  copy->input = COPY(pool, char, layout->input, layout_wires(layout) + 1);
  EACH (literal, handle->assumptions) {
    char *const bit = &copy->input[names.wires.at[abs(*literal) - 1]];
    const char wanted = *literal > 0 ? '1' : '0';
    if (*bit != '*' && *bit != wanted) return contradiction(pool, layout->task);
    *bit = wanted;
  }
  return copy;
}

void query_prepare(Query *query) {
  const icd *handle = query->handle;
  const OptionValue *const options = handle->options;
  if (options[SET_VERIFY].given && options[SET_FIELD].integer)
    fail(STATUS_USAGE, "only an exact count can be verified, so the field cannot be real");
  query->layout = assumed_layout(query->scratch, handle);
  query->settings = (Settings){.method = (Method)options[SET_METHOD].integer,
                               .schedule = (Schedule)options[SET_SCHEDULE].integer,
                               .real = options[SET_FIELD].integer,
                               .delta = options[SET_DELTA].real,
                               .sweeps = (uint32_t)options[SET_SWEEPS].integer,
                               .seed = options[SET_SEED].integer,
                               .without = (uint32_t)options[SET_WITHOUT].integer,
                               .cache_bytes = (size_t)(options[SET_CACHE_SIZE].real * 0x1p20),
                               .verify = options[SET_VERIFY].given,
                               .progress = handle->progress ? handle_report_progress : NULL,
                               .progress_context = query->handle};
  query->settings.team = team_create(query->scratch, (uint32_t)options[SET_THREADS].integer);
  if (options[SET_CHECKPOINT].given)
    query->settings.checkpoint = checkpoint_open(query->scratch, options[SET_CHECKPOINT].text, query->layout);
  query->report->task = task_name(query->layout->task);
  query->report->exact = !query->settings.real;
}

void query_multiply(const Query *query, mpq_ptr count) {
  if (query->layout->multiplier) mpq_mul(count, count, query->layout->multiplier);
}

void query_report(Query *query, const Count *count) {
  const Statistics *of = &count->statistics;
  const icd_statistic statistics[] = {{"rows", query->layout->rows},
                                      {"columns", query->layout->columns},
                                      {"threads", team_size(query->settings.team)},
                                      {"indices", of->variables},
                                      {"clauses", of->clauses},
                                      {"simple_indices", of->simple_variables},
                                      {"simple_clauses", of->simple_clauses},
                                      {"contracted", of->contracted},
                                      {"compressed", of->compressed},
                                      {"searched", of->searched},
                                      {"width", of->width},
                                      {"primes", of->primes},
                                      {"largest_bond", of->largest_bond},
                                      {"slices", (double)of->slices},
                                      {"decisions", (double)of->decisions},
                                      {"cache_hits", (double)of->cache_hits},
                                      {"handoffs", (double)of->handoffs},
                                      {"forks", (double)of->forks},
                                      {"simplify_seconds", of->simplify_seconds},
                                      {"plan_seconds", of->plan_seconds}};
  icd_sweep *sweeps = NEW_RAW(query->answer, icd_sweep, of->sweeps.count);
  for (size_t i = 0; i < of->sweeps.count; i++) {
    const SweepRecord sweep = of->sweeps.at[i];
    sweeps[i] = (icd_sweep){sweep.round, sweep.tensors, sweep.largest_bond, sweep.mean_bond};
  }
  icd_report *const report = query->report;
  report->satisfiable = count->satisfiable;
  report->statistics = COPY(query->answer, icd_statistic, statistics, LENGTH(statistics));
  report->statistic_count = LENGTH(statistics);
  report->sweeps = sweeps;
  report->sweep_count = of->sweeps.count;
}

typedef struct {
  void (*body)(Query *, void *);
  void *argument;
} Request;

static void answer(Call *call, void *argument) {
  const Request *request = argument;
  Query query = {call->handle, call->pool, call->scratch, .report = NEW(call->pool, icd_report, 1)};
  request->body(&query, request->argument);
  call->handle->report = query.report;
  call->keep = &call->handle->answer_pool;
}

icd_status query_run(icd *handle, void (*body)(Query *, void *), void *argument) {
  pool_close(handle->answer_pool);
  handle->answer_pool = NULL;
  handle->report = NULL;
  return handle_call(handle, answer, &(Request){body, argument});
}

const icd_report *icd_last_report(const icd *handle) { return handle->report; }
