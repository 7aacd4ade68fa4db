/* The API's questions about a cost: the best model, the histogram and the moments. */
#include "solver/query/costs.h"

#include "common/gaussian.h"
#include "solver/api/prepared.h"
#include "solver/api/query.h"

/* The output that holds an OPB file's objective. */
static const char OWN_OBJECTIVE[] = "objective";

static void add_objective(Query *query, Cost *cost, const char *name) {
  const Layout *layout = query->handle->layout;
  const Named word = resolver_find_written(resolver_create(query->scratch, layout), query->scratch, text_from(name));
  if (!word.count)
    fail(STATUS_USAGE, "the objective %s is not one input, output or top-level let of the problem as it was read",
         text_quote(text_from(name)).text);
  if (word.has_states) fail(STATUS_USAGE, "a variable's states have no order; a file of costs can give each a cost");
  mpz_ptr one = pool_integers(query->scratch, 1);
  mpz_set_ui(one, 1);
  cost_add_word(query->scratch, cost, layout, word, one);
}

/* --show turns an output into an input. A formula's variable of that name is no objective. */
static bool has_own_objective(const Layout *layout) {
  EACH (signal, layout->signals) {
    const bool is_variable = layout->is_dimacs && signal->wires.count == 1 && !signal->is_signed;
    const bool may_be = signal->is_output || (task_is_projected(layout->task) && !is_variable && !layout->has_states);
    if (may_be && strcmp(signal->name, OWN_OBJECTIVE) == 0) return true;
  }
  return false;
}

/* Returns false if neither the caller nor the problem gives a cost. */
static bool find_given_cost(Query *query, const icd_cost *costs, size_t count, Cost *cost) {
  icd *const handle = query->handle;
  const OptionValue objective = handle->options[SET_OBJECTIVE], file = handle->options[SET_COSTS];
  if (objective.given) add_objective(query, cost, objective.text);
  if (file.given) cost_add_file(query->scratch, cost, handle->layout, input_open(query->scratch, file.text));
  for (const icd_cost *term = costs; count && term < costs + count; term++)
    PUSH(query->scratch, cost->terms, (CostTerm){lookup_pin(handle, term->literal), term->amount});
  if (objective.given || file.given || costs) return true;
  if (has_own_objective(handle->layout)) add_objective(query, cost, OWN_OBJECTIVE);
  return has_own_objective(handle->layout);
}

static void count_true_variables(Query *query, Cost *cost) {
  const Names *names = &handle_prepared(query->handle)->names;
  if (names->layout->has_states)
    fail(STATUS_USAGE, "each model of a tensor network has as many true states as any other, so this needs costs");
  mpz_ptr one = pool_integers(query->scratch, 1);
  mpz_set_ui(one, 1);
  EACH (wire, names->wires)
    if (names->is_shown[*wire]) PUSH(query->scratch, cost->terms, (CostTerm){{*wire, false, true}, one});
}

/* Assumptions that contradict each other leave a layout without the cost's wires, and without a model. */
static CostAnswer price(Query *query, Semiring semiring, const Cost *cost, bool wants_ties) {
  if (query->settings.method != METHOD_AUTO) fail(STATUS_USAGE, "a question about costs needs the method auto");
  if (query->settings.verify) fail(STATUS_USAGE, "only a count can be verified");
  const Cost none = cost_create(query->scratch);
  const CostQuestion question = {semiring, query->is_contradictory ? &none : cost, wants_ties};
  const CostAnswer answer = solver_price(query->scratch, query->layout, &query->settings, question);
  query_multiply(query, answer.scale);
  query_report(query, &(Count){.satisfiable = answer.satisfiable});
  return answer;
}

/* Sets two parts. */
static void scale_weight(const CostAnswer *answer, const Value *weight, mpq_ptr number) {
  value_to_gaussian(weight, number);
  gaussian_multiply(number, answer->scale);
}

typedef struct {
  const icd_cost *costs;
  size_t cost_count;
  uint32_t flags;
  const icd_optimum **optimum;
  VECTOR(icd_bin) bins;
  mpq_ptr mean, variance;
} Request;

static void check_heaviest(const Layout *layout) {
  if (layout->is_complex || layout_least_weight_sign(layout) < 0 ||
      (layout->multiplier && mpq_sgn(layout->multiplier) <= 0))
    fail(STATUS_USAGE, "the heaviest model needs weights that are neither negative nor complex; or give a cost");
}

static void negate(Pool *pool, Cost *cost) {
  mpz_ptr amount = pool_integers(pool, cost->terms.count);
  mpz_neg(cost->constant, cost->constant);
  EACH (term, cost->terms) {
    mpz_neg(amount, term->amount);
    term->amount = amount++;
  }
}

static void find_best(Query *query, void *argument) {
  const Request *request = argument;
  query_prepare(query);
  Cost cost = cost_create(query->scratch);
  const bool is_given = find_given_cost(query, request->costs, request->cost_count, &cost);
  const bool is_heaviest = !is_given && task_is_weighted(query->layout->task);
  if (is_heaviest) check_heaviest(query->handle->layout);
  if (!is_given && !is_heaviest) count_true_variables(query, &cost);
  if (request->flags & ICD_MAXIMIZE) negate(query->scratch, &cost);
  const CostAnswer answer =
      price(query, is_heaviest ? SEMIRING_HEAVIEST : SEMIRING_CHEAPEST, &cost, request->flags & ICD_TIES);
  if (!answer.satisfiable) return;
  mpq_ptr value = pool_rationals(query->answer, 4), ties = request->flags & ICD_TIES ? value + 2 : NULL;
  is_heaviest ? scale_weight(&answer, answer.total.at, value) : mpq_set_z(value, answer.total.at->digits);
  if (!is_heaviest && request->flags & ICD_MAXIMIZE) mpq_neg(value, value);
  if (ties) scale_weight(&answer, answer.total.at + 1, ties);
  const Names names = names_create(query->scratch, query->handle->layout);
  ModelTeller *teller = names_open_teller(query->answer, &names, query->handle->options[SET_NAMES].given);
  const icd_optimum optimum = {value, is_heaviest, names_tell(teller, answer.model), ties, ties ? ties + 1 : NULL};
  *request->optimum = COPY(query->answer, icd_optimum, &optimum, 1);
}

icd_status icd_best(icd *handle, const icd_cost *costs, size_t cost_count, uint32_t flags,
                    const icd_optimum **optimum) {
  *optimum = NULL;
  return query_run(handle, find_best, &(Request){costs, cost_count, flags, .optimum = optimum});
}

static CostAnswer price_distribution(Query *query, const Request *request, Semiring semiring) {
  query_prepare(query);
  Cost cost = cost_create(query->scratch);
  if (!find_given_cost(query, request->costs, request->cost_count, &cost)) count_true_variables(query, &cost);
  return price(query, semiring, &cost, false);
}

static void find_histogram(Query *query, void *argument) {
  Request *request = argument;
  const CostAnswer answer = price_distribution(query, request, SEMIRING_HISTOGRAM);
  const size_t count = gaussian_is_zero(answer.scale) ? 0 : answer.total.count / 2;
  mpz_ptr costs = pool_integers(query->answer, count);
  mpq_ptr totals = pool_rationals(query->answer, 2 * count);
  for (size_t i = 0; i < count; i++) {
    pool_poll(query->scratch);
    mpz_swap(costs + i, answer.total.at[2 * i].digits);
    scale_weight(&answer, answer.total.at + 2 * i + 1, totals + 2 * i);
    PUSH(query->answer, request->bins, (icd_bin){costs + i, totals + 2 * i, totals + 2 * i + 1});
  }
}

icd_status icd_histogram(icd *handle, const icd_cost *costs, size_t cost_count, const icd_bin **bins,
                         size_t *bin_count) {
  Request request = {costs, .cost_count = cost_count};
  const icd_status status = query_run(handle, find_histogram, &request);
  *bins = status == ICD_OK ? request.bins.at : NULL;
  *bin_count = status == ICD_OK ? request.bins.count : 0;
  return status;
}

static void find_moments(Query *query, void *argument) {
  const Request *request = argument;
  if (handle_layout(query->handle)->is_complex) fail(STATUS_USAGE, "complex weights give no mean and variance");
  const CostAnswer answer = price_distribution(query, request, SEMIRING_MOMENTS);
  if (!answer.satisfiable) return;
  const Value *sums = answer.total.at;
  if (value_is_zero(sums) || gaussian_is_zero(answer.scale))
    fail(STATUS_USAGE, "the weights add up to zero, so there is no mean");
  const mpq_ptr moments[] = {request->mean, request->variance}, square = pool_rationals(query->scratch, 1);
  for (size_t i = 0; i < 2; i++) {
    mpq_set_num(moments[i], sums[i + 1].digits);
    mpq_set_den(moments[i], sums->digits);
    mpq_canonicalize(moments[i]);
  }
  mpq_mul(square, request->mean, request->mean);
  mpq_sub(request->variance, request->variance, square);
}

icd_status icd_moments(icd *handle, const icd_cost *costs, size_t cost_count, mpq_t mean, mpq_t variance) {
  return query_run(handle, find_moments, &(Request){costs, cost_count, .mean = mean, .variance = variance});
}
