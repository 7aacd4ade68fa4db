/* The API's counts, models and marginals. */
#include "solver/query/answers.h"
#include "common/gaussian.h"
#include "common/random.h"
#include "solver/api/names.h"
#include "solver/api/query.h"

static Count count_problem(Query *query) {
  query_prepare(query);
  const Count count = question_count(query->question);
  query_multiply(query, count.value);
  query_report(query, &count);
  return count;
}

static void refuse_complex(const Query *query) {
  if (handle_layout(query->handle)->is_complex) fail(STATUS_USAGE, "a complex count needs icd_count_complex");
}

static void count_integer(Query *query, void *result) {
  refuse_complex(query);
  if (task_is_weighted(handle_layout(query->handle)->task) || query->handle->options[SET_FIELD].integer)
    fail(STATUS_USAGE, "a weighted or floating-point count needs icd_count_rational");
  mpz_set(result, mpq_numref(count_problem(query).value));
}

static void count_rational(Query *query, void *result) {
  refuse_complex(query);
  mpq_set(result, count_problem(query).value);
}

static void count_complex(Query *query, void *argument) {
  const mpq_ptr *parts = argument;
  const Count count = count_problem(query);
  for (size_t part = 0; part < 2; part++) mpq_set(parts[part], count.value + part);
}

icd_status icd_count(icd *handle, mpz_t count) { return query_run(handle, count_integer, count); }

icd_status icd_count_rational(icd *handle, mpq_t count) { return query_run(handle, count_rational, count); }

icd_status icd_count_complex(icd *handle, mpq_t real, mpq_t imaginary) {
  return query_run(handle, count_complex, (mpq_ptr[]){real, imaginary});
}

static ModelTeller *open_teller(Query *query, Pool *pool) {
  const Names names = names_create(query->scratch, handle_layout(query->handle));
  return names_open_teller(pool, &names, query->handle->options[SET_NAMES].given);
}

static void solve(Query *query, void *argument) {
  const icd_model **model = argument;
  query_prepare(query);
  const char *boundary = solver_solve(query->scratch, query->layout, &query->settings);
  query->report->satisfiable = boundary;
  if (boundary) *model = names_tell(open_teller(query, query->answer), boundary);
}

icd_status icd_solve(icd *handle, const icd_model **model) {
  *model = NULL;
  return query_run(handle, solve, (void *)model);
}

typedef struct {
  const icd *handle;
  icd_model_sink sink;
  void *context;
  uint64_t draws;
  ModelTeller *teller;
} Stream;

static bool pass_on(void *argument, const char *boundary) {
  const Stream *stream = argument;
  return handle_give_model(stream->handle, stream->sink, stream->context, names_tell(stream->teller, boundary));
}

static void stream_models(Query *query, void *argument) {
  Stream *stream = argument;
  query_prepare(query);
  stream->teller = open_teller(query, query->scratch);
  query->report->satisfiable = solver_models(query->scratch, query->layout, &query->settings, pass_on, stream);
}

static void stream_samples(Query *query, void *argument) {
  Stream *stream = argument;
  query_prepare(query);
  query->settings.seed = query->handle->sample_seed;
  query->handle->sample_seed = random_next(&(Random){query->settings.seed});
  stream->teller = open_teller(query, query->scratch);
  query->report->satisfiable = question_sample(query->question, stream->draws, pass_on, stream);
}

icd_status icd_models(icd *handle, icd_model_sink sink, void *context) {
  return query_run(handle, stream_models, &(Stream){.handle = handle, .sink = sink, .context = context});
}

icd_status icd_sample(icd *handle, uint64_t draws, icd_model_sink sink, void *context) {
  return query_run(handle, stream_samples,
                   &(Stream){.handle = handle, .sink = sink, .context = context, .draws = draws});
}

typedef struct {
  mpq_ptr count;
  VECTOR(icd_marginal) list;
} Shares;

static void find_marginals(Query *query, void *argument) {
  Shares *shares = argument;
  query_prepare(query);
  const Marginals marginals = question_marginals(query->question);
  query_report(query, &marginals.count);
  query_multiply(query, marginals.count.value);
  if (marginals.shares && mpq_sgn(marginals.count.value)) {
    const Names names = names_create(query->scratch, query->layout);
    const char **texts = names_of_variables(query->answer, &names, query->handle->options[SET_NAMES].given);
    mpq_ptr values = pool_rationals(query->answer, names.wires.count);
    for (size_t i = 0; i < names.wires.count; i++) {
      mpq_srcptr share = marginals.shares[names.wires.at[i]];
      if (!share || !names.is_shown[names.wires.at[i]]) continue;
      mpq_set(values + i, share);
      PUSH(query->answer, shares->list, (icd_marginal){(int32_t)i + 1, texts[i], values + i});
    }
  }
  mpq_set(shares->count, marginals.count.value);
}

static void find_output_marginals(Query *query, void *argument) {
  Shares *shares = argument;
  query_prepare(query);
  const Names names = names_create(query->scratch, query->layout);
  size_t count = 0;
  const char **texts = names_of_outputs(query->answer, &names, &count);
  if (!count) return;
  const Marginals marginals = question_output_marginals(query->question);
  query_report(query, &marginals.count);
  query_multiply(query, marginals.count.value);
  mpq_ptr values = pool_rationals(query->answer, count);
  for (size_t i = 0; mpq_sgn(marginals.count.value) && i < count; i++) {
    mpq_set(values + i, marginals.shares[i]);
    PUSH(query->answer, shares->list, (icd_marginal){.name = texts[i], .share = values + i});
  }
}

static icd_status list_shares(icd *handle, void (*find)(Query *, void *), Shares shares, const icd_marginal **marginals,
                              size_t *marginal_count) {
  const icd_status status = query_run(handle, find, &shares);
  *marginals = status == ICD_OK ? shares.list.at : NULL;
  *marginal_count = status == ICD_OK ? shares.list.count : 0;
  return status;
}

icd_status icd_marginals(icd *handle, mpq_t count, const icd_marginal **marginals, size_t *marginal_count) {
  return list_shares(handle, find_marginals, (Shares){.count = count}, marginals, marginal_count);
}

icd_status icd_output_marginals(icd *handle, const icd_marginal **marginals, size_t *marginal_count) {
  return list_shares(handle, find_output_marginals, (Shares){0}, marginals, marginal_count);
}

typedef struct {
  mpq_ptr real, imaginary;
  VECTOR(icd_complex_marginal) list;
} ComplexShares;

/* Sets `part` to the part of the count in which a free wire has this value. The pass back over a recorded circuit is
 * for real numbers, so this is a count under an assumption, which a recording answers once it pays. */
static void count_complex_part(const Query *query, uint32_t wire, char value, mpq_ptr part) {
  Pool *pool = pool_open(query->scratch);
  Layout fixed = *query->layout;
  fixed.input = COPY(pool, char, fixed.input, layout_wires(&fixed) + 1);
  fixed.input[wire] = value;
  Settings settings = query->settings;
  settings.statistics = statistics_create(pool);
  settings.verify = false;
  settings.checkpoint = NULL;
  settings.progress = NULL;
  settings.log = NULL;
  const Question question = {pool, query->question->recorder, query->question->problem, &fixed, &settings};
  gaussian_set(part, question_count(&question).value);
  recorder_keep(question.recorder);
  pool_close(pool);
}

/* A rounded count cannot tell how far a share is from 1, so in floating point both sides are counted. */
static void find_complex_share(const Query *query, uint32_t wire, mpq_srcptr whole, mpq_ptr share) {
  if (query->layout->input[wire] != '*') {
    mpq_set_ui(share, query->layout->input[wire] == '1', 1);
    return;
  }
  count_complex_part(query, wire, '1', share);
  mpq_ptr sum = pool_rationals(query->scratch, 2);
  if (query->settings.real) count_complex_part(query, wire, '0', sum);
  for (size_t i = 0; query->settings.real && i < 2; i++) mpq_add(sum + i, sum + i, share + i);
  gaussian_divide(share, gaussian_is_zero(sum) ? whole : sum);
}

static void find_complex_marginals(Query *query, void *argument) {
  ComplexShares *shares = argument;
  query_prepare(query);
  const Count count = question_count(query->question);
  query_report(query, &count);
  mpq_ptr total = pool_rationals(query->scratch, 2);
  gaussian_set(total, count.value);
  query_multiply(query, total);
  const Names names = names_create(query->scratch, query->layout);
  const char **texts = names_of_variables(query->answer, &names, query->handle->options[SET_NAMES].given);
  for (size_t i = 0; i < names.wires.count && !gaussian_is_zero(total); i++) {
    if (!names.is_shown[names.wires.at[i]]) continue;
    settings_report(&query->settings, "counting each variable", (double)i / (double)names.wires.count);
    mpq_ptr share = pool_rationals(query->answer, 2);
    find_complex_share(query, names.wires.at[i], count.value, share);
    PUSH(query->answer, shares->list, (icd_complex_marginal){(int32_t)i + 1, texts[i], share, share + 1});
  }
  mpq_set(shares->real, total);
  mpq_set(shares->imaginary, total + 1);
}

icd_status icd_marginals_complex(icd *handle, mpq_t real, mpq_t imaginary, const icd_complex_marginal **marginals,
                                 size_t *marginal_count) {
  ComplexShares shares = {.real = real, .imaginary = imaginary};
  const icd_status status = query_run(handle, find_complex_marginals, &shares);
  *marginals = status == ICD_OK ? shares.list.at : NULL;
  *marginal_count = status == ICD_OK ? shares.list.count : 0;
  return status;
}
