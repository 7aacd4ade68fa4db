/* Compressed bicliques leave every kind of trace as it was. */
#include "solver/plan/bicliques.h"

#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

enum { GROUPS = 5, GROUP_SIZE = 14 };

/* A ring of groups, in which nearly all of one group's literals have a clause with nearly all of the next one's. */
static Network ring_of_bicliques(Pool *pool, Random *random) {
  Network network = networks_uniform(pool, random, GROUPS * GROUP_SIZE, 6);

  for (uint32_t group = 0; group < GROUPS; group++) {
    const uint64_t dice = random_next(random), strays = dice & dice >> 16 & dice >> 32;
    for (uint32_t a = 0; a < GROUP_SIZE; a++)
      for (uint32_t b = GROUP_SIZE; b < 2 * GROUP_SIZE; b++) {
        const Literal pair[] = {
            literal_of(group * GROUP_SIZE + a, a % 3 == 0),
            literal_of((group * GROUP_SIZE + b) % network.variable_count, (b - GROUP_SIZE) % 3 == 0)};
        if (!(strays >> a & strays >> b & 1)) network_add(pool, &network, pair, 2);
      }
  }
  return network;
}

static Network colouring(Pool *pool, Random *random) {
  enum { VERTICES = 12, COLOURS = 3 };
  Network network = network_create(pool, VERTICES * COLOURS);
  for (uint32_t v = 0; v < VERTICES; v++) {
    const Literal first = literal_of(v * COLOURS, false);
    network_add(pool, &network, (Literal[]){first, first + 2, first + 4}, COLOURS);
    for (uint32_t u = 1 - v % 2; u < v; u += 2)
      for (uint32_t colour = random_below(random, 30) ? 0 : 1; colour < COLOURS; colour++)
        network_add(pool, &network, (Literal[]){literal_of(u * COLOURS + colour, true), first + 2 * colour + 1}, 2);
  }
  return network;
}

static mpz_srcptr trace_of(Pool *pool, const Network *network) {
  return engines_finish(engines_start(engines_instance(pool, network, &(Settings){0}), &SEARCH_ENGINE), INFINITY);
}

static void compression_keeps_the_trace(void **state) {
  Random random = {1};
  uint32_t compressed = 0;
  for (uint32_t round = 0; round < 120; round++) {
    Pool *pool = pool_open(*state);
    Network network = round % 2 ? ring_of_bicliques(pool, &random) : colouring(pool, &random);
    if (round % 3 == 0) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const mpz_srcptr before = trace_of(pool, &network);
    const uint32_t count = network.variable_count;
    uint8_t *guess = NEW(pool, uint8_t, count);
    bicliques_compress(pool, &network, &guess);
    assert_int_equal(mpz_cmp(trace_of(pool, &network), before), 0);
    compressed += network.variable_count > count && mpz_sgn(before);
    pool_close(pool);
  }
  assert_true(compressed >= 20);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(compression_keeps_the_trace)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
