#include "solver/engine/search/handoff.h"

/* Ticks for a quick plan, for each variable and for each literal. */
enum { VARIABLE_TICKS = 1200, LITERAL_TICKS = 120 };

/* Every so many components of a class that is handed off, one is searched so that the measured cost of searching
 * stays up to date. */
enum { EXPLORATION = 16, LONGEST_PAUSE = 4096 };

/* A contraction cannot be shared or kept in a checkpoint, so it has to be short. */
static const double LONGEST_TICKS = 2e9;

static uint8_t class_of(double amount, double steps_per_doubling) {
  return (uint8_t)fmin(log2(fmax(amount, 2)) * steps_per_doubling, HANDOFF_CLASSES - 1);
}

static Ticks ticks_of(const Contraction *contraction) { return contraction_ticks(contraction, false); }

/* A plan for a component, made in a small share of the time that it takes. Annealing is left out if it
 * would take far longer than `rival` ticks. */
static Contraction handoff_plan(Pool *pool, const Network *network, double rival, double share, uint64_t *ticks) {
  const Sets sets = sets_of_clauses(pool, network);
  const uint64_t quick = VARIABLE_TICKS * (uint64_t)network->variable_count + LITERAL_TICKS * network->literals.count;
  /* The variables are numbered along the tree of separators, so their own order is the plan of the whole, cut down to
   * the component.
   */
  const uint32_t *order = order_find(pool, &sets, ORDER_GIVEN, 0, 0);
  const double inherited = order_measure(pool, &sets, order, quick).cost;
  if (inherited > 4 * (double)quick) {
    const uint32_t *fresh = order_find(pool, &sets, ORDER_QUICK_FILL, 0, quick);
    if (order_measure(pool, &sets, fresh, quick).cost < inherited) order = fresh;
  }
  Contraction contraction = contraction_create(pool, network, order);
  *ticks += quick;
  if (ticks_of(&contraction) > 64 * rival) return contraction;
  AnnealOptions options = {.moves = (uint64_t)(fmin(ticks_of(&contraction), rival) * share / MOVE_TICKS), .chains = 1};
  options.moves = MIN(options.moves, 2000000);
  plan_improve(pool, &contraction.leaves, &contraction.plan, options, false);
  *ticks += options.moves * MOVE_TICKS;
  return contraction;
}

static uint8_t size_class(const Component *component) { return class_of(component->size, 6); }

/* Whether a pause is under way, which this component then shortens. */
static bool is_paused(Experience *experience) { return experience->due && experience->due--; }

static void adjust_pause(Experience *experience, bool has_paid) {
  experience->pause = has_paid ? experience->pause / 4 : MIN(2 * experience->pause + 1, LONGEST_PAUSE);
  experience->due = experience->pause / 2;
}

Pool *handoff_contract(Handoff *handoff, Splitter *splitter, const Cell *cells, const Component *component,
                       Classes *classes, Contraction *contraction, Value *value) {
  const Parameters *parameters = splitter->parameters;
  *classes = (Classes){size_class(component), 0};
  Experience *sized = &handoff->by_size[classes->size];
  if (component->has_existential || sized->ticks < parameters->handoff_least_plans * VARIABLE_TICKS * component->size ||
      is_paused(sized))
    return NULL;
  Pool *pool = pool_open(splitter->pool);
  component_list(splitter, cells, component, true);
  const uint64_t before = handoff->ticks;
  const Network network = component_network(pool, splitter);
  *contraction = handoff_plan(pool, COPY(pool, Network, &network, 1), sized->ticks, parameters->handoff_annealing_share,
                              &handoff->ticks);
  const double planning = (double)(handoff->ticks - before), ticks = ticks_of(contraction);
  classes->cost = class_of(ticks, 2);
  Experience *costed = &handoff->by_cost[classes->cost];
  const double rival = (costed->ticks > 0 ? costed->ticks : sized->ticks) / parameters->handoff_least_gain;
  const bool pays = ticks < rival && ticks < LONGEST_TICKS, is_taken = pays && ++costed->handoffs % EXPLORATION;
  if (is_taken) {
    const AnnealOptions options = {.moves = (uint64_t)fmin(ticks / 50 / MOVE_TICKS, 250000), .chains = 1};
    contraction->plan =
        plan_slice(pool, &contraction->leaves, &contraction->plan, (Fit){.entries = handoff->entries}, options);
    contraction_trace(pool, contraction, WHOLE, &(Settings){.real = handoff->real}, NULL, value);
    handoff->ticks += (uint64_t)ticks;
    handoff->count++;
  }
  adjust_pause(sized, pays && ticks + planning < rival);
  if (!is_taken) pool_close(pool);
  return is_taken ? pool : NULL;
}

static void blend(Experience *experience, uint64_t ticks, double memory) {
  experience->ticks += ((double)ticks - experience->ticks) / (experience->ticks > 0 ? memory : 1);
}

/* The main search keeps the dear components, which it can share out and pause, and on which its own cost is small. */
bool handoff_small(Handoff *handoff, Small *small, const Cell *cells, const Component *component, Value *value) {
  if (component->size > MASK_BITS) return false;
  const Parameters *parameters = small->splitter->parameters;
  const double rival = handoff->by_size[size_class(component)].ticks;
  Experience *own = &handoff->small[size_class(component)];
  if (rival == 0 || rival > parameters->small_most_ticks || is_paused(own) || ++own->handoffs % EXPLORATION == 0)
    return false;
  const uint64_t before = small->ticks;
  small_load(small, cells, component);
  const bool is_done = small_count(small, (uint64_t)(parameters->small_patience * rival), value);
  blend(own, small->ticks - before + (is_done ? 0 : (uint64_t)rival), 16);
  adjust_pause(own, parameters->small_least_gain * own->ticks < rival);
  handoff->count += is_done;
  return is_done;
}

void handoff_learn(Handoff *handoff, Classes classes, uint64_t ticks) {
  blend(&handoff->by_size[classes.size], ticks, 16);
  if (classes.cost) blend(&handoff->by_cost[classes.cost], ticks, 4);
}
