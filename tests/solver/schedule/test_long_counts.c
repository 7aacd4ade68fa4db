/* What only a long count reaches, brought forward by short delays: variants, and the engines that start late. */
#include "solver/schedule/variants.h"
#include "solver/solver.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

static const char HASTY[] =
    "light_try_ticks=1e-9,light_try_literal_ticks=1e-9,medium_try_ticks=1e-9,medium_try_literal_ticks=1e-9,"
    "variant_first_period_ticks=1,determinizing_share=1e6,variant_most_size=0.99,"
    "transfer_delay_ticks=1e-9,transfer_delay_literal_ticks=1e-9,enumeration_delay_ticks=1e-9,"
    "refutation_delay_ticks=1e-9,forward_delay_ticks=1e-9,forward_delay_literal_ticks=1e-9,deferral_gain=1e-6";

enum {
  LATE_TECHNIQUES = TECHNIQUE_BLOCKED | TECHNIQUE_AUTARKY | TECHNIQUE_TRANSFER | TECHNIQUE_DISSECTION |
                    TECHNIQUE_SHARING | TECHNIQUE_DEEPEN | TECHNIQUE_DETERMINIZE | TECHNIQUE_ENUMERATE |
                    TECHNIQUE_RETENTION | TECHNIQUE_SHRINK | TECHNIQUE_FORWARD | TECHNIQUE_DEFER,
  /* Without these, small networks last long enough to be rewritten. */
  SHORTCUTS = TECHNIQUE_CONTRACT | TECHNIQUE_TABLE | TECHNIQUE_HANDOFF | TECHNIQUE_LOOKAHEAD
};

typedef struct {
  uint32_t restarts, determinized;
} Events;

static void note_event(void *context, const char *line) {
  Events *events = context;
  events->restarts += strstr(line, "starts again") != NULL;
  events->determinized += strstr(line, "without existential") != NULL;
}

/* The four tasks in turn: plain, projected, weighted, and both. */
static Network task(Pool *pool, Random *random, Network network, uint32_t round) {
  if (round & 1) formulas_quantify(random, &network);
  if (round & 2) formulas_weigh(pool, random, &network, random_below(random, 2) ? WEIGHTS_SMALL : WEIGHTS_LONG);
  return network;
}

/* A plain search, with none of the techniques under test. */
static mpz_srcptr reference(Pool *pool, const Network *network) {
  return engines_search(pool, network, LATE_TECHNIQUES);
}

static Network some_network(Pool *pool, Random *random, uint32_t round) {
  const uint32_t size = 30 + round % 11;
  return round % 3 ? formulas_banded(pool, random, 3 * size, 12) : networks_uniform(pool, random, size, 3 * size);
}

/* The network is not simplified beforehand, so its variants are much smaller, and some have no clause left. */
static void variants_keep_the_count(void **state) {
  Random random = {1};
  Events events = {0};
  for (uint32_t round = 0; round < 300; round++) {
    Pool *pool = pool_open(*state);
    const bool is_small = round % 5;
    const Network given = is_small ? networks_random(pool, &random, 6 + round % 7) : some_network(pool, &random, round);
    const Network network = task(pool, &random, networks_without_units(pool, &given), round);
    if (!network_clause_count(&network)) continue;
    const Settings settings = {.without = random_below(&random, 2) ? SHORTCUTS : 0,
                               .parameters = parameters_parse(pool, HASTY),
                               .log = note_event,
                               .context = &events};
    Instance *instance = instance_create(pool, &network, &settings, statistics_create(pool));
    Value *value = values_create(pool, 1);
    variants_count(instance, "exact", value);
    assert_int_equal(mpz_cmp(value->digits, is_small ? formulas_trace(pool, &network) : reference(pool, &network)), 0);
    assert_true(mpz_cmp(instance->lower_bound->digits, value->digits) <= 0);
    pool_close(pool);
  }
  assert_true(events.restarts > 10 && events.determinized > 10);
}

static void each_technique_may_be_off(void **state) {
  Random random = {2};
  Team *team = team_create(*state, 3);
  for (uint32_t round = 0; round < 12; round += ROUND_STEP) {
    Pool *pool = pool_open(*state);
    const Network network = task(pool, &random, some_network(pool, &random, round), round);
    const Layout *layout = formulas_layout(pool, &network);
    const mpz_srcptr expected = reference(pool, &network);
    for (uint32_t technique = TECHNIQUE_BLOCKED; technique <= 2 * LAST_TECHNIQUE; technique *= 2) {
      const Settings settings = {.without = technique | (random_below(&random, 4) ? SHORTCUTS : 0),
                                 .seed = technique,
                                 .cache_bytes = random_below(&random, 2) ? 20000 : 0,
                                 .team = random_below(&random, 2) ? team : NULL,
                                 .parameters = parameters_parse(pool, HASTY)};
      assert_int_equal(mpq_cmp_z(solver_count(pool, layout, &settings).value, expected), 0);
    }
    pool_close(pool);
  }
}

typedef struct {
  Instance *instance;
  Value *value;
  bool has_variant;
} Interrupted;

static void note_variant(void *context, const char *line) {
  ((Interrupted *)context)->has_variant |= strstr(line, "starts again") != NULL;
}

static void stop_in_variant(void *context, const char *phase, double share) {
  (void)share;
  if (((Interrupted *)context)->has_variant && !strcmp(phase, "searching")) fail(STATUS_TIME, "stopped");
}

static void count_until_stopped(void *context) {
  const Interrupted *run = context;
  variants_count(run->instance, "exact", run->value);
}

static void a_stopped_count_finds_its_variant_again(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  Network network = networks_uniform(pool, &(Random){3}, 50, 120);
  for (uint32_t variable = 0; variable < 5; variable++)
    networks_add_parity(pool, &network, (uint32_t[]){variable, variable + 5}, 2, true);
  Interrupted run = {.value = values_create(pool, 1)};
  Settings settings = {.without = SHORTCUTS | TECHNIQUE_TRANSFER,
                       .parameters = parameters_parse(pool, HASTY),
                       .checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1)),
                       .progress = stop_in_variant,
                       .log = note_variant,
                       .context = &run};
  for (uint32_t is_resumed = 0; is_resumed < 2; is_resumed++) {
    run.instance = instance_create(pool, &network, &settings, statistics_create(pool));
    run.instance->section = section_open(pool, settings.checkpoint, &network, "exact", NULL);
    run.has_variant = false;
    Failure failure;
    assert_int_equal(attempt(count_until_stopped, &run, &failure), is_resumed ? STATUS_OK : STATUS_TIME);
    assert_true(run.has_variant);
    assert_true(!is_resumed || run.instance->elapsed == 0);
    settings.progress = NULL;
  }
  assert_int_equal(mpz_cmp(run.value->digits, reference(pool, &network)), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(variants_keep_the_count), POOL_TEST(each_technique_may_be_off),
                                     SCRATCH_TEST(a_stopped_count_finds_its_variant_again)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
