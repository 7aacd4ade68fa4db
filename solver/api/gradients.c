/* The API's gradients and batches. */
#include "solver/query/gradients.h"
#include "solver/api/prepared.h"
#include "solver/api/query.h"
#include "solver/query/batch.h"

#include <math.h>

typedef struct {
  mpq_ptr real, imaginary;
  icd_gradient *list;
  size_t count;
} Request;

static void find_gradients(Query *query, void *argument) {
  Request *request = argument;
  if (handle_layout(query->handle)->is_complex && !request->imaginary)
    fail(STATUS_USAGE, "the count is complex, so icd_gradients needs a number for its imaginary part");
  query_prepare(query);
  const Names names = handle_prepared(query->handle)->names;
  const char **texts = names_of_variables(query->answer, &names, query->handle->options[SET_NAMES].given);
  Words wires = {0};
  EACH (wire, names.wires)
    if (names.is_shown[*wire]) PUSH(query->scratch, wires, *wire);
  Gradients gradients = question_gradients(query->question, query->is_contradictory ? (Words){0} : wires);
  if (query->is_contradictory) gradients.numbers = pool_rationals(query->scratch, 4 * wires.count);
  query_report(query, &gradients.count);
  request->list = NEW(query->answer, icd_gradient, 2 * wires.count);
  mpq_ptr number = pool_rationals(query->answer, 4 * wires.count);
  for (int32_t variable = 1; (size_t)variable <= names.wires.count; variable++)
    for (size_t side = 0; side < 2 && names.is_shown[names.wires.at[variable - 1]]; side++, number += 2) {
      for (size_t part = 0; part < 2; part++)
        mpq_swap(number + part, gradient_at(gradients, request->count / 2, !side) + part);
      query_multiply(query, number);
      request->list[request->count++] =
          (icd_gradient){side ? -variable : variable, texts[variable - 1], number, number + 1};
    }
  query_multiply(query, gradients.count.value);
  mpq_set(request->real, gradients.count.value);
  if (request->imaginary) mpq_set(request->imaginary, gradients.count.value + 1);
}

icd_status icd_gradients(icd *handle, mpq_t real, mpq_t imaginary, const icd_gradient **gradients,
                         size_t *gradient_count) {
  Request request = {.real = real, .imaginary = imaginary};
  const icd_status status = query_run(handle, find_gradients, &request);
  *gradients = status == ICD_OK ? request.list : NULL;
  *gradient_count = status == ICD_OK ? request.count : 0;
  return status;
}

static void check_weights(const WeightRows *rows) {
  for (size_t count = rows->rows * rows->inputs, i = 0; i < count; i++)
    if (!isfinite(rows->weights[i]))
      fail(STATUS_USAGE, "a weight of variable %zu in row %zu is not finite", i % rows->inputs / 2 + 1,
           i / rows->inputs);
}

static void answer_batch(Query *query, void *argument) {
  WeightRows *rows = argument;
  if (handle_layout(query->handle)->is_complex)
    fail(STATUS_USAGE, "a batch is in real numbers, and the count is complex");
  query_prepare(query);
  if (query->settings.method != METHOD_AUTO) fail(STATUS_USAGE, "a batch needs the method auto");
  const Words wires = handle_prepared(query->handle)->names.wires;
  rows->inputs = 2 * wires.count;
  check_weights(rows);
  if (query->is_contradictory) {
    const Words images = {NULL, rows->inputs, 0};
    tape_run(query->scratch, tape_create(query->scratch, NULL, images, NULL, (Real){0}), rows, &query->settings);
  } else {
    question_batch(query->question, wires, *rows);
  }
  Count count = {0};
  for (size_t row = 0; row < rows->rows; row++)
    count.satisfiable |= rows->counts[row] != (rows->is_logarithmic ? -INFINITY : 0);
  query_report(query, &count);
  query->report->exact = false;
}

icd_status icd_count_batch(icd *handle, size_t rows, const double *weights, bool logarithms, double *counts,
                           double *gradients) {
  WeightRows given = {rows, .weights = weights, .is_logarithmic = logarithms};
  given.counts = counts;
  given.gradients = gradients;
  return query_run(handle, answer_batch, &given);
}
