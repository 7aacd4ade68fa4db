/* One part of a count. Every part simplifies alike, and counts the cheap components whole. Of each other component it
 * counts only its own cubes or slices.
 *
 * Parts do not hear from each other, so they cannot share their time among engines. Each runs the same schedule for a
 * short while, by ticks and fixed seeds alone. So all elect the same engine, and split the work in the same way. */
#include "common/gaussian.h"
#include "solver/schedule/cube_generator.h"
#include "solver/schedule/pipeline.h"
#include "solver/schedule/portfolio.h"

#include <inttypes.h>
#include <xxhash.h>

/* The memory that all choices for parts reckon with. Where less is there, they fail rather than choose otherwise. */
#define REPRODUCIBLE_ROOM ((size_t)4 << 30)

/* A cache and tensors that every machine can afford. */
enum { PLAIN_CACHE_BYTES = 16 << 20, PLAIN_HANDOFF_ENTRIES = 1 << 18 };

/* An estimate of more ticks for one part is no reason to go on planning. */
static const Ticks OUT_OF_REACH = 1e16;

/* It holds the engine's number, the elimination order, any plan that the engine uses, the cover and the cubes. */
static const char DUTY[] = "duty";

typedef struct {
  uint32_t part, parts;
  const char *label; /* of its sections of the checkpoint */
  Record split;      /* what all parts must agree on */
  PartResult result;
} Part;

static Instance *reproducible_copy(const Instance *instance, uint32_t parts) {
  Pool *pool = pool_open_limited(instance->pool, (Limits){.assumed_room = REPRODUCIBLE_ROOM});
  const Settings *given = instance->settings;
  const Settings settings = {.without = given->without,
                             .cache_bytes = PLAIN_CACHE_BYTES,
                             .handoff_entries = PLAIN_HANDOFF_ENTRIES,
                             .parameters = given->parameters,
                             .engines = given->engines};
  Instance *copy = instance_create(pool, instance->network, COPY(pool, Settings, &settings, 1), instance->statistics);
  copy->is_reproducible = true;
  copy->parts = parts;
  copy->is_satisfiable = instance->is_satisfiable;
  copy->guess = COPY(pool, uint8_t, instance->guess, instance->network->variable_count);
  return copy;
}

/* What all parts together may take with this engine. One that shares work between cubes loses some of that. */
static Ticks cost_of(Member *member) {
  const Ticks left = fmin(member->job.bid(member).left, INFINITY); /* if it is unknown */
  return (member->job.spent + left) * (member->engine->shares_work ? sqrt(member->instance->parts) : 1);
}

/* `last` is the last row of the table, and the most general engine. It wins if none has an estimate. */
static Member *cheapest(Member *last) {
  Member *best = last;
  for (Member *member = last->next; member != last; member = member->next)
    if (cost_of(member) < cost_of(best) || !best->engine->suits(best->instance)) best = member;
  return best;
}

static Ticks planning_budget(Member *members) {
  const Parameters *parameters = instance_parameters(members->instance);
  const Ticks own = cost_of(cheapest(members)) / members->instance->parts;
  const Ticks wanted =
      own < OUT_OF_REACH ? parameters->part_planning_share * own : 10 * parameters->part_least_planning_ticks;
  return fmax(fmin(wanted, parameters->part_most_planning_ticks), parameters->part_least_planning_ticks);
}

/* Returns the engine's member, or null if the instance has been counted meanwhile. Slicing for the parts makes a plan
 * dearer. If its engine then loses the lead, the plan is restored. */
static Member *elect(Schedule *schedule, Instance *instance) {
  schedule_restart(schedule, instance_setup_ticks(instance));
  Member *members = portfolio_open(schedule, instance, true);
  do schedule_run_next(schedule);
  while (!instance->result.trace && instance->elapsed < planning_budget(members));
  if (instance->result.trace) return NULL;
  const Plan whole = instance_decompose(instance)->contraction.plan;
  Member *winner = cheapest(members);
  if (winner->engine->slice) winner->engine->slice(instance);
  if (cheapest(members) != winner) winner = cheapest(members), instance->decomposition.contraction.plan = whole;
  return winner;
}

/* A traced network has only one engine. A duty holds an order all the same. */
static Member *appoint(Schedule *schedule, Instance *instance) {
  Member *member = portfolio_open_for_gates(schedule, instance);
  ensure(member);
  instance_decompose(instance);
  return member;
}

/* An engine that needs gates takes any cubes, and its network may have unit clauses, so it gets no propagation. The
 * cubes follow the latest elimination order, as the parts will. */
static Record write_duty(Pool *pool, Member *winner, const Part *part) {
  const Engine *engine = winner->engine;
  const Instance *instance = winner->instance;
  PartCubes cubes = {.cover = part->part == 0};
  if (engine->split) {
    member_close(winner);
    member_open(winner);
    if (engine->uses_plan) engine->scout(winner->state, member_work(winner), instance->elapsed / 8);
    const Network bare = network_create(winner->pool, instance->network->variable_count);
    cubes = cubes_of_part(winner->pool, engine->needs_gates ? &bare : instance->network, engine->split, winner->state,
                          part->part, part->parts, part->parts == 1 ? 1 : engine->cubes_per_part);
  }
  Record record = {.pool = pool};
  record_put(&record, engine->stored_number);
  record_put_words(&record, instance->decomposition.order, instance->network->variable_count);
  if (engine->uses_plan) decomposition_save(&instance->decomposition, &record);
  record_put(&record, cubes.cover);
  record_put_words(&record, cubes.cubes.at, cubes.cubes.count);
  return record;
}

/* Gives the instance its decomposition and its cubes or slices, and the part its cover. Returns the engine. */
static const Engine *read_duty(Instance *instance, bool is_traced, Record *record, Part *part) {
  const Network *network = instance->network;
  const Engine *const *row = engine_table(instance->settings);
  for (const uint64_t number = record_get(record);
       *row && !(engine_has_parts(*row) && (*row)->stored_number == number);)
    row++;
  instance->decomposition.order = record_get_order(record, instance->pool, network->variable_count);
  if (*row && (*row)->uses_plan)
    record->is_bad |= network_has_existential(network) || !decomposition_load(&instance->decomposition, record);
  record->is_bad =
      record->is_bad || (*row && (!(*row)->suits(instance) || (network->tables.count && !(*row)->reads_tables)));
  if (*row && (*row)->needs_gates)
    record->is_bad |= !portfolio_open_for_gates(&(Schedule){instance->pool, .settings = instance->settings}, instance);
  else
    record->is_bad |= is_traced;
  record_put_network(&part->split, network);
  bytes_append(part->split.pool, &part->split.bytes, record->bytes.at, record->read);
  const uint64_t cover = record_get(record);
  const CubeStack cubes = record_get_cubes(record, instance->pool, network->variable_count);
  if (!*row || record->is_bad || cover >= COVER_MODULUS)
    fail(STATUS_INPUT, "the checkpoint holds a part's plan that these options cannot follow");
  part->result.cover = cover_add(part->result.cover, cover);
  if ((*row)->split) instance->cubes = cubes;
  instance->part = part->part;
  instance->parts = part->parts;
  instance->part_bits = (uint32_t)instance->decomposition.contraction.plan.sliced.count;
  return *row;
}

/* Returns the component's trace if it is counted whole, and otherwise adds the part's sum to its result. */
static const Value *count_component(Instance *instance, bool is_traced, Part *part) {
  const Settings *settings = instance->settings;
  const Section *section = section_open(instance->pool, settings->checkpoint, instance->network, part->label, NULL);
  Record duty;
  if (!section_load(section, instance->pool, DUTY, &duty)) {
    settings_report(settings, "planning", -1);
    Instance *copy = reproducible_copy(instance, part->parts);
    Schedule schedule = {copy->pool, .settings = copy->settings};
    Member *winner = is_traced ? appoint(&schedule, copy) : elect(&schedule, copy);
    if (!winner) return copy->result.trace;
    duty = write_duty(instance->pool, winner, part);
    pool_close(copy->pool);
    section_save(section, DUTY, &duty);
  }
  const Engine *engine = read_duty(instance, is_traced, &duty, part);
  settings_log(settings, "part %" PRIu32 " of %" PRIu32 " counts a component of %" PRIu32 " variables by %s",
               part->part + 1, part->parts, instance->network->variable_count, engine->name);
  instance_open_section(instance, part->label, &duty); /* the work belongs to this very duty */
  if (!instance->result.trace) portfolio_count(instance, engine);
  value_set(&part->result.sums[part->result.sum_count++], instance->result.trace);
  return NULL;
}

/* Digits can be read only from the whole product. So what was counted whole becomes one more sum, of the first part. */
static void leave_polynomial_to_merge(Pool *pool, Part *part, const Reduction *reduction, const Layout *layout,
                                      const Value *whole) {
  PartResult *result = &part->result;
  result->polynomial = polynomial_print(pool, &reduction->polynomial);
  gaussian_set(result->scale, reduction->scale);
  if (part->part == 0) value_set(result->sums + result->sum_count, whole);
  result->sum_count++;
  result->cover = cover_add(result->cover, part->part == 0);
  result->satisfiable = reduction_hides_models(pool, layout);
}

PartResult solver_count_part(Pool *pool, const Layout *layout, const Settings *given, uint32_t number, uint32_t parts) {
  if (given->method != METHOD_AUTO) fail(STATUS_USAGE, "only the method auto can split a count into parts");
  const Settings *settings = settings_with_statistics(pool, given);
  Pool *work = pool_open(pool);
  const char *label = pool_print(work, "part %" PRIu32 " of %" PRIu32, number, parts);
  const Reduction *reduction = pipeline_reduce(pool_open_limited(work, (Limits){.assumed_room = REPRODUCIBLE_ROOM}),
                                               layout, settings, label, parts);
  Part part = {number, parts, label, {.pool = work}, {.sums = values_create(pool, reduction->components.count + 1)}};
  Product product = product_create(work);
  product_multiply(&product, reduction->constant);
  for (size_t c = 0; c < reduction->components.count; c++) {
    Instance *instance = pipeline_instance(work, reduction, c, settings);
    const Value *whole = count_component(instance, reduction->is_traced, &part);
    if (whole) product_multiply(&product, whole);
    pool_close(instance->pool);
  }
  const Count rest = reduction_count(pool, reduction, layout, settings, product_value(&product));
  const XXH128_hash_t hash = XXH3_128bits(part.split.bytes.at, part.split.bytes.count);
  part.result.scale = rest.value;
  part.result.plan[0] = hash.high64;
  part.result.plan[1] = hash.low64;
  /* Whether the sums are zero shows only when they are merged. */
  part.result.satisfiable = rest.satisfiable && (!part.result.sum_count || reduction->simple.satisfiable ||
                                                 reduction_hides_models(work, layout));
  if (reduction->polynomial.axis_count)
    leave_polynomial_to_merge(pool, &part, reduction, layout, product_value(&product));
  pool_close(work);
  return part.result;
}
