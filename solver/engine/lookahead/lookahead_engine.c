/* Counting by look-ahead search, without learning or a cache. Where a few models lie scattered in a network without
 * structure, as in random 3-SAT near its threshold, nearly all the work is refutation, and careful branching does that
 * far sooner than clause learning. Its cost can be estimated, so it runs only where it is likely to finish. */
#include "solver/engine/lookahead/descent.h"

static bool suits(const Instance *instance) {
  const Network *network = instance->network;
  const Parameters *parameters = instance_parameters(instance);
  if (!settings_use(instance->settings, TECHNIQUE_LOOKAHEAD) || !settings_use(instance->settings, TECHNIQUE_SEARCH) ||
      network->variable_count > fmin(parameters->lookahead_most_variables, DESCENT_VARIABLES) ||
      (double)network->literals.count > parameters->lookahead_most_literals)
    return false;
  return !network_has_existential(network);
}

static void *create(Pool *pool, Instance *instance) {
  return tree_walk_create(pool, instance, &DESCENT_BRANCHER, instance);
}

/* Whether the network encodes variables of many values with binary conflicts, which learning usually refutes sooner. */
static bool suits_learning(const Network *network) {
  enum { WIDE_DOMAIN = 16 };
  size_t binaries = 0, domains = 0;
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const uint32_t count = network_clause(network, number).count;
    binaries += count == 2;
    domains += count >= WIDE_DOMAIN ? count : 0;
  }
  return 10 * binaries > 9 * (size_t)network_clause_count(network) && 2 * domains > network->variable_count;
}

static Claim claim(const Instance *instance) {
  return (Claim){instance_parameters(instance)->tree_weight / (suits_learning(instance->network) ? 3 : 1),
                 250 * (double)instance->network->literals.count};
}

const Engine LOOKAHEAD_ENGINE = {.name = "look-ahead",
                                 .phase = "looking ahead",
                                 .record = "lookahead",
                                 .suits = suits,
                                 .create = create,
                                 .stored_number = 1,
                                 .claim = claim,
                                 TREE_WALK_FIELDS};
