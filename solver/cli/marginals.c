#include "solver/cli/marginals.h"

#include "common/program_handle.h"

#include <math.h>

/* A count ignores the free outputs, so their marginals can be out of reach where those of the inputs are trivial. They
 * get so many seconds, or so many times the inputs' time. */
static const double OUTPUT_SECONDS = 10, OUTPUT_TIMES = 10;

typedef VECTOR(icd_complex_marginal) MarginalList;

/* What the handle has given lasts only until its next query, so this makes copies. */
static void append(Pool *pool, MarginalList *list, const icd_marginal *marginals, size_t count) {
  mpq_ptr shares = pool_rationals(pool, count);
  for (size_t i = 0; i < count; i++) {
    mpq_set(shares + i, marginals[i].share);
    PUSH(pool, *list,
         (icd_complex_marginal){marginals[i].variable, pool_print(pool, "%s", marginals[i].name), shares + i, NULL});
  }
}

/* Half of the time that is left to the run stays for printing. */
static void limit_outputs(Pool *pool, icd *handle, const Printer *printer, double time_limit) {
  const double spent = clock_seconds() - printer->progress.started;
  double seconds = fmax(OUTPUT_SECONDS, OUTPUT_TIMES * spent);
  if (time_limit > 0) seconds = fmin(seconds, fmax((time_limit - spent) / 2, 0.001));
  program_check(handle, icd_set(handle, "time-limit", pool_print(pool, "%.3f", seconds)));
}

const icd_report *answer_marginals(Pool *pool, icd *handle, Printer *printer, bool insists, double time_limit) {
  mpq_ptr count = pool_rationals(pool, 2);
  const icd_marginal *marginals = NULL;
  size_t marginal_count = 0;
  MarginalList list = {0};
  program_check(handle, icd_marginals(handle, count, &marginals, &marginal_count));
  const icd_report *report = report_copy(pool, icd_last_report(handle));
  append(pool, &list, marginals, marginal_count);
  if (!insists) limit_outputs(pool, handle, printer, time_limit);
  const icd_status status = icd_output_marginals(handle, &marginals, &marginal_count);
  if (!insists && (status == ICD_OUT_OF_TIME || status == ICD_OUT_OF_MEMORY)) {
    progress_end(&printer->progress);
    fputs("warning: the marginals of the outputs are left out, as they cost too much; --outputs insists on them\n",
          stderr);
  } else {
    program_check(handle, status);
  }
  append(pool, &list, marginals, marginal_count);
  print_count(printer, report, count);
  print_marginals(printer, report, list.at, list.count);
  return report;
}
