/* A count by each of the three methods. */
#include "solver/engine/compress/network_trace.h"
#include "solver/engine/lattice/lattice.h"
#include "solver/schedule/pipeline.h"

/* Weights can cancel, and so can the errors of an SVD: then the value does not show whether there is a model. */
static bool shows_a_model(const Layout *layout, const Settings *settings, mpq_srcptr value) {
  if (!settings->real) return mpq_sgn(value) != 0;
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
  Count count = {.value = pool_rationals(pool, 1)};
  lattice_count(pool, layout, settings, count.value, &count.statistics);
  count.satisfiable = has_a_model(pool, layout, settings, count.value);
  return count;
}

/* A reversible circuit has no more models than either boundary has fillings. */
static uint64_t boundary_bits(const Layout *layout) {
  uint64_t bits = 0;
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) bits += layout->output[wire] == '*';
  return task_is_weighted(layout->task) ? UINT64_MAX : bits;
}

/* The pipeline has been simplified. */
static Count count_by_sweeps(Pool *pool, const Layout *layout, const Pipeline *pipeline) {
  Count count = {.value = pool_rationals(pool, 1)};
  const uint64_t most_bits = boundary_bits(layout);
  mpq_ptr trace = pool_rationals(pipeline->pool, 1);
  if (!pipeline->is_zero) value_to_rational(&pipeline->values[pipeline->components.count], count.value);
  for (size_t c = 0; mpq_sgn(count.value) && c < pipeline->components.count; c++) {
    const Network *network = &pipeline->components.at[c].network;
    if (network_has_existential(network))
      fail(STATUS_USAGE, "the method icd cannot project: hidden variables remain, so use the method auto");
    /* Where another component has no model, this one may exceed the bound, and then its trace does not matter. */
    icd_trace(pipeline->pool, network, MIN(network_bound_bits(network), most_bits), pipeline->settings, trace, pool,
              pipeline->statistics);
    mpq_mul(count.value, count.value, trace);
    pipeline->statistics->compressed++;
  }
  count.satisfiable = has_a_model(pool, layout, pipeline->settings, count.value);
  count.statistics = *pipeline->statistics;
  mpq_mul(count.value, count.value, pipeline->trace.scale);
  return count;
}

/* The sweeps pay on a cylinder that is dense with gates and held from both boundaries, as in the paper's model. A
 * compiled layout has names, or is nearly all routing. */
static bool suits_sweeps(const Layout *layout, const Settings *settings) {
  enum { SPARSEST = 50 };
  if (layout->is_dimacs || layout->signals.count || task_is_projected(layout->task)) return false;
  uint64_t toffolis = 0;
  EACH (run, layout->runs) toffolis += run->kind == VERTEX_TOFFOLI ? run->length : 0;
  return settings_use(settings, TECHNIQUE_COMPRESS) && !settings->real &&
         SPARSEST * toffolis >= (uint64_t)layout->rows * layout->columns;
}

Count solver_count(Pool *pool, const Layout *layout, const Settings *settings) {
  if (settings->method == METHOD_LATTICE) return count_on_lattice(pool, layout, settings);
  Pool *work = pool_open(pool);
  Statistics statistics = {0};
  Pipeline pipeline = pipeline_create(work, layout, settings, PURPOSE_COUNT, &statistics);
  const bool has_gates = pipeline.trace.network.variable_count > pipeline.trace.wires.count;
  const bool sweeps = settings->method == METHOD_ICD || (has_gates && suits_sweeps(layout, settings));
  if (sweeps) {
    pipeline_simplify(&pipeline, EFFORT_LIGHT);
    if (!pipeline.is_zero && network_has_existential(&pipeline.simple.network))
      pipeline_simplify(&pipeline, EFFORT_FULL);
  } else {
    pipeline_count(&pipeline);
  }
  const Count count = sweeps ? count_by_sweeps(pool, layout, &pipeline) : pipeline_result(pool, &pipeline);
  pool_close(work);
  return count;
}
