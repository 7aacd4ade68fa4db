/* All models that differ on the shown wires, by depth-first search over the projected variables of the simplified
 * network. A branch is entered only once it is known to hold a model, and no model is remembered. */
#include "solver/sat/decide.h"
#include "solver/simplify/simplify.h"
#include "solver/solver.h"
#include "solver/sums/sums.h"

#include <string.h>

/* One for each level of the SAT solver. */
typedef struct {
  uint32_t place; /* among the projected variables */
  bool second;    /* the other value is done */
} Branch;

typedef struct {
  Pool *pool;
  Sat *sat; /* its model satisfies the branches */
  Words projected;
  VECTOR(Branch) branches;
} Walk;

/* Follows the model through the projected variables that have no value yet. */
static void descend(Walk *walk) {
  Sat *sat = walk->sat;
  for (uint32_t place = walk->branches.count ? LAST(walk->branches).place : 0; place < walk->projected.count; place++) {
    const Literal literal = literal_of(walk->projected.at[place], !sat->model[walk->projected.at[place]]);
    if (sat->values[literal]) continue;
    PUSH(walk->pool, walk->branches, (Branch){place, false});
    if (!sat_assume(sat, literal)) fail(STATUS_INTERNAL, "a model contradicts its clauses");
  }
}

/* Turns to the next branch that holds a model. Returns false if there is none. */
static bool advance(Walk *walk) {
  Sat *sat = walk->sat;
  for (; walk->branches.count; walk->branches.count--) {
    Branch *branch = &LAST(walk->branches);
    if (branch->second) continue;
    const uint32_t variable = walk->projected.at[branch->place];
    branch->second = true;
    sat_backtrack(sat, (uint32_t)walk->branches.count - 1);
    if (sat_assume(sat, literal_of(variable, sat->model[variable])) &&
        sat_extend(sat, NULL, 0, UINT64_MAX) == VERDICT_SATISFIABLE)
      return true;
  }
  return false;
}

static bool stream(Pool *pool, const Layout *layout, const Settings *settings, ModelSink sink, void *context) {
  Translation trace = sums_translate(pool, layout, (Words){0}, settings, GOAL_MODELS, &(Polynomial){0});
  trace.network.weights = NULL;
  Simplifier *simplifier = simplifier_create(pool, &trace.network, settings);
  const Simplified simple = simplifier_run(simplifier, pool, EFFORT_LIGHT);
  const Network *network = &simple.network;
  if (simple.unsatisfiable || sat_decide(pool, network, UINT64_MAX, simple.guess) != VERDICT_SATISFIABLE) return false;
  Walk walk = {.pool = pool, .sat = sat_create(pool, network)};
  memcpy(walk.sat->model, simple.guess, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (network->roles[variable] == ROLE_PROJECTED) PUSH(pool, walk.projected, variable);
  for (bool wanted = true; wanted;) {
    Pool *scratch = pool_open(pool);
    pool_poll(pool);
    const uint8_t *values = simplified_extend(scratch, &simple, walk.sat->model);
    wanted = sink(context, translation_model(scratch, layout, &trace, values));
    pool_close(scratch);
    if (wanted) descend(&walk);
    wanted = wanted && advance(&walk);
  }
  return true;
}

bool solver_models(Pool *pool, const Layout *layout, const Settings *settings, ModelSink sink, void *context) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "listing models needs search: use the method auto");
  Pool *work = pool_open(pool);
  const bool any = stream(work, layout, settings, sink, context);
  pool_close(work);
  return any;
}
