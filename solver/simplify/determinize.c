/* Replaces existential variables with defined ones, so that the engines that cannot project apply.
 *
 * A cluster is a connected set of existential variables. All that matters of it is which values of its neighbours it
 * allows. That function is built as a BDD, which is a deterministic automaton that reads those neighbours in turn. The
 * bits of its state after each one become new variables, and clauses for its transitions replace those of the cluster.
 * The result depends on the network and the budget alone. */
#include "common/union_find.h"
#include "solver/plan/arrangement.h"
#include "solver/plan/order.h"
#include "solver/simplify/bdd.h"
#include "solver/simplify/rewriting.h"

/* A BDD on the way may have so many nodes, and all automata together so many states. */
enum { MOST_NODES = 1 << 21, MOST_STATES = 1 << 16 };

/* Unused nodes are dropped once there are this many times the used ones, and at least the second number. */
enum { GARBAGE_RATIO = 4, LEAST_GARBAGE = 1 << 12 };

/* A cluster's first order is annealed for so many ticks for each literal, and its BDD gets the second number. Both
 * double from try to try. */
enum { ORDER_LITERAL_TICKS = 2000, BDD_LITERAL_TICKS = 20000 };

typedef struct {
  Pool *pool; /* of the result */
  Network result;
  VECTOR(uint8_t) roles;
  Words clause;
  size_t states;
  Ticks ticks, budget;
  Random random;
} Determinizer;

/* A cluster's clauses, over its own and its neighbouring variables. */
typedef struct {
  Network network;
  Words origin; /* each variable's number in the whole */
} Cluster;

/* The function that a cluster stands for. Level k + 1 of the BDD tests order[k]. */
typedef struct {
  Bdds bdds;
  Bdd function;
  const uint32_t *order;
} Diagram;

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
static bool build_diagram(const Network *network, Diagram *diagram) {
  Bdds *bdds = &diagram->bdds;
  const uint32_t *places = order_places(bdds->pool, diagram->order, network->variable_count);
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

/* The automaton's states before one variable, numbered in binary by the variables from `first_bit` on. */
typedef struct {
  Words states;
  uint32_t first_bit, bit_count;
} Layer;

static void add_clause(Determinizer *determinizer) {
  network_add(determinizer->pool, &determinizer->result, determinizer->clause.at, determinizer->clause.count);
}

/* Gives the layer its bits, and rules out the numbers above that of its last state. */
static void add_bits(Determinizer *determinizer, Layer *layer) {
  const size_t last = layer->states.count - 1;
  layer->first_bit = (uint32_t)determinizer->roles.count;
  for (layer->bit_count = 0; last >> layer->bit_count; layer->bit_count++)
    PUSH(determinizer->pool, determinizer->roles, ROLE_DEFINED);
  determinizer->clause.count = 0;
  for (uint32_t bit = layer->bit_count; bit--;) {
    PUSH(determinizer->pool, determinizer->clause, literal_of(layer->first_bit + bit, true));
    if (last >> bit & 1) continue;
    add_clause(determinizer);
    determinizer->clause.count--;
  }
}

/* The state after reading the variable of this level. */
static Bdd successor(const Bdds *bdds, Bdd state, uint32_t level, uint32_t value) {
  const BddNode *node = &bdds->nodes.at[state];
  return node->level == level ? node->children[value] : state;
}

/* Adds the clauses by which the present clause's literals, if all false, rule themselves out or set the next state. */
static void add_transition(Determinizer *determinizer, const Layer *next, const uint32_t *numbers, Bdd target) {
  if (target == BDD_FALSE) add_clause(determinizer);
  for (uint32_t bit = 0; target != BDD_FALSE && bit < next->bit_count; bit++) {
    PUSH(determinizer->pool, determinizer->clause, literal_of(next->first_bit + bit, !(numbers[target] >> bit & 1)));
    add_clause(determinizer);
    determinizer->clause.count--;
  }
}

/* Reads one variable, and returns the next layer. `numbers` has each state's place in the latest layer that held it. */
static Layer add_layer(Determinizer *determinizer, const Bdds *bdds, const Layer *layer, uint32_t level,
                       uint32_t variable, uint32_t *numbers) {
  Layer next = {0};
  EACH (state, layer->states)
    for (uint32_t value = 0; value < 2; value++) {
      const Bdd target = successor(bdds, *state, level, value);
      if (target == BDD_FALSE || (numbers[target] < next.states.count && next.states.at[numbers[target]] == target))
        continue;
      numbers[target] = (uint32_t)next.states.count;
      PUSH(bdds->pool, next.states, target);
    }
  add_bits(determinizer, &next);
  for (uint32_t number = 0; number < layer->states.count; number++) {
    const Bdd state = layer->states.at[number];
    const bool reads = bdds->nodes.at[state].level == level;
    for (uint32_t value = 0; value <= reads; value++) {
      determinizer->clause.count = 0;
      for (uint32_t bit = 0; bit < layer->bit_count; bit++)
        PUSH(determinizer->pool, determinizer->clause, literal_of(layer->first_bit + bit, number >> bit & 1));
      if (reads) PUSH(determinizer->pool, determinizer->clause, literal_of(variable, value));
      add_transition(determinizer, &next, numbers, successor(bdds, state, level, value));
    }
  }
  return next;
}

static bool add_automaton(Determinizer *determinizer, const Cluster *cluster, const Diagram *diagram) {
  const Bdds *bdds = &diagram->bdds;
  if (diagram->function == BDD_FALSE) {
    network_add(determinizer->pool, &determinizer->result, NULL, 0);
    return true;
  }
  uint32_t *numbers = NEW(bdds->pool, uint32_t, bdds->nodes.count);
  Layer layer = {0};
  PUSH(bdds->pool, layer.states, diagram->function);
  while (determinizer->states <= MOST_STATES) {
    uint32_t level = 0;
    EACH (state, layer.states) level = MAX(level, bdds->nodes.at[*state].level);
    if (!level) return true;
    layer = add_layer(determinizer, bdds, &layer, level, cluster->origin.at[diagram->order[level - 1]], numbers);
    determinizer->states += layer.states.count;
  }
  return false;
}

/* Tries orders with growing effort, until one gives a BDD. */
static bool replace_cluster(Determinizer *determinizer, Pool *pool, const Cluster *cluster) {
  const Network *network = &cluster->network;
  if (network->variable_count > BDD_MOST_LEVELS) return false;
  const Sets clauses = sets_of_clauses(pool, network), graph = sets_neighbours(pool, &clauses);
  for (uint64_t effort = network->literals.count; determinizer->ticks < determinizer->budget; effort *= 2) {
    Pool *own = pool_open(pool);
    const Ticks left = determinizer->budget - determinizer->ticks;
    Arrangement arrangement = arrangement_grow(own, &graph, &determinizer->random, &determinizer->ticks);
    arrangement_anneal(own, &graph, &arrangement, &determinizer->random,
                       MIN(ORDER_LITERAL_TICKS * (Ticks)effort, left / 4), &determinizer->ticks);
    Diagram diagram = {{own, .most_ticks = (uint64_t)MIN(BDD_LITERAL_TICKS * (Ticks)effort, left)},
                       .order = arrangement.vertices};
    const bool is_built = build_diagram(network, &diagram);
    determinizer->ticks += (Ticks)diagram.bdds.ticks;
    if (is_built) return add_automaton(determinizer, cluster, &diagram);
    pool_close(own);
  }
  return false;
}

static uint32_t first_existential(const Network *network, Clause clause) {
  for (uint32_t i = 0; i < clause.count; i++)
    if (network->roles[literal_variable(clause.at[i])] == ROLE_EXISTENTIAL) return literal_variable(clause.at[i]);
  return NONE;
}

/* The clauses of each cluster, under one of its variables. The last set has the clauses of no cluster. */
static Sets find_clusters(Pool *pool, const Network *network) {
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
static Cluster extract_cluster(Pool *pool, const Network *network, Set clauses, uint32_t *numbers) {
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
  for (size_t i = 0; i < cluster.origin.count; i++) cluster.network.roles[i] = network->roles[cluster.origin.at[i]];
  return cluster;
}

bool determinize(Pool *pool, const Network *network, Ticks budget, Network *result) {
  Pool *scratch = pool_open(pool);
  const uint32_t count = network->variable_count;
  const Sets clusters = find_clusters(scratch, network);
  uint32_t *numbers = NEW(scratch, uint32_t, count);
  Determinizer determinizer = {pool, .budget = budget, .random = {(uint64_t)budget}};
  for (uint32_t variable = 0; variable < count; variable++) PUSH(pool, determinizer.roles, network->roles[variable]);
  bool is_replaced = true;
  for (uint32_t root = 0; root < count && is_replaced; root++) {
    if (!sets_get(&clusters, root).count) continue;
    Pool *own = pool_open(scratch);
    const Cluster cluster = extract_cluster(own, network, sets_get(&clusters, root), numbers);
    is_replaced = replace_cluster(&determinizer, own, &cluster);
    pool_close(own);
  }
  const Set others = sets_get(&clusters, count);
  for (uint32_t c = 0; is_replaced && c < others.count; c++)
    network_add(pool, &determinizer.result, network_clause(network, others.at[c]).at,
                network_clause(network, others.at[c]).count);
  *result = determinizer.result;
  result->variable_count = (uint32_t)determinizer.roles.count;
  result->roles = determinizer.roles.at;
  if (network->weights)
    result->weights =
        memcpy(NEW(pool, const Value *, result->variable_count), network->weights, count * sizeof(Value *));
  pool_close(scratch);
  return is_replaced;
}
