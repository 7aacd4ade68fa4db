#include "solver/engine/search/deferral.h"

#include "solver/engine/search/weighing.h"

/* What GMP takes for the product of two words, within a long multiplication. */
static const Ticks WORD_PRODUCT_TICKS = 0.4;

/* A checkpoint, a part and a recording all need the values with their weights. */
static bool may_defer(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_DEFER) && instance->network->weights && !instance->settings->real &&
         !instance->section && !instance->is_recorded && !instance->is_reproducible && instance->goal != GOAL_PART;
}

/* Whether the search so far would have been much quicker with the weights left to the end, and has lasted long enough
 * for the setup of that to be worth a try. */
static bool should_defer(const Instance *instance, Searcher *const *searchers, const Work *work) {
  double word_products = 0, factors = 0;
  for (uint32_t worker = 0; worker < team_size(instance->settings->team); worker++)
    if (searchers[worker]) word_products += searchers[worker]->word_products, factors += searchers[worker]->factors;
  const Ticks multiplying = WORD_PRODUCT_TICKS * word_products, setup = weighing_ticks(instance->network, 0);
  const double gain = instance_parameters(instance)->deferral_gain;
  if (multiplying <= gain * setup / 4) return false;
  return work->ticks + multiplying > gain * (work->ticks + weighing_ticks(instance->network, factors) - setup);
}

static bool is_too_large(const Instance *instance, const Dnnf *dnnf) {
  return (double)(dnnf->words.count * sizeof(uint32_t)) >
         instance_parameters(instance)->deferral_memory_share * (double)pool_room(instance->pool);
}

bool deferral_review(Instance *instance, Searcher *const *searchers, const Dnnf *dnnf, const Work *work) {
  const Deferral before = instance->deferral;
  if (before == DEFERRAL_OPEN && may_defer(instance) && should_defer(instance, searchers, work)) {
    settings_log(instance->settings, "search: starts again, and leaves the long weights to the end");
    instance->deferral = DEFERRAL_CHOSEN;
  } else if (before == DEFERRAL_CHOSEN && is_too_large(instance, dnnf)) {
    settings_log(instance->settings, "search: starts again with the weights, since its record is too large");
    instance->deferral = DEFERRAL_FAILED;
  }
  return instance->deferral != before;
}
