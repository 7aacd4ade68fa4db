/* One part of a count. Every part simplifies alike. Each then counts the cheap components whole, and of each other one
 * its own slices or its own cubes. */
#include "solver/schedule/duty.h"
#include "solver/schedule/pipeline.h"

#include <xxhash.h>

/* The length of the try at a whole component. */
static const double TRY_TICKS = 2e7;

static bool count_whole(const Pipeline *pipeline, size_t component) {
  Job job = pipeline_job(pipeline, component);
  double ticks = TRY_TICKS;
  Settings settings = way_plain_settings(pipeline->settings);
  settings.without |= TECHNIQUE_LOOKAHEAD;
  job.settings = &settings;
  const bool is_done = turns_count(&job, &ticks, &pipeline->values[component]);
  pool_close(job.pool);
  return is_done;
}

Share solver_share(Pool *pool, const Layout *layout, const Settings *settings, uint32_t part, uint32_t parts) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "only the method auto can split a count into parts");
  Pool *work = pool_open(pool);
  Statistics statistics = {0};
  Pipeline pipeline = pipeline_create(work, layout, settings, PURPOSE_COUNT, &statistics);
  for (Effort effort = EFFORT_LIGHT; effort <= EFFORT_FULL && !pipeline.is_zero; effort++)
    pipeline_simplify(&pipeline, effort);

  Share share = {.sums = pool_integers(pool, pipeline.is_zero ? 0 : pipeline.components.count)};
  Record split = {.pool = work};
  Value *sum = values_create(work, 1);
  for (size_t c = 0; !pipeline.is_zero && c < pipeline.components.count; c++) {
    if (count_whole(&pipeline, c)) continue;
    Job job = pipeline_job(&pipeline, c);
    const Duty duty = duty_take(&job, part, parts);
    record_put_network(&split, job.network);
    EACH (byte, duty.common) PUSH(work, split.bytes, *byte);
    duty_do(&job, &duty, sum);
    share.cover = cover_add(share.cover, duty.hand.cover);
    mpz_swap(share.sums + share.sum_count++, sum->digits);
    value_set_small(&pipeline.values[c], 1);
    pool_close(job.pool);
  }
  const Count rest = pipeline_result(pool, &pipeline);
  const XXH128_hash_t hash = XXH3_128bits(split.bytes.at, split.bytes.count);
  share.scale = rest.value;
  share.plan[0] = hash.high64;
  share.plan[1] = hash.low64;
  share.satisfiable = rest.satisfiable;
  /* The sums may still come to zero. */
  if (share.satisfiable && share.sum_count && !pipeline.simple.satisfiable)
    share.satisfiable = pipeline.trace.network.weights && pipeline_is_satisfiable(&pipeline);
  pool_close(work);
  return share;
}
