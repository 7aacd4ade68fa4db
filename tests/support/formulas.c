#include "tests/support/formulas.h"

#include "compiler/compile.h"

#include <math.h>

void formulas_weigh(Pool *pool, Random *random, Network *network, WeightKind kind) {
  if (kind == WEIGHTS_NONE) return;
  network->weights = NEW(pool, const Value *, network->variable_count);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    if (network->roles[i] != ROLE_PROJECTED || random_below(random, 2)) continue;
    Value *pair = values_create(pool, 2);
    const uint32_t shift = random_below(random, 8) ? 70 : 700;
    for (size_t side = 0; side < 2; side++) {
      mpz_set_si(pair[side].digits, (int32_t)random_below(random, 5) + (kind == WEIGHTS_SIGNED ? -2 : 1));
      if (kind != WEIGHTS_LONG) continue;
      mpz_mul_2exp(pair[side].digits, pair[side].digits, side && !random_below(random, 4) ? 70 : shift);
      mpz_add_ui(pair[side].digits, pair[side].digits, random_next(random));
    }
    network->weights[i] = pair;
  }
}

void formulas_quantify(Random *random, Network *network) {
  for (uint32_t i = 0; i < network->variable_count; i++)
    if (!random_below(random, 3)) network->roles[i] = ROLE_EXISTENTIAL;
}

/* Adds a part that is given over the first variables, moved to `start` and flipped so that all zeros satisfy it. */
static void add_part(Pool *pool, Network *network, const Network *part, uint32_t start, const uint8_t *flips) {
  for (uint32_t c = 0; c < network_clause_count(part); c++) {
    const Clause clause = network_clause(part, c);
    bool holds = false;
    for (uint32_t i = 0; i < clause.count; i++) {
      holds |= literal_negated(clause.at[i]);
      clause.at[i] = (clause.at[i] + 2 * start) ^ flips[literal_variable(clause.at[i]) + start];
    }
    if (holds && clause.count > 1) network_add(pool, network, clause.at, clause.count);
  }
}

Network formulas_banded(Pool *pool, Random *random, uint32_t variable_count, uint32_t reach) {
  Network network = network_create(pool, variable_count);
  uint8_t *flips = NEW(pool, uint8_t, variable_count);
  for (uint32_t i = 0; i < variable_count; i++) flips[i] = (uint8_t)random_below(random, 2);
  for (uint32_t start = 0; start + reach <= variable_count; start += 1 + reach / 2) {
    Network part =
        random_below(random, 3) ? networks_uniform(pool, random, reach, reach) : networks_random(pool, random, reach);
    Words wide = {0};
    for (uint32_t i = 0; i < reach; i++)
      if (random_below(random, 4)) PUSH(pool, wide, literal_of(i, random_below(random, 2)));
    network_add(pool, &part, wide.at, wide.count);
    add_part(pool, &network, &part, start, flips);
  }
  return network;
}

Layout *formulas_layout(Pool *pool, const Network *network) {
  Logic *logic = logic_create(pool);
  logic->is_dimacs = true;
  logic->task = (network->weights ? TASK_WMC : TASK_MC) | (network_has_existential(network) ? TASK_PMC : TASK_MC);
  mpq_ptr pair = pool_rationals(pool, 2);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    const uint32_t node = bit_node(logic_input(logic));
    const Value *weights = network_weight(network, literal_of(i, false));
    if (network->roles[i] == ROLE_PROJECTED) PUSH(pool, logic->shown, node);
    if (!weights) continue;
    mpq_set_z(pair, weights[1].digits);
    mpq_set_z(pair + 1, weights[0].digits);
    logic_add_weight(logic, node, pair, pair + 1);
  }
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    Bit *bits = NEW(pool, Bit, clause.count);
    for (uint32_t i = 0; i < clause.count; i++) bits[i] = clause.at[i] + 2;
    logic_add_clause(logic, bits, clause.count);
  }
  return compile_logic(pool, logic);
}

mpz_ptr formulas_masses(Pool *pool, const Network *network) {
  mpz_ptr masses = pool_integers(pool, (size_t)1 << network->variable_count);
  uint32_t visible = 0;
  for (uint32_t i = 0; i < network->variable_count; i++)
    visible |= (uint32_t)(network->roles[i] != ROLE_EXISTENTIAL) << i;
  const Words models = networks_models(pool, network);
  EACH (model, models) {
    mpz_ptr mass = masses + (*model & visible);
    mpz_set_ui(mass, 1);
    for (uint32_t i = 0; i < network->variable_count; i++) {
      const Value *weight = network_weight(network, literal_of(i, !(*model >> i & 1)));
      if (weight) mpz_mul(mass, mass, weight->digits);
    }
  }
  return masses;
}

mpz_ptr formulas_trace(Pool *pool, const Network *network) {
  mpz_ptr masses = formulas_masses(pool, network), sums = pool_integers(pool, (size_t)network->variable_count + 1);
  for (uint32_t model = 0; model < 1U << network->variable_count; model++)
    for (uint32_t i = 0; i <= network->variable_count && mpz_sgn(masses + model); i++)
      if ((2 * model + 1) >> i & 1) mpz_add(sums + i, sums + i, masses + model);
  pool_free(masses);
  return sums;
}

/* Rare assignments are pooled, so that every class expects ten draws or more. */
bool formulas_are_fair(Pool *pool, const Network *network, const uint32_t *draws) {
  const mpz_srcptr masses = formulas_masses(pool, network), trace = formulas_trace(pool, network);
  const uint32_t assignments = 1U << network->variable_count;
  mpq_ptr share = pool_rationals(pool, 1);
  double total = 0, expected = 0, seen = 0, statistic = 0, classes = 0;
  for (uint32_t model = 0; model < assignments; model++) total += draws[model];
  for (uint32_t model = 0; model < assignments; model++) {
    if (draws[model] && !mpz_sgn(masses + model)) return false;
    mpq_set_num(share, masses + model);
    mpq_set_den(share, trace);
    expected += total * mpq_get_d(share);
    seen += draws[model];
    if (expected < 10) continue;
    statistic += (seen - expected) * (seen - expected) / expected;
    classes++;
    expected = seen = 0;
  }
  return total > 0 && statistic < classes + 6 * sqrt(2 * classes) + 20;
}
