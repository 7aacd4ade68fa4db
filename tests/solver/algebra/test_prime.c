/* Chinese remaindering, and its check against the proven interval. */
#include "solver/algebra/prime.h"
#include "tests/support/pooled.h"

#include <math.h>

typedef struct {
  Primes primes;
  double residues[8];
  mpz_ptr lowest, result;
  uint64_t bits;
} Remaindering;

static void combine(void *argument) {
  const Remaindering *r = argument;
  primes_combine(r->primes, r->residues, r->lowest, r->bits, r->result);
}

static Status recover(Remaindering *r, mpz_srcptr number) {
  for (size_t i = 0; i < r->primes.count; i++) r->residues[i] = prime_residue(r->primes.at[i], number);
  return attempt(combine, r, &(Failure){0});
}

static void both_ends_are_inside_and_their_neighbours_are_not(void **state) {
  mpz_ptr numbers = pool_integers(*state, 3), number = numbers + 2;
  for (uint64_t bits = 0; bits < 150; bits++) {
    Remaindering r = {.primes = primes_for_bits(*state, bits), .lowest = numbers, .result = numbers + 1, .bits = bits};
    mpz_set_si(r.lowest, 1000 - 17 * (long)bits);
    for (int is_top = 0; is_top < 2; is_top++) {
      mpz_set_si(number, is_top);
      mpz_mul_2exp(number, number, bits);
      mpz_add(number, number, r.lowest);
      assert_int_equal(recover(&r, number), STATUS_OK);
      assert_int_equal(mpz_cmp(r.result, number), 0);
      (is_top ? mpz_add_ui : mpz_sub_ui)(number, number, 1);
      assert_int_equal(recover(&r, number), STATUS_INTERNAL);
    }
  }
}

static void residues_must_be_whole(void **state) {
  mpz_ptr numbers = pool_integers(*state, 2);
  const double bad[] = {0.5, NAN, INFINITY, 0x1p70};
  for (size_t i = 0; i < LENGTH(bad); i++) {
    Remaindering r = {primes_for_bits(*state, 22), {bad[i]}, numbers, numbers + 1, 22};
    assert_int_equal(attempt(combine, &r, &(Failure){0}), STATUS_INTERNAL);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(both_ends_are_inside_and_their_neighbours_are_not),
                                     POOL_TEST(residues_must_be_whole)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
