/* The transfer engine against brute force and against the search: whole, by cubes, in parts, and short of memory; with
 * and without projection, and recorded. */
#include "solver/circuit/evaluation.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/parts.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

static Member *start(Pool *pool, const Network *network, const Settings *settings) {
  return engines_start(engines_instance(pool, network, settings), &TRANSFER_ENGINE);
}

static void small_networks_match_brute_force(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, round % 50 ? 4 + round % 9 : 16);
    for (uint32_t i = 0; i < round % 4; i++) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    engines_check(pool, &random, &network, &(Settings){.seed = round}, &TRANSFER_ENGINE);
    pool_close(pool);
  }
}

/* Records the network's one component, and compares the circuit's marginals with brute force. Returns the most cubes
 * that were open at once. */
static size_t check_record(Pool *pool, NetworkComponent component, const Settings *settings) {
  const Network *network = &component.network;
  for (uint32_t i = 0; i < network->variable_count; i++) component.origin[i] = i;
  const mpz_srcptr expected = formulas_trace(pool, network);
  Instance *instance = engines_instance(pool, network, settings);
  instance->is_recorded = true;
  const Member *member = engines_start(instance, &TRANSFER_ENGINE);
  size_t most_cubes = 0;
  while (member_work(member)->open.count) {
    most_cubes = MAX(most_cubes, member_work(member)->open.count);
    frontier_run(member->frontier, 1e4);
  }
  const Work *work = member_work(member);
  assert_int_equal(mpz_cmp(work->sum->digits, expected), 0);
  if (!mpz_sgn(expected)) return 0;
  Circuit *circuit = circuit_create(pool, network, (NetworkComponents){&component, 1, 1});
  circuit_add_component(circuit, work->dnnf, work->node);
  circuit_finish(circuit);
  const Evaluation *evaluation = evaluation_create(pool, circuit, network->weights, settings);
  const Value *root = evaluation_item(evaluation, item_of(ITEM_NODE, circuit->root), values_create(pool, 1));
  assert_int_equal(mpz_cmp(root->digits, expected), 0);
  mpq_ptr shares = circuit_shares(pool, evaluation, settings), whole = pool_rationals(pool, 1);
  mpq_set_z(whole, expected);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    mpq_ptr share = shares + 2 * (size_t)i;
    mpq_mul(share, share, whole);
    if (network->roles[i] == ROLE_PROJECTED) assert_int_equal(mpq_cmp_z(share, expected + 1 + i), 0);
  }
  return most_cubes;
}

static void records_give_the_marginals(void **state) {
  const Parameters *short_of_memory = parameters_parse(*state, "transfer_memory_share=1e-7");
  Random random = {6};
  uint32_t whole = 0, split = 0;
  for (uint32_t round = 0; round < 300; round++) {
    Pool *pool = pool_open_limited(*state, (Limits){.bytes = 1 << 28});
    const uint32_t size = 5 + round % 7;
    Network network = round % 2 ? networks_random(pool, &random, size) : networks_uniform(pool, &random, size, size);
    for (uint32_t i = 0; i < round % 3; i++) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const NetworkComponents components = network_split(pool, &network);
    const Settings settings = {.seed = round, .parameters = round % 5 ? NULL : short_of_memory};
    const size_t cubes = components.count ? check_record(pool, LAST(components), &settings) : 0;
    whole += cubes == 1, split += cubes > 1;
    pool_close(pool);
  }
  assert_true(whole > 100 && split > 20);
}

/* The sets of edges of a grid in which no path joins two opposite corners. The existential variables mark a set
 * of nodes that holds one corner but not the other, and that no edge leaves. */
static Network broken_grids(Pool *pool, uint32_t rows, uint32_t columns) {
  const uint32_t nodes = rows * columns;
  Network network = network_create(pool, 3 * nodes - rows - columns);
  memset(network.roles, ROLE_EXISTENTIAL, nodes);
  for (uint32_t node = 0, edge = nodes; node < nodes; node++)
    for (uint32_t down = 0; down < 2; down++) {
      if (down ? node / columns == rows - 1 : node % columns == columns - 1) continue;
      const Literal from = literal_of(node, false), to = literal_of(node + (down ? columns : 1), false);
      network_add(pool, &network, (Literal[]){from ^ 1, to, literal_of(edge, true)}, 3);
      network_add(pool, &network, (Literal[]){from, to ^ 1, literal_of(edge++, true)}, 3);
    }
  network_add(pool, &network, (Literal[]){literal_of(0, false)}, 1);
  network_add(pool, &network, (Literal[]){literal_of(nodes - 1, true)}, 1);
  return network;
}

/* The count is that of a separate sweep over connectivity states. Its 60 edges are out of reach for the search. */
static void reliability_is_a_short_sweep(void **state) {
  const Network network = broken_grids(*state, 6, 6);
  const Member *member = start(*state, &network, &(Settings){0});
  assert_int_equal(mpz_get_ui(engines_finish(member, 1e6)), 1012535013063114765U);
  assert_true(member_work(member)->ticks < 1e8);
}

/* A greedy order tends to run along the strip. */
static void a_long_strip_is_swept_from_end_to_end(void **state) {
  const Network network = broken_grids(*state, 4, 200);
  for (uint64_t seed = 0; seed < 3; seed++) {
    const Member *member = start(*state, &network, &(Settings){.seed = seed});
    frontier_run(member->frontier, 2e8);
    assert_int_equal(member_work(member)->open.count, 0);
  }
}

static size_t existential_left(Pool *pool, const Network *network, uint32_t without) {
  Simplifier *simplifier = simplifier_create(pool, network, &(Settings){.without = without});
  simplifier_run(simplifier, pool, EFFORT_LIGHT);
  const Network simple = simplifier_run(simplifier, pool, EFFORT_FULL).network;
  size_t count = 0;
  for (uint32_t i = 0; i < simple.variable_count; i++) count += simple.roles[i] == ROLE_EXISTENTIAL;
  return count;
}

/* Two of a grid's nodes are fixed. A ladder's nodes can all be eliminated. */
static void only_narrow_networks_keep_their_existential_variables(void **state) {
  const Network narrow = broken_grids(*state, 6, 6), wide = broken_grids(*state, 25, 25),
                ladder = broken_grids(*state, 2, 3);
  assert_int_equal(existential_left(*state, &narrow, 0), 6 * 6 - 2);
  assert_true(existential_left(*state, &narrow, TECHNIQUE_TRANSFER) < 6 * 6 / 2);
  assert_true(existential_left(*state, &wide, 0) < 25 * 25 * 2 / 3);
  assert_int_equal(existential_left(*state, &ladder, 0), 0);
}

/* Each existential variable may be true without need. Unless such alternatives are dropped, a subset has thousands. */
static void only_the_weakest_alternatives_stay(void **state) {
  enum { LENGTH = 60, MOST = 20 };
  Network network = network_create(*state, LENGTH * (MOST + 2));
  memset(network.roles + LENGTH, ROLE_EXISTENTIAL, network.variable_count - LENGTH);
  for (uint32_t i = 0; i < LENGTH; i++) {
    const Literal is_off = literal_of(i, true), first = literal_of(LENGTH + i * (MOST + 1), false);
    network_add(*state, &network, (Literal[]){is_off, first}, 2);
    network_add(*state, &network, (Literal[]){(first + 2 * MOST) ^ 1}, 1);
    for (Literal more = first; i && more < first + 2 * MOST; more += 2) {
      const Literal was_less = (more - 2 * (MOST + 1)) ^ 1;
      network_add(*state, &network, (Literal[]){was_less, more}, 2);
      network_add(*state, &network, (Literal[]){is_off, was_less, more + 2}, 3);
    }
  }
  mpz_ptr expected = pool_integers(*state, 2);
  for (uint32_t ones = 0; ones <= MOST; ones++) {
    mpz_bin_uiui(expected + 1, LENGTH, ones);
    mpz_add(expected, expected, expected + 1);
  }
  const Member *member = start(*state, &network, &(Settings){0});
  frontier_run(member->frontier, 1e9);
  assert_int_equal(member_work(member)->open.count, 0);
  assert_int_equal(mpz_cmp(member_work(member)->sum->digits, expected), 0);
}

/* The counts pass 2^63, where amounts leave the table's words, and the keys grow beyond one word. */
static void long_bands_match_the_search(void **state) {
  Random random = {2};
  uint32_t large = 0;
  for (uint32_t round = 0; round < 24; round++) {
    Pool *pool = pool_open(*state);
    Network network = formulas_banded(pool, &random, 100 + 20 * round, 8 + round % 7);
    if (round % 3 == 1) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, round % 2 ? WEIGHTS_NONE : round / 2 % WEIGHTS_KINDS);
    const mpz_srcptr expected = engines_search(pool, &network, 0);
    assert_int_equal(mpz_cmp(engines_finish(start(pool, &network, &(Settings){.seed = round}), 1e6), expected), 0);
    large += mpz_sizeinbase(expected, 2) > 64;
    pool_close(pool);
  }
  assert_true(large > 10);
}

static void wide_cuts_match_the_search(void **state) {
  Random random = {3};
  for (uint32_t round = 0; round < 10; round++) {
    Pool *pool = pool_open(*state);
    const Network network = networks_uniform(pool, &random, 36, 90 + 5 * round);
    assert_int_equal(
        mpz_cmp(engines_finish(start(pool, &network, &(Settings){0}), 1e6), engines_search(pool, &network, 0)), 0);
    pool_close(pool);
  }
}

static void check_splits(const Scratch *scratch, Network network, const char *tuning) {
  Pool *pool = pool_open_limited(scratch->pool, (Limits){.bytes = 1 << 28});
  formulas_weigh(pool, &(Random){4}, &network, WEIGHTS_SMALL);
  const Settings settings = {.team = team_create(pool, 3),
                             .parameters = parameters_parse(pool, tuning),
                             .checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1))};
  const mpz_srcptr expected = engines_search(pool, &network, 0);
  const Member *member = start(pool, &network, &settings);
  size_t most_cubes = 0;
  while (member_work(member)->open.count) {
    most_cubes = MAX(most_cubes, member_work(member)->open.count);
    frontier_run(member->frontier, 1e6);
  }
  assert_int_equal(mpz_cmp(member_work(member)->sum->digits, expected), 0);
  assert_true(most_cubes > 2);
  uint32_t runs = 0;
  assert_int_equal(
      mpz_cmp(engines_count_by_resuming(pool, &network, &settings, &TRANSFER_ENGINE, 2.5e6, &runs), expected), 0);
  assert_true(runs > 1);
}

static void splits_for_memory_and_threads_keep_the_count(void **state) {
  const Scratch *scratch = *state;
  check_splits(scratch, networks_uniform(scratch->pool, &(Random){4}, 38, 90),
               "transfer_memory_share=0.005,transfer_least_split_ticks=1");
}

static void splits_keep_a_projected_count(void **state) {
  const Scratch *scratch = *state;
  Network network = networks_uniform(scratch->pool, &(Random){4}, 36, 85);
  formulas_quantify(&(Random){4}, &network);
  check_splits(scratch, network, "transfer_memory_share=0.002,transfer_least_split_ticks=1");
}

/* Parts count a component whole if it is finished while they plan. */
static Settings hardly_planning(Pool *pool) {
  static const Engine *const TABLE[] = {&TRANSFER_ENGINE, NULL};
  return (Settings){.without = SIMPLIFICATION_TECHNIQUES,
                    .engines = TABLE,
                    .parameters = parameters_parse(pool, "part_least_planning_ticks=1,part_most_planning_ticks=1e3")};
}

static void parts_add_up_to_the_count(void **state) {
  const Settings settings = hardly_planning(*state);
  Random random = {5};
  uint32_t proper_shares = 0;
  for (uint32_t parts = 2; parts < 8; parts++) {
    Pool *pool = pool_open(*state);
    Network network = networks_uniform(pool, &random, 24, 60);
    if (parts % 2) formulas_quantify(&random, &network);
    const Layout *layout = formulas_layout(pool, &network);
    const uint64_t expected = mpz_get_ui(engines_search(pool, &network, 0));
    const uint64_t *models = parts_models(pool, layout, &settings, parts, expected);
    for (uint32_t part = 0; part < parts; part++) proper_shares += 0 < models[part] && models[part] < expected;
    pool_close(pool);
  }
  assert_true(proper_shares > 10);
}

static void parts_without_cubes_count_nothing(void **state) {
  enum { VARIABLES = 5, PARTS = 2 << VARIABLES };
  const Settings settings = hardly_planning(*state);
  const Network network = networks_uniform(*state, &(Random){1}, VARIABLES, 6);
  parts_models(*state, formulas_layout(*state, &network), &settings, PARTS,
               mpz_get_ui(engines_search(*state, &network, 0)));
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(small_networks_match_brute_force),
                                     SERIAL_TEST(long_bands_match_the_search),
                                     SERIAL_TEST(wide_cuts_match_the_search),
                                     SCRATCH_TEST(splits_for_memory_and_threads_keep_the_count),
                                     SERIAL_TEST(records_give_the_marginals),
                                     SERIAL_TEST(reliability_is_a_short_sweep),
                                     SERIAL_TEST(a_long_strip_is_swept_from_end_to_end),
                                     SERIAL_TEST(only_narrow_networks_keep_their_existential_variables),
                                     SERIAL_TEST(only_the_weakest_alternatives_stay),
                                     SCRATCH_TEST(splits_keep_a_projected_count),
                                     SERIAL_TEST(parts_add_up_to_the_count),
                                     SERIAL_TEST(parts_without_cubes_count_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
