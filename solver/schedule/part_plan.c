#include "solver/schedule/part_plan.h"

#include "solver/schedule/engine_choice.h"

#include <inttypes.h>

/* A cache and tensors that every machine can afford. */
enum { PLAIN_CACHE_BYTES = 16 << 20, PLAIN_HANDOFF_ENTRIES = 1 << 18 };

static const char PLAN_RECORD[] = "duty";

Instance *instance_reproducible(const Instance *instance) {
  Pool *pool = pool_open_limited(instance->pool, (Limits){.assumed_room = REPRODUCIBLE_ROOM});
  const Settings *given = instance->settings;
  const Settings settings = {.without = given->without,
                             .cache_bytes = PLAIN_CACHE_BYTES,
                             .handoff_entries = PLAIN_HANDOFF_ENTRIES,
                             .parameters = given->parameters,
                             .engines = given->engines};
  Instance *copy = instance_create(pool, instance->network, COPY(pool, Settings, &settings, 1), instance->statistics);
  copy->is_reproducible = true;
  copy->is_satisfiable = instance->is_satisfiable;
  copy->guess = instance->guess ? COPY(pool, uint8_t, instance->guess, instance->network->variable_count) : NULL;
  return copy;
}

/* The record holds the engine's number, the elimination order, the contraction if the engine uses it, the cover and the
 * cubes. */
static Record choose_plan(const Instance *instance, uint32_t part, uint32_t parts) {
  settings_report(instance->settings, "planning", -1);
  Instance *planner = instance_reproducible(instance);
  PartCubes cubes;
  const Engine *engine = choose_engine_and_cubes(planner, part, parts, &cubes);
  Record record = {.pool = instance->pool};
  record_put(&record, engine->stored_number);
  record_put_words(&record, planner->decomposition.order, instance->network->variable_count);
  if (engine->uses_plan) decomposition_save(&planner->decomposition, &record);
  record_put(&record, cubes.cover);
  record_put_words(&record, cubes.cubes.at, cubes.cubes.count);
  pool_close(planner->pool);
  return record;
}

static const Engine *read_engine(const Instance *instance, Record *record) {
  const uint64_t number = record_get(record);
  for (const Engine *const *row = engine_table(instance->settings); *row; row++)
    if (engine_has_parts(*row) && (*row)->stored_number == number) return *row;
  return NULL;
}

/* Sets the plan, and the instance's decomposition and cubes, or returns false if the record does not hold them. */
static bool read_plan(Instance *instance, Record *record, PartPlan *plan) {
  const Network *network = instance->network;
  const Engine *engine = plan->engine = read_engine(instance, record);
  instance->decomposition.order = record_get_order(record, instance->pool, network->variable_count);
  if (!engine || !instance->decomposition.order) return false;
  if (engine->uses_plan && (network_has_existential(network) || !decomposition_load(&instance->decomposition, record)))
    return false;
  plan->common = (Bytes){record->bytes.at, record->read, record->read};
  plan->cover = record_get(record);
  const CubeStack cubes = record_get_cubes(record, instance->pool, network->variable_count);
  instance->cubes = engine->slice ? cube_whole(instance->pool) : cubes;
  return !record->is_bad && plan->cover < COVER_MODULUS && (engine->uses_plan || engine->suits(instance));
}

PartPlan part_plan_take(Instance *instance, uint32_t part, uint32_t parts) {
  Checkpoint *checkpoint = instance->settings->checkpoint;
  const char *purpose = pool_print(instance->pool, "part %" PRIu32 " of %" PRIu32, part, parts);
  const Section *section = section_open(instance->pool, checkpoint, instance->network, purpose, NULL);
  instance->goal = GOAL_PART;
  PartPlan plan;
  Record record;
  if (!section_load(section, instance->pool, PLAN_RECORD, &record) || !read_plan(instance, &record, &plan)) {
    instance->decomposition = decomposition_blank(instance->pool, instance->network, (AnnealOptions){.chains = 1});
    record = choose_plan(instance, part, parts);
    if (!read_plan(instance, &record, &plan)) fail(STATUS_INTERNAL, "a part's plan does not read back");
    section_save(section, PLAN_RECORD, &record);
  }
  /* The part's work is kept in a section of its own, which belongs to this very plan. */
  instance->section = section_open(instance->pool, checkpoint, instance->network, purpose, &record);
  if (plan.engine->slice) {
    instance->part = part;
    instance->parts = parts;
    instance->part_bits = (uint32_t)instance->decomposition.contraction.plan.sliced.count;
  }
  settings_log(instance->settings, "part %" PRIu32 " of %" PRIu32 " counts a component of %" PRIu32 " variables by %s",
               part + 1, parts, instance->network->variable_count, plan.engine->name);
  return plan;
}
