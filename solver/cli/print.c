/* The forms of icd-solve's output. Nothing here fails while the library is calling: memory that runs out ends the
 * process, and a write that fails is kept for print_finish. */
#include "solver/cli/print.h"

#include "common/program.h"
#include "common/scan.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *room_for(Printer *printer, size_t size) {
  Bytes *const pending = &printer->pending;
  if (pending->count + size > pending->room) {
    pending->room = 2 * pending->count + size + 4096;
    char *moved = realloc(pending->at, pending->room);
    if (!moved) program_out_of_memory();
    pending->at = moved;
  }
  return pending->at + pending->count;
}

static void put_char(Printer *printer, char byte) {
  *room_for(printer, 1) = byte;
  printer->pending.count++;
}

static void put(Printer *printer, const char *text) {
  const size_t size = strlen(text);
  memcpy(room_for(printer, size + 1), text, size + 1);
  printer->pending.count += size;
}

/* For short texts, in gmp_printf's formats. */
static void put_format(Printer *printer, const char *format, ...) {
  char text[256];
  va_list arguments;
  va_start(arguments, format);
  gmp_vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  put(printer, text);
}

static void put_literal(Printer *printer, int32_t literal) {
  char text[16], *first = text + sizeof text;
  *--first = '\0';
  for (int32_t rest = abs(literal); rest; rest /= 10) *--first = (char)('0' + rest % 10);
  if (literal < 0) *--first = '-';
  put(printer, first);
}

static void put_integer(Printer *printer, mpz_srcptr number) {
  printer->pending.count += strlen(mpz_get_str(room_for(printer, mpz_sizeinbase(number, 10) + 2), 10, number));
}

static void put_fraction(Printer *printer, mpq_srcptr number) {
  put_integer(printer, mpq_numref(number));
  put_char(printer, '/');
  put_integer(printer, mpq_denref(number));
}

/* To 15 digits, with an exponent of any size. */
static void put_decimal(Printer *printer, const char *format, mpq_srcptr number) {
  mpf_t real;
  mpf_init2(real, 128);
  mpf_set_q(real, number);
  put_format(printer, format, real);
  mpf_clear(real);
}

static const char SCIENTIFIC[] = "%.14Fe", SHORTEST[] = "%.15Fg";

/* Only a share that is exactly 1 reads "1". */
static void put_share(Printer *printer, mpq_srcptr share) {
  const size_t start = printer->pending.count;
  const int side = mpq_cmp_ui(share, 1, 1);
  put_decimal(printer, SHORTEST, share);
  if (!side || printer->pending.count != start + 1 || printer->pending.at[start] != '1') return;
  printer->pending.count = start;
  put(printer, side < 0 ? "0.999999999999999" : "1.00000000000001");
}

/* To 30 digits, without the zeros that end them: 5.8e-01. */
static void put_float(Printer *printer, mpq_srcptr number) {
  put_decimal(printer, "%.29Fe", number);
  Bytes *const pending = &printer->pending;
  char *const exponent = memrchr(pending->at, 'e', pending->count), *end = exponent;
  while (end[-1] == '0' && end[-2] != '.') end--;
  memmove(end, exponent, (size_t)(pending->at + pending->count - exponent));
  pending->count -= (size_t)(exponent - end);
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

/* Bytes that are no UTF-8 are taken for Latin-1. */
static void put_json_string(Printer *printer, const char *sign, const char *text) {
  put_char(printer, '"');
  put(printer, sign);
  for (const unsigned char *at = (const unsigned char *)text; *at;) {
    size_t length = utf8_length((const char *)at);
    if (!length && (*at < ' ' || *at > '~')) {
      put_format(printer, "\\u%04x", *at++);
      continue;
    }
    if (*at == '"' || *at == '\\') put_char(printer, '\\');
    for (length += !length; length; length--) put_char(printer, (char)*at++);
  }
  put_char(printer, '"');
}

/* A name stays one word of its line. `sign` is "-" before the name of a variable that is false, and otherwise "". */
static void put_name(Printer *printer, const char *sign, const char *name) {
  bool plain = !printer->json && *name != '-' && *name != '+';
  for (const char *c = name; *c; c++)
    plain &= (unsigned char)*c > ' ' && !strchr(printer->has_states ? "\"\177" : "\"=\177", *c);
  if (plain) {
    put(printer, sign);
    put(printer, name);
  } else {
    put_json_string(printer, sign, name);
  }
}

static bool flush(Printer *printer) {
  progress_end(&printer->progress);
  for (size_t done = 0; done < printer->pending.count && !printer->error;) {
    const ssize_t written = write(STDOUT_FILENO, printer->pending.at + done, printer->pending.count - done);
    if (written >= 0)
      done += (size_t)written;
    else if (errno == EAGAIN)
      usleep(1000);
    else if (errno != EINTR)
      printer->error = errno;
  }
  printer->pending.count = 0;
  return !printer->error;
}

void print_prepare_stop(Printer *printer, const char *phase) {
  char text[LAST_WORDS_SIZE];
  snprintf(text, sizeof text, "%s\"status\": \"UNKNOWN\", \"phase\": \"%s\", \"statistics\": {\"engines\": {}}}\n",
           printer->models ? "\n], " : "{", phase);
  program_set_last_words(printer->json ? text : "s UNKNOWN\n");
}

static void put_status(Printer *printer, bool satisfiable) {
  put_format(printer, printer->json ? "\"status\": \"%s\"" : "s %s\n", satisfiable ? "SATISFIABLE" : "UNSATISFIABLE");
}

static void put_exact(Printer *printer, bool weighted, mpq_srcptr count) {
  if (weighted)
    put_fraction(printer, count);
  else
    put_integer(printer, mpq_numref(count));
}

static void put_estimate(Printer *printer, const char *suffix, mpq_srcptr count) {
  put_format(printer, "c s %slog10-estimate%s %.15g\n", mpq_sgn(count) < 0 ? "neg" : "", suffix,
             mpq_sgn(count) ? log10_of(count) : -INFINITY);
}

static void put_json_head(Printer *printer, const icd_report *report) {
  put_char(printer, '{');
  put_status(printer, report->satisfiable);
  put_format(printer, ", \"type\": \"%s\", \"exact\": %s, ", report->task, report->exact ? "true" : "false");
}

static void put_json_number(Printer *printer, const icd_report *report, bool weighted, mpq_srcptr count) {
  put(printer, "\"count\": \"");
  if (report->exact)
    put_exact(printer, weighted, count);
  else
    put_decimal(printer, SCIENTIFIC, count);
  put(printer, "\", \"decimal\": \"");
  put_decimal(printer, SCIENTIFIC, count);
  put(printer, mpq_sgn(count) < 0 ? "\", \"neglog10\": " : "\", \"log10\": ");
  put_format(printer, mpq_sgn(count) ? "%.15g" : "null", mpq_sgn(count) ? log10_of(count) : 0);
}

/* What follows the real part of a complex number and then the imaginary part, whose minus sign stands for the plus. */
static const char *after_part(size_t part, mpq_srcptr imaginary) {
  return part ? "i" : mpq_sgn(imaginary) < 0 ? "" : "+";
}

/* As one word, "A+Bi" or "A-Bi". The parts are fractions if `format` is null. */
static void put_complex(Printer *printer, const char *format, mpq_srcptr real, mpq_srcptr imaginary) {
  for (size_t part = 0; part < 2; part++) {
    if (format)
      put_decimal(printer, format, part ? imaginary : real);
    else
      put_fraction(printer, part ? imaginary : real);
    put(printer, after_part(part, imaginary));
  }
}

static void put_json_complex_count(Printer *printer, const icd_report *report, mpq_srcptr count) {
  put_json_head(printer, report);
  put(printer, "\"count\": \"");
  put_complex(printer, report->exact ? NULL : SCIENTIFIC, count, count + 1);
  put(printer, "\", \"decimal\": \"");
  put_complex(printer, SCIENTIFIC, count, count + 1);
  put_char(printer, '"');
  for (size_t part = 0; part < 2; part++) {
    put(printer, part ? ", \"imaginary\": {" : ", \"real\": {");
    put_json_number(printer, report, true, count + part);
    put_char(printer, '}');
  }
}

static void put_complex_count(Printer *printer, const icd_report *report, mpq_srcptr count) {
  put_status(printer, report->satisfiable);
  put_format(printer, "c s type %s\n", report->task);
  put_estimate(printer, "-real", count);
  put_estimate(printer, "-imag", count + 1);
  if (report->exact && printer->as_float) {
    put(printer, "c s exact arb float ");
    for (size_t part = 0; part < 2; part++) {
      put_float(printer, count + part);
      put(printer, after_part(part, count + 1));
    }
    put(printer, "\nc o fraction ");
    put_complex(printer, NULL, count, count + 1);
  } else if (report->exact) {
    put(printer, "c s exact arb frac ");
    put_complex(printer, NULL, count, count + 1);
    put(printer, "\nc o decimal ");
    put_complex(printer, SCIENTIFIC, count, count + 1);
  } else {
    put(printer, "c s approx double prec-sci ");
    put_complex(printer, SCIENTIFIC, count, count + 1);
  }
  put_char(printer, '\n');
}

void print_count(Printer *printer, const icd_report *report, mpq_srcptr count) {
  if (task_is_complex(report->task)) {
    (printer->json ? put_json_complex_count : put_complex_count)(printer, report, count);
    return;
  }
  const bool weighted = strchr(report->task, 'w');
  if (printer->json) {
    put_json_head(printer, report);
    put_json_number(printer, report, weighted, count);
    return;
  }
  put_status(printer, report->satisfiable);
  put_format(printer, "c s type %s\n", report->task);
  put_estimate(printer, "", count);
  if (report->exact && weighted && printer->as_float) {
    put(printer, "c s exact arb float ");
    put_float(printer, count);
    put(printer, "\nc o fraction ");
    put_fraction(printer, count);
    put_char(printer, '\n');
    return;
  }
  if (report->exact) {
    put(printer, weighted ? "c s exact arb frac " : "c s exact arb int ");
    put_exact(printer, weighted, count);
    put_char(printer, '\n');
  }
  if (report->exact && !weighted) return;
  put(printer, report->exact ? "c o decimal " : "c s approx double prec-sci ");
  put_decimal(printer, SCIENTIFIC, count);
  put_char(printer, '\n');
}

static void put_json_marginals(Printer *printer, const char *key, bool as_fractions, const icd_marginal *marginals,
                               size_t count) {
  put_format(printer, ", \"%s\": {", key);
  for (size_t i = 0; i < count; i++) {
    if (i) put(printer, ", ");
    put_name(printer, "", marginals[i].name);
    put(printer, ": \"");
    if (as_fractions)
      put_fraction(printer, marginals[i].share);
    else
      put_share(printer, marginals[i].share);
    put_char(printer, '"');
  }
  put_char(printer, '}');
}

void print_marginals(Printer *printer, const icd_report *report, const icd_marginal *marginals, size_t count) {
  if (printer->json) {
    put_json_marginals(printer, "marginals", report->exact, marginals, count);
    put_json_marginals(printer, "marginals_decimal", false, marginals, count);
    return;
  }
  if (!count && report->satisfiable) put(printer, "c o no marginals: nothing is shown, or the count is zero\n");
  for (size_t i = 0; i < count; i++) {
    put(printer, "m ");
    put_name(printer, "", marginals[i].name);
    put_char(printer, ' ');
    if (report->exact) {
      put_fraction(printer, marginals[i].share);
      put_char(printer, ' ');
    }
    put_share(printer, marginals[i].share);
    put_char(printer, '\n');
  }
}

static void put_json_complex_marginals(Printer *printer, const char *key, const char *format,
                                       const icd_complex_marginal *marginals, size_t count) {
  put_format(printer, ", \"%s\": {", key);
  for (size_t i = 0; i < count; i++) {
    if (i) put(printer, ", ");
    put_name(printer, "", marginals[i].name);
    put(printer, ": \"");
    put_complex(printer, format, marginals[i].real, marginals[i].imaginary);
    put_char(printer, '"');
  }
  put_char(printer, '}');
}

void print_complex_marginals(Printer *printer, const icd_report *report, const icd_complex_marginal *marginals,
                             size_t count) {
  const char *const format = report->exact ? NULL : SHORTEST;
  if (printer->json) {
    put_json_complex_marginals(printer, "marginals", format, marginals, count);
    put_json_complex_marginals(printer, "marginals_decimal", SHORTEST, marginals, count);
    return;
  }
  if (!count) print_marginals(printer, report, NULL, 0);
  for (size_t i = 0; i < count; i++) {
    put(printer, "m ");
    put_name(printer, "", marginals[i].name);
    put_char(printer, ' ');
    put_complex(printer, format, marginals[i].real, marginals[i].imaginary);
    put_char(printer, '\n');
  }
}

static void put_signals(Printer *printer, const icd_model *model) {
  const bool json = printer->json;
  put(printer, json ? "{" : "v ");
  for (size_t i = 0; i < model->signal_count; i++) {
    if (i) put(printer, json ? ", " : " ");
    put_name(printer, "", model->signals[i].name);
    put(printer, json ? ": \"" : "=");
    put_integer(printer, model->signals[i].value);
    if (json) put_char(printer, '"');
  }
  put_char(printer, json ? '}' : '\n');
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
      if (model->names)
        put_name(printer, model->literals[i] < 0 ? "-" : "", model->names[i]);
      else
        put_literal(printer, model->literals[i]);
    }
    put(printer, json ? "]" : " 0\n");
  }
}

void print_solution(Printer *printer, const icd_model *model) {
  if (printer->json) put_char(printer, '{');
  put_status(printer, model);
  if (printer->json) put(printer, model ? ", \"model\": " : ", \"model\": null");
  if (model) put_model(printer, model);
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
  return flush(printer);
}

void print_end_of_stream(Printer *printer, const icd_report *report) {
  if (printer->json) put(printer, printer->models ? "\n], " : "{\"models\": [], ");
  if (printer->json || !printer->models) put_status(printer, report->satisfiable);
}

static void put_query_count(Printer *printer, const icd_report *report, mpq_srcptr count) {
  const bool is_complex = task_is_complex(report->task), weighted = is_complex || strchr(report->task, 'w');
  for (size_t part = 0; part < (is_complex ? 2 : 1); part++) {
    if (!report->exact)
      put_decimal(printer, SCIENTIFIC, count + part);
    else if (weighted && printer->as_float)
      put_float(printer, count + part);
    else
      put_exact(printer, weighted, count + part);
    if (is_complex) put(printer, after_part(part, count + 1));
  }
}

bool print_query(Printer *printer, const icd_report *report, mpq_srcptr count) {
  const bool first = printer->models++ == 0;
  put(printer, !printer->json ? "q " : first ? "{\"counts\": [\n" : ",\n");
  if (count) {
    if (printer->json) put_char(printer, '"');
    put_query_count(printer, report, count);
    put_char(printer, printer->json ? '"' : '\n');
  } else {
    put(printer, printer->json ? "null" : "error\n");
  }
  if (first) print_prepare_stop(printer, "answering");
  return flush(printer);
}

void print_end_of_queries(Printer *printer, const char *task) {
  if (printer->json) put_format(printer, "%s], \"type\": \"%s\"", printer->models ? "\n" : "{\"counts\": [", task);
}

void print_bad_query(Printer *printer) {
  if (!printer->json || !printer->models || printer->error) return;
  put(printer, "\n], \"status\": \"UNKNOWN\"}\n");
  flush(printer);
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
    put_exact(printer, strchr(report->task, 'w'), report->lower_bound);
    put(printer, printer->json ? "\", \"lower_bound_decimal\": \"" : "\nc o lower bound, about ");
    put_decimal(printer, SCIENTIFIC, report->lower_bound);
    put_char(printer, printer->json ? '"' : '\n');
  }
  if (!printer->json) {
    if (report->lower_bound) flush_remarks(printer);
    return;
  }
  put_json_statistics(printer, report);
  put(printer, "}\n");
  program_set_last_words(NULL);
  flush(printer);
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
  flush(printer);
  if (printer->error && !(printer->error == EPIPE && printer->models))
    fail_at((Place){.file = "standard output"}, "cannot write: %s", strerror(printer->error));
}
