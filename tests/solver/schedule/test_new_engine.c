/* An engine that the scheduler has never heard of: one row of a table makes it count, use threads, split into parts and
 * resume. It also stands in for a faulty engine, which --verify has to catch. */
#include "solver/solver.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/parts.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

/* It tries every assignment of a cube with so few open variables, and splits any other. */
enum { ENUMERATED_VARIABLES = 8, ASSIGNMENT_TICKS = 1000 };

static bool suits(const Instance *instance) { return instance->network->variable_count <= 24; }

static Claim claim(const Instance *instance) { return (Claim){1, instance_setup_ticks(instance)}; }

static void *create(Pool *pool, Instance *instance) {
  (void)pool;
  return (void *)instance->network;
}

static Ticks estimate(void *state, const Work *work) {
  const Network *network = state;
  Ticks left = 0;
  EACH (open, work->open) left += ldexp(ASSIGNMENT_TICKS, (int)(network->variable_count - (*open)->cube.count));
  return left;
}

/* The variables of a cube, and their values, as bits. */
typedef struct {
  uint32_t fixed, values;
} Bits;

static Bits bits_of(Cube cube) {
  Bits bits = {0};
  for (uint32_t i = 0; i < cube.count; i++) {
    bits.fixed |= 1U << literal_variable(cube.at[i]);
    bits.values |= (uint32_t)!literal_negated(cube.at[i]) << literal_variable(cube.at[i]);
  }
  return bits;
}

static Choice split(void *state, Cube cube) {
  const Network *network = state;
  const uint32_t first_open = (uint32_t)__builtin_ctz(~bits_of(cube).fixed);
  return (Choice){first_open < network->variable_count ? literal_of(first_open, false) : NONE, 0.5};
}

static uint64_t enumerate(const Network *network, Bits bits) {
  const uint32_t open = ((1U << network->variable_count) - 1) & ~bits.fixed;
  uint64_t models = 0;
  uint32_t rest = 0;
  do {
    uint8_t values[32];
    for (uint32_t i = 0; i < network->variable_count; i++) values[i] = (bits.values | rest) >> i & 1;
    models += networks_accept(network, values);
  } while ((rest = (rest - open) & open));
  return models;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Network *network = state;
  const uint32_t open_variables = network->variable_count - open->cube.count;
  if (open_variables > ENUMERATED_VARIABLES) {
    for (uint32_t side = 0; side < 2; side++)
      worker->push(worker,
                   open_cube_create(pool_open(worker->pool), open->cube, split(state, open->cube).literal ^ side));
  } else {
    value_add(worker->sum, value_create(open->pool, enumerate(network, bits_of(open->cube)), false));
    worker->ticks += ldexp(ASSIGNMENT_TICKS, (int)open_variables);
  }
  pool_close(open->pool);
}

static const Engine BRUTE_FORCE = {.name = "brute-force",
                                   .phase = "enumerating",
                                   .family = FAMILY_SEARCH,
                                   .record = "brute-force",
                                   .suits = suits,
                                   .claim = claim,
                                   .create = create,
                                   .estimate = estimate,
                                   .run = run,
                                   .split = split,
                                   .cubes_per_part = 4,
                                   .stored_number = 100};

static const Engine *const TABLE[] = {&BRUTE_FORCE, NULL};

typedef struct {
  Network network;
  const Layout *layout;
  uint64_t models;
  Settings settings;
} Example;

static Example example(Pool *pool) {
  Example example = {
      networks_uniform(pool, &(Random){1}, 17, 36),
      .settings = {.without = SIMPLIFICATION_TECHNIQUES, .team = team_create(pool, 3), .engines = TABLE}};
  example.layout = formulas_layout(pool, &example.network);
  example.models = networks_models(pool, &example.network).count;
  assert_true(example.models > 0);
  return example;
}

static void it_counts(void **state) {
  const Example own = example(*state);
  const Count count = solver_count(*state, own.layout, &own.settings);
  assert_int_equal(mpq_cmp_ui(count.value, own.models, 1), 0);
  assert_string_equal(count.statistics->engines[0].name, "brute-force");
}

static void it_splits_into_parts(void **state) {
  enum { PARTS = 3 };
  const Example own = example(*state);
  const uint64_t *models = parts_models(*state, own.layout, &own.settings, PARTS, own.models);
  for (uint32_t part = 0; part < PARTS; part++) assert_true(models[part] < own.models);
}

static void it_resumes(void **state) {
  const Scratch *scratch = *state;
  Example own = example(scratch->pool);
  own.settings.checkpoint = checkpoint_open(scratch->pool, scratch->path, own.layout);
  uint32_t runs = 0;
  const mpz_srcptr count =
      engines_count_by_resuming(scratch->pool, &own.network, &own.settings, &BRUTE_FORCE, 5e6, &runs);
  assert_true(runs > 5);
  assert_int_equal(mpz_get_ui(count), own.models);
}

static void run_one_too_many(void *state, Worker *worker, OpenCube *open) {
  if (!open->cube.count) value_add(worker->sum, value_create(open->pool, 1, false));
  run(state, worker, open);
}

static Claim go_first(const Instance *instance) {
  (void)instance;
  return (Claim){INFINITY, 1e9};
}

typedef struct {
  Pool *pool;
  Example example;
} Check;

static void count_example(void *argument) {
  const Check *check = argument;
  solver_count(check->pool, check->example.layout, &check->example.settings);
}

static void verification_catches_a_faulty_engine(void **state) {
  Engine faulty = BRUTE_FORCE;
  faulty.run = run_one_too_many;
  faulty.claim = go_first;
  Check check = {*state, example(*state)};
  check.example.settings.engines = (const Engine *[]){&faulty, &SEARCH_ENGINE, NULL};
  check.example.settings.verify = true;
  Failure failure;
  assert_int_equal(attempt(count_example, &check, &failure), STATUS_INTERNAL);
  assert_non_null(strstr(failure.message, "recount"));
  faulty.run = run;
  assert_int_equal(solver_count(*state, check.example.layout, &check.example.settings).statistics->recount, 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(it_counts), POOL_TEST(it_splits_into_parts), SCRATCH_TEST(it_resumes),
                                     POOL_TEST(verification_catches_a_faulty_engine)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
