#include "solver/schedule/portfolio.h"

#include "solver/schedule/member.h"

#include <inttypes.h>

/* The first turn is about as long as it takes to set up an engine. */
static const Ticks FIRST_TURN = 1e5, FIRST_TURN_PER_LITERAL = 300;

/* The most that the first greedy orders may take. */
static const Ticks FIRST_ORDER_TICKS = 2e8;

/* Shorter turns are left out of the log, and say too little about whether more planning pays. */
static const Ticks TELLING_TURN = 2e7;

/* A sprint is run in so many laps, and ends early if the estimate after one no longer calls for it. */
enum { SPRINT_LAPS = 4 };

struct Portfolio {
  Instance *instance;
  const Parameters *parameters;
  Members members;
  Ticks first_turn, turn; /* for each thread */
  double planning_hope;   /* the part of its share that planning gets; it falls while planning gains nothing */
  Value *value;
  bool has_begun, is_try_over;
  bool is_try_lost; /* a sprint has failed in it. Each further one would be longer still, by the time of those before */
};

/* An engine without patience does not trust its own estimate enough to run on it. Such estimates are often too low. */
static Ticks trusted_ticks_left(const Portfolio *portfolio, const Member *member) {
  if (member->estimate.patience > 0) return member->estimate.left;
  return fmax(member->estimate.left, portfolio->parameters->doubted_share * member_time(member));
}

/* The least that any other member is expected to need. */
static Ticks best_rival(const Portfolio *portfolio, const Member *member) {
  Ticks best = INFINITY;
  EACH (other, portfolio->members)
    if (other != member) best = fmin(best, trusted_ticks_left(portfolio, other));
  return best;
}

/* A rival that expects to finish sooner holds a sprint back, but only while the sprint is longer than the time spent,
 * and while the rival has turns to come. */
static bool should_sprint(const Portfolio *portfolio, const Member *member) {
  if (!member->pool || portfolio->is_try_lost) return false;
  const Ticks spent = fmax(instance_spent(portfolio->instance), member_work(member)->ticks);
  const Ticks rival = portfolio->is_try_over ? INFINITY : best_rival(portfolio, member);
  return member->estimate.left < fmin(member->estimate.patience * spent, fmax(spent, rival));
}

/* The share that the engine asks for, or less if a rival is near its end and ahead of it. */
static double share_of(const Portfolio *portfolio, const Member *member) {
  const Ticks rival = best_rival(portfolio, member), own = member->estimate.left;
  if (rival >= own || rival > portfolio->parameters->near_end * instance_spent(portfolio->instance))
    return member->estimate.share;
  return member->estimate.share * fmax(sqrt(rival / own), portfolio->parameters->least_share);
}

static bool run(Member *member, Ticks ticks, bool is_leader, Value *value) {
  if (!member_run(member, ticks, is_leader)) return false;
  value_set(value, member_work(member)->sum);
  return true;
}

static bool sprint(Portfolio *portfolio, Member *member) {
  const Instance *instance = portfolio->instance;
  /* An indivisible engine will not come back unfinished, so it may have the others' memory. */
  EACH (other, portfolio->members)
    if (member->engine->is_indivisible && other != member) member_close(other);
  const Ticks expected = member->estimate.left / instance_threads(instance);
  if (expected > TELLING_TURN)
    settings_log(instance->settings, "%s: runs to its end, in about %.3g s", member->engine->name,
                 expected / TICKS_PER_SECOND);
  const Ticks allowed = portfolio->parameters->sprint_margin * expected + portfolio->turn;
  const uint32_t laps = member->engine->is_indivisible ? 1 : SPRINT_LAPS;
  for (uint32_t lap = 0; lap < laps && should_sprint(portfolio, member); lap++) {
    if (run(member, allowed / laps, true, portfolio->value)) return true;
    member_estimate(member, allowed / laps / SPRINT_LAPS);
  }
  member->overruns++;
  portfolio->is_try_lost = instance->goal == GOAL_TRY;
  return false;
}

/* An engine with patience spends a share of the turn on its estimate. That seldom pays while its end is far away. */
static Ticks estimating_turn(const Portfolio *portfolio, const Member *member) {
  const Parameters *parameters = portfolio->parameters;
  if (member->estimate.patience == 0) return portfolio->turn;
  const double nearness = parameters->near_end * instance_spent(portfolio->instance) / member->estimate.left;
  return portfolio->turn * fmin(fmax(nearness, parameters->least_share), 1);
}

static bool give_turn(Portfolio *portfolio, Member *member) {
  Instance *instance = portfolio->instance;
  const Engine *engine = member->engine;
  if (engine->delay && !member->has_stored_work && instance->elapsed < engine->delay(instance)) return false;
  instance->rival_left = best_rival(portfolio, member);
  member_estimate(member, estimating_turn(portfolio, member));
  if (should_sprint(portfolio, member)) return sprint(portfolio, member);
  const Ticks ticks = share_of(portfolio, member) * portfolio->turn;
  return ticks > 0 && run(member, ticks, member->estimate.left <= instance->rival_left, portfolio->value);
}

/* Planning gets a whole turn if no engine wants one, or if a contraction is nearly worth running. Otherwise it gets a
 * quarter, while a contraction is in sight or a better order could still restart the search. No order could do that in
 * a network that is about as wide as it is large. */
static double planning_share(const Portfolio *portfolio) {
  const Instance *instance = portfolio->instance;
  const Parameters *parameters = portfolio->parameters;
  double wanted = 0;
  EACH (member, portfolio->members) {
    if (should_sprint(portfolio, member)) return 0;
    wanted += member->estimate.share;
  }
  const double turns = instance_contraction_ticks(instance) / portfolio->turn;
  const bool has_structure = instance->decomposition.order_width < instance->network->variable_count / 3;
  if (wanted == 0) return 1;
  if (turns < parameters->planning_near_turns) return portfolio->planning_hope;
  if (turns < parameters->planning_far_turns) return portfolio->planning_hope / 4;
  return has_structure && instance->elapsed < parameters->search_restart_ticks ? portfolio->planning_hope / 4 : 0;
}

static void improve_decomposition(Portfolio *portfolio) {
  Instance *instance = portfolio->instance;
  Decomposition *decomposition = &instance->decomposition;
  const Ticks ticks = planning_share(portfolio) * portfolio->turn, before = instance_contraction_ticks(instance);
  const double order_before = decomposition->order_cost;
  if (ticks == 0) return;
  settings_report(instance->settings, "planning", -1);
  statistics_time(instance->statistics, &instance->statistics->plan_seconds);
  decomposition_improve(decomposition, ticks);
  instance->elapsed += ticks;
  const bool has_gained =
      instance_contraction_ticks(instance) < 0.8 * before || decomposition->order_cost < 0.5 * order_before;
  if (ticks > TELLING_TURN) portfolio->planning_hope = has_gained ? 1 : fmax(portfolio->planning_hope / 2, 0.2);
}

static void log_turn(const Portfolio *portfolio) {
  const Instance *instance = portfolio->instance;
  if (portfolio->turn < TELLING_TURN) return;
  settings_log(instance->settings, "turn of %.3g s on a component of %" PRIu32 " variables, width %.0f, cache %zu MB",
               portfolio->turn / TICKS_PER_SECOND, instance->network->variable_count,
               instance->decomposition.order_width == NONE ? (double)INFINITY : instance->decomposition.order_width,
               instance->statistics->cache_bytes >> 20);
  EACH (member, portfolio->members)
    if (member->estimate.left < INFINITY)
      settings_log(instance->settings, "  %s: expects %.3g s more", member->engine->name,
                   member->estimate.left / instance_threads(instance) / TICKS_PER_SECOND);
}

/* A try ends when the next turn would not fit, unless an engine could sprint within what is left of it. */
static bool is_out_of_budget(const Portfolio *portfolio, Ticks budget) {
  const Ticks left = budget - portfolio->instance->elapsed;
  EACH (member, portfolio->members)
    if (should_sprint(portfolio, member) || member->estimate.left < member->estimate.patience * left) return false;
  return left < portfolio->turn;
}

/* An engine that cannot be split only ever makes tries, so at least one other has to suit. */
static bool can_finish(const Portfolio *portfolio) {
  EACH (member, portfolio->members)
    if (engine_has_parts(member->engine) && member->engine->suits(portfolio->instance)) return true;
  return false;
}

static bool give_turns(Portfolio *portfolio) {
  EACH (member, portfolio->members)
    if (give_turn(portfolio, member)) return true;
  return false;
}

/* The engines get a turn of no length first, since most components are contracted at once by their first plan. */
bool portfolio_advance(Portfolio *portfolio, Ticks until, Value *value) {
  portfolio->value = value;
  do {
    if (portfolio->has_begun) {
      improve_decomposition(portfolio);
      log_turn(portfolio);
    }
    if (give_turns(portfolio)) return true;
    portfolio->turn = fmax(fmax(portfolio->first_turn, 2 * portfolio->turn), portfolio->instance->elapsed / 8);
    portfolio->has_begun = true;
  } while (!is_out_of_budget(portfolio, until));
  return false;
}

Ticks portfolio_ticks_left(const Portfolio *portfolio) { return best_rival(portfolio, NULL); }

Ticks portfolio_most_work(const Portfolio *portfolio) {
  Ticks most = 0;
  EACH (member, portfolio->members)
    if (member->pool) most = fmax(most, member_work(member)->ticks);
  return most;
}

void portfolio_close(Portfolio *portfolio) {
  EACH (member, portfolio->members) member_close(member);
}

/* A recorded instance needs more than its value, so its engine loads the finished work instead. */
bool portfolio_load_value(const Instance *instance, Value *value) {
  Record record;
  if (instance->is_recorded || !section_load(instance->section, instance->pool, "value", &record)) return false;
  record_get_value(&record, value);
  return !record.is_bad;
}

void portfolio_save_value(const Instance *instance, const Value *value) {
  if (!instance->section || instance->is_recorded) return;
  Record record = {.pool = instance->pool};
  record_put_value(&record, value);
  section_save(instance->section, "value", &record);
}

Portfolio *portfolio_create(Instance *instance, Ticks budget) {
  const Settings *settings = instance->settings;
  const AnnealOptions options = {.seed = instance->is_repeatable ? 0 : settings->seed,
                                 .chains = instance_threads(instance),
                                 .team = settings->team};
  statistics_time(instance->statistics, &instance->statistics->plan_seconds);
  instance->decomposition = decomposition_create(instance->pool, instance->network, instance_may_contract(instance),
                                                 options, fmin(budget, FIRST_ORDER_TICKS));
  instance->elapsed = FIRST_TURN + FIRST_TURN_PER_LITERAL * (double)instance->network->literals.count;
  if (!instance->is_repeatable && !instance->is_reproducible) {
    instance->decomposition.may_dissect = settings_use(settings, TECHNIQUE_DISSECTION) && instance->goal == GOAL_FINISH;
    decomposition_allow_whole_clauses(&instance->decomposition);
  }
  const Portfolio portfolio = {instance, instance_parameters(instance), members_create(instance),
                               .first_turn = instance->elapsed, .planning_hope = 1};
  if (!can_finish(&portfolio)) fail(STATUS_TIME, "none of these engines can count this component");
  return COPY(instance->pool, Portfolio, &portfolio, 1);
}

/* The alternative is to drop all work and simplify further, so the engine that is nearest to its end may finish. */
static bool sprint_at_end_of_try(Portfolio *portfolio) {
  Member *nearest = NULL;
  portfolio->is_try_over = true;
  EACH (member, portfolio->members)
    if (should_sprint(portfolio, member) && (!nearest || member->estimate.left < nearest->estimate.left))
      nearest = member;
  return nearest && !portfolio->instance->is_reproducible && sprint(portfolio, nearest);
}

bool portfolio_count(Instance *instance, Ticks budget, Value *value) {
  if (portfolio_load_value(instance, value)) return true;
  Portfolio *portfolio = portfolio_create(instance, budget);
  if (!portfolio_advance(portfolio, budget, value) && !sprint_at_end_of_try(portfolio)) return false;
  portfolio_save_value(instance, value);
  return true;
}

bool portfolio_head_start(Instance *instance, Value *value) {
  const Members members = members_create(instance);
  EACH (member, members) {
    const Engine *engine = member->engine;
    const Ticks ticks = engine->head_start && engine->suits(instance) ? engine->head_start(instance) : 0;
    if (ticks == 0) continue;
    member_open(member);
    if (run(member, ticks, true, value)) return true;
    member_close(member);
  }
  return false;
}

void portfolio_count_with(Instance *instance, const Engine *engine, Value *value) {
  if (portfolio_load_value(instance, value)) return;
  Member member = {engine, instance, .estimate = NO_ESTIMATE};
  member_open(&member);
  member.estimate = engine->estimate(member.state, member_work(&member), 2 * TELLING_TURN);
  run(&member, INFINITY, true, value);
  portfolio_save_value(instance, value);
}
