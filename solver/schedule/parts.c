/* One part of a count. Every part simplifies alike, and counts the cheap components whole. Of each other component it
 * counts only its own cubes or slices. */
#include "solver/schedule/cube_generator.h"
#include "solver/schedule/part_plan.h"
#include "solver/schedule/pipeline.h"
#include "solver/schedule/portfolio.h"

#include <xxhash.h>

static bool count_whole(const Instance *instance, Value *value) {
  Instance *copy = instance_reproducible(instance);
  copy->goal = GOAL_TRY;
  const bool is_done = portfolio_count(copy, instance_parameters(instance)->part_try_ticks, value);
  pool_close(copy->pool);
  return is_done;
}

/* Adds the part's sum to the result, and to `split` what all parts must agree on. */
static void count_own_share(Instance *instance, uint32_t part, uint32_t parts, Record *split, PartResult *result) {
  const PartPlan plan = part_plan_take(instance, part, parts);
  record_put_network(split, instance->network);
  EACH (byte, plan.common) PUSH(split->pool, split->bytes, *byte);
  result->cover = cover_add(result->cover, plan.cover);
  portfolio_count_with(instance, plan.engine, &result->sums[result->sum_count++]);
}

PartResult solver_count_part(Pool *pool, const Layout *layout, const Settings *settings, uint32_t part,
                             uint32_t parts) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "only the method auto can split a count into parts");
  Pool *work = pool_open(pool), *reproducible = pool_open_limited(work, (Limits){.assumed_room = REPRODUCIBLE_ROOM});
  Pipeline *pipeline = pipeline_create(reproducible, layout, settings, PURPOSE_COUNT, pool);
  for (Effort effort = EFFORT_LIGHT; effort <= EFFORT_FULL && !pipeline->is_zero; effort++)
    pipeline_simplify(pipeline, effort);

  PartResult result = {.sums = values_create(pool, pipeline->is_zero ? 0 : pipeline->components.count)};
  Record split = {.pool = work};
  for (size_t c = 0; !pipeline->is_zero && c < pipeline->components.count; c++) {
    Instance *instance = pipeline_instance(pipeline, work, c);
    if (!count_whole(instance, &pipeline->values[c])) {
      count_own_share(instance, part, parts, &split, &result);
      value_set_small(&pipeline->values[c], 1);
    }
    pool_close(instance->pool);
  }
  const Count rest = pipeline_result(pool, pipeline);
  const XXH128_hash_t hash = XXH3_128bits(split.bytes.at, split.bytes.count);
  result.scale = rest.value;
  result.plan[0] = hash.high64;
  result.plan[1] = hash.low64;
  result.satisfiable = rest.satisfiable;
  /* The sums may still come to zero. */
  if (result.satisfiable && result.sum_count && !pipeline->simple.satisfiable)
    result.satisfiable = pipeline_is_satisfiable(pipeline);
  pool_close(work);
  return result;
}
