#include "solver/schedule/portfolio.h"

/* Shorter slices say too little about whether more planning pays. */
static const Ticks TELLING_SLICE = 2e7;

/* The part of its weight that planning keeps where it is unlikely to help. */
static const double IDLE_PLANNING = 0.01;

/* Once a contraction costs less than this share of the time spent, planning yields to any engine, however small that
 * one's weight. */
static const double NEGLIGIBLE_CONTRACTION = 0.01, YIELDING_PLANNING = 1e-9;

typedef struct {
  Job job;
  Instance *instance;
  const Schedule *schedule;
  bool is_mostly_existential;
  double hope; /* the part of its weight that it has; it falls while planning gains nothing */
} Planner;

static bool is_mostly_existential(const Network *network) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < network->variable_count; i++) count += network->roles[i] == ROLE_EXISTENTIAL;
  return count > network->variable_count / 2;
}

/* Planning pays while it may bring a contraction in sight, or while a better order could still restart the search. No
 * order could do that in a network that is about as wide as it is large, or mostly existential. */
static Bid planning_bid(void *state) {
  const Planner *planner = state;
  const Instance *instance = planner->instance;
  const Parameters *parameters = instance_parameters(instance);
  const double distance =
      instance_contraction_ticks(instance) / instance->parts / instance_threads(instance) / planner->schedule->elapsed;
  const bool may_guide = !planner->is_mostly_existential &&
                         instance->decomposition.order_width < instance->network->variable_count / 3 &&
                         instance->elapsed < parameters->search_restart_ticks;
  const double need = distance < NEGLIGIBLE_CONTRACTION                  ? YIELDING_PLANNING
                      : distance < parameters->planning_near             ? 1
                      : distance < parameters->planning_far || may_guide ? 0.25
                                                                         : IDLE_PLANNING;
  return bid_to_prepare(parameters->planning_weight * planner->hope * need,
                        parameters->first_slice_scale * instance_setup_ticks(instance));
}

static Ticks plan(void *state, Ticks slice) {
  Planner *planner = state;
  Instance *instance = planner->instance;
  Decomposition *decomposition = instance_decompose(instance);
  const Ticks before = instance_contraction_ticks(instance);
  const double order_before = decomposition->order_cost;
  settings_report(instance->settings, "planning", planner->schedule->done);
  statistics_time(instance->statistics, &instance->statistics->plan_seconds);
  decomposition_improve(decomposition, slice);
  instance->elapsed += slice;
  const bool has_gained =
      instance_contraction_ticks(instance) < 0.8 * before || decomposition->order_cost < 0.5 * order_before;
  if (slice > TELLING_SLICE)
    planner->hope = has_gained ? 1 : fmax(planner->hope / 2, instance_parameters(instance)->least_hope);
  return slice;
}

/* Under the method auto every engine is asked whether it suits, and under another only that method's. */
static bool is_eligible(const Engine *engine, const Instance *instance) {
  const Method method = instance->settings->method;
  return (method == METHOD_AUTO || method == engine->method) &&
         (!instance->is_reproducible || engine_has_parts(engine)) &&
         (engine->reads_tables || !instance->network->tables.count);
}

Member *portfolio_open(Schedule *schedule, Instance *instance, bool has_last_resort) {
  Member *last = NULL;
  bool can_finish = false;
  for (const Engine *const *row = engine_table(instance->settings); *row; row++) {
    if (!is_eligible(*row, instance)) continue;
    Member *member = member_create(schedule, instance, *row);
    member->is_last_resort = has_last_resort && (*row)->is_last_resort;
    if (last) member->next = last->next, last->next = member;
    last = member;
    can_finish = can_finish || ((engine_has_parts(*row) || instance->settings->method != METHOD_AUTO) &&
                                !(*row)->needs_gates && (*row)->suits(instance));
  }
  if (!can_finish && instance->effort == EFFORT_FULL && instance->settings->method == METHOD_ICD)
    fail(STATUS_USAGE, "the method icd cannot project: hidden variables remain, so use the method auto");
  if (!can_finish && instance->effort == EFFORT_FULL)
    fail(STATUS_TIME, "none of these engines can count this component");
  Planner *planner = NEW(instance->pool, Planner, 1);
  *planner = (Planner){{"planning", instance->pool, planner, planning_bid, .run = plan},
                       instance,
                       schedule,
                       is_mostly_existential(instance->network),
                       1};
  schedule_add(schedule, &planner->job);
  return last;
}

Member *portfolio_open_for_gates(Schedule *schedule, Instance *instance) {
  const Engine *const *row = engine_table(instance->settings);
  while (*row && !((*row)->needs_gates && is_eligible(*row, instance) && (*row)->suits(instance))) row++;
  if (!*row) return NULL;
  Member *member = member_create(schedule, instance, *row);
  member_open(member);
  statistics_time(instance->statistics, NULL);
  return member->left < INFINITY ? member : NULL;
}

void portfolio_count(Instance *instance, const Engine *engine) {
  Schedule schedule = {instance->pool, .settings = instance->settings};
  schedule_restart(&schedule, instance_setup_ticks(instance));
  if (engine)
    member_create(&schedule, instance, engine)->is_last_resort = true;
  else
    portfolio_open(&schedule, instance, true);
  while (!instance->result.trace) schedule_run_next(&schedule);
}
