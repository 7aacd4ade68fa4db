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
  bool is_distinct;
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
  query->report->satisfiable = (stream->is_distinct ? question_sample_distinct
                                                    : question_sample)(query->question, stream->draws, pass_on, stream);
}

icd_status icd_models(icd *handle, icd_model_sink sink, void *context) {
  return query_run(handle, stream_models, &(Stream){.handle = handle, .sink = sink, .context = context});
}

icd_status icd_sample(icd *handle, uint64_t draws, icd_model_sink sink, void *context) {
  return query_run(handle, stream_samples,
                   &(Stream){.handle = handle, .sink = sink, .context = context, .draws = draws});
}

icd_status icd_sample_distinct(icd *handle, uint64_t draws, icd_model_sink sink, void *context) {
  return query_run(handle, stream_samples, &(Stream){handle, sink, context, draws, .is_distinct = true});
}

typedef struct {
  mpq_ptr real, imaginary; /* of the count; `imaginary` is null if the caller cannot take a complex one */
  VECTOR(icd_marginal) list;
  icd_complex_marginal *complex_list;
} Shares;

static void refuse_complex_shares(const Query *query, const Shares *shares) {
  if (handle_layout(query->handle)->is_complex && !shares->imaginary)
    fail(STATUS_USAGE, "the marginals of a complex count need icd_marginals_complex");
}

static void find_marginals(Query *query, void *argument) {
  Shares *shares = argument;
  refuse_complex_shares(query, shares);
  query_prepare(query);
  const Marginals marginals = question_marginals(query->question);
  query_report(query, &marginals.count);
  query_multiply(query, marginals.count.value);
  if (!gaussian_is_zero(marginals.count.value)) {
    const Names names = names_create(query->scratch, query->layout);
    const char **texts = names_of_variables(query->answer, &names, query->handle->options[SET_NAMES].given);
    mpq_ptr share = pool_rationals(query->answer, 2 * names.wires.count);
    shares->complex_list = NEW(query->answer, icd_complex_marginal, names.wires.count);
    for (size_t i = 0; i < names.wires.count; i++, share += 2) {
      if (!names.is_shown[names.wires.at[i]]) continue;
      gaussian_set(share, marginals.shares[names.wires.at[i]]);
      shares->complex_list[shares->list.count] = (icd_complex_marginal){(int32_t)i + 1, texts[i], share, share + 1};
      PUSH(query->answer, shares->list, (icd_marginal){(int32_t)i + 1, texts[i], share});
    }
  }
  mpq_set(shares->real, marginals.count.value);
  if (shares->imaginary) mpq_set(shares->imaginary, marginals.count.value + 1);
}

static void find_output_marginals(Query *query, void *argument) {
  Shares *shares = argument;
  query_prepare(query);
  const Names names = names_create(query->scratch, query->layout);
  size_t count = 0;
  const char **texts = names_of_outputs(query->answer, &names, &count);
  if (!count) return;
  refuse_complex_shares(query, shares);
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
  return list_shares(handle, find_marginals, (Shares){.real = count}, marginals, marginal_count);
}

icd_status icd_output_marginals(icd *handle, const icd_marginal **marginals, size_t *marginal_count) {
  return list_shares(handle, find_output_marginals, (Shares){0}, marginals, marginal_count);
}

icd_status icd_marginals_complex(icd *handle, mpq_t real, mpq_t imaginary, const icd_complex_marginal **marginals,
                                 size_t *marginal_count) {
  Shares shares = {.real = real, .imaginary = imaginary};
  const icd_status status = query_run(handle, find_marginals, &shares);
  *marginals = status == ICD_OK ? shares.complex_list : NULL;
  *marginal_count = status == ICD_OK ? shares.list.count : 0;
  return status;
}
