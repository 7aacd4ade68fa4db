/* Dense contraction, its marginals and its draws against brute force. */
#include "solver/contract/backward.h"
#include "solver/contract/draw.h"
#include "solver/contract/integers.h"
#include "solver/contract/window.h"
#include "solver/plan/order.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

static Contraction some_contraction(Pool *pool, Random *random, const Network *network, uint32_t slices) {
  const Sets sets = sets_of_clauses(pool, network);
  const uint32_t *order = order_find(pool, &sets, random_below(random, ORDER_GIVEN + 1), random_next(random), 100000);
  Contraction contraction = contraction_create(pool, network, order);
  const Tuning tuning = {.moves = random_below(random, 3000), .seed = random_next(random), .chains = 1};
  plan_improve(pool, &contraction.leaves, &contraction.plan, tuning, true);
  contraction.plan =
      plan_slice(pool, &contraction.leaves, &contraction.plan, (Fit){.entries = 1e9, .slices = slices}, tuning);
  return contraction;
}

static Network some_network(Pool *pool, Random *random, uint32_t size, WeightKind kind) {
  Network network =
      random_below(random, 2) ? networks_random(pool, random, size) : formulas_banded(pool, random, size, size);
  formulas_weigh(pool, random, &network, kind);
  return network;
}

static void check_portions(Pool *pool, const Contraction *contraction, const Settings *settings, mpz_srcptr trace) {
  Value *values = values_create(pool, 2);
  const uint32_t sliced = (uint32_t)contraction->plan.sliced.count;
  for (uint32_t part = 0; part < 3; part++) {
    contraction_trace(pool, contraction, (Portion){part, 3, MIN(sliced, 2)}, settings, NULL, values + 1);
    value_add(values, values + 1);
  }
  assert_int_equal(mpz_cmp(values->digits, trace), 0);
}

static void traces_and_marginals_match_brute_force(void **state) {
  Random random = {2};
  const Settings settings = {.team = team_create(*state, 2)};
  for (uint32_t round = 0; round < 400; round++) {
    Pool *pool = pool_open(*state);
    const Network network = some_network(pool, &random, 4 + round % 9, round / 9 % WEIGHTS_KINDS);
    const mpz_srcptr expected = formulas_trace(pool, &network);
    const Contraction contraction = some_contraction(pool, &random, &network, round % 2 ? 1 : 1U << round % 5);
    Value *value = values_create(pool, 1);
    contraction_trace(pool, &contraction, WHOLE, &settings, NULL, value);
    assert_int_equal(mpz_cmp(value->digits, expected), 0);
    check_portions(pool, &contraction, &settings, expected);
    const Prime prime = prime_fresh(round);
    assert_true(prime_reduce(prime, contraction_residue(pool, &contraction, &settings, prime) -
                                        prime_residue(prime, expected)) == 0);
    mpz_ptr ones = pool_integers(pool, network.index_count);
    contraction_marginals(pool, &contraction, expected, settings.team, ones);
    for (uint32_t i = 0; i < network.index_count; i++) assert_int_equal(mpz_cmp(ones + i, expected + 1 + i), 0);
    pool_close(pool);
  }
}

/* These traces are far beyond a double's digits and range, so the enclosure and its rescaling decide the primes. */
static void long_traces_match_integers(void **state) {
  Random random = {3};
  for (uint32_t round = 0; round < 12; round++) {
    Pool *pool = pool_open(*state);
    Network network = formulas_banded(pool, &random, 100 + 160 * round, 8);
    formulas_weigh(pool, &random, &network, round < 2 ? WEIGHTS_LONG : round % 2);
    const Contraction whole = some_contraction(pool, &random, &network, 1);
    const Program program = program_create(pool, &whole.factors, &whole.leaves, &whole.plan, false);
    Value *values = values_create(pool, 2);
    integers_trace(pool, &program, values->digits);
    const Contraction sliced = some_contraction(pool, &random, &network, 2);
    assert_true(contraction_trace(pool, &sliced, WHOLE, &(Settings){0}, NULL, values + 1) > 0);
    assert_int_equal(mpz_cmp(values[0].digits, values[1].digits), 0);
    mpz_ptr ones = pool_integers(pool, network.index_count);
    const uint32_t index = random_below(&random, network.index_count);
    contraction_marginals(pool, &sliced, values->digits, NULL, ones);
    Network pinned = network;
    pinned.literals.at = COPY(pool, Literal, network.literals.at, pinned.literals.room = network.literals.count);
    pinned.ends.at = COPY(pool, uint32_t, network.ends.at, pinned.ends.room = network.ends.count);
    network_add(pool, &pinned, &(Literal){literal_of(index, false)}, 1);
    const Contraction conditioned = some_contraction(pool, &random, &pinned, 1);
    contraction_trace(pool, &conditioned, WHOLE, &(Settings){0}, NULL, values + 1);
    assert_int_equal(mpz_cmp(ones + index, values[1].digits), 0);
    contraction_trace(pool, &sliced, WHOLE, &(Settings){.real = true}, NULL, values + 1);
    mpq_ptr ratio = pool_rationals(pool, 2);
    value_to_rational(values, ratio);
    value_to_rational(values + 1, ratio + 1);
    mpq_div(ratio, ratio, ratio + 1);
    assert_true(fabs(mpq_get_d(ratio) - 1) < 1e-10);
    pool_close(pool);
  }
}

/* The number of its loops that slice an index, or NONE if it does not fit. */
static uint32_t put_in_stages(Pool *pool, Contraction *contraction, double share) {
  const Program whole = program_create(pool, &contraction->factors, &contraction->leaves, &contraction->plan, false);
  const double room = fmax(share * (double)whole.doubles, 200);
  contraction->plan = plan_in_stages(pool, &contraction->leaves, contraction->plan, room);
  if (contraction->plan.cost > 2e8) return NONE;
  const Program program = program_create(pool, &contraction->factors, &contraction->leaves, &contraction->plan, false);
  assert_true((double)program.doubles <= room);
  uint32_t loops = 0;
  for (uint32_t node = 0; node < tree_node_count(&program.tree); node++)
    loops += program.loops[node] && program.loops[node]->output.node == node && program.loops[node]->sliced_count;
  return loops;
}

static void stages_match_brute_force(void **state) {
  Random random = {5};
  uint32_t loops = 0;
  for (uint32_t round = 0; round < 120; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_uniform(pool, &random, 12, 20 + round % 16);
    formulas_weigh(pool, &random, &network, round % WEIGHTS_KINDS);
    Contraction contraction = some_contraction(pool, &random, &network, 1 + round / 4 % 2);
    const uint32_t own = put_in_stages(pool, &contraction, 0.3 + 0.6 * random_unit(&random));
    if (own != NONE) check_portions(pool, &contraction, &(Settings){0}, formulas_trace(pool, &network));
    loops += own == NONE ? 0 : own;
    pool_close(pool);
  }
  assert_true(loops >= 60);
}

/* Here stages follow each other, and slices differ in scale. */
static void stages_match_whole_tensors(void **state) {
  Random random = {6};
  const Settings settings = {.team = team_create(*state, 2)};
  uint32_t loops = 0;
  for (uint32_t round = 0; round < 16; round++) {
    Pool *pool = pool_open(*state);
    Network network = round < 14 ? formulas_banded(pool, &random, 60 + 50 * round, 12 + round % 4)
                                 : networks_uniform(pool, &random, 30, 75);
    formulas_weigh(pool, &random, &network, round < 4 ? WEIGHTS_LONG : round % 3 ? round % 2 : WEIGHTS_SIGNED);
    Contraction contraction = some_contraction(pool, &random, &network, 1 + round % 2);
    Value *values = values_create(pool, 2);
    const uint32_t primes = contraction_trace(pool, &contraction, WHOLE, &settings, NULL, values);
    const uint32_t own = put_in_stages(pool, &contraction, 0.3 + 0.3 * random_unit(&random));
    if (own != NONE) {
      assert_true(contraction_trace(pool, &contraction, WHOLE, &settings, NULL, values + 1) <= primes + 1 || round < 4);
      assert_int_equal(mpz_cmp(values[0].digits, values[1].digits), 0);
      loops += own;
    }
    pool_close(pool);
  }
  assert_true(loops >= 30);
}

static void windows_meet_the_right_entries(void **state) {
  enum { LEGS = 19, SIZE = 1 << LEGS };
  Random random = {7};
  Team *team = team_create(*state, 2);
  double *whole = NEW(*state, double, SIZE), *piece = NEW(*state, double, SIZE);
  for (uint32_t round = 0; round < 6; round++) {
    uint64_t open = SIZE - 1;
    for (uint32_t i = 0; i < round; i++) open &= ~(UINT64_C(1) << random_below(&random, LEGS));
    const Window window = {whole, piece, open, random_below(&random, SIZE) & ~open};
    for (uint32_t e = 0; e < SIZE; e++) whole[e] = e;
    window_read(*state, team, window);
    window_write(*state, team, window, 2, (Prime){0}, round % 2);
    uint32_t met = 0, wrong = 0;
    for (uint32_t e = 0; e < SIZE; e++)
      wrong += (e & ~open) == window.fixed ? piece[met++] != e || whole[e] != e * (2 + round % 2) : whole[e] != e;
    assert_int_equal(wrong, 0);
  }
}

/* With few bits, many draws are dropped and many tickets need exact arithmetic. */
static void draws_are_fair(void **state) {
  enum { DRAWS = 3000, SIZE = 7 };
  Random random = {4};
  uint32_t tested = 0;
  for (uint32_t round = 0; round < 24; round++) {
    Pool *pool = pool_open(*state);
    const Network network = some_network(pool, &random, SIZE, round % WEIGHTS_SIGNED);
    const Contraction contraction = some_contraction(pool, &random, &network, 1U << round % 4);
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
  const struct CMUnitTest tests[] = {POOL_TEST(traces_and_marginals_match_brute_force),
                                     POOL_TEST(long_traces_match_integers),
                                     POOL_TEST(stages_match_brute_force),
                                     POOL_TEST(stages_match_whole_tensors),
                                     POOL_TEST(windows_meet_the_right_entries),
                                     POOL_TEST(draws_are_fair)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
