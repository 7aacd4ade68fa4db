#include "tests/support/networks.h"

enum { MOST_PICKED = 5 };

/* Literals of distinct variables. */
static void pick(Random *random, uint32_t variable_count, Literal *literals, uint32_t count) {
  for (uint32_t i = 0; i < count;) {
    literals[i] = random_below(random, 2 * variable_count);
    uint32_t k = 0;
    while (literal_variable(literals[k]) != literal_variable(literals[i])) k++;
    i += k == i;
  }
}

void networks_add_parity(Pool *pool, Network *network, const uint32_t *variables, uint32_t count, bool odd) {
  for (uint32_t pattern = 0; pattern < 1U << count; pattern++) {
    Literal clause[MOST_PICKED];
    for (uint32_t i = 0; i < count; i++) clause[i] = literal_of(variables[i], pattern >> i & 1);
    if (__builtin_parity(pattern) != odd) network_add(pool, network, clause, count);
  }
}

static void add_gate(Pool *pool, Network *network, const Literal *literals, uint32_t count) {
  network_add(pool, network, literals, count);
  for (uint32_t i = 1; i < count; i++) network_add(pool, network, (Literal[]){literals[0] ^ 1, literals[i] ^ 1}, 2);
}

Network networks_random(Pool *pool, Random *random, uint32_t variable_count) {
  Network network = network_create(pool, variable_count);
  const uint32_t clauses = random_below(random, 4) ? random_below(random, 8) : 0;
  const uint32_t gates = random_below(random, 3), parities = random_below(random, 3) + !(clauses + gates);
  const uint32_t items = 1 + random_below(random, variable_count * (2 + clauses) / 2);
  for (uint32_t item = 0; item < items; item++) {
    Literal literals[MOST_PICKED] = {0};
    const uint32_t kind = random_below(random, clauses + gates + parities);
    const uint32_t count = random_below(random, 2) ? 3 : random_below(random, 50) ? 2 + random_below(random, 3) : 1;
    pick(random, variable_count, literals, count);
    if (kind < clauses) {
      network_add(pool, &network, literals, count);
    } else if (kind < clauses + gates) {
      add_gate(pool, &network, literals, count);
    } else {
      for (uint32_t i = 0; i < count; i++) literals[i] = literal_variable(literals[i]);
      networks_add_parity(pool, &network, literals, count, random_below(random, 2));
    }
  }
  return network;
}

Network networks_uniform(Pool *pool, Random *random, uint32_t variable_count, uint32_t clause_count) {
  Network network = network_create(pool, variable_count);
  for (uint32_t number = 0; number < clause_count; number++) {
    Literal literals[3];
    pick(random, variable_count, literals, 3);
    network_add(pool, &network, literals, 3);
  }
  return network;
}

bool networks_accept(const Network *network, const uint8_t *values) {
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    uint32_t i = 0;
    while (i < clause.count && values[literal_variable(clause.at[i])] == literal_negated(clause.at[i])) i++;
    if (i == clause.count) return false;
  }
  return true;
}

Words networks_models(Pool *pool, const Network *network) {
  const uint32_t count = network_clause_count(network);
  uint32_t *spans = NEW(pool, uint32_t, count), *forbidden = NEW(pool, uint32_t, count);
  for (uint32_t number = 0; number < count; number++) {
    const Clause clause = network_clause(network, number);
    for (uint32_t i = 0; i < clause.count; i++) {
      spans[number] |= 1U << literal_variable(clause.at[i]);
      forbidden[number] |= (uint32_t)literal_negated(clause.at[i]) << literal_variable(clause.at[i]);
    }
  }
  Words models = {0};
  for (uint32_t assignment = 0; assignment < 1U << network->variable_count; assignment++) {
    uint32_t number = 0;
    while (number < count && (assignment & spans[number]) != forbidden[number]) number++;
    if (number == count) PUSH(pool, models, assignment);
  }
  return models;
}

Network networks_without_units(Pool *pool, const Network *given) {
  Network network = network_create(pool, given->variable_count);
  for (uint32_t number = 0; number < network_clause_count(given); number++) {
    const Clause clause = network_clause(given, number);
    if (clause.count > 1) network_add(pool, &network, clause.at, clause.count);
  }
  return network;
}
