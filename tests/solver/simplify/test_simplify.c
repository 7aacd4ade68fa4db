/* Every promise of the simplifier against brute force, and the kinds of network that it must take apart. */
#include "solver/sat/decide.h"
#include "solver/simplify/simplify.h"
#include "tests/support/networks.h"
#include "tests/support/pooled.h"

#include <stdlib.h>

enum { MOST_VARIABLES = 20 };

static uint32_t variables_upto(const Network *network, Role role) {
  uint32_t mask = 0;
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    mask |= (uint32_t)(network->roles[variable] <= role) << variable;
  return mask;
}

/* One model for each setting of the masked variables. */
static Words distinct(Pool *pool, const Words *models, uint32_t mask) {
  uint8_t *seen = NEW(pool, uint8_t, (size_t)mask + 1);
  Words chosen = {0};
  EACH (model, *models) {
    if (!seen[*model & mask]) PUSH(pool, chosen, *model);
    seen[*model & mask] = true;
  }
  return chosen;
}

static mpz_ptr sum_weights(Pool *pool, const Network *network, const Words *models) {
  mpz_ptr sum = pool_integers(pool, 2), term = sum + 1;
  EACH (model, *models) {
    mpz_set_ui(term, 1);
    for (uint32_t variable = 0; variable < network->variable_count; variable++) {
      const Value *weight = network_weight(network, literal_of(variable, !(*model >> variable & 1)));
      if (weight) mpz_mul(term, term, weight->digits);
    }
    mpz_add(sum, sum, term);
  }
  return sum;
}

static void cast_roles(Pool *pool, Random *random, Network *network, const Words *models) {
  const uint32_t existential_share = random_below(random, 2) * random_below(random, 5);
  const uint32_t weighted_share = random_below(random, 2) * random_below(random, 5);
  if (weighted_share) network->weights = NEW(pool, const Value *, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (random_below(random, 5) < existential_share) network->roles[variable] = ROLE_EXISTENTIAL;
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    const uint32_t projected = variables_upto(network, ROLE_PROJECTED), bit = 1U << variable;
    if (!(projected & bit)) continue;
    if (random_below(random, 4) < weighted_share) {
      Value *pair = values_create(pool, 2);
      for (int side = 0; side < 2; side++) mpz_set_si(pair[side].digits, (long)random_below(random, 7) - 2);
      network->weights[variable] = pair;
    } else if (random_below(random, 2) &&
               distinct(pool, models, projected).count == distinct(pool, models, projected ^ bit).count) {
      network->roles[variable] = ROLE_DEFINED;
    }
  }
}

static void check_images(const Network *given, uint32_t kept, const Simplified *result, const uint8_t *simple_values,
                         const uint8_t *values) {
  for (uint32_t variable = 0; variable < given->variable_count; variable++) {
    const Literal image = result->images.at[variable];
    if (given->roles[variable] == ROLE_EXISTENTIAL) continue;
    if (image == IMAGE_ELIMINATED)
      assert_true(variable >= kept);
    else if (image == IMAGE_BALANCED)
      continue;
    else if (image >= IMAGE_TRUE)
      assert_int_equal(values[variable], image == IMAGE_TRUE);
    else
      assert_int_equal(values[variable], simple_values[literal_variable(image)] ^ literal_negated(image));
  }
}

static void check_result(Pool *pool, const Network *given, const Words *models, uint32_t kept,
                         const Simplified *result) {
  if (result->unsatisfiable) {
    assert_int_equal(models->count, 0);
    return;
  }
  assert_true(models->count || !result->satisfiable);
  const Network *simple = &result->network;
  assert_true(simple->variable_count <= MOST_VARIABLES);
  for (uint32_t number = 0; number < network_clause_count(simple); number++)
    assert_true(network_clause(simple, number).count > 1);
  const Words all = networks_models(pool, simple),
              wanted = distinct(pool, models, variables_upto(given, ROLE_PROJECTED));
  const Words found = distinct(pool, &all, variables_upto(simple, ROLE_DEFINED));
  assert_int_equal(found.count, wanted.count);
  assert_int_equal(distinct(pool, &all, variables_upto(simple, ROLE_PROJECTED)).count, wanted.count);
  mpz_ptr trace = sum_weights(pool, simple, &found);
  mpz_mul(trace, trace, result->factor->digits);
  assert_int_equal(mpz_cmp(trace, sum_weights(pool, given, &wanted)), 0);
  for (uint32_t variable = 0; variable < given->variable_count; variable++) {
    if (result->images.at[variable] != IMAGE_BALANCED || given->roles[variable] == ROLE_EXISTENTIAL) continue;
    Words ones = {0};
    EACH (model, wanted)
      if (*model >> variable & 1) PUSH(pool, ones, *model);
    mpz_ptr half = sum_weights(pool, given, &ones);
    mpz_mul_2exp(half, half, 1);
    assert_int_equal(mpz_cmp(half, trace), 0);
  }
  Words extended = {0};
  EACH (model, found) {
    uint8_t simple_values[MOST_VARIABLES] = {0};
    uint32_t assignment = 0;
    for (uint32_t variable = 0; variable < simple->variable_count; variable++)
      simple_values[variable] = *model >> variable & 1;
    const uint8_t *values = simplified_extend(pool, result, simple_values);
    assert_true(networks_accept(given, values));
    check_images(given, kept, result, simple_values, values);
    for (uint32_t variable = 0; variable < given->variable_count; variable++)
      assignment |= (uint32_t)values[variable] << variable;
    PUSH(pool, extended, assignment);
  }
  assert_int_equal(distinct(pool, &extended, variables_upto(given, ROLE_PROJECTED)).count, wanted.count);
}

/* A simplifier that keeps the shares of the first so many variables. */
static Simplifier *keeping(Pool *pool, const Network *network, uint32_t kept, const Settings *settings) {
  Simplifier *simplifier = simplifier_create(pool, network, settings);
  for (uint32_t variable = 0; variable < kept; variable++)
    if (network->roles[variable] != ROLE_EXISTENTIAL) simplifier_keep(simplifier, variable, KEEP_SHARE);
  return simplifier;
}

static void agrees_with_brute_force(void **state) {
  const char *more = getenv("ICD_TEST_ROUNDS");
  const uint64_t rounds = more ? strtoull(more, NULL, 10) : 4000;
  for (uint64_t seed = 0; seed < rounds; seed++) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    Network network = networks_random(pool, &random, 4 + random_below(&random, 10));
    const Words models = networks_models(pool, &network);
    cast_roles(pool, &random, &network, &models);
    const uint32_t kept = random_below(&random, 4) ? 0 : random_below(&random, network.variable_count + 1);
    const Settings settings = {.without = seed % 3 == 0   ? 0
                                          : seed % 3 == 1 ? 1U << random_below(&random, 5)
                                                          : random_below(&random, 32)};
    Simplifier *simplifier = keeping(pool, &network, kept, &settings);
    for (Effort effort = (Effort)random_below(&random, 3); effort <= EFFORT_FULL; effort++) {
      const Simplified result = simplifier_run(simplifier, pool, effort);
      check_result(pool, &network, &models, kept, &result);
    }
    pool_close(pool);
  }
}

static Simplified simplify(Pool *pool, const Network *network, Effort effort, uint32_t without) {
  return simplifier_run(simplifier_create(pool, network, &(Settings){.without = without}), pool, effort);
}

static void add(Pool *pool, Network *network, const int *dimacs) {
  Literal literals[8];
  size_t count = 0;
  for (; *dimacs; dimacs++) literals[count++] = literal_of((uint32_t)abs(*dimacs) - 1, *dimacs < 0);
  network_add(pool, network, literals, count);
}

#define ADD(...) add(*state, &network, (const int[]){__VA_ARGS__, 0})

static void no_technique_means_units_only(void **state) {
  Network network = network_create(*state, 5);
  ADD(1), ADD(-1, 2, -3), ADD(-2, 3), ADD(2, 4, 5), ADD(2, 4);
  const Simplified result = simplify(*state, &network, EFFORT_FULL, UINT32_MAX);
  assert_int_equal(result.network.variable_count, 4);
  assert_int_equal(network_clause_count(&result.network), 4);
}

/* A planted system of `count` equations over 3000 variables. */
static Network parity_system(Pool *pool, uint32_t count, const uint8_t *planted) {
  Network network = network_create(pool, 3000);
  Random random = {count};
  for (uint32_t i = 0; i < count; i++) {
    uint32_t variables[4], sum = 0;
    for (uint32_t k = 0; k < 4; k++) sum += planted[variables[k] = 750 * k + random_below(&random, 750)];
    networks_add_parity(pool, &network, variables, 4, sum % 2);
  }
  return network;
}

static void solves_parity_systems_outright(void **state) {
  uint8_t *planted = NEW(*state, uint8_t, 3000);
  for (uint32_t variable = 0; variable < 3000; variable++) planted[variable] = scramble(variable) & 1;
  Network network = parity_system(*state, 2700, planted);
  Simplifier *simplifier = simplifier_create(*state, &network, &(Settings){0});
  const Simplified result = simplifier_run(simplifier, *state, EFFORT_LIGHT);
  assert_int_equal(network_clause_count(&result.network), 0);
  assert_int_equal(result.network.variable_count, 300);
  assert_true(networks_accept(&network, simplified_extend(*state, &result, planted)));
  const Simplified kept = simplifier_run(keeping(*state, &network, 3000, &(Settings){0}), *state, EFFORT_LIGHT);
  assert_int_equal(network_clause_count(&kept.network), 0);
  network = parity_system(*state, 4000, planted);
  networks_add_parity(*state, &network, (uint32_t[]){0, 750, 1500, 2250}, 4,
                      !(planted[0] ^ planted[750] ^ planted[1500] ^ planted[2250]));
  assert_true(simplify(*state, &network, EFFORT_LIGHT, 0).unsatisfiable);
}

/* What is left of the system is a few long equations, which need new variables. */
static void rewrites_a_system_that_clauses_touch(void **state) {
  uint8_t *planted = NEW(*state, uint8_t, 3000);
  Network network = parity_system(*state, 2880, planted);
  for (int first = 1; first < 150; first += 3) ADD(-first, first + 1, first + 2);
  Simplifier *simplifier = simplifier_create(*state, &network, &(Settings){0});
  const Simplified result = simplifier_run(simplifier, *state, EFFORT_LIGHT);
  assert_true(network_clause_count(&result.network) < network_clause_count(&network) / 2);
  assert_int_equal(sat_decide(*state, &result.network, UINT64_MAX, result.guess), VERDICT_SATISFIABLE);
  assert_true(networks_accept(&network, simplified_extend(*state, &result, result.guess)));
}

static void drops_a_wide_gate_that_nothing_reads(void **state) {
  enum { WIDTH = 100000 };
  Network network = network_create(*state, WIDTH + 1);
  Literal *wide = NEW(*state, Literal, WIDTH + 1);
  for (int input = 1; input <= WIDTH; input++) {
    wide[input] = literal_of((uint32_t)input, true);
    ADD(-1, input + 1);
  }
  network_add(*state, &network, wide, WIDTH + 1);
  const Simplified result = simplify(*state, &network, EFFORT_LIGHT, 0);
  assert_int_equal(result.network.variable_count, WIDTH);
  assert_int_equal(network_clause_count(&result.network), 0);
}

static void merges_a_long_cycle(void **state) {
  enum { LENGTH = 100000 };
  Network network = network_create(*state, LENGTH);
  for (int i = 1; i <= LENGTH; i++) ADD(-i, i % LENGTH + 1);
  assert_int_equal(simplify(*state, &network, EFFORT_LIGHT, 0).network.variable_count, 1);
}

/* Variable 0 is true because without it four pigeons would share three holes. */
static void finds_a_backbone_that_propagation_misses(void **state) {
  Network network = network_create(*state, 13);
  for (int pigeon = 0; pigeon < 4; pigeon++) {
    ADD(1, 2 + 3 * pigeon, 3 + 3 * pigeon, 4 + 3 * pigeon);
    for (int other = 0; other < pigeon; other++)
      for (int hole = 2; hole < 5; hole++) ADD(-(hole + 3 * pigeon), -(hole + 3 * other));
  }
  const uint32_t others = ~(uint32_t)TECHNIQUE_BACKBONE;
  assert_int_not_equal(simplify(*state, &network, EFFORT_LIGHT, others).images.at[0], IMAGE_TRUE);
  assert_int_equal(simplify(*state, &network, EFFORT_MEDIUM, others).images.at[0], IMAGE_TRUE);
}

/* Variable p * holes + h puts pigeon p in hole h. One clause or literal in `flaws` is left out, unless that is 0. */
static Network pigeonhole(Pool *pool, Random *random, uint32_t pigeons, uint32_t holes, uint32_t flaws) {
  Network network = network_create(pool, pigeons * holes);
  for (uint32_t pigeon = 0; pigeon < pigeons; pigeon++) {
    Words places = {0};
    for (uint32_t hole = 0; hole < holes; hole++) {
      const Literal here = literal_of(pigeon * holes + hole, false);
      if (!flaws || random_below(random, flaws)) PUSH(pool, places, here);
      for (uint32_t other = 0; other < pigeon; other++)
        if (!flaws || random_below(random, 4 * flaws))
          network_add(pool, &network, (Literal[]){here ^ 1, literal_of(other * holes + hole, true)}, 2);
    }
    network_add(pool, &network, places.at, places.count);
  }
  return network;
}

static void counts_pigeons(void **state) {
  const Network crowded = pigeonhole(*state, NULL, 31, 30, 0);
  assert_true(simplify(*state, &crowded, EFFORT_MEDIUM, 0).unsatisfiable);
  for (uint64_t seed = 0; seed < 200; seed++) {
    Pool *pool = pool_open(*state);
    const Network network = pigeonhole(pool, &(Random){seed}, seed % 4 ? 4 : 5, seed % 4 ? 4 : 3, 8);
    const Words models = networks_models(pool, &network);
    Simplifier *simplifier = simplifier_create(pool, &network, &(Settings){.without = (uint32_t)seed & 24});
    const Simplified result = simplifier_run(simplifier, pool, EFFORT_MEDIUM);
    check_result(pool, &network, &models, 0, &result);
    pool_close(pool);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(agrees_with_brute_force),
      POOL_TEST(no_technique_means_units_only),
      POOL_TEST(solves_parity_systems_outright),
      POOL_TEST(rewrites_a_system_that_clauses_touch),
      POOL_TEST(drops_a_wide_gate_that_nothing_reads),
      POOL_TEST(counts_pigeons),
      POOL_TEST(merges_a_long_cycle),
      POOL_TEST(finds_a_backbone_that_propagation_misses),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
