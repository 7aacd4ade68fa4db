/* The layout is translated without its sums, with a variable for each of their terms. Constraints that need no counter,
 * or a narrow one, are written at once. For the others, up to three *drafts* are made: with chains, with adders and
 * with a polynomial. The one whose elimination order promises the least work is kept. */
#include "solver/sums/sums.h"

#include "common/union_find.h"
#include "solver/plan/decomposition.h"
#include "solver/sums/chain.h"
#include "solver/sums/knapsack.h"
#include "solver/sums/symmetry.h"

#include <stdlib.h>

typedef enum { WAY_CHAINS, WAY_ADDERS, WAY_POLYNOMIAL } Way;

typedef enum {
  FATE_OPEN,
  FATE_COUNTED, /* it is part of the factor */
  FATE_ADDER
} Fate;

typedef struct {
  const Layout *layout;
  const Settings *settings;
  const Parameters *parameters;
  Words observed;    /* the caller's wires, and then the terms and targets of the bounded sums */
  size_t asked;      /* the caller's */
  bool *is_observed; /* by sum: the caller observes a target */
  bool *needs_adder; /* by sum */
  Translation bare;  /* without adders; the constraints are over its variables */
  Constraints constraints;
  uint8_t *fates; /* by constraint */
  mpz_ptr factor;
} Problem;

typedef struct {
  Pool *pool;
  Translation translation;
  Polynomial polynomial;
  double bits;  /* of its trace, if that is a polynomial */
  Sets choices; /* the literals of each constraint that wants exactly one */
  size_t wide;  /* its constraints that are more than clauses or a narrow chain */
  bool has_long;
} Draft;

/* With the adders of the marked sums, and those that the caller observes. Only the first have their bounds. */
static Translation translate_with(Pool *pool, const Problem *problem, const bool *has_adder, bool observes) {
  const Layout *const whole = problem->layout;
  Layout layout = *whole;
  layout.output = COPY(pool, char, whole->output, layout_wires(whole) + 1);
  layout.sums.at = NEW_RAW(pool, Sum, whole->sums.count);
  layout.sums.count = 0;
  for (size_t number = 0; number < whole->sums.count; number++) {
    const Sum *const sum = whole->sums.at + number;
    if (has_adder[number] || (observes && problem->is_observed[number])) layout.sums.at[layout.sums.count++] = *sum;
    if (!has_adder[number])
      EACH (wire, sum->targets) layout.output[*wire] = '*';
  }
  return translate_observing(pool, &layout, problem->observed);
}

static void read_constraints(Pool *pool, Problem *problem) {
  const Layout *const layout = problem->layout;
  bool *const is_asked = NEW(pool, bool, layout_wires(layout));
  EACH (wire, problem->observed) is_asked[*wire] = true;
  EACH (sum, layout->sums) {
    EACH (wire, sum->targets) problem->is_observed[sum - layout->sums.at] |= is_asked[*wire];
    if (sum_is_bounded(layout, sum))
      EACH (term, sum->terms) PUSH(pool, problem->observed, term->at);
  }
  /* The targets matter only here, where no adder has changed them. */
  const size_t kept = problem->observed.count;
  EACH (sum, layout->sums)
    if (sum_is_bounded(layout, sum)) words_append(pool, &problem->observed, sum->targets.at, sum->targets.count);
  problem->bare = translate_with(pool, problem, problem->needs_adder, false);
  Literal *const literals = NEW(pool, Literal, layout_wires(layout));
  for (size_t i = 0; i < problem->observed.count; i++) literals[problem->observed.at[i]] = problem->bare.outputs.at[i];
  problem->observed.count = kept;
  problem->constraints = constraints_find(pool, layout, literals, problem->needs_adder);
  problem->fates = NEW(pool, uint8_t, problem->constraints.count);
}

static uint32_t first_variable(const Constraint *constraint) { return literal_variable(constraint->terms.at->literal); }

/* Counts each connected group of constraints whose variables are plain inputs, and occur nowhere else. */
static void count_isolated(Pool *parent, Problem *problem) {
  Pool *const pool = pool_open(parent);
  const Network *const network = &problem->bare.network;
  const uint32_t rest = network->variable_count; /* stands for all that is not isolated */
  uint32_t *const groups = union_find_create(pool, rest + 1);
  EACH (literal, network->literals) groups[literal_variable(*literal)] = rest;
  for (uint32_t variable = 0; variable < rest; variable++)
    if (network->roles[variable] != ROLE_PROJECTED || network_weight(network, literal_of(variable, false)))
      groups[variable] = rest;
  Keys keys = {0};
  EACH (constraint, problem->constraints)
    EACH (term, constraint->terms) {
      const uint32_t root = constraint->least > constraint->most ? rest : first_variable(constraint);
      groups[union_find_root(groups, literal_variable(term->literal))] = union_find_root(groups, root);
    }
  for (uint32_t number = 0; number < problem->constraints.count; number++) {
    const Constraint *const constraint = problem->constraints.at + number;
    const uint32_t group = union_find_root(groups, constraint->terms.count ? first_variable(constraint) : rest);
    if (group != union_find_root(groups, rest)) PUSH(pool, keys, key_of(group, number));
  }
  keys_sort(keys.at, keys.count);
  const mpz_ptr count = pool_integers(pool, 1);
  for (size_t first = 0, end = 0; first < keys.count; first = end) {
    Pool *const own = pool_open(pool);
    Constraints group = {0};
    for (; end < keys.count && keys.at[end] >> 32 == keys.at[first] >> 32; end++)
      PUSH(own, group, problem->constraints.at[(uint32_t)keys.at[end]]);
    const bool is_counted = knapsack_count(own, group, problem->parameters, count) ||
                            (group.count > 1 && sweep_count(own, group, problem->parameters, count));
    if (is_counted) mpz_mul(problem->factor, problem->factor, count);
    for (size_t i = first; is_counted && i < end; i++) problem->fates[(uint32_t)keys.at[i]] = FATE_COUNTED;
    pool_close(own);
  }
  pool_close(pool);
}

/* The constraints over the variables of a translation that may have adders. */
static Constraints renumber(Pool *pool, const Problem *problem, const Translation *translation) {
  const Translation *const bare = &problem->bare;
  Literal *const literals = NEW_RAW(pool, Literal, bare->network.variable_count);
  for (size_t i = problem->asked; i < problem->observed.count; i++) {
    const Literal old = bare->outputs.at[i];
    if (old < OUTPUT_FALSE) literals[literal_variable(old)] = translation->outputs.at[i] ^ literal_negated(old);
  }
  const size_t count = problem->constraints.count;
  const Constraints all = {COPY(pool, Constraint, problem->constraints.at, count), count, count};
  EACH (constraint, all) {
    constraint->terms.at = COPY(pool, Summand, constraint->terms.at, constraint->terms.count);
    EACH (term, constraint->terms)
      term->literal = literals[literal_variable(term->literal)] ^ literal_negated(term->literal);
  }
  return all;
}

static Decomposition decompose(Pool *pool, const Network *network) {
  enum { ORDER_TICKS = 20000000 };
  return decomposition_create(pool, network, false, (AnnealOptions){.chains = 1}, ORDER_TICKS);
}

/* By variable: its place in a walk round the elimination tree, counted from 1, or 0 if it is in no clause. A chain in
 * that order crosses each separator at most twice. */
static uint32_t *find_places(Pool *pool, const Network *network) {
  enum { MEASURING_STEPS = 100000000 };
  const uint32_t count = network->variable_count;
  const Decomposition decomposition = decompose(pool, network);
  const uint32_t *const order = decomposition.order;
  const Elimination tree = order_measure(pool, &decomposition.clauses, order, MEASURING_STEPS);
  const bool has_tree = tree.cost < INFINITY;
  uint32_t *const sizes = NEW(pool, uint32_t, count), *const places = NEW(pool, uint32_t, count);
  uint32_t *const unused = NEW(pool, uint32_t, count), highest = count; /* the highest place that is free below each */
  for (uint32_t i = 0; i < count; i++) {
    sizes[order[i]]++;
    if (has_tree && tree.parents[order[i]] != NONE) sizes[tree.parents[order[i]]] += sizes[order[i]];
  }
  for (uint32_t i = count; i-- > 0;) {
    const uint32_t variable = order[i];
    uint32_t *const above = has_tree && tree.parents[variable] != NONE ? unused + tree.parents[variable] : &highest;
    unused[variable] = *above - 1;
    places[variable] = *above;
    *above -= sizes[variable];
  }
  uint32_t *const mentioned = NEW(pool, uint32_t, count);
  EACH (literal, network->literals) mentioned[literal_variable(*literal)] = places[literal_variable(*literal)];
  return mentioned;
}

static void sort_terms(Pool *pool, Constraint *constraint, const uint32_t *places) {
  const size_t count = constraint->terms.count;
  const Summand *const terms = constraint->terms.at;
  uint64_t *const keys = NEW_RAW(pool, uint64_t, count);
  for (uint32_t i = 0; i < count; i++) keys[i] = key_of(places[literal_variable(terms[i].literal)], i);
  keys_sort(keys, count);
  constraint->terms.at = NEW_RAW(pool, Summand, count);
  for (size_t i = 0; i < count; i++) constraint->terms.at[i] = terms[(uint32_t)keys[i]];
}

/* Returns false if the way or the chain's size calls for an adder. `states_left` is for all wide chains together. */
static bool write_chain(const Problem *problem, Draft *draft, const Constraint *constraint, Way way,
                        double *states_left) {
  const double narrow = problem->parameters->chain_narrow_states, length = (double)constraint->terms.count;
  Pool *const scratch = pool_open(draft->pool);
  /* Before they merge, a narrow chain's states may be several times as many. */
  const double most_states = fmax(4 * narrow * (length + 1), way == WAY_ADDERS ? 0 : *states_left);
  Chain chain;
  const bool fits = chain_create(scratch, constraint, (size_t)most_states, &chain);
  const bool is_narrow = fits && (double)chain.widest <= narrow, is_written = is_narrow || (fits && way != WAY_ADDERS);
  if (is_written) chain_write(draft->pool, &chain, is_narrow, &draft->translation.network);
  /* A register with more bits than there are terms would be wider than a cut through those. */
  const bool has_registers = !fits && way != WAY_ADDERS && constraint->most >> (int)fmin(REGISTER_BITS, length) == 0 &&
                             length <= problem->parameters->chain_most_registers;
  if (has_registers) chain_write_registers(draft->pool, constraint, &draft->translation.network);
  if (!is_narrow) *states_left -= fits ? (double)chain.states : *states_left / 4;
  draft->wide += !is_narrow;
  pool_close(scratch);
  return is_written || has_registers;
}

/* At most one needs only one bit in any order. */
static bool is_long(const Problem *problem, const Constraint *constraint) {
  return (double)constraint->terms.count >= problem->parameters->sum_long_terms &&
         !constraint_is_at_most_one(constraint);
}

/* Adds the constraint to those of the polynomial, if it can be one of them. */
static bool join_polynomial(const Problem *problem, Draft *draft, Constraints *axes, const Constraint *constraint) {
  const Network *const network = &draft->translation.network;
  if (axes->count == MOST_AXES) return false;
  EACH (term, constraint->terms)
    if (network->roles[literal_variable(term->literal)] == ROLE_EXISTENTIAL) return false;
  PUSH(draft->pool, *axes, *constraint);
  const double bits = polynomial_bits(network, *axes);
  if (bits > problem->parameters->polynomial_most_bits) return axes->count--, false;
  draft->bits = bits;
  return true;
}

static void note_choice(Draft *draft, const Constraint *constraint) {
  if (constraint->least != 1 || constraint->most != 1 || constraint->total != (Integer)constraint->terms.count) return;
  /* No symmetry swaps literals of different signs, such as a feature's absence and its alternatives. */
  EACH (term, constraint->terms)
    if (literal_negated(term->literal) != literal_negated(constraint->terms.at->literal)) return;
  EACH (term, constraint->terms) PUSH(draft->pool, draft->choices.members, term->literal);
  PUSH(draft->pool, draft->choices.ends, (uint32_t)draft->choices.members.count);
}

/* Short constraints go first, so that the long ones can follow the shape of all the rest. Returns false if a constraint
 * has turned out to need its adder, which `fates` then says. */
static bool write_constraints(const Problem *problem, Draft *draft, Way way, uint8_t *fates) {
  Pool *const pool = draft->pool;
  Network *const network = &draft->translation.network;
  const Constraints all = renumber(pool, problem, &draft->translation);
  double states_left = problem->parameters->chain_most_states;
  bool is_complete = true;
  Keys long_ones = {0};
  for (uint32_t number = 0; number < all.count; number++) {
    Constraint *const constraint = all.at + number;
    pool_poll(pool);
    if (fates[number] == FATE_COUNTED)
      EACH (term, constraint->terms) network_add(pool, network, &(Literal){term->literal & ~1U}, 1);
    if (fates[number] != FATE_OPEN) continue;
    if (constraint_write_clauses(pool, constraint, (size_t)problem->parameters->sum_pairwise_terms, network))
      note_choice(draft, constraint);
    else if (is_long(problem, constraint))
      PUSH(pool, long_ones, key_of(~(uint32_t)constraint->terms.count, number));
    else if (!write_chain(problem, draft, constraint, way, &states_left))
      fates[number] = FATE_ADDER, is_complete = false;
  }
  keys_sort(long_ones.at, long_ones.count);
  Constraints axes = {0};
  const uint32_t *places = NULL;
  EACH (key, long_ones) {
    Constraint *const constraint = all.at + (uint32_t)*key;
    draft->has_long = true;
    if (way == WAY_POLYNOMIAL && join_polynomial(problem, draft, &axes, constraint)) continue;
    if (!places) places = find_places(pool, network);
    sort_terms(pool, constraint, places);
    if (!write_chain(problem, draft, constraint, way, &states_left))
      fates[(uint32_t)*key] = FATE_ADDER, is_complete = false;
  }
  if (axes.count) draft->polynomial = polynomial_weigh(pool, network, axes);
  return is_complete;
}

static Draft draft_create(Pool *parent, const Problem *problem, Way way) {
  uint8_t *const fates = COPY(parent, uint8_t, problem->fates, problem->constraints.count);
  bool *const has_adder = COPY(parent, bool, problem->needs_adder, problem->layout->sums.count);
  for (size_t adders = 0;;) {
    Draft draft = {.pool = pool_open(parent), .wide = adders, .has_long = adders > 0};
    draft.translation = translate_with(draft.pool, problem, has_adder, true);
    if (write_constraints(problem, &draft, way, fates)) return draft;
    pool_close(draft.pool);
    adders = 0;
    for (size_t number = 0; number < problem->constraints.count; number++) {
      if (fates[number] != FATE_ADDER) continue;
      EACH (sum, problem->constraints.at[number].sums) has_adder[*sum] = true;
      adders++;
    }
  }
}

/* A rough time for the count: by contraction, with a pass for each prime, or by evaluating all values of the inputs. */
static Ticks estimate(const Problem *problem, const Draft *draft) {
  enum { PRIME_BITS = 23, LANES = 512, LITERAL_TICKS = 1000 };
  const Network *const network = &draft->translation.network;
  Pool *const scratch = pool_open(draft->pool);
  const double bits = fmax(draft->bits, (double)network_bound_bits(&problem->bare.network));
  const Ticks contraction = decompose(scratch, network).order_cost * (1 + bits / PRIME_BITS);
  pool_close(scratch);
  const double literals = (double)network->literals.count;
  const Ticks evaluation =
      draft->bits > 0 ? INFINITY : ldexp(literals / LANES, (int)MIN(draft->translation.wires.count, (size_t)999));
  return fmin(contraction, evaluation) + LITERAL_TICKS * literals;
}

/* Where no contraction is within reach the search will count, and it gains most from chains, which rule values out. */
static Draft choose_draft(Pool *pool, const Problem *problem, SumGoal goal) {
  static const char *const NAMES[] = {"chains", "adders", "a polynomial"};
  Draft best = draft_create(pool, problem, goal == GOAL_MODELS ? WAY_ADDERS : WAY_CHAINS);
  const bool tries[] = {
      [WAY_ADDERS] = goal != GOAL_MODELS && best.wide, [WAY_POLYNOMIAL] = goal == GOAL_EXACT_COUNT && best.has_long};
  if (!tries[WAY_ADDERS] && !tries[WAY_POLYNOMIAL]) return best;
  Ticks least = estimate(problem, &best);
  settings_log(problem->settings, "sums as %s: about %.3g s", NAMES[WAY_CHAINS], least / TICKS_PER_SECOND);
  for (Way way = WAY_ADDERS; way <= WAY_POLYNOMIAL; way++) {
    if (!tries[way]) continue;
    const Draft draft = draft_create(pool, problem, way);
    const Ticks ticks = estimate(problem, &draft);
    settings_log(problem->settings, "sums as %s: about %.3g s", NAMES[way], ticks / TICKS_PER_SECOND);
    const bool wins = ticks < least && ticks < problem->parameters->sum_reach_ticks;
    pool_close(wins ? best.pool : draft.pool);
    if (wins) best = draft, least = ticks;
  }
  return best;
}

static bool keeps_sums(const Layout *layout, const Settings *settings) {
  return layout->sums.count && !layout->tables.count && settings->method == METHOD_AUTO &&
         settings_use(settings, TECHNIQUE_SUMS);
}

static Problem problem_create(Pool *pool, const Layout *layout, Words observed, const Settings *settings) {
  Problem problem = {layout,
                     settings,
                     settings_parameters(settings),
                     .asked = observed.count,
                     .is_observed = NEW(pool, bool, layout->sums.count),
                     .needs_adder = NEW(pool, bool, layout->sums.count),
                     .factor = pool_integers(pool, 1)};
  mpz_set_ui(problem.factor, 1);
  words_append(pool, &problem.observed, observed.at, observed.count);
  read_constraints(pool, &problem);
  return problem;
}

static Draft draft_for(Pool *pool, Problem *problem, SumGoal goal) {
  /* The terms of an adder are not isolated. */
  if (goal >= GOAL_COUNT && !memchr(problem->needs_adder, true, problem->layout->sums.count))
    count_isolated(pool, problem);
  return choose_draft(pool, problem, goal);
}

Translation sums_translate(Pool *pool, const Layout *layout, Words observed, const Settings *settings, SumGoal goal,
                           Polynomial *polynomial) {
  *polynomial = (Polynomial){0};
  if (!keeps_sums(layout, settings))
    return goal == GOAL_MODELS ? translate_layout(pool, layout) : translate_observing(pool, layout, observed);
  Pool *const scratch = pool_open(pool);
  Problem problem = problem_create(scratch, layout, observed, settings);
  Draft draft = draft_for(scratch, &problem, goal);
  pool_move(draft.pool, pool);
  Network *const network = &draft.translation.network;
  if (goal >= GOAL_COUNT)
    symmetry_make_choices(draft.pool, network, &draft.choices, problem.parameters->symmetry_ticks, problem.factor);
  if (!mpz_sgn(problem.factor)) network_add(draft.pool, network, NULL, 0);
  for (mpq_ptr part = draft.translation.scale; part < draft.translation.scale + 2; part++) {
    mpz_mul(mpq_numref(part), mpq_numref(part), problem.factor);
    mpq_canonicalize(part);
  }
  draft.translation.outputs.count = observed.count;
  *polynomial = draft.polynomial;
  pool_close(scratch);
  return draft.translation;
}

bool sums_resist_recording(Pool *pool, const Layout *layout, const Settings *settings) {
  if (!keeps_sums(layout, settings)) return false;
  Pool *const scratch = pool_open(pool);
  Problem problem = problem_create(scratch, layout, (Words){0}, settings);
  const Draft recorded = draft_for(scratch, &problem, GOAL_RECORD);
  const Ticks recording = recorded.has_long ? estimate(&problem, &recorded) : 0;
  bool resists = recording > problem.parameters->sum_recording_ticks;
  if (resists) {
    const Draft counted = draft_for(scratch, &problem, GOAL_EXACT_COUNT);
    resists = estimate(&problem, &counted) * (double)problem.bare.wires.count < recording;
  }
  pool_close(scratch);
  return resists;
}
