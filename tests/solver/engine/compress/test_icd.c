/* Compression and decimation of traced networks against brute force, and within limits. */
#include "common/random.h"
#include "solver/checkpoint/checkpoint.h"
#include "solver/engine/compress/bond_slicing.h"
#include "solver/engine/compress/network_trace.h"
#include "solver/engine/lattice/grid.h"
#include "tests/support/networks.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

#include <math.h>

/* Clauses of any length, the empty one now and then, and indices in no clause. */
static Network random_network(Pool *pool, Random *random, bool weighted) {
  Network network = network_create(pool, random_below(random, 12));
  for (uint32_t clauses = random_below(random, 2 * network.variable_count + 2); clauses--;) {
    Literal literals[12];
    size_t count = 0;
    const double share = 0.2 + 0.7 * random_unit(random) * random_unit(random);
    for (uint32_t index = 0; index < network.variable_count; index++)
      if (random_unit(random) < share) literals[count++] = literal_of(index, random_below(random, 2));
    if (count || !random_below(random, 20)) network_add(pool, &network, literals, count);
  }
  if (weighted) network.weights = NEW(pool, const Value *, network.variable_count);
  for (uint32_t index = 0; weighted && index < network.variable_count; index += 1 + random_below(random, 2)) {
    Value *pair = values_create(pool, 2);
    for (size_t i = 0; i < 2; i++) mpz_set_si(pair[i].digits, 1001 * ((long)random_below(random, 12) - 3));
    network.weights[index] = pair;
  }
  return network;
}

/* The trace, and then the sum of its terms' magnitudes. */
static mpz_ptr brute_force(Pool *pool, const Network *network) {
  mpz_ptr sums = pool_integers(pool, 3), term = sums + 2;
  const Words models = networks_models(pool, network);
  EACH (values, models) {
    mpz_set_ui(term, 1);
    for (uint32_t index = 0; index < network->variable_count; index++) {
      const Value *weight = network_weight(network, literal_of(index, !(*values >> index & 1)));
      if (weight) mpz_mul(term, term, weight->digits);
    }
    mpz_add(sums, sums, term);
    mpz_abs(term, term);
    mpz_add(sums + 1, sums + 1, term);
  }
  return sums;
}

/* Without compression the merges follow a planned tree. A loose bound makes several batches of primes. */
static void traces_match_brute_force(void **state) {
  Random random = {1};
  Team *team = team_create(*state, 3);
  for (uint32_t trial = 0; trial < 300; trial++) {
    Pool *pool = pool_open(*state);
    const Network network = random_network(pool, &random, trial % 2);
    const mpz_srcptr expected = brute_force(pool, &network);
    const uint64_t bits = trial % 25 == 0 ? 2000 : mpz_sizeinbase(expected, 2);
    Value *value = values_create(pool, 1);
    mpq_ptr trace = pool_rationals(pool, 1);
    for (uint32_t way = 0; way < 4; way++) {
      const Settings settings = {.real = way & 1,
                                 .without = way & 2 ? TECHNIQUE_COMPRESS : 0,
                                 .sweeps = trial % 3,
                                 .seed = trial,
                                 .verify = trial % 5 == 0,
                                 .team = team};
      icd_trace(pool, &network, bits, &settings, value, statistics_create(pool));
      value_to_rational(value, trace);
      if (settings.real)
        assert_true(fabs(mpq_get_d(trace) - mpz_get_d(expected)) <= 1e-9 * mpz_get_d(expected + 1));
      else
        assert_int_equal(mpq_cmp_z(trace, expected), 0);
    }
    pool_close(pool);
  }
}

static void a_small_pool_gets_slices(void **state) {
  const Network network = networks_uniform(*state, &(Random){2}, 26, 60);
  Value *traces = values_create(*state, 2);
  Statistics whole = {.pool = *state}, sliced = whole;
  icd_trace(*state, &network, 26, &(Settings){.team = team_create(*state, 3)}, traces, &whole);
  icd_trace(pool_open_limited(*state, (Limits){.bytes = 1 << 20}), &network, 26, &(Settings){0}, traces + 1, &sliced);
  assert_true(mpz_sgn(traces->digits) > 0 && value_equal(traces, traces + 1));
  assert_int_equal(whole.slices, 0);
  assert_true(sliced.slices > 1);
}

/* Long weights take a lane for each prime, and with 31 lanes this network alone takes more than the pool has. */
static void fewer_lanes_fit_a_small_pool(void **state) {
  enum { INDICES = 1500 };
  Network network = network_create(*state, INDICES);
  network.weights = NEW(*state, const Value *, INDICES);
  for (uint32_t index = 0; index < INDICES; index++) {
    Value *pair = values_create(*state, 2);
    value_set_small(pair, 1U << 30);
    value_set_small(pair + 1, index % 500 ? 1 : 3);
    network.weights[index] = pair;
    network_add(*state, &network, &(Literal){literal_of(index, true)}, 1);
  }
  Value *trace = values_create(*state, 1);
  icd_trace(pool_open_limited(*state, (Limits){.bytes = 1400 << 10}), &network, 700, &(Settings){0}, trace,
            statistics_create(*state));
  assert_int_equal(mpz_cmp_ui(trace->digits, 27), 0);
}

typedef struct {
  Pool *pool;
  const Grid *grid;
  Checkpoint *checkpoint;
  uint32_t slices, most_slices;
  double trace;
} Sitting;

static void count_slice(void *context, double share) {
  Sitting *sitting = context;
  assert_true(share > 0);
  if (++sitting->slices == sitting->most_slices) fail(STATUS_CANCELLED, "stopped");
}

static void sit(void *argument) {
  Sitting *sitting = argument;
  const Prime prime = *primes_for_bits(sitting->pool, 1).at;
  const Settings settings = {.checkpoint = sitting->checkpoint};
  const SparsePass pass = {.field = field_modular(&prime, 1), .settings = &settings, .limit = 24};
  const BondSlicing slicing = {decimate_cheapest, "lattice", 0, count_slice, sitting};
  sitting->trace = trace_by_slices(sitting->pool, grid_build(sitting->pool, &pass, sitting->grid), &slicing).lanes[0];
}

static void finished_slices_are_not_redone(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  const Grid grid = grid_of(pool, layout_random(pool, 18, 26, 0.6, 0.65, 1)),
             other = grid_of(pool, layout_random(pool, 18, 26, 0.6, 0.65, 2));
  Checkpoint *checkpoint = checkpoint_open(pool, scratch_path(scratch, "journal"), grid.layout);
  Sitting plain = {.pool = pool, .grid = &grid}, resumed = {.pool = pool, .grid = &grid, .checkpoint = checkpoint},
          again = resumed, stopped = resumed;
  sit(&plain);
  assert_true(plain.slices >= 8);
  stopped.most_slices = plain.slices - 1;
  Failure failure;
  assert_int_equal(attempt(sit, &stopped, &failure), STATUS_CANCELLED);
  sit(&resumed);
  sit(&again);
  assert_true(resumed.trace == plain.trace && again.trace == plain.trace);
  assert_true(resumed.slices < plain.slices);
  assert_int_equal(again.slices, 1);
  Sitting foreign = {.pool = pool, .grid = &other, .checkpoint = checkpoint};
  sit(&foreign);
  assert_true(foreign.trace != plain.trace);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(traces_match_brute_force), POOL_TEST(a_small_pool_gets_slices),
                                     POOL_TEST(fewer_lanes_fit_a_small_pool),
                                     SCRATCH_TEST(finished_slices_are_not_redone)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
