/* Contraction in stages against brute force and against whole tensors. */
#include "solver/contract/program.h"
#include "solver/contract/window.h"
#include "tests/support/contractions.h"
#include "tests/support/pooled.h"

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
    Contraction contraction = contractions_random(pool, &random, &network, 1 + round / 4 % 2);
    const uint32_t own = put_in_stages(pool, &contraction, 0.3 + 0.6 * random_unit(&random));
    if (own != NONE) contractions_check_portions(pool, &contraction, &(Settings){0}, formulas_trace(pool, &network));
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
  for (uint32_t round = 0; round < 16; round += ROUND_STEP) {
    Pool *pool = pool_open(*state);
    Network network = round < 14 ? formulas_banded(pool, &random, 60 + 50 * round, 12 + round % 4)
                                 : networks_uniform(pool, &random, 30, 75);
    formulas_weigh(pool, &random, &network, round < 4 ? WEIGHTS_LONG : round % 3 ? round % 2 : WEIGHTS_SIGNED);
    Contraction contraction = contractions_random(pool, &random, &network, 1 + round % 2);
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
  assert_true(loops >= 30 / ROUND_STEP);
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

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(stages_match_brute_force), POOL_TEST(stages_match_whole_tensors),
                                     POOL_TEST(windows_meet_the_right_entries)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
