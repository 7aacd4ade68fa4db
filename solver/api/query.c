/* Turns a handle's options and assumptions into the solver's arguments, and runs a query with them. */
#include "solver/api/query.h"

#include "common/gaussian.h"
#include "solver/api/prepared.h"
#include "solver/checkpoint/checkpoint.h"
#include "solver/plan/order.h"

#include <assert.h>
#include <string.h>

enum { MOST_STATISTICS = 24 };

/* It has room for all but the sweeps, so that it can be filled in even after memory has run out. */
struct Report {
  icd_report public;
  Statistics *solver;
  icd_statistic statistics[MOST_STATISTICS], engines[MOST_ENGINES];
};

typedef struct {
  icd *handle;
  const int32_t *literals;
  size_t count;
} Assumption;

static void assume(void *argument) {
  const Assumption *assumption = argument;
  icd *const handle = assumption->handle;
  for (size_t i = 0; i < assumption->count; i++) (void)lookup_pin(handle, assumption->literals[i]);
  RESERVE(handle->root, handle->assumptions, assumption->count);
  for (size_t i = 0; i < assumption->count; i++) handle->assumptions.at[i] = assumption->literals[i];
  handle->assumptions.count = assumption->count;
}

icd_status icd_assume(icd *handle, const int32_t *literals, size_t count) {
  return handle_attempt(handle, assume, &(Assumption){handle, literals, count});
}

/* One vertex that cannot meet its boundary. */
static const Layout *contradiction(Pool *pool, const Layout *like) {
  Layout *layout = layout_from_letters(pool, 1, 1, "I", "000", "111");
  layout->task = like->task;
  layout->is_complex = like->is_complex;
  return layout;
}

/* An assumed literal is a fixed wire. The copy shares all but its boundaries with the handle's layout. It is null if
 * the assumptions contradict each other or the boundaries. */
static const Layout *assumed_layout(Pool *pool, icd *handle) {
  const Layout *layout = handle->layout;
  if (!handle->assumptions.count) return layout;
  Layout *copy = COPY(pool, Layout, layout, 1);
  copy->input = COPY(pool, char, layout->input, layout_wires(layout) + 1);
  copy->output = COPY(pool, char, layout->output, layout_wires(layout) + 1);
  EACH (literal, handle->assumptions)
    if (!layout_pin(copy, lookup_pin(handle, *literal))) return NULL;
  return copy;
}

/* The handle's recordings answer only for fixed inputs. A question that fixes outputs, or that contradicts itself, is a
 * problem of its own. */
static void pose_question(Query *query) {
  Pool *pool = query->scratch;
  Recorder *recorder = handle_prepared(query->handle)->recorder;
  const Layout *problem = query->handle->layout;
  assert(problem);
  const Layout *layout = assumed_layout(pool, query->handle);
  query->is_contradictory = !layout;
  if (!layout || strcmp(layout->output, problem->output) != 0) {
    layout = problem = layout ? layout : contradiction(pool, problem);
    recorder = recorder_create(pool);
  }
  query->layout = layout;
  query->question = COPY(pool, Question, (&(Question){pool, recorder, problem, layout, &query->settings}), 1);
}

static void report_progress(void *context, const char *phase, double share) {
  const Query *query = context;
  query->report->phase = phase;
  if (dissection_warning() && !query->handle->has_warned_of_metis) {
    query->handle->has_warned_of_metis = true;
    handle_warn(query->handle, dissection_warning());
  }
  handle_report_progress(query->handle, phase, share);
}

static void log_line(void *context, const char *line) { handle_log(((const Query *)context)->handle, line); }

void query_prepare(Query *query) {
  const icd *handle = query->handle;
  const OptionValue *const options = handle->options;
  if (options[SET_VERIFY].given && options[SET_FIELD].integer)
    fail(STATUS_USAGE, "only an exact count can be verified, so the field cannot be real");
  pose_question(query);
  query->settings = (Settings){.method = (Method)options[SET_METHOD].integer,
                               .schedule = (MergeSchedule)options[SET_SCHEDULE].integer,
                               .real = options[SET_FIELD].integer,
                               .delta = options[SET_DELTA].real,
                               .sweeps = (uint32_t)options[SET_SWEEPS].integer,
                               .seed = options[SET_SEED].integer,
                               .without = (uint32_t)options[SET_WITHOUT].integer,
                               .cache_bytes = (size_t)(options[SET_CACHE_SIZE].real * 0x1p20),
                               .verify = options[SET_VERIFY].given,
                               .statistics = query->full_report->solver,
                               .progress = report_progress,
                               .log = handle->log ? log_line : NULL,
                               .context = query};
  if (options[SET_TUNE].given) query->settings.parameters = parameters_parse(query->scratch, options[SET_TUNE].text);
  query->settings.team = team_create(query->scratch, (uint32_t)options[SET_THREADS].integer);
  if (options[SET_CHECKPOINT].given)
    query->settings.checkpoint = checkpoint_open(query->scratch, options[SET_CHECKPOINT].text, query->layout);
  query->report->task = layout_task_name(query->layout);
  query->report->exact = !query->settings.real;
}

void query_multiply(const Query *query, mpq_ptr count) {
  if (!query->layout->multiplier) return;
  if (query->layout->is_complex)
    gaussian_multiply(count, query->layout->multiplier);
  else
    mpq_mul(count, count, query->layout->multiplier);
}

static void fill_statistics(const Query *query) {
  Report *report = query->full_report;
  statistics_time(report->solver, NULL);
  const Statistics *of = report->solver;
  const icd_statistic statistics[] = {{"rows", query->layout->rows},
                                      {"columns", query->layout->columns},
                                      {"threads", team_size(query->settings.team)},
                                      {"indices", of->variables},
                                      {"clauses", of->clauses},
                                      {"simple_indices", of->simple_variables},
                                      {"simple_clauses", of->simple_clauses},
                                      {"contracted", of->finished[FAMILY_CONTRACTION]},
                                      {"compressed", of->finished[FAMILY_COMPRESSION]},
                                      {"searched", of->finished[FAMILY_SEARCH]},
                                      {"width", of->width},
                                      {"primes", of->primes},
                                      {"largest_bond", of->largest_bond},
                                      {"slices", (double)of->slices},
                                      {"decisions", (double)of->decisions},
                                      {"conflicts", (double)of->conflicts},
                                      {"cache_hits", (double)of->cache_hits},
                                      {"handoffs", (double)of->handoffs},
                                      {"forks", (double)of->forks},
                                      {"ticks", of->ticks},
                                      {"simplify_seconds", of->simplify_seconds},
                                      {"plan_seconds", of->plan_seconds},
                                      {"cache_bytes", (double)of->cache_bytes},
                                      {"recount", of->recount}};
  _Static_assert(sizeof statistics <= sizeof report->statistics, "the statistics fit");
  memcpy(report->statistics, statistics, sizeof statistics);
  report->public.statistic_count = LENGTH(statistics);
  report->public.engine_count = 0;
  for (const EngineStatistics *engine = of->engines; engine->name; engine++)
    report->engines[report->public.engine_count++] = (icd_statistic){engine->name, engine->seconds};
}

void query_report(Query *query, const Count *count) {
  query->report->satisfiable = count->satisfiable;
  fill_statistics(query);
  const Statistics *of = query->full_report->solver;
  icd_sweep *sweeps = NEW_RAW(of->pool, icd_sweep, of->sweeps.count);
  EACH (sweep, of->sweeps)
    sweeps[query->report->sweep_count++] =
        (icd_sweep){sweep->round, sweep->tensors, sweep->largest_bond, sweep->mean_bond};
  query->report->sweeps = sweeps;
}

typedef struct {
  void (*body)(Query *, void *);
  void *argument;
  Query query;
} Request;

static void run_body(void *argument) {
  Request *request = argument;
  request->body(&request->query, request->argument);
}

static void report_stop(Query *query) {
  mpq_ptr bound = query->full_report->solver->lower_bound;
  fill_statistics(query);
  if (bound && !query->layout->is_complex && (!query->layout->multiplier || mpq_sgn(query->layout->multiplier) >= 0)) {
    query_multiply(query, bound);
    query->report->lower_bound = bound;
  }
  query->handle->stop_report = query->report;
}

static void answer(Call *call, void *argument) {
  Request *request = argument;
  icd *const handle = call->handle;
  handle->report_pool = pool_open(handle->root);
  Report *report = NEW(handle->report_pool, Report, 1);
  report->solver = statistics_create(handle->report_pool);
  report->public = (icd_report){.statistics = report->statistics, .engines = report->engines, .phase = "starting"};
  request->query = (Query){handle, call->pool, call->scratch, report, .report = &report->public};
  Failure failure;
  const Status status = attempt(run_body, request, &failure);
  if (handle->prepared) recorder_keep(handle->prepared->recorder);
  if (status_is_stop(status) && request->query.layout) report_stop(&request->query);
  if (status != STATUS_OK) fail_again(&failure);
  handle->report = &report->public;
  call->keep = &handle->answer_pool;
}

icd_status query_run(icd *handle, void (*body)(Query *, void *), void *argument) {
  pool_close(handle->answer_pool);
  pool_close(handle->report_pool);
  handle->answer_pool = handle->report_pool = NULL;
  handle->report = handle->stop_report = NULL;
  const icd_status status = handle_needs_vertices(handle) ? icd_compile(handle) : ICD_OK;
  return status != ICD_OK ? status : handle_call(handle, answer, &(Request){body, .argument = argument});
}

const icd_report *icd_last_report(const icd *handle) { return handle->report; }
const icd_report *icd_stop_report(const icd *handle) { return handle->stop_report; }
