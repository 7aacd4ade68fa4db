/* Prints answers, as the Model Counting Competition's lines or as one JSON object. */
#ifndef SOLVER_CLI_PRINT_H
#define SOLVER_CLI_PRINT_H

#include "solver/cli/printer.h"

#include <icd/icd.h>
#include <string.h>

static inline bool task_is_complex(const char *task) { return strcmp(task, "amc-complex") == 0; }

/* Sets what is printed if the process is cut off from now on, before the library can report. */
void print_prepare_stop(Printer *printer, const char *phase);
/* Reports how far a stopped query had come: in the JSON object, or else on standard error. */
void print_stop(Printer *printer, const icd_report *report);
/* On standard error. */
void print_statistics(Printer *printer, const icd_report *report);

/* `count` has two parts, as in common/gaussian.h. */
void print_count(Printer *printer, const icd_report *report, mpq_srcptr count);
/* After the count. The imaginary parts are null unless the task is complex. */
void print_marginals(Printer *printer, const icd_report *report, const icd_complex_marginal *marginals, size_t count);
void print_gradients(Printer *printer, const icd_report *report, const icd_gradient *gradients, size_t count);
/* `model` may be null. */
void print_solution(Printer *printer, const icd_model *model);
/* `optimum` may be null. */
void print_optimum(Printer *printer, const icd_report *report, const icd_optimum *optimum);
void print_histogram(Printer *printer, const icd_report *report, const icd_bin *bins, size_t count);
void print_moments(Printer *printer, const icd_report *report, mpq_srcptr mean, mpq_srcptr variance);
/* `literals` is null if there is no model. */
void print_backbone(Printer *printer, const icd_literal *literals, size_t count);
/* Writes one model of a stream at once. Returns false if it could not. */
bool print_streamed(Printer *printer, const icd_model *model);
/* After the last model of a stream. */
void print_end_of_stream(Printer *printer, const icd_report *report);
/* Writes the count of one query at once; a null count stands for a bad query. Returns false if it could not. */
bool print_query(Printer *printer, const icd_report *report, mpq_srcptr count);
void print_end_of_queries(Printer *printer, const char *task);
/* Closes the JSON object, if answers came before a bad line. */
void print_bad_query(Printer *printer);
void print_part(Printer *printer, uint32_t part, uint32_t parts, const char *result);

/* Ends the answer and writes it. Fails if it cannot, unless a stream has lost its reader. */
void print_finish(Printer *printer, const icd_report *report);

/* The handle's report lasts only until its next query. */
const icd_report *report_copy(Pool *pool, const icd_report *report);

#endif
