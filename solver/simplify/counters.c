/* A cluster is a counter if its BDD depends only on how many of some literals are true, and allows one range of such
 * numbers. Counters over the same literals become one. Since a counter may read its literals in any order, all of them
 * can follow one sweep across the network. */
#include "solver/simplify/counters.h"

#include "solver/plan/arrangement.h"
#include "solver/plan/order.h"
#include "solver/simplify/automata.h"

#include <stdlib.h>

enum { FEWEST_LITERALS = 3 };

/* Of the budget, a cluster gets this part if some neighbour occurs with both signs, as in a circuit. */
static const double MIXED_SIGNS_SHARE = 0.015;

/* The common order is annealed for so many ticks for each literal, but for at most the second number. */
static const Ticks ORDER_LITERAL_TICKS = 3e4, MOST_ORDER_TICKS = 1e8;

/* It holds if the number of true literals is from `least` to `most`. They ascend, and the first is positive. */
typedef struct {
  Words literals;
  uint32_t least, most;
} Counter;

typedef struct {
  Pool *pool;
  const Network *network;
  VECTOR(Counter) counters;
  Words kept; /* the clauses that are in no counter */
} Finder;

static Counter counter_of(Words literals, uint32_t least, uint32_t most) {
  words_sort(literals.at, literals.count);
  if (!literal_negated(literals.at[0])) return (Counter){literals, least, most};
  EACH (literal, literals) *literal ^= 1;
  return (Counter){literals, (uint32_t)literals.count - most, (uint32_t)literals.count - least};
}

/* states[k] is what is left of the function if k of the literals so far are true. Reads one more literal, unless what
 * is left then depends on more than that number. */
static bool read_literal(Pool *pool, const Bdds *bdds, Words *states, uint32_t level, bool negated) {
  for (size_t k = 0; k + 1 < states->count; k++)
    if (bdd_successor(bdds, states->at[k], level, !negated) != bdd_successor(bdds, states->at[k + 1], level, negated))
      return false;
  const Bdd all_true = bdd_successor(bdds, LAST(*states), level, !negated);
  EACH (state, *states) *state = bdd_successor(bdds, *state, level, negated);
  PUSH(pool, *states, all_true);
  return true;
}

static bool add_if_counter(Finder *finder, Pool *pool, const Cluster *cluster, Allowance *allowance) {
  Diagram diagram;
  const bool is_horn = cluster_horn_failures(pool, cluster, allowance, &diagram);
  if (!is_horn && !cluster_diagram(pool, cluster, allowance, &diagram)) return false;
  const Bdds *bdds = &diagram.bdds;
  Words states = {0}, literals = {0};
  PUSH(pool, states, diagram.function);
  for (;;) {
    uint32_t level = 0;
    EACH (state, states) level = MAX(level, bdds->nodes.at[*state].level);
    if (!level) break;
    const bool negated = !read_literal(pool, bdds, &states, level, false);
    if (negated && !read_literal(pool, bdds, &states, level, true)) return false;
    PUSH(finder->pool, literals, literal_of(diagram.variables[level - 1], negated));
  }
  uint32_t least = NONE, most = 0, allowed = 0;
  for (uint32_t k = 0; k < states.count; k++)
    if (states.at[k] == (is_horn ? BDD_FALSE : BDD_TRUE)) least = MIN(least, k), most = k, allowed++;
  if (literals.count < FEWEST_LITERALS || allowed != most - least + 1) return false;
  PUSH(finder->pool, finder->counters, counter_of(literals, least, most));
  return true;
}

/* The part of the budget that a cluster gets. The usual encodings have from about n to 4 n^2 variables for n literals,
 * and use each literal with one sign. */
static double likeness(Pool *pool, const Cluster *cluster) {
  const Network *network = &cluster->network;
  const double own = cluster->existential_count, neighbours = network->variable_count - own;
  if (neighbours < FEWEST_LITERALS || own + 2 < neighbours || own > 4 * neighbours * neighbours) return 0;
  bool *occurs = NEW(pool, bool, 2 * (size_t)network->variable_count);
  EACH (literal, network->literals) {
    if (occurs[*literal ^ 1] && network->roles[literal_variable(*literal)] != ROLE_EXISTENTIAL)
      return MIXED_SIGNS_SHARE;
    occurs[*literal] = true;
  }
  return 1;
}

/* Returns whether counters hold most of the existential variables. Only the other clusters use up the budget. */
static bool find_counters(Finder *finder, const Sets *clusters, Ticks budget) {
  const Network *network = finder->network;
  uint32_t *numbers = NEW(finder->pool, uint32_t, network->variable_count);
  uint32_t existential = 0, within = 0, outside = 0;
  for (uint32_t i = 0; i < network->variable_count; i++) existential += network->roles[i] == ROLE_EXISTENTIAL;
  for (uint32_t root = 0; root < network->variable_count && 2 * outside < existential; root++) {
    const Set clauses = sets_get(clusters, root);
    if (!clauses.count) continue;
    Pool *own = pool_open(finder->pool);
    const Cluster cluster = cluster_extract(own, network, clauses, numbers);
    const double share = likeness(own, &cluster);
    Allowance allowance = {.budget = share * budget};
    if (allowance.budget > 0 && add_if_counter(finder, own, &cluster, &allowance)) {
      within += cluster.existential_count;
    } else {
      outside += cluster.existential_count;
      budget -= share > 0 ? allowance.ticks / share : 0;
      words_append(finder->pool, &finder->kept, clauses.at, clauses.count);
    }
    pool_close(own);
  }
  return 2 * outside < existential && within > outside;
}

static int compare_literals(const void *first, const void *second) {
  const Words a = ((const Counter *)first)->literals, b = ((const Counter *)second)->literals;
  for (size_t i = 0; i < MIN(a.count, b.count); i++)
    if (a.at[i] != b.at[i]) return a.at[i] < b.at[i] ? -1 : 1;
  return (a.count > b.count) - (a.count < b.count);
}

static void intersect(Counter *counter, const Counter *other) {
  counter->least = MAX(counter->least, other->least);
  counter->most = MIN(counter->most, other->most);
}

/* A clause says that at least one of its literals is true, so it may join a counter too. */
static void merge_counters(Finder *finder, Set clauses) {
  Counter *counters = finder->counters.at;
  size_t count = 0;
  qsort(counters, finder->counters.count, sizeof *counters, compare_literals);
  EACH (counter, finder->counters) {
    if (!count || compare_literals(&counters[count - 1], counter)) counters[count++] = *counter;
    intersect(&counters[count - 1], counter);
  }
  finder->counters.count = count;
  Words literals = {0};
  for (const uint32_t *number = clauses.at; number < clauses.at + clauses.count; number++) {
    const Clause clause = network_clause(finder->network, *number);
    literals.count = 0;
    words_append(finder->pool, &literals, clause.at, clause.count);
    const Counter own = clause.count ? counter_of(literals, 1, clause.count) : (Counter){0};
    Counter *twin = bsearch(&own, counters, count, sizeof *counters, compare_literals);
    if (twin)
      intersect(twin, &own);
    else
      PUSH(finder->pool, finder->kept, *number);
  }
}

/* Its vertices are the variables, the counters, and the other clauses. */
static Sets incidence_graph(const Finder *finder) {
  uint32_t vertex = finder->network->variable_count;
  Keys edges = {0};
  for (size_t i = 0; i < finder->counters.count + finder->kept.count; i++, vertex++) {
    const Words *counted = i < finder->counters.count ? &finder->counters.at[i].literals : NULL;
    const Clause clause = counted ? (Clause){counted->at, (uint32_t)counted->count}
                                  : network_clause(finder->network, finder->kept.at[i - finder->counters.count]);
    for (uint32_t k = 0; k < clause.count; k++) {
      PUSH(finder->pool, edges, key_of(vertex, literal_variable(clause.at[k])));
      PUSH(finder->pool, edges, key_of(literal_variable(clause.at[k]), vertex));
    }
  }
  return sets_of_pairs(finder->pool, edges, vertex, vertex);
}

/* For each variable, its place in the order in which the counters read. That is a narrow arrangement, but a
 * variable of several counters goes to the mean of their places, so that all rows of a matrix cross its columns in the
 * same order. */
static uint32_t *reading_order(const Finder *finder) {
  const uint32_t count = finder->network->variable_count;
  const Sets graph = incidence_graph(finder);
  Random random = {0};
  Ticks ticks = 0;
  const Arrangement grown = arrangement_grow(finder->pool, &graph, &random, &ticks);
  Arrangement arrangement = arrangement_by_distance(finder->pool, &graph);
  if (grown.cost < arrangement.cost) arrangement = grown;
  arrangement_anneal(finder->pool, &graph, &arrangement, &random,
                     MIN(ORDER_LITERAL_TICKS * (Ticks)graph.members.count / 2, MOST_ORDER_TICKS), &ticks);
  const uint32_t *places = order_places(finder->pool, arrangement.vertices, arrangement.count);
  uint64_t *keys = NEW_RAW(finder->pool, uint64_t, count);
  for (uint32_t variable = 0; variable < count; variable++) {
    const Set holders = sets_get(&graph, variable);
    uint64_t sum = 0, counters = 0;
    for (; counters < holders.count && holders.at[counters] < count + finder->counters.count; counters++)
      sum += places[holders.at[counters]];
    keys[variable] = key_of(counters > 1 ? (uint32_t)(2 * sum / counters) : 2 * places[variable], places[variable]);
  }
  keys_sort(keys, count);
  uint32_t *order = NEW_RAW(finder->pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) order[arrangement.vertices[(uint32_t)keys[i]]] = i;
  return order;
}

/* Builds the BDD from its last literal up. states[k] is its node if k of the literals before are true. */
static bool add_automaton(Pool *pool, Automata *automata, const Counter *counter, const uint32_t *order) {
  const uint32_t count = (uint32_t)counter->literals.count;
  uint64_t *sorted = NEW_RAW(pool, uint64_t, count);
  uint32_t *variables = NEW_RAW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) {
    const Literal literal = counter->literals.at[i];
    sorted[i] = key_of(order[literal_variable(literal)], literal);
  }
  keys_sort(sorted, count);
  Diagram diagram = {{pool, .most_ticks = UINT64_MAX}, .variables = variables};
  bdd_collect(&diagram.bdds, BDD_TRUE);
  Bdd *states = NEW_RAW(pool, Bdd, count + 1);
  for (uint32_t k = 0; k <= count; k++) states[k] = counter->least <= k && k <= counter->most ? BDD_TRUE : BDD_FALSE;
  for (uint32_t level = 1; level <= count; level++) {
    const Literal literal = (Literal)sorted[count - level];
    const bool negated = literal_negated(literal);
    variables[level - 1] = literal_variable(literal);
    for (uint32_t k = 0; k <= count - level; k++)
      states[k] = bdd_node(&diagram.bdds, level, states[k + negated], states[k + !negated]);
  }
  diagram.function = states[0];
  return automata_add(automata, &diagram);
}

size_t counters_rewrite(Pool *pool, Network *network, const Parameters *parameters) {
  if (!network_has_existential(network)) return 0;
  Pool *own = pool_open(pool), *scratch = pool_open(own);
  Finder finder = {.pool = scratch, .network = network};
  const Sets clusters = clusters_find(scratch, network);
  if (!find_counters(&finder, &clusters, parameters->counter_search_ticks)) return pool_close(own), 0;
  merge_counters(&finder, sets_get(&clusters, network->variable_count));
  const uint32_t *order = reading_order(&finder);
  Automata automata = automata_create(own, network);
  EACH (counter, finder.counters) {
    Pool *room = pool_open(scratch);
    if (!add_automaton(room, &automata, counter, order)) return pool_close(own), 0;
    pool_close(room);
  }
  *network = automata_finish(&automata, words_as_set(finder.kept));
  pool_close(scratch);
  return finder.counters.count;
}
