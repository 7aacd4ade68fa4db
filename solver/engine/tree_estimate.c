#include "solver/engine/tree_estimate.h"

/* Estimates stop at this many ticks, which is about twelve days. */
static const Ticks HOPELESS_TICKS = 1e15;

/* Most samples are too low, and a rare high one makes up for them. So the earlier samples are kept, less the work done
 * since, and only lose half of their weight. */
static void age_samples(TreeEstimate *estimate, Ticks worked) {
  estimate->samples /= 2;
  estimate->sum = estimate->sum / 2 - estimate->samples * (worked - estimate->worked);
  if (estimate->sum <= 0) estimate->sum = estimate->samples = 0;
  estimate->credit = 0;
  estimate->worked = worked;
}

Estimate tree_estimate(TreeEstimate *estimate, const Instance *instance, const Work *work, Ticks turn,
                       PathSampler sampler, void *state) {
  const Parameters *parameters = instance_parameters(instance);
  if (estimate->worked != work->ticks) age_samples(estimate, work->ticks);
  for (estimate->credit += parameters->tree_estimate_share * turn;
       estimate->credit >= 0 && estimate->sum < HOPELESS_TICKS;) {
    const Ticks before = instance->elapsed;
    pool_poll(instance->pool);
    EACH (open, work->open) estimate->sum += sampler(state, (*open)->cube, &estimate->random, HOPELESS_TICKS);
    estimate->samples++;
    estimate->credit -= instance->elapsed - before + 1;
    if (!work->open.count) break;
  }
  const Ticks left = estimate->sum < HOPELESS_TICKS ? estimate->sum / estimate->samples : INFINITY;
  /* Finishing a try saves the further simplification too. */
  return (Estimate){left, parameters->tree_patience * (instance->goal == GOAL_TRY ? 2 : 1),
                    left < parameters->tree_horizon * fmax(instance_spent(instance), work->ticks)};
}
