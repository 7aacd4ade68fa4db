/* The cubes of parts against brute force, and each engine's parts against the whole. */
#include "solver/schedule/cube_generator.h"
#include "solver/solver.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

typedef struct {
  uint32_t variable_count;
  uint64_t seed;
} Whim;

/* Any open variable, with any share, and now and then none. */
static Choice choose_by_whim(void *context, Cube cube) {
  const Whim *whim = context;
  uint32_t fixed = 0;
  Random random = {whim->seed};
  for (uint32_t i = 0; i < cube.count; i++) {
    fixed |= 1U << literal_variable(cube.at[i]);
    random = (Random){scramble(whim->seed + fixed + ((uint64_t)cube.at[i] << 32))};
  }
  if (cube.count == whim->variable_count || (cube.count && !random_below(&random, 10))) return (Choice){NONE, 0};
  uint32_t variable = random_below(&random, whim->variable_count);
  while (fixed >> variable & 1) variable = (variable + 1) % whim->variable_count;
  const Literal literal = literal_of(variable, random_below(&random, 2));
  return (Choice){literal, random_unit(&random)};
}

static bool holds(Cube cube, uint32_t assignment) {
  for (uint32_t i = 0; i < cube.count; i++)
    if ((assignment >> literal_variable(cube.at[i]) & 1) == literal_negated(cube.at[i])) return false;
  return true;
}

/* Returns whether each model is in exactly one cube, and sets the sum of the covers. Part 0 may have its own whim. */
static bool deals_each_once(Pool *pool, const Network *network, uint32_t parts, uint64_t seed, uint64_t first_seed,
                            uint64_t *cover) {
  const Words models = networks_models(pool, network);
  uint32_t *times = NEW(pool, uint32_t, models.count);
  *cover = 0;
  for (uint32_t part = 0; part < parts; part++) {
    Whim whim = {network->variable_count, part ? seed : first_seed};
    PartCubes hand = cubes_of_part(pool, network, choose_by_whim, &whim, part, parts, 1 + (uint32_t)(seed % 5));
    *cover = cover_add(*cover, hand.cover);
    while (hand.cubes.count) {
      const Cube cube = cube_pop(&hand.cubes);
      EACH (model, models) times[model - models.at] += holds(cube, *model);
    }
  }
  for (size_t m = 0; m < models.count; m++)
    if (times[m] != 1) return false;
  return true;
}

static void cubes_partition_the_models(void **state) {
  uint32_t caught = 0;
  for (uint64_t seed = 0; seed < 300; seed++) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    const Network given = seed % 2 ? networks_random(pool, &random, 10) : networks_uniform(pool, &random, 10, 20);
    const Network network = networks_without_units(pool, &given);
    const uint32_t parts = 1 + random_below(&random, 40);
    uint64_t cover = 0;
    assert_true(deals_each_once(pool, &network, parts, seed, seed, &cover));
    assert_int_equal(cover, 1);
    if (!deals_each_once(pool, &network, parts, seed, ~seed, &cover)) {
      assert_int_not_equal(cover, 1);
      caught++;
    }
    pool_close(pool);
  }
  assert_true(caught > 100);
}

static void note_engine(void *context, const char *line) {
  const char *by = strstr(line, " variables by ");
  if (by) assert_string_equal(by + strlen(" variables by "), context);
}

/* Each part has its own seed, threads and memory. The last is done twice: the second time from its checkpoint. */
static void check_engine(const Scratch *scratch, const Network *network, uint32_t without, const char *tuning,
                         const Engine *engine) {
  enum { PARTS = 3 };
  Pool *pool = scratch->pool;
  Team *team = team_create(pool, 2);
  const Layout *layout = formulas_layout(pool, network);
  Checkpoint *checkpoint = checkpoint_open(pool, scratch->path, layout);
  PartResult results[PARTS + 1];
  mpq_ptr total = pool_rationals(pool, 1);
  uint64_t cover = 0;
  for (uint32_t run = 0; run <= PARTS; run++) {
    const Settings settings = {.without = without | SIMPLIFICATION_TECHNIQUES,
                               .seed = run,
                               .team = run % 2 ? team : NULL,
                               .checkpoint = run < PARTS - 1 ? NULL : checkpoint,
                               .statistics = statistics_create(pool),
                               .log = note_engine,
                               .context = (void *)engine->name,
                               .parameters = parameters_parse(pool, tuning)};
    Pool *limited = pool_open_limited(pool, (Limits){.bytes = run == 1 ? 48 << 20 : 0});
    const PartResult result = results[run] = solver_count_part(limited, layout, &settings, MIN(run, PARTS - 1), PARTS);
    assert_int_equal(result.sum_count, 1);
    assert_memory_equal(result.plan, results->plan, sizeof result.plan);
    assert_int_equal(settings.statistics->finished[engine->family], run < PARTS);
    if (run == PARTS) break;
    cover = cover_add(cover, result.cover);
    mpz_add(mpq_numref(total), mpq_numref(total), result.sums->digits);
  }
  assert_int_equal(mpz_cmp(results[PARTS].sums->digits, results[PARTS - 1].sums->digits), 0);
  assert_int_equal(cover, 1);
  mpq_mul(total, total, results->scale);
  const Count whole = solver_count(pool, layout, &(Settings){.without = TECHNIQUE_FORK | TECHNIQUE_LOOKAHEAD});
  assert_true(mpq_sgn(total) && mpq_equal(total, whole.value));
}

static Network weighted_network(void **state, uint32_t variables, uint32_t clauses, bool hides) {
  Pool *pool = ((Scratch *)*state)->pool;
  Random random = {variables};
  Network network = networks_uniform(pool, &random, variables, clauses);
  if (hides) formulas_quantify(&random, &network);
  formulas_weigh(pool, &random, &network, WEIGHTS_SMALL);
  return network;
}

/* The election ends before an engine has counted the whole. */
static const char EARLY[] = "part_least_planning_ticks=1,part_most_planning_ticks=1e3";

static void parts_search(void **state) {
  const Network network = weighted_network(state, 40, 110, true);
  check_engine(*state, &network, 0, EARLY, &SEARCH_ENGINE);
}

static void parts_slice(void **state) {
  const Network network = weighted_network(state, 50, 90, false);
  check_engine(*state, &network, TECHNIQUE_SEARCH | TECHNIQUE_FORK, EARLY, &CONTRACTION_ENGINE);
}

static void parts_fork(void **state) {
  const Network network = weighted_network(state, 58, 130, false);
  check_engine(*state, &network, TECHNIQUE_SEARCH,
               "slicing_estimate_bias=100,scouting_weight=10,part_least_planning_ticks=5e7", &SLICING_ENGINE);
}

static void parts_look_ahead(void **state) {
  const Network network = networks_uniform(((Scratch *)*state)->pool, &(Random){3}, 170, 700);
  check_engine(*state, &network, 0, "part_planning_share=0.1,part_least_planning_ticks=2e7", &LOOKAHEAD_ENGINE);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(cubes_partition_the_models), SCRATCH_TEST(parts_search),
                                     SCRATCH_TEST(parts_slice), SCRATCH_TEST(parts_fork),
                                     SCRATCH_TEST(parts_look_ahead)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
