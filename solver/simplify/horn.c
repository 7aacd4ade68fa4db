/* A cluster is Horn if no clause has two positive existential literals. A clause with one is a rule that makes its
 * variable true, and the others are goals. Such clauses can be satisfied just if the goals hold where each existential
 * variable is true only if a rule demands it. If no variable depends on itself, that is a circuit, and its BDD is built
 * gate by gate over the neighbours alone. */
#include "solver/simplify/clusters.h"

typedef enum { UNSEEN, OPEN, BUILT } Progress;

typedef struct {
  Pool *pool;
  const Cluster *cluster;
  Bdds *bdds;
  Sets rules;        /* of each variable; the last set has the goals */
  uint8_t *progress; /* by variable, and then for the goals */
  Bdd *demanded;     /* for each of those: where one of its clauses has no other true literal */
  uint32_t *levels;  /* by neighbour; 0 until a gate reads it */
  Words variables;   /* by level */
} Circuit;

static bool is_existential(const Network *network, Literal literal) {
  return network->roles[literal_variable(literal)] == ROLE_EXISTENTIAL;
}

static bool list_rules(Pool *pool, const Network *network, Sets *rules) {
  const uint32_t goals = network->variable_count;
  Keys pairs = {0};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    uint32_t head = goals;
    for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++) {
      if (literal_negated(*literal) || !is_existential(network, *literal)) continue;
      if (head != goals) return false;
      head = literal_variable(*literal);
    }
    PUSH(pool, pairs, key_of(head, number));
  }
  *rules = sets_of_pairs(pool, pairs, goals + 1, network_clause_count(network));
  return true;
}

/* Where a literal other than a rule's own is false. A neighbour that is read for the first time goes to the top. */
static Bdd falsity(Circuit *circuit, Literal literal) {
  const uint32_t variable = literal_variable(literal);
  const bool negated = literal_negated(literal);
  if (is_existential(&circuit->cluster->network, literal)) return negated ? circuit->demanded[variable] : BDD_TRUE;
  if (!circuit->levels[variable]) {
    PUSH(circuit->pool, circuit->variables, circuit->cluster->origin.at[variable]);
    circuit->levels[variable] = (uint32_t)circuit->variables.count;
  }
  return bdd_node(circuit->bdds, circuit->levels[variable], negated ? BDD_FALSE : BDD_TRUE,
                  negated ? BDD_TRUE : BDD_FALSE);
}

static void build_gate(Circuit *circuit, uint32_t gate) {
  const Set rules = sets_get(&circuit->rules, gate);
  for (uint32_t i = 0; i < rules.count; i++) {
    const Clause clause = network_clause(&circuit->cluster->network, rules.at[i]);
    Bdd body = BDD_TRUE;
    for (uint32_t k = 0; k < clause.count; k++) body = bdd_and(circuit->bdds, body, falsity(circuit, clause.at[k]));
    circuit->demanded[gate] = bdd_or(circuit->bdds, circuit->demanded[gate], body);
  }
  circuit->progress[gate] = BUILT;
}

/* Stacks the gates that this one reads. Returns false if one of them is waiting for it. */
static bool open_gate(Circuit *circuit, uint32_t gate, Words *stack) {
  const Network *network = &circuit->cluster->network;
  const Set rules = sets_get(&circuit->rules, gate);
  circuit->progress[gate] = OPEN;
  for (uint32_t i = 0; i < rules.count; i++) {
    const Clause clause = network_clause(network, rules.at[i]);
    for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++) {
      if (!literal_negated(*literal) || !is_existential(network, *literal)) continue;
      if (circuit->progress[literal_variable(*literal)] == OPEN) return false;
      PUSH(circuit->pool, *stack, literal_variable(*literal));
    }
  }
  return true;
}

bool cluster_horn_failures(Pool *pool, const Cluster *cluster, Allowance *allowance, Diagram *diagram) {
  const uint32_t goals = cluster->network.variable_count;
  Circuit circuit = {pool,
                     cluster,
                     &diagram->bdds,
                     .progress = NEW(pool, uint8_t, goals + 1),
                     .demanded = NEW(pool, Bdd, goals + 1),
                     .levels = NEW(pool, uint32_t, goals)};
  if (goals - cluster->existential_count > BDD_MOST_LEVELS || !list_rules(pool, &cluster->network, &circuit.rules))
    return false;
  diagram->bdds = (Bdds){pool, .most_ticks = (uint64_t)MAX(allowance->budget - allowance->ticks, 0)};
  bdd_collect(&diagram->bdds, BDD_TRUE);
  Words stack = {0};
  PUSH(pool, stack, goals);
  for (bool goes_on = true; stack.count && goes_on && !bdd_is_exhausted(&diagram->bdds);) {
    const uint32_t gate = LAST(stack);
    if (circuit.progress[gate] == UNSEEN)
      goes_on = open_gate(&circuit, gate, &stack);
    else if (circuit.progress[POP(stack)] == OPEN)
      build_gate(&circuit, gate);
  }
  allowance->ticks += (Ticks)diagram->bdds.ticks;
  diagram->function = circuit.demanded[goals];
  diagram->variables = circuit.variables.at;
  return !stack.count && !bdd_is_exhausted(&diagram->bdds);
}
