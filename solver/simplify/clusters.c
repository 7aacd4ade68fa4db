#include "solver/simplify/clusters.h"

#include "common/union_find.h"
#include "solver/plan/arrangement.h"
#include "solver/plan/order.h"

/* A BDD on the way may have so many nodes. */
enum { MOST_NODES = 1 << 21 };

/* Unused nodes are dropped once there are this many times the used ones, and at least the second number. */
enum { GARBAGE_RATIO = 4, LEAST_GARBAGE = 1 << 12 };

/* A cluster's first order is annealed for so many ticks for each literal, and its BDD gets the second number. Both
 * double from try to try. */
enum { ORDER_LITERAL_TICKS = 2000, BDD_LITERAL_TICKS = 20000 };

static Bdd clause_function(Bdds *bdds, Clause clause, const uint32_t *places, Words *sorted) {
  sorted->count = 0;
  for (uint32_t i = 0; i < clause.count; i++) PUSH(bdds->pool, *sorted, literal_renumber(places, clause.at[i]));
  words_sort(sorted->at, sorted->count);
  Bdd function = BDD_FALSE;
  EACH (literal, *sorted) {
    const bool negated = literal_negated(*literal);
    function =
        bdd_node(bdds, literal_variable(*literal) + 1, negated ? BDD_TRUE : function, negated ? function : BDD_TRUE);
  }
  return function;
}

/* For each place, the clauses whose last variable is there, and the existential variables whose last clause is. */
static void schedule(Pool *pool, const Network *network, const uint32_t *places, Sets *clauses, Sets *quantified) {
  const uint32_t count = network->variable_count;
  uint32_t *ends = NEW(pool, uint32_t, count);
  Keys clause_pairs = {0}, variable_pairs = {0};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    uint32_t last = 0;
    for (uint32_t i = 0; i < clause.count; i++) last = MAX(last, places[literal_variable(clause.at[i])]);
    for (uint32_t i = 0; i < clause.count; i++)
      ends[literal_variable(clause.at[i])] = MAX(ends[literal_variable(clause.at[i])], last);
    PUSH(pool, clause_pairs, key_of(last, number));
  }
  for (uint32_t variable = 0; variable < count; variable++)
    if (network->roles[variable] == ROLE_EXISTENTIAL) PUSH(pool, variable_pairs, key_of(ends[variable], variable));
  *clauses = sets_of_pairs(pool, clause_pairs, count, network_clause_count(network));
  *quantified = sets_of_pairs(pool, variable_pairs, count, count);
}

/* Conjoins the clauses along the order, and quantifies each existential variable as soon as all its clauses are in.
 * The latest variables are at the top of the BDD, so most steps leave its bulk alone. */
static bool build_diagram(const Network *network, const uint32_t *order, Diagram *diagram) {
  Bdds *bdds = &diagram->bdds;
  const uint32_t *places = order_places(bdds->pool, order, network->variable_count);
  Sets clauses, quantified;
  schedule(bdds->pool, network, places, &clauses, &quantified);
  Words sorted = {0};
  Bdd function = bdd_collect(bdds, BDD_TRUE);
  size_t used = 0;
  for (uint32_t place = 0; place < network->variable_count && !bdd_is_exhausted(bdds) && used <= MOST_NODES; place++) {
    const Set numbers = sets_get(&clauses, place), variables = sets_get(&quantified, place);
    Bdd added = BDD_TRUE;
    for (uint32_t i = 0; i < numbers.count; i++)
      added = bdd_and(bdds, added, clause_function(bdds, network_clause(network, numbers.at[i]), places, &sorted));
    function = bdd_and(bdds, function, added);
    for (uint32_t i = 0; i < variables.count; i++) function = bdd_exists(bdds, function, places[variables.at[i]] + 1);
    if (bdds->nodes.count < GARBAGE_RATIO * used + LEAST_GARBAGE) continue;
    function = bdd_collect(bdds, function);
    used = bdds->nodes.count;
  }
  diagram->function = bdd_collect(bdds, function);
  return !bdd_is_exhausted(bdds) && used <= MOST_NODES;
}

bool cluster_diagram(Pool *pool, const Cluster *cluster, Allowance *allowance, Diagram *diagram) {
  const Network *network = &cluster->network;
  if (network->variable_count > BDD_MOST_LEVELS) return false;
  const Sets clauses = sets_of_clauses(pool, network), graph = sets_neighbours(pool, &clauses);
  for (uint64_t effort = network->literals.count; allowance->ticks < allowance->budget; effort *= 2) {
    Pool *own = pool_open(pool);
    const Ticks left = allowance->budget - allowance->ticks;
    Arrangement arrangement = arrangement_grow(own, &graph, &allowance->random, &allowance->ticks);
    arrangement_anneal(own, &graph, &arrangement, &allowance->random,
                       MIN(ORDER_LITERAL_TICKS * (Ticks)effort, left / 4), &allowance->ticks);
    uint32_t *order = arrangement.vertices;
    *diagram =
        (Diagram){{own, .most_ticks = (uint64_t)MIN(BDD_LITERAL_TICKS * (Ticks)effort, left)}, .variables = order};
    const bool is_built = build_diagram(network, order, diagram);
    allowance->ticks += (Ticks)diagram->bdds.ticks;
    for (uint32_t i = 0; i < network->variable_count; i++) order[i] = cluster->origin.at[order[i]];
    if (is_built) return true;
    pool_close(own);
  }
  return false;
}

static uint32_t first_existential(const Network *network, Clause clause) {
  for (uint32_t i = 0; i < clause.count; i++)
    if (network->roles[literal_variable(clause.at[i])] == ROLE_EXISTENTIAL) return literal_variable(clause.at[i]);
  return NONE;
}

Sets clusters_find(Pool *pool, const Network *network) {
  uint32_t *parents = union_find_create(pool, network->variable_count);
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    const uint32_t first = first_existential(network, clause);
    for (uint32_t i = 0; i < clause.count; i++)
      if (network->roles[literal_variable(clause.at[i])] == ROLE_EXISTENTIAL)
        parents[union_find_root(parents, literal_variable(clause.at[i]))] = union_find_root(parents, first);
  }
  Keys pairs = {0};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const uint32_t first = first_existential(network, network_clause(network, number));
    PUSH(pool, pairs, key_of(first == NONE ? network->variable_count : union_find_root(parents, first), number));
  }
  return sets_of_pairs(pool, pairs, network->variable_count + 1, network_clause_count(network));
}

/* `numbers` has each variable's number in the latest cluster that held it. */
Cluster cluster_extract(Pool *pool, const Network *network, Set clauses, uint32_t *numbers) {
  Cluster cluster = {0};
  for (uint32_t c = 0; c < clauses.count; c++) {
    const Clause clause = network_clause(network, clauses.at[c]);
    for (uint32_t i = 0; i < clause.count; i++) {
      const uint32_t variable = literal_variable(clause.at[i]);
      if (numbers[variable] < cluster.origin.count && cluster.origin.at[numbers[variable]] == variable) continue;
      numbers[variable] = (uint32_t)cluster.origin.count;
      PUSH(pool, cluster.origin, variable);
    }
    network_add_renumbered(pool, &cluster.network, clause, numbers);
  }
  cluster.network.variable_count = (uint32_t)cluster.origin.count;
  cluster.network.roles = NEW_RAW(pool, uint8_t, cluster.origin.count);
  for (size_t i = 0; i < cluster.origin.count; i++) {
    cluster.network.roles[i] = network->roles[cluster.origin.at[i]];
    cluster.existential_count += cluster.network.roles[i] == ROLE_EXISTENTIAL;
  }
  return cluster;
}
