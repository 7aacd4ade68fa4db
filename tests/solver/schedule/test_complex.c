/* Complex weights under each engine, against brute force and, on wide networks, against each other. */
#include "solver/contract/entrywise.h"
#include "solver/engine/compress/network_trace.h"
#include "tests/support/contractions.h"
#include "tests/support/engines.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

/* Gives imaginary parts to most weights. Some are a unit, and long weights get long ones. */
static void weigh(Pool *pool, Random *random, Network *network, WeightKind kind) {
  formulas_weigh(pool, random, network, kind);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++) {
    Value *weight = (Value *)network_weight(network, literal);
    if (!weight || !random_below(random, 4)) continue;
    mpz_mul_si(weight->imaginary, weight->digits, (long)random_below(random, 5) - 2);
    mpz_add_ui(weight->imaginary, weight->imaginary, 1);
    if (!random_below(random, 4)) mpz_set_ui(weight->digits, 0);
  }
}

/* The trace, and then the sum over its terms of the product of |a| + |b|. It uses none of Value's arithmetic. */
static Value *brute_force(Pool *pool, const Network *network) {
  Value *sums = values_create(pool, 2);
  mpz_ptr real = pool_integers(pool, 5), imaginary = real + 1, size = real + 2, next = real + 3, other = real + 4;
  const Words models = networks_models(pool, network);
  EACH (model, models) {
    mpz_set_ui(real, 1), mpz_set_ui(imaginary, 0), mpz_set_ui(size, 1);
    for (uint32_t i = 0; i < network->variable_count; i++) {
      const Value *weight = network_weight(network, literal_of(i, !(*model >> i & 1)));
      if (!weight) continue;
      mpz_mul(next, real, weight->digits);
      mpz_submul(next, imaginary, weight->imaginary);
      mpz_mul(imaginary, imaginary, weight->digits);
      mpz_addmul(imaginary, real, weight->imaginary);
      mpz_swap(real, next);
      mpz_abs(next, weight->digits), mpz_abs(other, weight->imaginary);
      mpz_add(next, next, other);
      mpz_mul(size, size, next);
    }
    mpz_add(sums->digits, sums->digits, real);
    mpz_add(sums->imaginary, sums->imaginary, imaginary);
    mpz_add(sums[1].digits, sums[1].digits, size);
  }
  return sums;
}

/* Both parts are within 2^-bits of `size`, or within rounding to a whole number. */
static void assert_close(Pool *pool, const Value *found, const Value *exact, mpz_srcptr size, uint32_t bits) {
  mpq_ptr parts = pool_rationals(pool, 4);
  value_to_gaussian(found, parts);
  value_to_gaussian(exact, parts + 2);
  for (size_t part = 0; part < 2; part++) {
    mpq_sub(parts + part, parts + part, parts + 2 + part);
    mpq_mul_2exp(parts + part, parts + part, bits);
    assert_true(mpz_cmpabs(mpq_numref(parts + part), size) <= 0);
  }
}

static Network small_network(Pool *pool, Random *random, uint32_t round) {
  Network network = round % 2 ? networks_uniform(pool, random, 12, 18 + round % 16)
                              : formulas_banded(pool, random, 4 + round % 9, 4 + round % 9);
  weigh(pool, random, &network, WEIGHTS_SMALL + round % 3);
  return network;
}

static void contraction_matches_brute_force(void **state) {
  Random random = {1};
  uint32_t complex_traces = 0, rounded = 0, staged = 0;
  for (uint32_t round = 0; round < 150; round++) {
    Pool *pool = pool_open(*state);
    const Network network = small_network(pool, &random, round);
    const Value *expected = brute_force(pool, &network);
    complex_traces += value_is_complex(expected);
    Contraction contraction = contractions_random(pool, &random, &network, round % 4 < 2 ? 1 : 4);
    const Program program = program_create(pool, &contraction.factors, &contraction.leaves, &contraction.plan, false);
    Value *values = values_create(pool, 3);
    if (!program.sliced_count) {
      integers_trace(pool, &program, values + 1);
      assert_true(value_equal(values + 1, expected));
    }
    const Plan in_stages =
        plan_in_stages(pool, &contraction.leaves, contraction.plan, fmax(0.6 * (double)program.doubles, 200));
    if (round % 2 && in_stages.cost < 1e6) contraction.plan = in_stages, staged++;
    for (uint32_t part = 0; part < 3; part++) {
      contraction_trace(pool, &contraction, (Portion){part, 3, MIN(program.sliced_count, 2)}, &(Settings){0}, NULL,
                        values + 1);
      value_add(values, values + 1);
    }
    assert_true(value_equal(values, expected));
    contraction_trace(pool, &contraction, WHOLE, &(Settings){.real = true}, NULL, values + 2);
    rounded += values[2].is_real;
    assert_close(pool, values + 2, expected, expected[1].digits, 42);
    pool_close(pool);
  }
  assert_true(complex_traces > 100 && rounded > 100 && staged > 40);
}

static void compression_matches_brute_force(void **state) {
  Random random = {2};
  for (uint32_t round = 0; round < 90; round++) {
    Pool *pool = pool_open(*state);
    const Network network = small_network(pool, &random, round);
    Value *found = values_create(pool, 1);
    icd_trace(pool, &network, network_bound_bits(&network), &(Settings){0}, found, statistics_create(pool));
    assert_true(value_equal(found, brute_force(pool, &network)));
    pool_close(pool);
  }
}

static const Value *count_with(Instance *instance, const Engine *engine) {
  const Member *member = engines_start(instance, engine);
  engines_finish(member, 1e6);
  return member_work(member)->sum;
}

static void search_and_slicing_match_brute_force(void **state) {
  Random random = {3};
  for (uint32_t round = 0; round < 60; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_uniform(pool, &random, 12, 18 + round % 16);
    weigh(pool, &random, &network, round % 3 ? WEIGHTS_SMALL : WEIGHTS_LONG);
    const Value *expected = brute_force(pool, &network);
    for (const Engine *const *engine = (const Engine *[]){&SEARCH_ENGINE, &SLICING_ENGINE, NULL}; *engine; engine++) {
      assert_true(value_equal(count_with(engines_instance(pool, &network, &(Settings){0}), *engine), expected));
      assert_close(pool, count_with(engines_instance(pool, &network, &(Settings){.real = true}), *engine), expected,
                   expected[1].digits, 42);
    }
    pool_close(pool);
  }
}

/* Here the search hands components over, slicing splits, and both resume from checkpoints with complex sums. */
static void engines_agree_on_a_wide_network(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  Random random = {4};
  Network network = networks_uniform(pool, &random, 54, 85);
  weigh(pool, &random, &network, WEIGHTS_SMALL);
  const Value *expected =
      count_with(engines_instance(pool, &network, &(Settings){.without = TECHNIQUE_HANDOFF}), &SEARCH_ENGINE);
  assert_true(value_is_complex(expected));
  for (const Engine *const *engine = (const Engine *[]){&SEARCH_ENGINE, &SLICING_ENGINE, NULL}; *engine; engine++) {
    Instance *instance = engines_instance(pool, &network, &(Settings){0});
    assert_true(value_equal(count_with(instance, *engine), expected));
    if (*engine == &SEARCH_ENGINE) assert_true(instance->statistics->handoffs > 0);
    if (*engine == &SLICING_ENGINE) assert_true(instance->statistics->forks > 0);
    const Settings settings = {
        .checkpoint = checkpoint_open(pool, scratch_path(scratch, (*engine)->name), layout_create(pool, 1, 1))};
    uint32_t runs = 0;
    /* The digits are the first member of the sum. */
    const Value *resumed = (const Value *)engines_count_by_resuming(pool, &network, &settings, *engine, 5e6, &runs);
    assert_true(value_equal(resumed, expected) && runs > 1);
  }
}

/* The floating-point pass has to scale both parts many times, and the exact one needs many primes. */
static void long_traces_agree(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  Random random = {5};
  Network network = formulas_banded(pool, &random, 1500, 8);
  weigh(pool, &random, &network, WEIGHTS_SMALL);
  const Contraction whole = contractions_random(pool, &random, &network, 1);
  const Program program = program_create(pool, &whole.factors, &whole.leaves, &whole.plan, false);
  Value *values = values_create(pool, 3);
  integers_trace(pool, &program, values);
  const Contraction sliced = contractions_random(pool, &random, &network, 2);
  Checkpoint *checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1));
  for (uint32_t run = 0; run < 2; run++) {
    Section *exact = section_open(pool, checkpoint, &network, "exact", NULL);
    assert_true(contraction_trace(pool, &sliced, WHOLE, &(Settings){0}, exact, values + 1) > 40);
    assert_true(value_equal(values, values + 1));
    Section *real = section_open(pool, checkpoint, &network, "real", NULL);
    contraction_trace(pool, &sliced, WHOLE, &(Settings){.real = true}, real, values + 2);
    assert_true(values[2].is_real);
    assert_close(pool, values + 2, values, values->digits, 24);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(contraction_matches_brute_force),
                                     POOL_TEST(compression_matches_brute_force),
                                     POOL_TEST(search_and_slicing_match_brute_force),
                                     SCRATCH_TEST(engines_agree_on_a_wide_network), SCRATCH_TEST(long_traces_agree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
