/* Contraction modulo primes against contraction in big integers. */
#include "solver/contract/entrywise.h"
#include "solver/contract/marginals.h"
#include "tests/support/contractions.h"
#include "tests/support/pooled.h"

/* These traces are far beyond a double's digits and range, so the enclosure and its rescaling decide the primes. */
static void long_traces_match_integers(void **state) {
  Random random = {3};
  for (uint32_t round = 0; round < 12; round++) {
    Pool *pool = pool_open(*state);
    Network network = formulas_banded(pool, &random, 100 + 160 * round, 8);
    formulas_weigh(pool, &random, &network, round < 2 ? WEIGHTS_LONG : round % 2);
    const Contraction whole = contractions_random(pool, &random, &network, 1);
    const Program program = program_create(pool, &whole.factors, &whole.leaves, &whole.plan, false);
    Value *values = values_create(pool, 2);
    integers_trace(pool, &program, values);
    const Contraction sliced = contractions_random(pool, &random, &network, 2);
    assert_true(contraction_trace(pool, &sliced, WHOLE, &(Settings){0}, NULL, values + 1) > 0);
    assert_int_equal(mpz_cmp(values[0].digits, values[1].digits), 0);
    Value *parts = values_create(pool, 2 * (size_t)network.variable_count);
    const uint32_t index = random_below(&random, network.variable_count);
    contraction_marginals(pool, &sliced, &(Settings){0}, NULL, parts);
    const Program kept = program_create(pool, &whole.factors, &whole.leaves, &whole.plan, true);
    Value *by_integers = values_create(pool, 2 * (size_t)network.variable_count);
    integers_parts(pool, &kept, &program, descent_create(pool, &kept, network.variable_count), by_integers);
    for (Literal literal = 0; literal < 2 * network.variable_count; literal++)
      assert_true(value_equal(parts + literal, by_integers + literal));
    Network pinned = network;
    pinned.literals.at = COPY(pool, Literal, network.literals.at, pinned.literals.room = network.literals.count);
    pinned.ends.at = COPY(pool, uint32_t, network.ends.at, pinned.ends.room = network.ends.count);
    network_add(pool, &pinned, &(Literal){literal_of(index, false)}, 1);
    const Contraction conditioned = contractions_random(pool, &random, &pinned, 1);
    contraction_trace(pool, &conditioned, WHOLE, &(Settings){0}, NULL, values + 1);
    assert_int_equal(mpz_cmp(parts[literal_of(index, false)].digits, values[1].digits), 0);
    contraction_trace(pool, &sliced, WHOLE, &(Settings){.real = true}, NULL, values + 1);
    mpq_ptr ratio = pool_rationals(pool, 2);
    value_to_rational(values, ratio);
    value_to_rational(values + 1, ratio + 1);
    mpq_div(ratio, ratio, ratio + 1);
    assert_true(fabs(mpq_get_d(ratio) - 1) < 1e-10);
    pool_close(pool);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(long_traces_match_integers)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
