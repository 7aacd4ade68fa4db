/* The backbone, by SAT. A literal of a first model is a candidate until it is proven or another model denies it.
 *
 * Our own solver asks about one candidate at a time, and tries to deny all the others in the same model. Each model
 * also rules out the candidates that could be flipped in it alone. If a question is too hard, CaDiCaL asks whether any
 * candidate can be false. That clause may stay, since the next such clause is a part of it. */
#include "solver/network/translate.h"
#include "solver/sat/decide.h"
#include "solver/simplify/simplify.h"
#include "solver/solver.h"

typedef struct {
  Pool *pool;
  const Settings *settings;
  const Network *network;
  Sat *sat;
  Words candidates, proven;
  uint8_t *model;     /* the latest */
  bool *is_needed;    /* by variable: it alone satisfies some clause in that model */
  bool is_hard;       /* our own solver has given up before */
  Network restricted; /* CaDiCaL's clauses */
  size_t told;        /* so many of the proven literals are among them */
  Incremental *cadical;
} Finder;

static bool holds(const uint8_t *model, Literal literal) {
  return model[literal_variable(literal)] != literal_negated(literal);
}

static void drop_denied_candidates(Finder *finder) {
  const Network *network = finder->network;
  memset(finder->is_needed, false, network->variable_count);
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    uint32_t true_count = 0, variable = 0;
    for (uint32_t i = 0; i < clause.count && true_count < 2; i++)
      if (holds(finder->model, clause.at[i])) true_count++, variable = literal_variable(clause.at[i]);
    ensure(true_count);
    finder->is_needed[variable] |= true_count == 1;
  }
  size_t kept = 0;
  EACH (literal, finder->candidates)
    if (holds(finder->model, *literal) && finder->is_needed[literal_variable(*literal)])
      finder->candidates.at[kept++] = *literal;
  finder->candidates.count = kept;
}

/* Whether the last candidate can be false. Where models are hard to find, the search starts from the latest. */
static Verdict deny_last(Finder *finder) {
  Sat *sat = finder->sat;
  const Parameters *parameters = settings_parameters(finder->settings);
  Verdict verdict = VERDICT_UNSATISFIABLE;
  if (sat_assume(sat, LAST(finder->candidates) ^ 1)) {
    memcpy(sat->model, finder->model, sat->variable_count);
    for (size_t i = 0; !finder->is_hard && i < finder->candidates.count; i++)
      sat->model[literal_variable(finder->candidates.at[i])] ^= 1;
    verdict = sat_extend(sat, NULL, 0,
                         (uint64_t)(parameters->backbone_steps +
                                    parameters->backbone_literal_steps * (double)finder->network->literals.count));
  }
  sat_backtrack(sat, 0);
  if (verdict == VERDICT_SATISFIABLE) memcpy(finder->model, sat->model, sat->variable_count);
  return verdict;
}

/* Whether any candidate can be false. */
static Verdict deny_any(Finder *finder) {
  Pool *pool = finder->pool;
  if (!finder->is_hard) {
    finder->restricted = network_copy(pool, finder->network);
    finder->cadical = incremental_create(pool);
    finder->is_hard = true;
  }
  for (; finder->told < finder->proven.count; finder->told++)
    network_add(pool, &finder->restricted, finder->proven.at + finder->told, 1);
  EACH (literal, finder->candidates) *literal ^= 1;
  network_add(pool, &finder->restricted, finder->candidates.at, finder->candidates.count);
  EACH (literal, finder->candidates) *literal ^= 1;
  const Verdict verdict = incremental_solve(finder->cadical, &finder->restricted, UINT64_MAX, finder->model);
  return verdict != VERDICT_UNKNOWN ? verdict : sat_decide(pool, &finder->restricted, UINT64_MAX, finder->model);
}

static void prove_last(Finder *finder) {
  PUSH(finder->pool, finder->proven, LAST(finder->candidates));
  finder->candidates.count--;
  sat_add(finder->sat, &LAST(finder->proven), 1);
  ensure(sat_settle(finder->sat));
}

static void settle_candidates(Finder *finder) {
  drop_denied_candidates(finder);
  const double total = (double)finder->candidates.count;
  while (finder->candidates.count) {
    pool_poll(finder->pool);
    settings_report(finder->settings, "solving", 1 - (double)finder->candidates.count / total);
    Verdict verdict = deny_last(finder);
    if (verdict == VERDICT_UNSATISFIABLE) {
      prove_last(finder);
      continue;
    }
    if (verdict == VERDICT_UNKNOWN) verdict = deny_any(finder);
    ensure(verdict != VERDICT_UNKNOWN);
    if (verdict == VERDICT_SATISFIABLE) drop_denied_candidates(finder);
    while (verdict == VERDICT_UNSATISFIABLE && finder->candidates.count) prove_last(finder);
  }
}

/* Marks in `is_fixed`, by literal of the whole network, the backbone among the component's projected variables. Returns
 * false if it has no model. */
static bool mark_backbone(Pool *pool, const NetworkComponent *component, const Settings *settings, bool *is_fixed) {
  const Network *network = &component->network;
  Finder finder = {pool, settings, network, .model = NEW(pool, uint8_t, network->variable_count),
                   NEW_RAW(pool, bool, network->variable_count)};
  if (sat_decide(pool, network, UINT64_MAX, finder.model) != VERDICT_SATISFIABLE) return false;
  finder.sat = sat_create(pool, network);
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (network->roles[variable] == ROLE_PROJECTED)
      PUSH(pool, finder.candidates, literal_of(variable, !finder.model[variable]));
  settle_candidates(&finder);
  EACH (literal, finder.proven) is_fixed[literal_renumber(component->origin, *literal)] = true;
  return true;
}

/* The simplifier may eliminate whatever is not asked about. In the result, the rest is projected. */
static Simplified simplify_around(Pool *pool, const Translation *trace, const bool *is_asked,
                                  const Settings *settings) {
  Network network = trace->network;
  network.weights = NULL;
  for (uint32_t i = 0; i < network.variable_count; i++)
    network.roles[i] = i < trace->wires.count && is_asked[trace->wires.at[i]] ? ROLE_PROJECTED : ROLE_EXISTENTIAL;
  Simplifier *simplifier = simplifier_create(pool, &network, settings);
  for (uint32_t i = 0; i < trace->wires.count; i++)
    if (is_asked[trace->wires.at[i]]) simplifier_keep(simplifier, i, KEEP_VALUE);
  const Simplified simple = simplifier_run(simplifier, pool, EFFORT_LIGHT);
  for (uint32_t i = 0; !simple.unsatisfiable && i < trace->wires.count; i++)
    if (is_asked[trace->wires.at[i]] && simple.images.at[i] < IMAGE_TRUE)
      simple.network.roles[literal_variable(simple.images.at[i])] = ROLE_PROJECTED;
  return simple;
}

static bool fix_backbone(Pool *pool, const Layout *layout, const bool *is_asked, const Settings *settings,
                         char *input) {
  Translation trace = translate_observing(pool, layout, (Words){0});
  EACH (table, trace.network.tables) *table = table_support(pool, table);
  trace.network = network_without_tables(pool, &trace.network, NULL);
  const Simplified simple = simplify_around(pool, &trace, is_asked, settings);
  if (simple.unsatisfiable) return false;
  bool *is_fixed = NEW(pool, bool, 2 * (size_t)simple.network.variable_count);
  const NetworkComponents components = network_split(pool, &simple.network);
  EACH (component, components) {
    Pool *scratch = pool_open(pool);
    if (!mark_backbone(scratch, component, settings, is_fixed)) return false;
    pool_close(scratch);
  }
  for (uint32_t i = 0; i < trace.wires.count; i++)
    for (uint32_t value = 0; value < 2 && is_asked[trace.wires.at[i]]; value++) {
      const Literal image = image_with_sign(simple.images.at[i], !value);
      ensure(image <= IMAGE_FALSE);
      if (image == IMAGE_TRUE || (image < IMAGE_TRUE && is_fixed[image])) input[trace.wires.at[i]] = "01"[value];
    }
  return true;
}

char *solver_backbone(Pool *pool, const Layout *layout, const bool *is_asked, const Settings *settings) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "the backbone is found by search: use the method auto");
  settings_report(settings, "solving", -1);
  char *input = COPY(pool, char, layout->input, layout_wires(layout) + 1);
  Pool *work = pool_open(pool);
  const bool has_model = fix_backbone(work, layout, is_asked, settings, input);
  pool_close(work);
  return has_model ? input : NULL;
}
