/* The contraction with an exponent for each entry, against the exact one. */
#include "solver/contract/entrywise.h"
#include "tests/support/contractions.h"
#include "tests/support/pooled.h"

/* Multiplies each weight by a power of two far beyond the range of doubles, and perhaps gives it an imaginary part. */
static void spread_weights(Pool *pool, Random *random, Network *network, bool is_complex) {
  for (uint32_t variable = 0; network->weights && variable < network->variable_count; variable++) {
    if (!network->weights[variable]) continue;
    Value *pair = values_create(pool, 2);
    for (uint32_t side = 0; side < 2; side++) {
      value_set(pair + side, network->weights[variable] + side);
      if (is_complex) mpz_set_si(pair[side].imaginary, (long)random_below(random, 9) - 4);
      value_double(pair + side, (uint64_t)random_below(random, 3) * 1500);
    }
    network->weights[variable] = pair;
  }
}

/* Each part is right to 40 bits of the larger. */
static void assert_close(Pool *pool, const Value *real, const Value *exact) {
  mpq_ptr got = pool_rationals(pool, 4), expected = got + 2;
  value_to_gaussian(real, got);
  value_to_gaussian(exact, expected);
  for (size_t part = 0; part < 2; part++) {
    mpq_sub(got + part, got + part, expected + part);
    assert_true(!mpq_sgn(got + part) || mpz_sizeinbase(mpq_numref(got + part), 2) + 40 < value_bound_bits(exact));
  }
}

static void traces_match_the_exact_ones(void **state) {
  Random random = {5};
  for (uint32_t round = 0; round < 120; round++) {
    Pool *pool = pool_open(*state);
    Network network = contractions_network(pool, &random, 4 + round % 9, round % 2 ? WEIGHTS_SMALL : WEIGHTS_LONG);
    spread_weights(pool, &random, &network, round % 3 == 0);
    const Contraction contraction = contractions_random(pool, &random, &network, 1U << round % 4);
    Value *exact = values_create(pool, 2), *real = exact + 1;
    const Portion portion =
        round % 4 == 3 ? (Portion){round % 3, 3, MIN((uint32_t)contraction.plan.sliced.count, 2)} : WHOLE;
    contraction_trace(pool, &contraction, portion, &(Settings){0}, NULL, exact);
    wide_range_trace(pool, &contraction, portion, real);
    assert_true(real->is_real);
    assert_close(pool, real, exact);
    pool_close(pool);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(traces_match_the_exact_ones)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
