/* One model of a layout. Weights and the projected set play no part. */
#include "solver/engine/compress/network_trace.h"
#include "solver/engine/lattice/lattice.h"
#include "solver/sat/decide.h"
#include "solver/simplify/simplify.h"
#include "solver/solver.h"
#include "solver/sums/sums.h"

#include <string.h>

/* Components that are known to have models, and whose variables are still to be fixed. */
typedef struct {
  Pool *pool;
  NetworkComponents parts; /* their origins are variables of the whole network */
  size_t next;
} Batch;

static bool traces_are_nonzero(Pool *parent, const NetworkComponents *parts, const Settings *settings) {
  Pool *pool = pool_open(parent);
  const Settings exact = {.seed = settings->seed, .without = settings->without, .team = settings->team};
  Value *trace = value_create(pool, 1, false);
  Statistics statistics = {.pool = pool};
  for (size_t i = 0; i < parts->count && !value_is_zero(trace); i++) {
    const Network *network = &parts->at[i].network;
    icd_trace(pool, network, network_bound_bits(network), &exact, trace, &statistics);
  }
  const bool nonzero = !value_is_zero(trace);
  pool_close(pool);
  return nonzero;
}

/* Makes a literal of a component true (NONE: no literal), propagates, and writes down the values that this forces.
 * The batch holds what is left; its pool is null if propagation fails. */
static Batch restrict_to(Pool *parent, const NetworkComponent *part, Literal literal, uint8_t *values) {
  Batch batch = {.pool = pool_open(parent)};
  Pool *scratch = pool_open(batch.pool);
  const uint32_t count = part->network.variable_count;
  Network network = network_copy(scratch, &part->network);
  memset(network.roles, ROLE_PROJECTED, count);
  if (literal != NONE) network_add(scratch, &network, &literal, 1);
  const Settings units_only = {.without = UINT32_MAX};
  const Simplified rest = simplifier_run(simplifier_create(scratch, &network, &units_only), scratch, EFFORT_LIGHT);
  if (rest.unsatisfiable) {
    pool_close(batch.pool);
    return (Batch){0};
  }
  uint32_t *origin = NEW_RAW(scratch, uint32_t, rest.network.variable_count);
  for (uint32_t variable = 0; variable < count; variable++) {
    const uint32_t whole = part->origin ? part->origin[variable] : variable;
    values[whole] = rest.images.at[variable] == IMAGE_TRUE;
    if (rest.images.at[variable] < IMAGE_TRUE) origin[literal_variable(rest.images.at[variable])] = whole;
  }
  batch.parts = network_split(batch.pool, &rest.network);
  EACH (component, batch.parts)
    for (uint32_t variable = 0; variable < component->network.variable_count; variable++)
      component->origin[variable] = origin[component->origin[variable]];
  pool_close(scratch);
  return batch;
}

/* Fixes the component's first variable, which is a boundary wire as long as any is left. Since the component has a
 * model, one trace decides between the two values. */
static Batch fix_first(Pool *pool, const NetworkComponent *part, const Settings *settings, uint8_t *values) {
  uint32_t first = 0;
  for (uint32_t variable = 1; variable < part->network.variable_count; variable++)
    if (part->origin[variable] < part->origin[first]) first = variable;
  const Batch batch = restrict_to(pool, part, literal_of(first, true), values);
  if (batch.pool && traces_are_nonzero(pool, &batch.parts, settings)) return batch;
  pool_close(batch.pool);
  return restrict_to(pool, part, literal_of(first, false), values);
}

static bool solve_by_traces(Pool *pool, const Network *network, const Settings *settings, uint8_t *values) {
  VECTOR(Batch) stack = {0};
  Batch batch = restrict_to(pool, &(NetworkComponent){.network = *network}, NONE, values);
  if (!batch.pool || !traces_are_nonzero(pool, &batch.parts, settings)) return false;
  for (;;) {
    if (!batch.pool) fail(STATUS_INTERNAL, "a component with a nonzero trace has no model");
    PUSH(pool, stack, batch);
    if (!batch.parts.count) pool_close(POP(stack).pool);
    if (!stack.count) return true;
    Batch *top = &LAST(stack);
    batch = fix_first(pool, &top->parts.at[top->next++], settings, values);
    if (top->next == top->parts.count) pool_close(POP(stack).pool);
  }
}

/* The values of the variables in a model, or null. */
static const uint8_t *solve_network(Pool *pool, const Network *given, const Settings *settings) {
  /* With every variable existential, the simplifier keeps no more than whether there is a model. */
  Network network = *given;
  network.weights = NULL;
  network.roles = NEW_RAW(pool, uint8_t, network.variable_count);
  memset(network.roles, ROLE_EXISTENTIAL, network.variable_count);
  Simplifier *simplifier = simplifier_create(pool, &network, settings);
  const Simplified simple = simplifier_run(simplifier, pool, EFFORT_LIGHT);
  if (simple.unsatisfiable) return NULL;
  const bool found = settings->method == METHOD_ICD
                         ? solve_by_traces(pool, &simple.network, settings, simple.guess)
                         : sat_decide(pool, &simple.network, UINT64_MAX, simple.guess) == VERDICT_SATISFIABLE;
  return found ? simplified_extend(pool, &simple, simple.guess) : NULL;
}

char *solver_solve(Pool *pool, const Layout *layout, const Settings *settings) {
  if (settings->method == METHOD_LATTICE) return lattice_solve(pool, layout, settings);
  settings_report(settings, "solving", -1);
  Pool *work = pool_open(pool);
  const Translation trace = sums_translate(work, layout, (Words){0}, settings, GOAL_MODELS, &(Polynomial){0});
  const uint8_t *values = solve_network(work, &trace.network, settings);
  char *model = values ? translation_model(pool, layout, &trace, values) : NULL;
  pool_close(work);
  return model;
}
