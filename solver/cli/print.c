#include "solver/cli/print.h"

#include "common/program.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void print_prepare_stop(Printer *printer, const char *phase) {
  char text[LAST_WORDS_SIZE];
  snprintf(text, sizeof text, "%s\"status\": \"UNKNOWN\", \"phase\": \"%s\", \"statistics\": {\"engines\": {}}}\n",
           printer->models ? "\n], " : "{", phase);
  program_set_last_words(printer->json ? text : "s UNKNOWN\n");
}

static void put_status(Printer *printer, bool satisfiable) {
  put_format(printer, printer->json ? "\"status\": \"%s\"" : "s %s\n", satisfiable ? "SATISFIABLE" : "UNSATISFIABLE");
}

static bool is_weighted(const icd_report *report) { return task_is_complex(report->task) || strchr(report->task, 'w'); }

static Form form_of_count(const icd_report *report, bool as_float) {
  if (!report->exact) return put_scientific;
  if (!is_weighted(report)) return put_whole;
  return as_float ? put_float : put_fraction;
}

/* Of the magnitude of a number that is not zero. Near 1 the difference from 1 keeps the digits. */
static double log10_of(mpq_srcptr number) {
  mpq_t size;
  mpq_init(size);
  mpq_abs(size, number);
  long above = 0, below = 0;
  const long double ratio =
      (long double)mpz_get_d_2exp(&above, mpq_numref(size)) / mpz_get_d_2exp(&below, mpq_denref(size));
  long double logarithm = log10l(ratio) + (long double)(above - below) * log10l(2);
  if (fabsl(logarithm) < 0.25L) {
    mpz_sub(mpq_numref(size), mpq_numref(size), mpq_denref(size));
    logarithm = log1pl(mpq_get_d(size)) / logl(10);
  }
  mpq_clear(size);
  return (double)logarithm;
}

static void put_estimate(Printer *printer, const char *suffix, mpq_srcptr count) {
  put_format(printer, "c s %slog10-estimate%s %.15g\n", mpq_sgn(count) < 0 ? "neg" : "", suffix,
             mpq_sgn(count) ? log10_of(count) : -INFINITY);
}

static void put_json_number(Printer *printer, const icd_report *report, mpq_srcptr real, mpq_srcptr imaginary) {
  put(printer, "\"count\": \"");
  put_number(printer, form_of_count(report, false), real, imaginary);
  put(printer, "\", \"decimal\": \"");
  put_number(printer, put_scientific, real, imaginary);
  put_char(printer, '"');
  if (imaginary) return;
  put(printer, mpq_sgn(real) < 0 ? ", \"neglog10\": " : ", \"log10\": ");
  put_format(printer, mpq_sgn(real) ? "%.15g" : "null", mpq_sgn(real) ? log10_of(real) : 0);
}

static void put_json_count(Printer *printer, const icd_report *report, mpq_srcptr real, mpq_srcptr imaginary) {
  put_format(printer, ", \"type\": \"%s\", \"exact\": %s, ", report->task, report->exact ? "true" : "false");
  put_json_number(printer, report, real, imaginary);
  for (size_t part = 0; imaginary && part < 2; part++) {
    put(printer, part ? ", \"imaginary\": {" : ", \"real\": {");
    put_json_number(printer, report, part ? imaginary : real, NULL);
    put_char(printer, '}');
  }
}

static void put_line(Printer *printer, const char *start, Form form, mpq_srcptr real, mpq_srcptr imaginary) {
  put(printer, start);
  put_number(printer, form, real, imaginary);
  put_char(printer, '\n');
}

/* After the status. */
static void put_count(Printer *printer, const icd_report *report, mpq_srcptr count, mpq_srcptr imaginary) {
  if (!task_is_complex(report->task)) imaginary = NULL;
  if (printer->json) {
    put_json_count(printer, report, count, imaginary);
    return;
  }
  put_format(printer, "c s type %s\n", report->task);
  put_estimate(printer, imaginary ? "-real" : "", count);
  if (imaginary) put_estimate(printer, "-imag", imaginary);
  if (!report->exact) {
    put_line(printer, "c s approx double prec-sci ", put_scientific, count, imaginary);
  } else if (!is_weighted(report)) {
    put_line(printer, "c s exact arb int ", put_whole, count, imaginary);
  } else if (printer->as_float) {
    put_line(printer, "c s exact arb float ", put_float, count, imaginary);
    put_line(printer, "c o fraction ", put_fraction, count, imaginary);
  } else {
    put_line(printer, "c s exact arb frac ", put_fraction, count, imaginary);
    put_line(printer, "c o decimal ", put_scientific, count, imaginary);
  }
}

static void open_answer(Printer *printer, bool satisfiable) {
  if (printer->json) put_char(printer, '{');
  put_status(printer, satisfiable);
}

void print_count(Printer *printer, const icd_report *report, mpq_srcptr count) {
  ensure(count);
  open_answer(printer, report->satisfiable);
  put_count(printer, report, count, count + 1);
}

static void put_json_marginals(Printer *printer, const char *key, Form form, const icd_complex_marginal *marginals,
                               size_t count) {
  put_format(printer, ", \"%s\": {", key);
  for (size_t i = 0; i < count; i++) {
    if (i) put(printer, ", ");
    put_name(printer, "", marginals[i].name);
    put(printer, ": \"");
    put_number(printer, form, marginals[i].real, marginals[i].imaginary);
    put_char(printer, '"');
  }
  put_char(printer, '}');
}

void print_marginals(Printer *printer, const icd_report *report, const icd_complex_marginal *marginals, size_t count) {
  const Form form = report->exact ? put_fraction : put_share;
  if (printer->json) {
    put_json_marginals(printer, "marginals", form, marginals, count);
    put_json_marginals(printer, "marginals_decimal", put_share, marginals, count);
    return;
  }
  if (!count && report->satisfiable) put(printer, "c o no marginals: nothing is shown, or the count is zero\n");
  for (size_t i = 0; i < count; i++) {
    put(printer, "m ");
    put_name(printer, "", marginals[i].name);
    put_char(printer, ' ');
    put_number(printer, form, marginals[i].real, marginals[i].imaginary);
    if (report->exact && !marginals[i].imaginary) {
      put_char(printer, ' ');
      put_share(printer, marginals[i].real);
    }
    put_char(printer, '\n');
  }
}

void print_gradients(Printer *printer, const icd_report *report, const icd_gradient *gradients, size_t count) {
  const bool json = printer->json;
  if (json) put(printer, ", \"gradients\": {");
  for (const icd_gradient *gradient = gradients; gradient < gradients + count; gradient++) {
    put(printer, !json ? "g " : gradient > gradients ? ", " : "");
    put_name(printer, gradient->literal < 0 ? "-" : "", gradient->name);
    put(printer, json ? ": \"" : " ");
    put_number(printer, form_of_count(report, printer->as_float && !json), gradient->real,
               task_is_complex(report->task) ? gradient->imaginary : NULL);
    put_char(printer, json ? '"' : '\n');
  }
  if (json) put_char(printer, '}');
}

static void put_signals(Printer *printer, const icd_model *model) {
  const bool json = printer->json;
  put(printer, json ? "{" : "v ");
  for (size_t i = 0; i < model->signal_count; i++) {
    if (i) put(printer, json ? ", " : " ");
    put_name(printer, "", model->signals[i].name);
    put(printer, json ? ": " : "=");
    const char *const state = model->states[i];
    if (state && (json || strchr(state, '"'))) {
      put_json_string(printer, "", state);
    } else if (state) {
      put(printer, state);
    } else {
      put(printer, json ? "\"" : "");
      put_integer(printer, model->signals[i].value);
      put(printer, json ? "\"" : "");
    }
  }
  put_char(printer, json ? '}' : '\n');
}

/* By its number if the name is null. */
static void put_named_literal(Printer *printer, int32_t literal, const char *name) {
  if (!name)
    put_literal(printer, literal);
  else if (strcmp(name, "0") == 0) /* which would end the line */
    put_json_string(printer, literal < 0 ? "-" : "", name);
  else
    put_name(printer, literal < 0 ? "-" : "", name);
}

static void put_model(Printer *printer, const icd_model *model) {
  const bool json = printer->json;
  if (model->boundary) {
    put(printer, json ? "\"" : "v ");
    put(printer, model->boundary);
    put_char(printer, json ? '"' : '\n');
  } else if (model->signal_count) {
    put_signals(printer, model);
  } else {
    put(printer, json ? "[" : "v");
    for (size_t i = 0; i < model->literal_count; i++) {
      put(printer, !json ? " " : i ? ", " : "");
      put_named_literal(printer, model->literals[i], model->names ? model->names[i] : NULL);
    }
    put(printer, json ? "]" : " 0\n");
  }
}

void print_solution(Printer *printer, const icd_model *model) {
  open_answer(printer, model);
  if (printer->json) put(printer, model ? ", \"model\": " : ", \"model\": null");
  if (model) put_model(printer, model);
}

static Form form_of_weight(const icd_report *report) { return report->exact ? put_rational : put_scientific; }

/* As a line that begins with `start`, or as a member of the JSON object. */
static void put_named(Printer *printer, const char *start, const char *key, Form form, mpq_srcptr number) {
  printer->json ? put_format(printer, ", \"%s\": \"", key) : put(printer, start);
  form(printer, number);
  put_char(printer, printer->json ? '"' : '\n');
}

void print_optimum(Printer *printer, const icd_report *report, const icd_optimum *optimum) {
  if (!optimum) {
    print_solution(printer, NULL);
    return;
  }
  put(printer, printer->json ? "{\"status\": \"OPTIMUM FOUND\"" : "s OPTIMUM FOUND\n");
  put_named(printer, "o ", "optimum", optimum->is_weight ? form_of_weight(report) : put_whole, optimum->value);
  if (optimum->is_weight) put_named(printer, "c o optimum, about ", "optimum_decimal", put_scientific, optimum->value);
  if (printer->json) put(printer, ", \"model\": ");
  put_model(printer, optimum->model);
  if (optimum->ties) put_count(printer, report, optimum->ties, optimum->ties_imaginary);
}

void print_histogram(Printer *printer, const icd_report *report, const icd_bin *bins, size_t count) {
  open_answer(printer, report->satisfiable);
  if (printer->json) put(printer, ", \"histogram\": {");
  for (size_t i = 0; i < count; i++) {
    put(printer, !printer->json ? "h " : i ? ", \"" : "\"");
    put_integer(printer, bins[i].cost);
    put(printer, printer->json ? "\": \"" : " ");
    put_number(printer, form_of_weight(report), bins[i].count,
               task_is_complex(report->task) ? bins[i].imaginary : NULL);
    put_char(printer, printer->json ? '"' : '\n');
  }
  if (printer->json) put_char(printer, '}');
}

void print_moments(Printer *printer, const icd_report *report, mpq_srcptr mean, mpq_srcptr variance) {
  open_answer(printer, report->satisfiable);
  if (!report->satisfiable) return;
  put_named(printer, "e mean ", "mean", form_of_weight(report), mean);
  put_named(printer, "e variance ", "variance", form_of_weight(report), variance);
}

void print_backbone(Printer *printer, const icd_literal *literals, size_t count) {
  const bool json = printer->json;
  open_answer(printer, literals);
  if (json) put(printer, literals ? ", \"backbone\": " : ", \"backbone\": null");
  if (!literals) return;
  put(printer, json ? "[" : "b");
  for (size_t i = 0; i < count; i++) {
    put(printer, !json ? " " : i ? ", " : "");
    put_named_literal(printer, literals[i].literal, literals[i].name);
  }
  put(printer, json ? "]" : " 0\n");
}

/* In JSON the status follows the models, so that a stop can still close the object. */
bool print_streamed(Printer *printer, const icd_model *model) {
  const bool first = printer->models++ == 0;
  if (printer->json)
    put(printer, first ? "{\"models\": [\n" : ",\n");
  else if (first)
    put_status(printer, true);
  put_model(printer, model);
  if (first) print_prepare_stop(printer, "listing");
  return printer_flush(printer);
}

void print_end_of_stream(Printer *printer, const icd_report *report) {
  if (printer->json) put(printer, printer->models ? "\n], " : "{\"models\": [], ");
  if (printer->json || !printer->models) put_status(printer, report->satisfiable);
}

bool print_query(Printer *printer, const icd_report *report, mpq_srcptr count) {
  const bool first = printer->models++ == 0;
  put(printer, !printer->json ? "q " : first ? "{\"counts\": [\n" : ",\n");
  if (count) {
    if (printer->json) put_char(printer, '"');
    put_number(printer, form_of_count(report, printer->as_float), count,
               task_is_complex(report->task) ? count + 1 : NULL);
    put_char(printer, printer->json ? '"' : '\n');
  } else {
    put(printer, printer->json ? "null" : "error\n");
  }
  if (first) print_prepare_stop(printer, "answering");
  return printer_flush(printer);
}

void print_end_of_queries(Printer *printer, const char *task) {
  if (printer->json) put_format(printer, "%s], \"type\": \"%s\"", printer->models ? "\n" : "{\"counts\": [", task);
}

void print_bad_query(Printer *printer) {
  if (!printer->json || !printer->models || printer->error) return;
  put(printer, "\n], \"status\": \"UNKNOWN\"}\n");
  printer_flush(printer);
}

void print_part(Printer *printer, uint32_t part, uint32_t parts, const char *result) {
  put_format(printer, printer->json ? "{\"part\": %u, \"parts\": %u, \"result\": \"" : "c o part %u of %u\n", part,
             parts);
  put(printer, result);
  put_char(printer, printer->json ? '"' : '\n');
}

/* As the members of a JSON object, or as NAME=VALUE words. */
static void put_figures(Printer *printer, const icd_statistic *figures, size_t count) {
  for (size_t i = 0; i < count; i++) {
    put_format(printer, !printer->json ? " %s=" : i ? ", \"%s\": " : "\"%s\": ", figures[i].name);
    put_format(printer, figures[i].value == floor(figures[i].value) ? "%.0f" : "%.6f", figures[i].value);
  }
}

static void put_json_statistics(Printer *printer, const icd_report *report) {
  put_format(printer, ", \"seconds\": %.6f", clock_seconds() - printer->progress.started);
  if (!report->statistic_count) return;
  put(printer, ", \"statistics\": {");
  put_figures(printer, report->statistics, report->statistic_count);
  put(printer, ", \"engines\": {");
  put_figures(printer, report->engines, report->engine_count);
  put(printer, "}}, \"sweeps\": [");
  for (size_t i = 0; i < report->sweep_count; i++) {
    const icd_sweep sweep = report->sweeps[i];
    put_format(printer, "%s{\"round\": %u, \"tensors\": %u, \"mean_bond\": %.6g, \"largest_bond\": %u}", i ? ", " : "",
               sweep.round, sweep.tensors, sweep.mean_bond, sweep.largest_bond);
  }
  put_char(printer, ']');
}

/* Writes what has been put to standard error. */
static void flush_remarks(Printer *printer) {
  fwrite(printer->pending.at, 1, printer->pending.count, stderr);
  printer->pending.count = 0;
}

void print_statistics(Printer *printer, const icd_report *report) {
  if (!report->statistic_count) return;
  Printer remarks = {0};
  put(&remarks, "c o statistics:");
  put_figures(&remarks, report->statistics, report->statistic_count);
  put(&remarks, "\nc o seconds by engine:");
  put_figures(&remarks, report->engines, report->engine_count);
  put(&remarks, report->engine_count ? "\n" : " none\n");
  progress_end(&printer->progress);
  flush_remarks(&remarks);
  free(remarks.pending.at);
}

void print_stop(Printer *printer, const icd_report *report) {
  printer->pending.count = 0;
  if (printer->json) {
    put_format(printer, "%s\"status\": \"UNKNOWN\", \"phase\": \"%s\"", printer->models ? "\n], " : "{", report->phase);
  } else {
    fprintf(stderr, "c o stopped while %s\n", report->phase);
    print_statistics(printer, report);
  }
  if (report->lower_bound) {
    put(printer, printer->json ? ", \"lower_bound\": \"" : "c o lower bound ");
    (is_weighted(report) ? put_fraction : put_whole)(printer, report->lower_bound);
    put(printer, printer->json ? "\", \"lower_bound_decimal\": \"" : "\nc o lower bound, about ");
    put_scientific(printer, report->lower_bound);
    put_char(printer, printer->json ? '"' : '\n');
  }
  if (!printer->json) {
    if (report->lower_bound) flush_remarks(printer);
    return;
  }
  put_json_statistics(printer, report);
  put(printer, "}\n");
  program_set_last_words(NULL);
  printer_flush(printer);
}

const icd_report *report_copy(Pool *pool, const icd_report *report) {
  icd_report *copy = COPY(pool, icd_report, report, 1);
  copy->statistics = COPY(pool, icd_statistic, report->statistics, report->statistic_count);
  copy->engines = COPY(pool, icd_statistic, report->engines, report->engine_count);
  copy->sweeps = COPY(pool, icd_sweep, report->sweeps, report->sweep_count);
  return copy;
}

void print_finish(Printer *printer, const icd_report *report) {
  if (printer->json) {
    put_json_statistics(printer, report);
    put(printer, "}\n");
  }
  program_set_last_words(NULL);
  printer_flush(printer);
  if (printer->error && !(printer->error == EPIPE && printer->models))
    fail_at((Place){.file = "standard output"}, "cannot write: %s", strerror(printer->error));
}
