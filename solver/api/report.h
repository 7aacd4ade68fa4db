/* The API's report on a query, made from the solver's statistics. */
#ifndef SOLVER_API_REPORT_H
#define SOLVER_API_REPORT_H

#include "common/handle.h"
#include "solver/settings.h"

enum { MOST_STATISTICS = 24 };

/* It has room for all but the sweeps, so that it can be filled in even after memory has run out. */
typedef struct {
  icd_report public;
  Statistics *solver;
  icd_statistic statistics[MOST_STATISTICS], engines[MOST_ENGINES];
} Report;

Report *report_create(Pool *pool);
void report_fill_statistics(Report *report, const Layout *layout, uint32_t threads);
void report_fill_sweeps(Report *report);

#endif
