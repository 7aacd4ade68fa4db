#include "solver/engine/instance.h"

Instance *instance_create(Pool *parent, const Network *network, const Settings *settings, Statistics *statistics) {
  Pool *pool = pool_open(parent);
  Instance *instance = NEW(pool, Instance, 1);
  *instance = (Instance){.pool = pool,
                         .network = network,
                         .settings = settings,
                         .statistics = statistics,
                         .goal = GOAL_FINISH,
                         .cubes = cube_whole(pool),
                         .parts = 1,
                         .decomposition = decomposition_blank(pool, network, (AnnealOptions){.chains = 1}),
                         .lower_bound = values_create(pool, 1)};
  return instance;
}

void instance_save_plan(const Instance *instance, const char *name) {
  if (!instance->section) return;
  Record record = {.pool = instance->pool};
  decomposition_save(&instance->decomposition, &record);
  section_save(instance->section, name, &record);
  pool_free(record.bytes.at);
}

bool instance_load_plan(Instance *instance, const char *name) {
  Record record;
  return section_load(instance->section, instance->pool, name, &record) &&
         decomposition_load(&instance->decomposition, &record);
}
