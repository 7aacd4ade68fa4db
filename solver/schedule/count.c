/* A whole count: of the traced network, or by the paper's method on the lattice itself. */

#include "common/gaussian.h"
#include "solver/engine/lattice/lattice.h"
#include "solver/schedule/pipeline.h"
#include "solver/schedule/verify.h"

/* Weights can cancel, and so can the errors of an SVD: then the value does not show whether there is a model. */
static bool shows_a_model(const Layout *layout, const Settings *settings, mpq_srcptr value) {
  if (!settings->real) return !gaussian_is_zero(value);
  return !task_is_weighted(layout->task) && mpq_cmp_ui(value, 1, 2) > 0;
}

static bool has_a_model(Pool *pool, const Layout *layout, const Settings *settings, mpq_srcptr value) {
  if (shows_a_model(layout, settings, value)) return true;
  if (!settings->real && !task_is_weighted(layout->task)) return false;
  Pool *work = pool_open(pool);
  const bool found = solver_solve(work, layout, &(Settings){0}) != NULL;
  pool_close(work);
  return found;
}

static Count count_on_lattice(Pool *pool, const Layout *layout, const Settings *settings) {
  Statistics *statistics = settings->statistics ? settings->statistics : statistics_create(pool);
  const Count count = {.value = pool_rationals(pool, 2), .statistics = statistics};
  statistics_time(statistics, &statistics_of_engine(statistics, "lattice")->seconds);
  lattice_count(statistics->pool, layout, settings, count.value, statistics);
  statistics_time(statistics, NULL);
  return count;
}

static Count count_network(Pool *pool, const Layout *layout, const Settings *settings) {
  Pipeline *pipeline = pipeline_create(pool_open(pool), layout, settings, PURPOSE_COUNT, pool);
  pipeline_count(pipeline);
  const Count count = pipeline_result(pool, pipeline);
  pool_close(pipeline->pool);
  return count;
}

Count solver_count(Pool *pool, const Layout *layout, const Settings *settings) {
  const double start = clock_seconds();
  Count count = (settings->method == METHOD_LATTICE ? count_on_lattice : count_network)(pool, layout, settings);
  if (settings->method != METHOD_AUTO) count.satisfiable = has_a_model(pool, layout, settings, count.value);
  if (settings->verify && !settings->real) verify_count(pool, layout, settings, &count, clock_seconds() - start);
  return count;
}
