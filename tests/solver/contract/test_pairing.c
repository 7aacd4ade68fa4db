/* Every kernel of the dense product against a plain loop. */
#include "solver/contract/pairing.h"

#include "common/random.h"
#include "tests/support/pooled.h"

static size_t entry_of(uint64_t counter, uint64_t mask) {
  size_t entry = 0;
  for (uint32_t leg = 24; leg--;)
    if (mask >> leg & 1) entry = 2 * entry + (counter >> leg & 1);
  return entry;
}

static double *random_tensor(Pool *pool, Random *random, uint64_t mask, int64_t largest) {
  const size_t size = entry_of(mask, mask) + 1;
  double *tensor = NEW(pool, double, size + PAIRING_SLACK);
  const bool is_extreme = !random_below(random, 3);
  for (size_t e = 0; e < size; e++)
    tensor[e] = (double)(is_extreme ? largest : (int64_t)random_below(random, 2 * (uint32_t)largest + 1) - largest);
  return tensor;
}

static void check_pairing(Pool *pool, Team *team, Random *random, uint32_t span, Prime prime) {
  Pairing pairing = {.prime = prime};
  const uint32_t favourite = 1 + random_below(random, 7);
  for (uint32_t leg = 0; leg < span; leg++) {
    const uint64_t holders = random_below(random, 3) ? 1 + random_below(random, 7) : favourite;
    pairing.in_a |= (holders & 1) << leg;
    pairing.in_b |= (holders >> 1 & 1) << leg;
    pairing.in_c |= (holders >> 2) << leg;
  }
  const int64_t p = (int64_t)prime.p, largest = p ? p / 2 + 1 : 1000;
  const size_t size = entry_of(pairing.in_c, pairing.in_c) + 1;
  pairing.a = random_tensor(pool, random, pairing.in_a, largest);
  pairing.b = random_tensor(pool, random, pairing.in_b, largest);
  int64_t *expected = NEW(pool, int64_t, size);
  for (uint64_t counter = 0; counter < UINT64_C(1) << span; counter++) {
    int64_t *sum = &expected[entry_of(counter, pairing.in_c)];
    *sum += (int64_t)(pairing.a[entry_of(counter, pairing.in_a)] * pairing.b[entry_of(counter, pairing.in_b)]);
    if (p) *sum %= p;
  }
  for (Simd simd = SIMD_PORTABLE; simd <= simd_best(); simd++) {
    pairing.c = memset(NEW_RAW(pool, double, size), 0x55, size * sizeof(double));
    pairing_run(pool, team, simd, pairing);
    for (size_t e = 0; e < size; e++) {
      const int64_t found = (int64_t)pairing.c[e];
      assert_int_equal(p ? (found - expected[e]) % p : found - expected[e], 0);
      assert_true(!p || (found <= p / 2 + 2 && -found <= p / 2 + 2));
    }
  }
}

static void kernels_match_a_plain_loop(void **state) {
  Random random = {1};
  Team *team = team_create(*state, 3);
  const Prime prime = primes_for_bits(*state, 1).at[0];
  for (uint32_t round = 0; round < 450; round++) {
    Pool *pool = pool_open(*state);
    check_pairing(pool, team, &random, round < 2 ? 20 : round % 15, round % 2 ? prime : (Prime){0});
    pool_close(pool);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(kernels_match_a_plain_loop)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
