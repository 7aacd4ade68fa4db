/* The API's marginals of a complex count. The pass back over a recorded circuit is for real numbers, so each is a count
 * under an assumption, which a recording answers once it pays. */
#include "common/gaussian.h"
#include "solver/api/names.h"
#include "solver/api/query.h"
#include "solver/query/answers.h"

typedef struct {
  mpq_ptr real, imaginary;
  VECTOR(icd_complex_marginal) list;
} Shares;

/* Sets `share` to the part of the count in which a wire is 1, divided by the whole. */
static void find_share(const Query *query, uint32_t wire, mpq_srcptr whole, mpq_ptr share) {
  if (query->layout->input[wire] != '*') {
    mpq_set_ui(share, query->layout->input[wire] == '1', 1);
    return;
  }
  Pool *pool = pool_open(query->scratch);
  Layout fixed = *query->layout;
  fixed.input = COPY(pool, char, fixed.input, layout_wires(&fixed) + 1);
  fixed.input[wire] = '1';
  Settings settings = query->settings;
  settings.statistics = statistics_create(pool);
  settings.verify = false;
  settings.checkpoint = NULL;
  settings.progress = NULL;
  settings.log = NULL;
  const Question question = {pool, query->question->recorder, query->question->problem, &fixed, &settings};
  gaussian_set(share, question_count(&question).value);
  recorder_keep(question.recorder);
  gaussian_divide(share, whole);
  pool_close(pool);
}

static void list_shares(Query *query, mpq_srcptr whole, Shares *shares) {
  const Names names = names_create(query->scratch, query->layout);
  const char **texts = names_of_variables(query->answer, &names, query->handle->options[SET_NAMES].given);
  for (size_t i = 0; i < names.wires.count; i++) {
    if (!names.is_shown[names.wires.at[i]]) continue;
    settings_report(&query->settings, "counting each variable", (double)i / (double)names.wires.count);
    mpq_ptr share = pool_rationals(query->answer, 2);
    find_share(query, names.wires.at[i], whole, share);
    PUSH(query->answer, shares->list, (icd_complex_marginal){(int32_t)i + 1, texts[i], share, share + 1});
  }
}

static void find_marginals(Query *query, void *argument) {
  Shares *shares = argument;
  query_prepare(query);
  const Count count = question_count(query->question);
  query_report(query, &count);
  mpq_ptr total = pool_rationals(query->scratch, 2);
  gaussian_set(total, count.value);
  query_multiply(query, total);
  if (!gaussian_is_zero(total)) list_shares(query, count.value, shares);
  mpq_set(shares->real, total);
  mpq_set(shares->imaginary, total + 1);
}

icd_status icd_marginals_complex(icd *handle, mpq_t real, mpq_t imaginary, const icd_complex_marginal **marginals,
                                 size_t *marginal_count) {
  Shares shares = {.real = real, .imaginary = imaginary};
  const icd_status status = query_run(handle, find_marginals, &shares);
  *marginals = status == ICD_OK ? shares.list.at : NULL;
  *marginal_count = status == ICD_OK ? shares.list.count : 0;
  return status;
}
