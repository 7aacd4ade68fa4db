#include "solver/engine/instance.h"

#include "solver/migration/migration.h"

/* The most that the first greedy orders may take. */
static const Ticks FIRST_ORDER_TICKS = 2e8;

/* It holds the trace, and for a recorded instance then the d-DNNF and its root. */
static const char RESULT[] = "value";

Instance *instance_create(Pool *parent, const Network *network, const Settings *settings, Statistics *statistics) {
  Pool *pool = pool_open(parent);
  Instance *instance = NEW(pool, Instance, 1);
  *instance = (Instance){.pool = pool,
                         .network = network,
                         .settings = settings,
                         .statistics = statistics,
                         .effort = EFFORT_FULL,
                         .cubes = cube_whole(pool),
                         .parts = 1,
                         .decomposition = decomposition_blank(pool, network, (AnnealOptions){.chains = 1}),
                         .lower_bound = values_create(pool, 1)};
  return instance;
}

void instance_open_section(Instance *instance, const char *label, const Record *detail) {
  const Network *network = instance->network;
  instance->section = section_open(instance->pool, instance->settings->checkpoint, network, label, detail);
  migrate_search(instance->pool, instance->section, network, instance->cubes, instance->is_recorded);
  Record record;
  if (!section_load(instance->section, instance->pool, RESULT, &record)) return;
  Value *trace = values_create(instance->pool, 1);
  record_get_value(&record, trace);
  const Dnnf *dnnf = instance->is_recorded ? dnnf_read(&record, instance->pool, network) : NULL;
  const uint32_t root = dnnf ? record_get_below(&record, dnnf_node_count(dnnf)) : NODE_NOTHING;
  if (record.is_bad) return;
  settings_log(instance->settings, "a finished component is taken from the checkpoint");
  instance->result = (Result){trace, dnnf, root};
}

void instance_finish(Instance *instance, Result result) {
  instance->result = result;
  if (!instance->section) return;
  Record record = {.pool = instance->pool};
  record_put_value(&record, result.trace);
  if (result.dnnf) dnnf_write(&record, result.dnnf), record_put(&record, result.root);
  section_save(instance->section, RESULT, &record);
  pool_free(record.bytes.at);
}

/* METIS's separators differ from machine to machine. */
Decomposition *instance_decompose(Instance *instance) {
  Decomposition *decomposition = &instance->decomposition;
  if (decomposition->order) return decomposition;
  const Settings *settings = instance->settings;
  const bool is_final = instance->effort == EFFORT_FULL;
  const AnnealOptions options = {.seed = instance->is_repeatable ? 0 : settings->seed,
                                 .chains = instance_threads(instance),
                                 .team = settings->team};
  double *running = instance->statistics->running;
  statistics_time(instance->statistics, &instance->statistics->plan_seconds);
  *decomposition = decomposition_create(
      instance->pool, instance->network, instance_may_contract(instance), options,
      fmin(is_final ? INFINITY : 2 * effort_ticks(instance->effort + 1, instance->network, 1), FIRST_ORDER_TICKS));
  statistics_time(instance->statistics, running);
  decomposition->may_dissect = settings_use(settings, TECHNIQUE_DISSECTION) && is_final && !instance->is_repeatable &&
                               !instance->is_reproducible;
  return decomposition;
}

bool instance_load_plan(Instance *instance, const char *name) {
  Record record;
  return section_load(instance->section, instance->pool, name, &record) &&
         decomposition_load(&instance->decomposition, &record);
}
