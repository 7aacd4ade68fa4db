/* Dense contraction, its marginals and its draws against brute force. */
#include "solver/contract/marginals.h"
#include "solver/contract/sample.h"
#include "tests/support/contractions.h"
#include "tests/support/pooled.h"

/* The part of the trace in which the literal holds, with the weight 1 if it has 0. */
static mpz_srcptr part_of(Pool *pool, const Network *network, Literal literal) {
  const Network copy = network_copy(pool, network);
  const uint32_t variable = literal_variable(literal);
  if (network_weighs_zero(network, literal)) {
    Value *pair = values_create(pool, 2);
    value_set_small(pair + literal_negated(literal), 1);
    copy.weights[variable] = pair;
  }
  const mpz_srcptr traces = formulas_trace(pool, &copy);
  return literal_negated(literal) ? traces : traces + 1 + variable;
}

static void traces_and_marginals_match_brute_force(void **state) {
  Random random = {2};
  const Settings settings = {.team = team_create(*state, 2)};
  for (uint32_t round = 0; round < 400; round++) {
    Pool *pool = pool_open(*state);
    const Network network = contractions_network(pool, &random, 4 + round % 9, round / 9 % WEIGHTS_KINDS);
    const mpz_srcptr expected = formulas_trace(pool, &network);
    const Contraction contraction = contractions_random(pool, &random, &network, round % 2 ? 1 : 1U << round % 5);
    Value *value = values_create(pool, 1);
    contraction_trace(pool, &contraction, WHOLE, &settings, NULL, value);
    assert_int_equal(mpz_cmp(value->digits, expected), 0);
    contractions_check_portions(pool, &contraction, &settings, expected);
    Value *parts = values_create(pool, 2 * (size_t)network.variable_count);
    contraction_marginals(pool, &contraction, &(Settings){.team = settings.team}, NULL, parts);
    for (Literal literal = 0; literal < 2 * network.variable_count; literal++)
      if (!literal_negated(literal) || network_weighs_zero(&network, literal))
        assert_int_equal(mpz_cmp(parts[literal].digits, part_of(pool, &network, literal)), 0);
    pool_close(pool);
  }
}

/* With few bits, many draws are dropped and many tickets need exact arithmetic. */
static void draws_are_fair(void **state) {
  enum { DRAWS = 3000, SIZE = 7 };
  Random random = {4};
  uint32_t tested = 0;
  for (uint32_t round = 0; round < 24; round++) {
    Pool *pool = pool_open(*state);
    const Network network = contractions_network(pool, &random, SIZE, round % WEIGHTS_SIGNED);
    const Contraction contraction = contractions_random(pool, &random, &network, 1U << round % 4);
    uint8_t *values = NEW(pool, uint8_t, (size_t)DRAWS * SIZE);
    if (mpz_sgn(formulas_trace(pool, &network)) &&
        contraction_draw(pool, &contraction, NULL, &random, round % 8 < 4 ? 9 : DRAW_BITS, DRAWS, values)) {
      uint32_t draws[1 << SIZE] = {0};
      for (size_t d = 0, model = 0; d < DRAWS; d++, model = 0) {
        for (size_t i = 0; i < SIZE; i++) model |= (size_t)values[d * SIZE + i] << i;
        draws[model]++;
      }
      assert_true(formulas_are_fair(pool, &network, draws));
      tested++;
    }
    pool_close(pool);
  }
  assert_true(tested >= 15);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(traces_and_marginals_match_brute_force), POOL_TEST(draws_are_fair)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
