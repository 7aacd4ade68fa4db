#include "solver/api/report.h"

#include <string.h>

Report *report_create(Pool *pool) {
  Report *report = NEW(pool, Report, 1);
  report->solver = statistics_create(pool);
  report->public = (icd_report){.statistics = report->statistics, .engines = report->engines, .phase = "starting"};
  return report;
}

void report_fill_statistics(Report *report, const Layout *layout, uint32_t threads) {
  statistics_time(report->solver, NULL);
  const Statistics *of = report->solver;
  const icd_statistic statistics[] = {{"rows", layout->rows},
                                      {"columns", layout->columns},
                                      {"threads", threads},
                                      {"indices", of->variables},
                                      {"clauses", of->clauses},
                                      {"simple_indices", of->simple_variables},
                                      {"simple_clauses", of->simple_clauses},
                                      {"contracted", of->finished[FAMILY_CONTRACTION]},
                                      {"compressed", of->finished[FAMILY_COMPRESSION]},
                                      {"searched", of->finished[FAMILY_SEARCH]},
                                      {"width", of->width},
                                      {"primes", of->primes},
                                      {"largest_bond", of->largest_bond},
                                      {"slices", (double)of->slices},
                                      {"decisions", (double)of->decisions},
                                      {"cache_hits", (double)of->cache_hits},
                                      {"handoffs", (double)of->handoffs},
                                      {"forks", (double)of->forks},
                                      {"simplify_seconds", of->simplify_seconds},
                                      {"plan_seconds", of->plan_seconds},
                                      {"cache_bytes", (double)of->cache_bytes},
                                      {"recount", of->recount}};
  _Static_assert(sizeof statistics <= sizeof report->statistics, "the statistics fit");
  memcpy(report->statistics, statistics, sizeof statistics);
  report->public.statistic_count = LENGTH(statistics);
  report->public.engine_count = 0;
  for (const EngineStatistics *engine = of->engines; engine->name; engine++)
    report->engines[report->public.engine_count++] = (icd_statistic){engine->name, engine->seconds};
}

void report_fill_sweeps(Report *report) {
  const Statistics *of = report->solver;
  icd_sweep *sweeps = NEW_RAW(of->pool, icd_sweep, of->sweeps.count);
  EACH (sweep, of->sweeps)
    sweeps[report->public.sweep_count++] =
        (icd_sweep){sweep->round, sweep->tensors, sweep->largest_bond, sweep->mean_bond};
  report->public.sweeps = sweeps;
}
